//! Sets the first clock of every leaf.

use alloc::boxed::Box;
use alloc::string::String;

use super::{Behaviour, Cursor, LeafNode, Updater};
use crate::error::{Cause, Fault};
use crate::queue::Clock;
use crate::time::{Time, is_finite, same};
use crate::{Model, Timestamp};

/// An initial elapsed time.
#[derive(Clone, Debug)]
pub(crate) struct Elapsed {
    pub(crate) leaf: usize,
    /// The rest of the path, within a leaf that has parts of its own.
    pub(crate) inner: String,
    pub(crate) time: Timestamp,
}

/// How a leaf starts.
pub struct Start<'a, T> {
    pub(crate) now: T,
    pub(crate) elapsed: &'a [Elapsed],
}

impl<T: Time> Start<'_, T> {
    /// The first clock of a leaf without parts.
    #[inline(never)]
    pub(crate) fn clock(&self, time_advance: T) -> Result<Clock<T>, Box<Fault>> {
        let elapsed = self.elapsed.last().map_or(T::ZERO, |elapsed| elapsed.time.to_time());
        first_clock(self.now, elapsed, time_advance)
    }
}

pub(crate) fn first_clock<T: Time>(
    now: T,
    elapsed: T,
    time_advance: T,
) -> Result<Clock<T>, Box<Fault>> {
    if T::ZERO.after(time_advance).is_none() {
        return Err(Fault::new(Cause::of_advance(time_advance)));
    }
    if !(is_finite(elapsed) && T::ZERO <= elapsed && elapsed <= time_advance) {
        return Err(Fault::new(Cause::InvalidElapsed {
            elapsed: elapsed.into(),
            time_advance: time_advance.into(),
        }));
    }
    match (now - elapsed, now.after(time_advance - elapsed)) {
        (last, Some(next)) if last.is_valid() => Ok(Clock { last, next }),
        _ => Err(Fault::new(Cause::TickOverflow)),
    }
}

/// Visits every leaf to start it.
pub(crate) struct Starter<'a, T> {
    pub(crate) now: T,
    /// Sorted by leaf. Those of the leaves visited so far are gone.
    pub(crate) elapsed: &'a [Elapsed],
    pub(crate) clocks: &'a mut [Clock<T>],
    pub(crate) fault: Option<(usize, Box<Fault>)>,
}

impl<'a, T: Time> Starter<'a, T> {
    #[inline(never)]
    fn elapsed_of(&mut self, leaf: usize) -> &'a [Elapsed] {
        let (own, rest) =
            self.elapsed.split_at(self.elapsed.partition_point(|elapsed| elapsed.leaf <= leaf));
        self.elapsed = rest;
        own
    }

    #[inline(never)]
    fn record<U: Time>(&mut self, leaf: usize, clock: Result<Clock<U>, Box<Fault>>) {
        match clock {
            Ok(clock) => {
                self.clocks[leaf] = Clock { last: same(clock.last), next: same(clock.next) }
            }
            Err(fault) => {
                self.clocks[leaf] = Clock::PASSIVE;
                self.fault.get_or_insert((leaf, fault));
            }
        }
    }
}

impl<T> Cursor for Starter<'_, T> {
    const SCANS: bool = true;
}

impl<T: Time> Updater for Starter<'_, T> {
    fn leaf<M: Model, B: Behaviour<M>>(
        &mut self,
        model: &mut M,
        node: &mut LeafNode<M::Input, B::Engine>,
        leaf: usize,
    ) {
        let start = Start { now: same(self.now), elapsed: self.elapsed_of(leaf) };
        self.record(leaf, B::start(model, &mut node.engine, &node.input, &start));
    }
}
