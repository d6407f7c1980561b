//! The queue of a model whose few leaves are counted at compile time.

use core::marker::PhantomData;
use core::ops::Range;

use devs_macros::hot;

use super::{Agenda, Clock, Clocks, FEW, Queue, Walk};
use crate::{Interface, Time};

/// A model whose type may fix the number of its leaves.
pub(crate) trait Counted: Interface {
    const LEAVES: Option<usize>;
}

/// A copy of a small queue's clocks, which the compiler keeps in registers for the length of a run.
pub(crate) struct Few<M: Counted> {
    clocks: [Clock<M::Time>; FEW],
    model: PhantomData<M>,
}

impl<M: Counted> Few<M> {
    pub(crate) const FITS: bool = matches!(M::LEAVES, Some(..=FEW));
    const LEAVES: usize = match M::LEAVES {
        Some(leaves @ ..=FEW) => leaves,
        _ => 0,
    };

    #[hot]
    pub(crate) fn load(queue: &Queue<M::Time>) -> Self {
        let mut clocks = [Clock::PASSIVE; FEW];
        for (leaf, &Clock { last, next }) in queue.clocks[..Self::LEAVES].iter().enumerate() {
            clocks[leaf] = Clock { last, next };
        }
        Self { clocks, model: PhantomData }
    }

    #[hot]
    pub(crate) fn store(self, queue: &mut Queue<M::Time>) {
        for leaf in 0..Self::LEAVES {
            let Clock { last, next } = self.clocks[leaf];
            queue.clocks[leaf] = Clock { last, next };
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

impl<T: Time, M: Counted<Time = T>> Agenda<T> for Few<M> {
    #[hot]
    fn earliest(&mut self) -> T {
        earliest(&self.clocks[..Self::LEAVES])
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
    fn close(&mut self) {}
}

impl<T: Time, M: Counted<Time = T>> Clocks<T> for Few<M> {
    const SCANS: bool = true;

    #[hot]
    fn advance(&self, _: &mut Walk) {}

    #[hot]
    fn clock(&self, leaf: usize) -> Clock<T> {
        self.clocks[leaf]
    }

    fn span(&mut self, leaves: Range<usize>) -> &mut [Clock<T>] {
        &mut self.clocks[leaves]
    }

    #[hot]
    fn set(&mut self, leaf: usize, clock: Clock<T>, _: bool) {
        self.clocks[leaf] = clock;
    }
}

/// The clock of the one leaf that is being visited. Its queue is told of it afterwards.
pub(crate) struct Lone<'a, T>(pub(crate) &'a mut Clock<T>);

impl<T: Time> Clocks<T> for Lone<'_, T> {
    const SCANS: bool = true;

    #[hot]
    fn advance(&self, _: &mut Walk) {}

    #[hot]
    fn clock(&self, _: usize) -> Clock<T> {
        *self.0
    }

    fn span(&mut self, _: Range<usize>) -> &mut [Clock<T>] {
        core::slice::from_mut(self.0)
    }

    #[hot]
    fn set(&mut self, _: usize, clock: Clock<T>, _: bool) {
        *self.0 = clock;
    }
}
