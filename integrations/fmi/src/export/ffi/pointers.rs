//! Turns an importer's pointers into references. See the invariants of the parent module.

use std::ffi::{CStr, c_char};
use std::mem::MaybeUninit;
use std::slice;

#[cold]
fn null(name: &str) -> String {
    format!("`{name}` is a null pointer")
}

#[inline]
pub(super) unsafe fn array<'a, T>(at: *const T, len: usize, name: &str) -> Result<&'a [T], String> {
    match len {
        0 => Ok(&[]),
        _ if at.is_null() => Err(null(name)),
        // SAFETY: invariant 3.
        _ => Ok(unsafe { slice::from_raw_parts(at, len) }),
    }
}

/// Room for results, which the importer need not have initialised.
#[inline]
pub(super) unsafe fn results<'a, T>(
    at: *mut T,
    len: usize,
    name: &str,
) -> Result<&'a mut [MaybeUninit<T>], String> {
    match len {
        0 => Ok(&mut []),
        _ if at.is_null() => Err(null(name)),
        // SAFETY: invariant 3.
        _ => Ok(unsafe { slice::from_raw_parts_mut(at.cast(), len) }),
    }
}

#[inline]
pub(super) unsafe fn result<'a, T>(
    at: *mut T,
    name: &str,
) -> Result<&'a mut MaybeUninit<T>, String> {
    // SAFETY: invariant 3.
    unsafe { at.cast::<MaybeUninit<T>>().as_mut() }.ok_or_else(|| null(name))
}

pub(super) unsafe fn string<'a>(at: *const c_char, name: &str) -> Result<&'a str, String> {
    if at.is_null() {
        return Err(null(name));
    }
    // SAFETY: invariant 3.
    unsafe { CStr::from_ptr(at) }.to_str().map_err(|_| format!("`{name}` is not UTF-8"))
}
