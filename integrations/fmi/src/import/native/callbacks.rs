//! What a unit may call, and what it may keep pointers to.

use std::ffi::{CStr, CString, c_char, c_int, c_void};
use std::sync::Arc;

use crate::import::log::Log;

pub(super) type Logger3 = unsafe extern "C" fn(*mut c_void, c_int, *const c_char, *const c_char);
type Logger2 =
    unsafe extern "C" fn(*mut c_void, *const c_char, c_int, *const c_char, *const c_char, ...);

unsafe extern "C" {
    fn devs_fmi_logger(
        environment: *mut c_void,
        instance: *const c_char,
        status: c_int,
        category: *const c_char,
        format: *const c_char,
        ...
    );
    fn calloc(count: usize, size: usize) -> *mut c_void;
    fn free(memory: *mut c_void);
}

/// `fmi2CallbackFunctions`.
#[repr(C)]
pub(super) struct Callbacks2 {
    logger: Logger2,
    allocate: unsafe extern "C" fn(usize, usize) -> *mut c_void,
    free: unsafe extern "C" fn(*mut c_void),
    step_finished: *const c_void,
    environment: *const Environment,
}

/// All that belongs to one instance on our side. `logger.c` reads the first field.
#[repr(C)]
pub(super) struct Environment {
    pub(super) logger: Logger3,
    pub(super) callbacks: Callbacks2,
    pub(super) name: CString,
    pub(super) log: Log,
}

// SAFETY: the two raw pointers are null and the address of the value itself, and never change.
unsafe impl Send for Environment {}
// SAFETY: as above; the log has a lock.
unsafe impl Sync for Environment {}

impl Environment {
    /// It is in an `Arc` because moving a `Box` would invalidate the unit's pointers.
    pub(super) fn new(name: CString) -> Arc<Self> {
        Arc::new_cyclic(|own| {
            let callbacks = Callbacks2 {
                logger: devs_fmi_logger,
                allocate: calloc,
                free,
                step_finished: std::ptr::null(),
                environment: own.as_ptr(),
            };
            Self { logger: log, callbacks, name, log: Log::default() }
        })
    }
}

/// # Safety
///
/// `text` is null or a C string.
pub(super) unsafe fn copy_string(text: *const c_char) -> String {
    if text.is_null() {
        return String::new();
    }
    // SAFETY: the caller's promise.
    unsafe { CStr::from_ptr(text) }.to_string_lossy().into_owned()
}

unsafe extern "C" fn log(to: *mut c_void, status: c_int, _: *const c_char, text: *const c_char) {
    // SAFETY: the unit passes the environment that it was given (invariant 3), and a C string.
    let (environment, text) = unsafe { (to.cast::<Environment>().as_ref(), copy_string(text)) };
    if let Some(environment) = environment {
        environment.log.push(status, &text);
    }
}
