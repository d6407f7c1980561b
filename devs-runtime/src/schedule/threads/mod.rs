//! Threads within a round.
//!
//! The active leaves of a collection are cut into strips of adjacent elements, so each thread has
//! `&mut` to its own. Whatever depends on order is done afterwards, strip by strip, by the thread
//! that runs the simulation.

mod pool;
mod strips;

use core::marker::PhantomData;
use core::ops::Deref;

pub(crate) use pool::{FIRST_COST, LEAST_LEAVES, ThreadPool};
pub(crate) use strips::{split_off, strips};

/// Tells generated code whether the field `F` can go to other threads. Where the bounds of a method
/// of this type do not hold, the call falls through to that of `OneThread`.
pub struct Threads<F>(PhantomData<F>);

impl<F> Threads<F> {
    pub const NEW: Self = Self(PhantomData);
}

pub struct OneThread;

impl OneThread {
    pub fn elements<S>(&self) -> Option<S> {
        None
    }

    pub fn gathers<S>(&self) -> Option<S> {
        None
    }

    pub fn components<S>(&self) -> Option<S> {
        None
    }
}

impl<F> Deref for Threads<F> {
    type Target = OneThread;

    fn deref(&self) -> &OneThread {
        &OneThread
    }
}
