//! Asks a built library for its model description.
//!
//! The library is the user's own code, which loading runs. If it has `devsFmiDescribe`, then
//! `export_fmu!` defined that with the signature below. It calls back before it returns, with the
//! pointer that it was given and two strings that end in a zero byte.

use std::ffi::{CStr, c_char, c_int, c_void};
use std::path::Path;

use libloading::Library;

pub struct Unit {
    pub identifier: String,
    pub xml: String,
}

type Answer = Result<Unit, String>;
type Callback = unsafe extern "C" fn(*mut c_void, c_int, *const c_char, *const c_char);

unsafe extern "C" fn receive(
    answer: *mut c_void,
    status: c_int,
    identifier: *const c_char,
    text: *const c_char,
) {
    // SAFETY: see the module.
    unsafe {
        let [identifier, text] =
            [identifier, text].map(|at| CStr::from_ptr(at).to_string_lossy().into_owned());
        *answer.cast::<Answer>() =
            if status == 0 { Ok(Unit { identifier, xml: text }) } else { Err(text) };
    }
}

pub fn describe(path: &Path) -> Answer {
    let mut answer: Answer = Err("the library gave no description".into());
    // SAFETY: see the module.
    unsafe {
        let library = Library::new(path)
            .map_err(|error| format!("cannot load {}: {error}", path.display()))?;
        let describe = library
            .get::<unsafe extern "C" fn(*mut c_void, Callback)>(b"devsFmiDescribe\0")
            .map_err(|_| "the crate does not call `devs_fmi::export_fmu!`")?;
        describe((&raw mut answer).cast(), receive);
    }
    answer
}
