//! The calls into `shim/shim.cpp`. This is the crate's only `unsafe` code.
//!
//! It rests on three things:
//! - `Record`, `Slice` and `Value` have the layout of the shim's, and `Service` and `Kind` its order.
//! - Each side reads a record only during the call that is given it.
//! - The shim lets no exception out, and calls the listener only within `devs_hla_call`, on the
//!   caller's thread, because it connects with evoked callbacks.

use std::collections::VecDeque;
use std::ffi::c_void;
use std::marker::PhantomData;

use super::{Call, Callback, Handle, Kind, Rti};
use crate::HlaError;

/// `wchar_t`.
#[cfg(windows)]
type Wide = u16;
#[cfg(not(windows))]
type Wide = u32;

#[repr(C)]
struct Slice<'a, T> {
    start: *const T,
    length: usize,
    borrow: PhantomData<&'a [T]>,
}

#[repr(C)]
struct Value<'a> {
    handle: Handle,
    bytes: Slice<'a, u8>,
}

/// A call or a callback.
#[repr(C)]
struct Record<'a, What> {
    what: What,
    handle: Handle,
    object_class: Handle,
    has_time: bool,
    time: u64,
    names: Slice<'a, Slice<'a, Wide>>,
    values: Slice<'a, Value<'a>>,
    tag: Slice<'a, u8>,
}

type Listener = extern "C" fn(&mut VecDeque<Callback>, &Record<'_, Kind>);

#[allow(improper_ctypes, reason = "the shim only hands the queue back")]
unsafe extern "C" {
    safe fn devs_hla_new(integer_time: bool) -> *mut c_void;
    fn devs_hla_delete(shim: *mut c_void);
    fn devs_hla_call(
        shim: *mut c_void,
        call: &Record<'_, u32>,
        listener: Listener,
        heard: &mut VecDeque<Callback>,
    ) -> Handle;
}

/// Owns a shim, and through it an RTI ambassador.
pub(super) struct Native(*mut c_void);

impl Native {
    pub(super) fn new(integer_time: bool) -> Self {
        Self(devs_hla_new(integer_time))
    }
}

impl Drop for Native {
    fn drop(&mut self) {
        // SAFETY: the pointer is from `devs_hla_new`, and is not used again.
        unsafe { devs_hla_delete(self.0) }
    }
}

impl Rti for Native {
    fn call(
        &mut self,
        call: &Call<'_>,
        heard: &mut VecDeque<Callback>,
    ) -> Result<Handle, HlaError> {
        let texts: Vec<_> = call.names.iter().map(|name| widen(name)).collect();
        let names: Vec<_> = texts.iter().map(|text| Slice::of(text)).collect();
        let value = |&(handle, bytes)| Value { handle, bytes: Slice::of(bytes) };
        let values: Vec<_> = call.values.iter().map(value).collect();
        let record = Record {
            what: call.service as u32,
            handle: call.handle,
            object_class: 0,
            has_time: call.time.is_some(),
            time: call.time.unwrap_or(0),
            names: Slice::of(&names),
            values: Slice::of(&values),
            tag: Slice::of(call.tag),
        };
        // SAFETY: the shim is alive, and what the record points to outlives the call.
        let handle = unsafe { devs_hla_call(self.0, &record, listen, heard) };
        match heard.back() {
            Some(Callback { kind: Kind::Exception, names, .. }) => {
                let error = call.refused(&names[0], &names[1]);
                heard.pop_back();
                Err(error)
            }
            _ => Ok(handle),
        }
    }
}

extern "C" fn listen(heard: &mut VecDeque<Callback>, record: &Record<'_, Kind>) {
    heard.push_back(Callback {
        kind: record.what,
        handle: record.handle,
        object_class: record.object_class,
        names: record.names.get().iter().map(|name| narrow(name.get())).collect(),
        values: record
            .values
            .get()
            .iter()
            .map(|value| (value.handle, value.bytes.get().into()))
            .collect(),
        tag: record.tag.get().into(),
        time: record.has_time.then_some(record.time),
    });
}

impl<'a, T> Slice<'a, T> {
    fn of(items: &'a [T]) -> Self {
        Self { start: items.as_ptr(), length: items.len(), borrow: PhantomData }
    }

    fn get(&self) -> &[T] {
        // The shim's empty slices may be null.
        if self.length == 0 {
            return &[];
        }
        // SAFETY: it is from `of`, or from the shim, whose items outlive the listener's call.
        unsafe { std::slice::from_raw_parts(self.start, self.length) }
    }
}

fn widen(text: &str) -> Vec<Wide> {
    #[cfg(windows)]
    return text.encode_utf16().collect();
    #[cfg(not(windows))]
    text.chars().map(Wide::from).collect()
}

fn narrow(text: &[Wide]) -> String {
    #[cfg(windows)]
    return String::from_utf16_lossy(text);
    #[cfg(not(windows))]
    text.iter().map(|&unit| char::from_u32(unit).unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}
