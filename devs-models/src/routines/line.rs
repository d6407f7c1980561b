//! Routines that wait their turn.

use alloc::string::String;
use core::cell::{Cell, RefCell};
use core::pin::Pin;
use core::task::{Context, Poll};

use devs_runtime::Time;

use super::scheduler::Scheduler;
use super::task::TaskId;
use super::ticket::Ticket;
use crate::sequence::Sequence;
use crate::statistics::Level;

/// In order of priority, and then of arrival. Only the first may go on.
pub(super) struct Line<T> {
    first: Cell<Option<Ticket<i64>>>,
    rest: RefCell<Sequence<Ticket<i64>>>,
    /// How many wait, if that is measured.
    length: Option<RefCell<Level<T>>>,
}

impl<T: Time> Line<T> {
    pub(super) fn new(is_measured: bool) -> Self {
        let length = is_measured.then(|| RefCell::new(Level::new(T::ZERO, 0.0)));
        Self { first: Cell::new(None), rest: RefCell::default(), length }
    }

    pub(super) fn start(&self, scheduler: &Scheduler<T>) {
        self.length.iter().for_each(|length| scheduler.begin(&mut length.borrow_mut()));
    }

    /// How many have waited over time, in a line that is measured.
    pub(super) fn length(&self) -> Level<T> {
        self.length.as_ref().expect("it is measured").borrow().clone()
    }

    #[inline(always)]
    pub(super) fn first(&self) -> Option<Ticket<i64>> {
        self.first.get()
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        usize::from(self.first().is_some()) + self.rest.borrow().len()
    }

    #[inline(always)]
    pub(super) fn wake_first(&self, scheduler: &Scheduler<T>) {
        if let Some(first) = self.first() {
            scheduler.wake(first.task);
        }
    }

    /// Wakes, in order, up to `most` of those who came before `stamp`. All must have one priority.
    pub(super) fn wake_before(&self, scheduler: &Scheduler<T>, stamp: u64, most: usize) {
        let rest = self.rest.borrow();
        let all = self.first().into_iter().chain(rest.iter().copied());
        all.take(most).take_while(|one| one.stamp < stamp).for_each(|one| scheduler.wake(one.task));
    }

    /// Adds the current routine, and gives its stamp.
    fn join(&self, scheduler: &Scheduler<T>, priority: i64) -> u64 {
        let new = scheduler.ticket(priority);
        match self.first() {
            Some(first) if first.key <= priority => self.rest.borrow_mut().admit(new),
            first => {
                self.first.set(Some(new));
                first
                    .into_iter()
                    .for_each(|first| self.rest.borrow_mut().insert(first, |_, _| false));
            }
        }
        self.measure(scheduler);
        new.stamp
    }

    fn advance(&self, scheduler: &Scheduler<T>) {
        self.first.set(self.rest.borrow_mut().pop_front());
        self.measure(scheduler);
    }

    #[inline(never)]
    fn withdraw(&self, scheduler: &Scheduler<T>, priority: i64, stamp: u64) {
        let ticket = Ticket { key: priority, stamp, task: 0 };
        if scheduler.is_dropped() {
        } else if self.first() == Some(ticket) {
            self.advance(scheduler);
            self.wake_first(scheduler);
        } else {
            self.rest.borrow_mut().withdraw(&ticket);
            self.measure(scheduler);
        }
    }

    #[inline(always)]
    fn measure(&self, scheduler: &Scheduler<T>) {
        if let Some(length) = &self.length {
            length.borrow_mut().set_length(scheduler.now.get(), self.len());
        }
    }
}

/// What a routine waits in a line for.
pub(super) trait Wish<T> {
    type Value;

    fn scheduler(&self) -> &Scheduler<T>;
    fn line(&self) -> &Line<T>;
    #[inline(always)]
    fn priority(&self) -> i64 {
        0
    }
    /// Whether it can be met, if nobody is ahead. `is_new` says that it has not waited.
    fn is_possible(&self, is_new: bool) -> bool;
    /// Meets it, and wakes whoever else can then go on. It has waited `since` under this stamp, or has the stamp 0.
    fn meet(&mut self, stamp: u64, since: T) -> Self::Value;
    /// Ends the sentence "it waits for ..".
    fn describe(&self) -> String;
}

/// One routine's wait in a line. It joins when it is first polled, and leaves if it is dropped.
pub(super) struct Turn<W: Wish<T>, T: Time> {
    wish: W,
    /// 0 unless it is in the line.
    stamp: u64,
    since: T,
    /// The routine that has begun it.
    task: TaskId,
}

impl<W: Wish<T>, T: Time> Turn<W, T> {
    #[inline(always)]
    pub(super) fn new(wish: W) -> Self {
        Self { wish, stamp: 0, since: T::ZERO, task: 0 }
    }
}

impl<W: Wish<T>, T: Time> Unpin for Turn<W, T> {}

impl<W: Wish<T>, T: Time> Future for Turn<W, T> {
    type Output = W::Value;

    #[inline(always)]
    fn poll(mut self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<W::Value> {
        let Self { wish, stamp, since, task } = &mut *self;
        let (scheduler, line) = (wish.scheduler(), wish.line());
        if *stamp == 0 {
            (*since, *task) = (scheduler.now.get(), scheduler.current());
            if !(wish.is_possible(true)
                && line.first().is_none_or(|first| first.key > wish.priority()))
            {
                *stamp = line.join(scheduler, wish.priority());
                scheduler.is_waiting.set(true);
                return Poll::Pending;
            }
        } else if line.first().is_some_and(|first| first.stamp == *stamp) && wish.is_possible(false)
        {
            line.advance(scheduler);
        } else {
            return scheduler.suspend_as(*task, || wish.describe());
        }
        Poll::Ready(wish.meet(core::mem::take(stamp), *since))
    }
}

impl<W: Wish<T>, T: Time> Drop for Turn<W, T> {
    #[inline(always)]
    fn drop(&mut self) {
        if self.stamp != 0 {
            self.wish.line().withdraw(self.wish.scheduler(), self.wish.priority(), self.stamp);
        }
    }
}
