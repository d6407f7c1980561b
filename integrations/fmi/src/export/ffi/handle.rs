//! What an `fmi3Instance` points to, and the guard around each call. See the parent's invariants.

use std::any::Any;
use std::cell::{Cell, UnsafeCell};
use std::ffi::{CStr, CString, c_char, c_void};
use std::marker::PhantomData;
use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::{AtomicU64, Ordering};

use devs_runtime::{Model, Simulation, Snapshot};

use crate::export::Export;
use crate::export::description::LOG_CATEGORY;
use crate::export::instance::Instance;

/// The two values of `fmi3Status` that a unit returns.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Status {
    Ok = 0,
    Error = 3,
}

/// `fmi3LogMessageCallback`.
pub type Log = Option<unsafe extern "C" fn(*mut c_void, Status, *const c_char, *const c_char)>;

#[derive(Clone, Copy)]
pub struct Logger {
    pub environment: *mut c_void,
    pub log: Log,
}

impl Logger {
    pub(super) unsafe fn say(self, status: Status, category: &CStr, message: &str) {
        let message = CString::new(message.replace('\0', "\\0")).unwrap_or_default();
        if let Some(log) = self.log {
            // SAFETY: invariant 4, and both strings outlive the call.
            unsafe { log(self.environment, status, category.as_ptr(), message.as_ptr()) }
        }
    }

    #[cold]
    pub(super) unsafe fn error(self, function: &str, cause: &str) {
        // SAFETY: passed on.
        unsafe { self.say(Status::Error, LOG_CATEGORY, &format!("{function}: {cause}")) }
    }
}

pub struct Handle {
    pub(super) logger: Logger,
    pub(super) logs: Cell<bool>,
    /// The only thread that may touch `content`, if the model is not `Send`.
    pub(super) owner: Option<u64>,
    pub(super) content: UnsafeCell<Content>,
}

pub(super) struct Content {
    pub(super) instance: Instance,
    /// The results of the last `fmi3GetString`, to which the importer has pointers.
    pub(super) strings: Vec<CString>,
}

/// A number that no other thread has. `thread::current` would not do: it leaves a destructor with the
/// thread, which crashes if the importer has unloaded the library by then.
pub(super) fn this_thread() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(0);
    thread_local!(static NUMBER: u64 = NEXT.fetch_add(1, Ordering::Relaxed));
    NUMBER.with(|&number| number)
}

/// Runs `work`, and turns a panic into an error.
#[inline]
pub(super) fn guard<T>(work: impl FnOnce() -> Result<T, String>) -> Result<T, String> {
    panic::catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|payload| Err(explain(payload)))
}

#[cold]
fn explain(payload: Box<dyn Any + Send>) -> String {
    let text = payload.downcast_ref::<String>().map(String::as_str);
    if let Some(text) = text.or_else(|| payload.downcast_ref::<&str>().copied()) {
        return format!("the model panicked: {text}");
    }
    // Dropping a value of another type could panic again.
    std::mem::forget(payload);
    "the model panicked".into()
}

/// Does the work of `function` on an instance, and logs any error.
#[inline]
pub(super) unsafe fn call(
    handle: *mut Handle,
    function: &str,
    work: impl FnOnce(&mut Content) -> Result<(), String>,
) -> Status {
    // SAFETY: invariant 1.
    let Some(handle) = (unsafe { handle.as_ref() }) else { return Status::Error };
    let result = guard(|| {
        if handle.owner.is_some_and(|owner| owner != this_thread()) {
            return Err(
                "the model is not `Send`, so only the thread that made it can use it".into()
            );
        }
        // SAFETY: invariant 2 makes this the only reference, and the thread may have it.
        work(unsafe { &mut *handle.content.get() })
    });
    let Err(cause) = result else { return Status::Ok };
    if handle.logs.get() {
        // SAFETY: invariant 4.
        unsafe { handle.logger.error(function, &cause) };
    }
    Status::Error
}

/// `(&Probe::of(f)).is_send()` tells whether the model that `f` exports can change threads. Method
/// resolution takes [`SendModel`] if its bounds hold, and otherwise adds a `&` and takes [`AnyModel`].
pub struct Probe<M>(PhantomData<M>);

impl<M: Model> Probe<M> {
    pub fn of<P>(_: fn() -> Export<M, P>) -> Self {
        Self(PhantomData)
    }
}

pub trait SendModel {
    fn is_send(&self) -> bool {
        true
    }
}

impl<M: Model> SendModel for Probe<M>
where
    Simulation<M>: Send,
    Snapshot<M>: Send,
{
}

pub trait AnyModel {
    fn is_send(&self) -> bool {
        false
    }
}

impl<M> AnyModel for &Probe<M> {}
