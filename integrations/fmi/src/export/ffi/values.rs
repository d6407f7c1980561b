//! The calls that get and set variables. See the invariants of the parent module.

use std::ffi::{CString, c_char};

use super::handle::{Content, Handle, Status, call};
use super::pointers::{array, results, string};
use crate::export::value::Native;

/// The value references of a call that has room for `len` values.
#[inline]
unsafe fn references<'a>(at: *const u32, count: usize, len: usize) -> Result<&'a [u32], String> {
    if count != len {
        return Err(format!("there are {count} value references, but {len} values"));
    }
    // SAFETY: passed on.
    unsafe { array(at, count, "valueReferences") }
}

#[inline]
pub unsafe fn get<T: Native + Copy>(
    handle: *mut Handle,
    function: &str,
    at: *const u32,
    count: usize,
    values: *mut T,
    len: usize,
) -> Status {
    // SAFETY: passed on.
    unsafe {
        call(handle, function, |unit| {
            let references = references(at, count, len)?;
            for (&reference, value) in references.iter().zip(results(values, len, "values")?) {
                value.write(*unit.instance.get(reference)?);
            }
            Ok(())
        })
    }
}

#[inline]
pub unsafe fn set<T: Native + Copy>(
    handle: *mut Handle,
    function: &str,
    at: *const u32,
    count: usize,
    values: *const T,
    len: usize,
) -> Status {
    // SAFETY: passed on.
    unsafe {
        call(handle, function, |unit| {
            unit.instance.set(references(at, count, len)?, array(values, len, "values")?)
        })
    }
}

pub unsafe fn get_string(
    handle: *mut Handle,
    function: &str,
    at: *const u32,
    count: usize,
    values: *mut *const c_char,
    len: usize,
) -> Status {
    // SAFETY: passed on. The strings stay until the next call, as the standard asks.
    unsafe {
        call(handle, function, |Content { instance, strings }| {
            let references = references(at, count, len)?;
            strings.clear();
            for (&reference, value) in references.iter().zip(results(values, len, "values")?) {
                let text = CString::new(instance.get::<String>(reference)?.as_str());
                strings.push(text.map_err(|_| {
                    format!("the string of the value reference {reference} has a zero byte")
                })?);
                value.write(strings[strings.len() - 1].as_ptr());
            }
            Ok(())
        })
    }
}

pub unsafe fn set_string(
    handle: *mut Handle,
    function: &str,
    at: *const u32,
    count: usize,
    values: *const *const c_char,
    len: usize,
) -> Status {
    // SAFETY: passed on.
    unsafe {
        call(handle, function, |unit| {
            let references = references(at, count, len)?;
            let values = array(values, len, "values")?.iter();
            let values = values.map(|&text| string(text, "values[..]").map(String::from));
            unit.instance.set(references, &values.collect::<Result<Vec<_>, _>>()?)
        })
    }
}

pub unsafe fn get_binary(
    handle: *mut Handle,
    function: &str,
    at: *const u32,
    count: usize,
    sizes: *mut usize,
    values: *mut *const u8,
    len: usize,
) -> Status {
    // SAFETY: passed on. The bytes stay until the next call: only the first output that is read can
    // start the simulation, and that changes nothing but outputs.
    unsafe {
        call(handle, function, |unit| {
            let references = references(at, count, len)?;
            let (sizes, values) =
                (results(sizes, len, "valueSizes")?, results(values, len, "values")?);
            for ((&reference, size), value) in references.iter().zip(sizes).zip(values) {
                let bytes = unit.instance.get::<Vec<u8>>(reference)?;
                size.write(bytes.len());
                value.write(bytes.as_ptr());
            }
            Ok(())
        })
    }
}

pub unsafe fn set_binary(
    handle: *mut Handle,
    function: &str,
    at: *const u32,
    count: usize,
    sizes: *const usize,
    values: *const *const u8,
    len: usize,
) -> Status {
    // SAFETY: passed on.
    unsafe {
        call(handle, function, |unit| {
            let references = references(at, count, len)?;
            let pairs = array(values, len, "values")?.iter().zip(array(sizes, len, "valueSizes")?);
            let values =
                pairs.map(|(&bytes, &size)| array(bytes, size, "values[..]").map(Vec::from));
            unit.instance.set(references, &values.collect::<Result<Vec<_>, _>>()?)
        })
    }
}
