//! The queue of a model whose few leaves are counted at compile time.

use devs_macros::hot;

use super::{Agenda, Clock, FEW, Queue, Walk};
use crate::Time;

/// A copy of a small queue's clocks, which the compiler keeps in registers for the length of a run.
pub(crate) struct Few<T> {
    clocks: [Clock<T>; FEW],
    leaves: usize,
}

impl<T: Time> Few<T> {
    #[hot]
    pub(crate) fn load(queue: &Queue<T>, leaves: usize) -> Self {
        let mut clocks = [Clock::PASSIVE; FEW];
        for (copy, clock) in clocks.iter_mut().zip(&queue.clocks[..leaves]) {
            *copy = *clock;
        }
        Self { clocks, leaves }
    }

    #[hot]
    pub(crate) fn store(self, queue: &mut Queue<T>) {
        for (clock, copy) in queue.clocks[..self.leaves].iter_mut().zip(&self.clocks) {
            *clock = *copy;
        }
        queue.active.clear();
    }
}

#[hot]
pub(super) fn earliest<T: Time>(clocks: &[Clock<T>]) -> T {
    let mut times = clocks.iter().map(|clock| clock.next);
    let first = times.next().unwrap_or(T::INFINITY);
    times.fold(first, |least, time| if time < least { time } else { least })
}

impl<T: Time> Agenda<T> for Few<T> {
    const SCANS: bool = true;

    #[hot]
    fn earliest(&mut self) -> T {
        earliest(&self.clocks[..self.leaves])
    }

    #[hot]
    fn open(&mut self, _: T) -> Walk {
        Walk::DONE
    }

    #[hot]
    fn influence(&mut self, _: usize) {}

    #[hot]
    fn active(&mut self) -> Walk {
        Walk::DONE
    }

    #[hot]
    fn advance(&self, _: &mut Walk) {}

    #[hot]
    fn close(&mut self) {}

    #[hot]
    fn clock(&self, leaf: usize) -> Clock<T> {
        self.clocks[leaf]
    }

    #[hot]
    fn set(&mut self, leaf: usize, clock: Clock<T>, _: bool) {
        self.clocks[leaf] = clock;
    }
}
