//! The sending end of a paced run's channel.

use alloc::boxed::Box;
use core::fmt::{self, Debug};
use core::time::Duration;
use std::sync::Arc;
use std::sync::mpsc::Sender;

use super::Clock;
use crate::Model;

pub(super) enum Request<I> {
    Input(Box<dyn FnOnce(&mut I) + Send>),
    Cancel,
}

/// A request, and the reading of the clock when it was sent.
pub(super) type Letter<I> = (Duration, Request<I>);

/// Reaches a [`Pacer`](super::Pacer) from any thread or task. No call blocks, and each wakes the run.
pub struct Remote<M: Model> {
    pub(super) sender: Sender<Letter<M::Input>>,
    pub(super) clock: Arc<dyn Clock>,
}

/// The [`Pacer`](super::Pacer) of a [`Remote`] has been dropped.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the paced simulation is gone")]
#[non_exhaustive]
pub struct Disconnected;

impl<M: Model> Remote<M> {
    /// Sends input to the root's ports, at the simulated time that the clock now shows.
    ///
    /// # Errors
    ///
    /// If the pacer is gone.
    pub fn send(
        &self,
        fill: impl FnOnce(&mut M::Input) + Send + 'static,
    ) -> Result<(), Disconnected> {
        self.post(Request::Input(Box::new(fill)))
    }

    /// Ends the run, or the next one if none is under way. Input that was sent earlier and has not
    /// had its round stays queued in the simulation.
    pub fn cancel(&self) {
        // If the pacer is gone, the run has ended already.
        let _ = self.post(Request::Cancel);
    }

    fn post(&self, request: Request<M::Input>) -> Result<(), Disconnected> {
        self.sender.send((self.clock.now(), request)).map_err(|_| Disconnected)
    }
}

impl<M: Model> Clone for Remote<M> {
    fn clone(&self) -> Self {
        Self { sender: self.sender.clone(), clock: self.clock.clone() }
    }
}

impl<M: Model> Debug for Remote<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Remote").finish_non_exhaustive()
    }
}
