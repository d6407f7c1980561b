//! The calls that make, run and free an instance. See the invariants of the parent module.

use std::ffi::{CString, c_char};
use std::ptr;

use devs_runtime::Model;

use super::handle::{Content, Handle, Logger, Status, call, guard, this_thread};
use super::pointers::{array, result, string};
use crate::export::Export;
use crate::export::description::LOG_CATEGORY;
use crate::export::instance::Instance;

/// Gives `devs-fmu` the model identifier as a category and the description as a message, or an error.
pub unsafe fn describe<M: Model + 'static, P: 'static>(define: fn() -> Export<M, P>, to: Logger) {
    let described = guard(|| {
        let (description, _) = define().finish()?;
        let identifier = CString::new(description.identifier()).unwrap_or_default();
        Ok((identifier, description.xml(&description.token())))
    });
    // SAFETY: invariant 4.
    unsafe {
        match described {
            Ok((identifier, xml)) => to.say(Status::Ok, &identifier, &xml),
            Err(cause) => to.say(Status::Error, LOG_CATEGORY, &cause),
        }
    }
}

/// `is_send` must be what [`Probe`](super::Probe) says of `define`.
pub unsafe fn instantiate<M: Model + 'static, P: 'static>(
    define: fn() -> Export<M, P>,
    is_send: bool,
    token: *const c_char,
    uses_event_mode: bool,
    logger: Logger,
) -> *mut Handle {
    let made = guard(|| {
        if uses_event_mode {
            return Err("the unit has no event mode".into());
        }
        // SAFETY: invariant 3.
        let token = unsafe { string(token, "instantiationToken") }?;
        let content =
            Content { instance: Instance::new(define().finish()?, token)?, strings: vec![] };
        let owner = (!is_send).then(this_thread);
        Ok(Box::new(Handle { logger, logs: true.into(), owner, content: content.into() }))
    });
    made.map(Box::into_raw).unwrap_or_else(|cause| {
        // SAFETY: invariant 4.
        unsafe { logger.error("fmi3InstantiateCoSimulation", &cause) };
        ptr::null_mut()
    })
}

pub unsafe fn instantiate_other(function: &str, logger: Logger) -> *mut Handle {
    // SAFETY: invariant 4.
    unsafe { logger.error(function, "the unit is for co-simulation only") };
    ptr::null_mut()
}

/// On a thread that may not touch the model, this only logs, and the instance stays.
pub unsafe fn free(handle: *mut Handle, function: &str) {
    // SAFETY: by invariant 1 the pointer is that of a live box, which `call` has found not to be null.
    unsafe {
        if call(handle, function, |_| Ok(())) == Status::Ok {
            let handle = Box::from_raw(handle);
            let logger = handle.logger;
            let dropped = guard(move || {
                drop(handle);
                Ok(())
            });
            dropped.unwrap_or_else(|cause| logger.error(function, &cause));
        }
    }
}

pub unsafe fn set_debug_logging(
    handle: *mut Handle,
    function: &str,
    is_on: bool,
    count: usize,
    categories: *const *const c_char,
) -> Status {
    // SAFETY: invariants 1 to 3. `call` runs the closure only if the handle is not null.
    unsafe {
        call(handle, function, |_| {
            for &category in array(categories, count, "categories")? {
                let category = string(category, "categories[..]")?;
                if category.as_bytes() != LOG_CATEGORY.to_bytes() {
                    return Err(format!("the only category is {LOG_CATEGORY:?}, not {category:?}"));
                }
            }
            (*handle).logs.set(is_on);
            Ok(())
        })
    }
}

pub unsafe fn enter_initialization(
    handle: *mut Handle,
    function: &str,
    _has_tolerance: bool,
    _tolerance: f64,
    start: f64,
    has_stop: bool,
    stop: f64,
) -> Status {
    let stop = if has_stop { stop } else { f64::INFINITY };
    // SAFETY: passed on.
    unsafe { call(handle, function, |unit| unit.instance.enter_initialization(start, stop)) }
}

pub unsafe fn exit_initialization(handle: *mut Handle, function: &str) -> Status {
    // SAFETY: passed on.
    unsafe { call(handle, function, |unit| unit.instance.exit_initialization()) }
}

#[inline]
#[allow(clippy::too_many_arguments, reason = "they are the standard's")]
pub unsafe fn step(
    handle: *mut Handle,
    function: &str,
    from: f64,
    size: f64,
    _keeps_no_earlier_state: bool,
    needs_events: *mut bool,
    terminates: *mut bool,
    is_early: *mut bool,
    reached: *mut f64,
) -> Status {
    // SAFETY: passed on. Each reference ends before the next is made, since an importer may pass one
    // variable for all the flags that it ignores.
    unsafe {
        call(handle, function, |Content { instance, .. }| {
            result(needs_events, "eventHandlingNeeded")?.write(false);
            result(terminates, "terminateSimulation")?.write(false);
            result(is_early, "earlyReturn")?.write(false);
            let reached = result(reached, "lastSuccessfulTime")?.write(instance.time());
            terminates.write(instance.step(from, size)?);
            *reached = instance.time();
            Ok(())
        })
    }
}

pub unsafe fn terminate(handle: *mut Handle, function: &str) -> Status {
    // SAFETY: passed on.
    unsafe { call(handle, function, |unit| unit.instance.terminate()) }
}

pub unsafe fn reset(handle: *mut Handle, function: &str) -> Status {
    let reset = |unit: &mut Content| {
        unit.instance.reset();
        Ok(())
    };
    // SAFETY: passed on.
    unsafe { call(handle, function, reset) }
}

/// Answers a function that belongs to a `feature` which the description does not declare.
pub unsafe fn unsupported(handle: *mut Handle, function: &str, feature: &str) -> Status {
    // SAFETY: passed on.
    unsafe { call(handle, function, |_| Err(format!("the unit has no {feature}"))) }
}
