//! Interrupts, and those that are on their way.

use alloc::boxed::Box;
use core::any::Any;
use core::cell::{Cell, RefCell};
use core::fmt::{self, Debug, Display};

use super::task::{Name, TaskId};
use crate::sequence::Sequence;

/// Why [interruptible](super::Env::interruptible) work has ended early.
pub struct Interrupt<T = f64> {
    by: Option<Name>,
    cause: Cause<T>,
}

enum Cause<T> {
    Text(&'static str),
    Preempted(Preempted<T>),
    Other(Box<dyn Any>),
}

/// The cause of an interrupt by which a routine has lost its unit of a resource.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Preempted<T = f64> {
    /// The name of the resource.
    pub resource: &'static str,
    /// When the routine got the unit.
    pub since: T,
}

impl<T: Copy + 'static> Interrupt<T> {
    pub(super) fn new(by: Option<Name>, cause: impl Any) -> Self {
        let any: &dyn Any = &cause;
        let cause = match (any.downcast_ref(), any.downcast_ref()) {
            (Some(&text), _) => Cause::Text(text),
            (_, Some(&preempted)) => Cause::Preempted(preempted),
            _ => Cause::Other(Box::new(cause)),
        };
        Self { by, cause }
    }

    /// The cause, if it is a `C`.
    pub fn cause<C: Any>(&self) -> Option<&C> {
        let cause: &dyn Any = match &self.cause {
            Cause::Text(text) => text,
            Cause::Preempted(preempted) => preempted,
            Cause::Other(other) => &**other,
        };
        cause.downcast_ref()
    }

    /// The cause, if it is the loss of a unit.
    pub fn preempted(&self) -> Option<&Preempted<T>> {
        self.cause()
    }
}

impl<T> Display for Interrupt<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.cause {
            Cause::Text(text) => write!(f, "interrupted with {text:?}")?,
            Cause::Preempted(preempted) => write!(f, "preempted from `{}`", preempted.resource)?,
            Cause::Other(_) => f.write_str("interrupted")?,
        }
        self.by.map_or(Ok(()), |by| write!(f, " by `{by}`"))
    }
}

impl<T> Debug for Interrupt<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}

impl<T> core::error::Error for Interrupt<T> {}

/// The interrupts that have not been taken, by routine and then in order.
pub(super) struct Interrupts<T> {
    /// Each has the stamp of the unit that was lost, or 0.
    pending: RefCell<Sequence<(TaskId, u64, Interrupt<T>)>>,
    len: Cell<usize>,
    /// How often interruptible work has waited. By this, such work knows of more within it.
    pub(super) waits: Cell<u64>,
}

impl<T> Default for Interrupts<T> {
    fn default() -> Self {
        Self { pending: RefCell::default(), len: Cell::new(0), waits: Cell::new(0) }
    }
}

impl<T> Interrupts<T> {
    pub(super) fn add(&self, task: TaskId, unit: u64, interrupt: Interrupt<T>) {
        self.pending.borrow_mut().insert_from_back((task, unit, interrupt), |a, b| a.0 <= b.0);
        self.len.set(self.len.get() + 1);
    }

    #[inline]
    pub(super) fn any(&self) -> bool {
        self.len.get() != 0
    }

    /// The first one for a routine.
    #[inline]
    pub(super) fn take(&self, task: TaskId) -> Option<Interrupt<T>> {
        if self.any() { self.take_if(task, &|_| true) } else { None }
    }

    /// The first one for a routine whose unit is `wanted`.
    pub(super) fn take_if(
        &self,
        task: TaskId,
        wanted: &dyn Fn(u64) -> bool,
    ) -> Option<Interrupt<T>> {
        let pending = &mut self.pending.borrow_mut();
        let own = (pending.partition_point(|other| other.0 < task)..)
            .map_while(|index| Some((index, pending.get(index).filter(|one| one.0 == task)?.1)));
        let index = { own }.find(|&(_, unit)| wanted(unit))?.0;
        self.len.set(self.len.get() - 1);
        pending.remove(index).map(|found| found.2)
    }
}
