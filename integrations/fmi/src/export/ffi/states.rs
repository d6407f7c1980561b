//! The calls that save and restore the state. See the invariants of the parent module.

use std::ffi::c_void;
use std::ptr;

use super::handle::{Handle, Status, call};
use super::pointers::{array, result, results};

/// `fmi3FMUState`. Its address is a key of the instance.
pub type Key = *mut c_void;

pub unsafe fn get_state(handle: *mut Handle, function: &str, key: *mut Key) -> Status {
    // SAFETY: passed on. The importer has set `*key`, to null or to a state to overwrite.
    unsafe {
        call(handle, function, |unit| {
            let key = result(key, "FMUState")?.assume_init_mut();
            *key = ptr::without_provenance_mut(unit.instance.save(key.addr())?);
            Ok(())
        })
    }
}

pub unsafe fn set_state(handle: *mut Handle, function: &str, key: Key) -> Status {
    // SAFETY: passed on.
    unsafe { call(handle, function, |unit| unit.instance.restore(key.addr())) }
}

pub unsafe fn free_state(handle: *mut Handle, function: &str, key: *mut Key) -> Status {
    // SAFETY: passed on.
    unsafe {
        call(handle, function, |unit| {
            // The standard has a null state ignored.
            if let Some(key) = key.as_mut().filter(|key| !key.is_null()) {
                unit.instance.forget(key.addr())?;
                *key = ptr::null_mut();
            }
            Ok(())
        })
    }
}

pub unsafe fn state_size(
    handle: *mut Handle,
    function: &str,
    key: Key,
    size: *mut usize,
) -> Status {
    // SAFETY: passed on.
    unsafe {
        call(handle, function, |unit| {
            result(size, "size")?.write(unit.instance.serialize(key.addr())?.len());
            Ok(())
        })
    }
}

pub unsafe fn serialize_state(
    handle: *mut Handle,
    function: &str,
    key: Key,
    room: *mut u8,
    size: usize,
) -> Status {
    // SAFETY: passed on.
    unsafe {
        call(handle, function, |unit| {
            let bytes = unit.instance.serialize(key.addr())?;
            if size != bytes.len() {
                return Err(format!("the state has {} bytes, not {size}", bytes.len()));
            }
            for (place, &byte) in results(room, size, "serializedState")?.iter_mut().zip(bytes) {
                place.write(byte);
            }
            Ok(())
        })
    }
}

pub unsafe fn deserialize_state(
    handle: *mut Handle,
    function: &str,
    bytes: *const u8,
    size: usize,
    key: *mut Key,
) -> Status {
    // SAFETY: passed on.
    unsafe {
        call(handle, function, |unit| {
            let (bytes, key) = (array(bytes, size, "serializedState")?, result(key, "FMUState")?);
            key.write(ptr::without_provenance_mut(unit.instance.deserialize(bytes)?));
            Ok(())
        })
    }
}
