//! Waiting for a time.

use alloc::format;
use core::cmp::Ordering;
use core::pin::Pin;
use core::task::{Context, Poll};

use devs_runtime::Time;

use super::scheduler::Scheduler;
use super::task::TaskId;
use super::ticket::Ticket;

/// A wait that is set when it is first polled, and is withdrawn if it is dropped.
pub(super) struct Timer<'a, T: Time, const UNTIL: bool = false> {
    scheduler: &'a Scheduler<T>,
    /// The time at which it fires. Until it is set, that which was asked for.
    time: T,
    /// 0 unless it is set.
    stamp: u64,
    /// The routine that has set it.
    task: TaskId,
}

impl<'a, T: Time, const UNTIL: bool> Timer<'a, T, UNTIL> {
    #[inline(always)]
    pub(super) fn new(scheduler: &'a Scheduler<T>, time: T) -> Self {
        Self { scheduler, time, stamp: 0, task: 0 }
    }
}

impl<T: Time, const UNTIL: bool> Unpin for Timer<'_, T, UNTIL> {}

impl<T: Time, const UNTIL: bool> Future for Timer<'_, T, UNTIL> {
    type Output = ();

    #[inline(always)]
    fn poll(mut self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<()> {
        let Self { scheduler, time, stamp, task } = &mut *self;
        if *stamp == 0 {
            *task = scheduler.current.get();
            (*time, *stamp) = set::<T, UNTIL>(scheduler, *time);
            Poll::Pending
        } else if *stamp == scheduler.fired.get().1 || check(scheduler, *time, *stamp, *task) {
            *stamp = 0;
            Poll::Ready(())
        } else {
            Poll::Pending
        }
    }
}

/// Gives the time and the stamp of a new timer.
#[inline(always)]
fn set<T: Time, const UNTIL: bool>(scheduler: &Scheduler<T>, asked: T) -> (T, u64) {
    let now = scheduler.now.get();
    let time = if UNTIL { asked } else { now + asked };
    if (UNTIL || asked >= T::ZERO) && time >= now && time < T::INFINITY {
        let timer = scheduler.ticket(time);
        scheduler.timers.borrow_mut().add(timer);
        scheduler.is_waiting.set(true);
        (time, timer.stamp)
    } else {
        set_unusual(scheduler, UNTIL, asked, time)
    }
}

/// For a timer that never fires, or is wrong.
#[inline(never)]
fn set_unusual<T: Time>(scheduler: &Scheduler<T>, is_until: bool, asked: T, time: T) -> (T, u64) {
    if is_until && time.partial_cmp(&scheduler.now.get()).is_none_or(Ordering::is_lt) {
        scheduler.fail(format_args!("waits until {asked}, but that must be now or later"));
    } else if !is_until && asked.partial_cmp(&T::ZERO).is_none_or(Ordering::is_lt) {
        scheduler.fail(format_args!("waits for {asked}, but that must be zero or more"));
    } else if time != T::INFINITY {
        scheduler.fail(format_args!("waits for {asked}, which overflows the clock"));
    }
    scheduler.is_waiting.set(true);
    (T::INFINITY, scheduler.ticket(()).stamp)
}

/// Timers fire in order, so the latest one tells of all.
fn has_fired<T: Time>(scheduler: &Scheduler<T>, time: T, stamp: u64) -> bool {
    let latest = scheduler.fired.get();
    latest.1 != 0 && (time, stamp) <= latest
}

/// Whether a timer has fired. If not, the routine waits for it.
#[inline(never)]
fn check<T: Time>(scheduler: &Scheduler<T>, time: T, stamp: u64, task: TaskId) -> bool {
    has_fired(scheduler, time, stamp)
        || scheduler.suspend_as::<()>(task, || format!("time {time}")).is_ready()
}

impl<T: Time, const UNTIL: bool> Drop for Timer<'_, T, UNTIL> {
    #[inline(always)]
    fn drop(&mut self) {
        if self.stamp != 0 {
            withdraw(self.scheduler, self.time, self.stamp);
        }
    }
}

#[inline(never)]
fn withdraw<T: Time>(scheduler: &Scheduler<T>, time: T, stamp: u64) {
    if time < T::INFINITY && !has_fired(scheduler, time, stamp) && !scheduler.is_dropped() {
        scheduler.timers.borrow_mut().withdraw(Ticket { key: time, stamp, task: 0 });
    }
}
