//! Joining and interrupting a routine.

use alloc::format;
use alloc::rc::Rc;
use core::any::Any;
use core::fmt::{self, Debug, Display};
use core::future::poll_fn;
use core::marker::PhantomData;
use core::task::Poll;

use devs_runtime::Time;

use super::Interrupt;
use super::scheduler::{NOBODY, Scheduler};
use super::task::TaskId;
use super::ticket::Ticket;

/// A routine that has been spawned, and ends with a `V`. Clones are cheap, and refer to the same one.
///
/// It displays as its name, such as `customer[3]`.
pub struct Routine<V = (), T: Time = f64> {
    scheduler: Rc<Scheduler<T>>,
    id: TaskId,
    value: PhantomData<fn() -> V>,
}

impl<V: 'static, T: Time> Routine<V, T> {
    /// For a task that has counted this handle.
    #[inline]
    pub(super) fn new(scheduler: Rc<Scheduler<T>>, id: TaskId) -> Self {
        Self { scheduler, id, value: PhantomData }
    }

    /// Whether it has ended.
    pub fn has_ended(&self) -> bool {
        self.scheduler.tasks.borrow().all[self.id as usize].has_ended
    }

    /// What it has ended with, if it has ended.
    pub fn value(&self) -> Option<V>
    where
        V: Clone,
    {
        let tasks = &self.scheduler.tasks;
        let body =
            self.has_ended().then(|| tasks.borrow_mut().all[self.id as usize].body.take())??;
        let value = body.value().downcast_ref().and_then(Option::<V>::clone);
        tasks.borrow_mut().all[self.id as usize].body = Some(body);
        value
    }

    /// Waits for it to end, and gives its value.
    pub fn join(&self) -> impl Future<Output = V>
    where
        V: Clone,
    {
        let mut joiner = Joiner(&self.scheduler, None);
        poll_fn(move |_| {
            if let Some(value) = self.value() {
                return Poll::Ready(value);
            }
            self.scheduler.suspend_as(joiner.wait_for(self.id), || format!("the end of `{self}`"))
        })
    }

    /// Ends its [interruptible](super::Env::interruptible) work at this instant, with a cause of any type.
    /// Returns false, and does nothing, if it has ended.
    ///
    /// A cause other than a `&'static str` or a type without data is allocated.
    #[track_caller]
    pub fn interrupt(&self, cause: impl Any) -> bool {
        let (scheduler, is_alive) = (&self.scheduler, !self.has_ended());
        scheduler.allow_change();
        if is_alive {
            let by = Some(scheduler.current.get()).filter(|&by| by != NOBODY);
            let interrupt = Interrupt::new(by.map(|by| scheduler.name(by)), cause);
            scheduler.interrupts.add(self.id, 0, interrupt);
            scheduler.wake(self.id);
        }
        is_alive
    }
}

/// A wait for the end of a routine.
struct Joiner<'a, T: Time>(&'a Scheduler<T>, Option<Ticket<TaskId>>);

impl<T: Time> Joiner<'_, T> {
    /// Begins the wait if it has not begun, and tells which routine has begun it.
    fn wait_for(&mut self, routine: TaskId) -> TaskId {
        self.1.get_or_insert_with(|| self.0.enter(&self.0.joiners, routine)).task
    }
}

impl<T: Time> Drop for Joiner<'_, T> {
    fn drop(&mut self) {
        if let Some(ticket) = &self.1 {
            self.0.joiners.borrow_mut().withdraw(ticket);
        }
    }
}

impl<V, T: Time> Clone for Routine<V, T> {
    fn clone(&self) -> Self {
        self.scheduler.tasks.borrow_mut().all[self.id as usize].handles += 1;
        Self { scheduler: self.scheduler.clone(), ..*self }
    }
}

impl<V, T: Time> Drop for Routine<V, T> {
    #[inline]
    fn drop(&mut self) {
        let is_last = {
            let task = &mut self.scheduler.tasks.borrow_mut().all[self.id as usize];
            task.handles -= 1;
            task.handles == 0 && task.has_ended
        };
        if is_last {
            free(&self.scheduler, self.id);
        }
    }
}

/// Drops the value of a routine that has ended and has no handle, and frees its room.
pub(super) fn free<T: Time>(scheduler: &Scheduler<T>, id: TaskId) {
    let mut body = scheduler.tasks.borrow_mut().all[id as usize].body.take();
    body.iter_mut().for_each(|body| body.as_mut().drop_value());
    let tasks = &mut scheduler.tasks.borrow_mut();
    if body.is_some() {
        tasks.free(id);
    }
    tasks.all[id as usize].body = body;
}

impl<V, T: Time> Display for Routine<V, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(&self.scheduler.name(self.id), f)
    }
}

impl<V, T: Time> Debug for Routine<V, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}
