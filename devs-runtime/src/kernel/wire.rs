//! What a message travels through.

use alloc::boxed::Box;

use devs_macros::hot;

use super::coupling::{Hop, Problem};
use super::shared::Reached;
use super::{Place, Trail};
use crate::error::Fault;
use crate::kernel::note::{Log, Site, What};
use crate::{Model, Ports, ports};

/// The root's state, which routing reads, and its bags, which routing fills.
pub struct Wire<'a, Root: Model, S> {
    pub(crate) model: &'a Root,
    pub(crate) node: &'a mut Root::Node,
    pub(crate) output: &'a mut Root::Output,
    pub(crate) reached: &'a mut Reached,
    pub(crate) sink: S,
}

impl<'a, Root: Model, S> Wire<'a, Root, S> {
    #[inline(always)]
    pub fn root(&self) -> &'a Root {
        self.model
    }
}

impl<Root: Model, S: Sink> Wire<'_, Root, S> {
    /// Checks and notes a message that crosses the port `PORT`, among the ports `Q` of the model at
    /// `place`. Callers test `S::WATCHES || Q::__DOMAINS` first, so that it is seldom compiled.
    #[hot]
    pub(super) fn cross<Q: Ports, const PORT: u64, T: 'static>(
        &mut self,
        place: impl Place,
        is_input: bool,
        lane: usize,
        message: Option<&T>,
    ) {
        if const { S::WATCHES }
            && let (Some(message), Some(log)) = (message, self.sink.log())
            && let Some(port) = Q::PORTS.get(const { ports::position(Q::PORTS, PORT) })
        {
            log.push(What::message(port, is_input, lane, message).on(Site::Trail(place.trail())));
        }
        if const { Q::__DOMAINS }
            && let Some(message) = message.filter(|_| self.sink.checks())
            && let Err(fault) = Q::__check::<PORT, T>(message)
        {
            self.sink.fail(place.trail(), fault);
        }
    }
}

/// Learns what becomes of messages. Each use of the routing code has its own.
pub trait Sink {
    /// Whether the couplings are followed without messages.
    const PROBES: bool = false;
    /// Whether leaves receive messages, and not only the root's outputs.
    const DELIVERS: bool = true;

    /// Whether the receivers in the sender's own collection gather their messages themselves.
    const GATHERS: bool = false;

    /// Whether there may be a log.
    const WATCHES: bool = false;

    #[inline(always)]
    fn log(&mut self) -> Option<&mut Log> {
        None
    }

    /// Whether the root is a member of a network, which takes its messages on.
    const EXITS: bool = false;

    #[inline(always)]
    fn leave<const PORT: u64, T: 'static>(&mut self, _lane: usize, _message: &T) {}

    /// A leaf's bag has its first message.
    #[inline(always)]
    fn influence(&mut self, _leaf: usize) {}

    /// A probe has arrived at a port of a leaf, or of the root.
    fn reach(&mut self, _ports: &mut impl Ports, _leaf: Option<usize>, _port: u64, _lane: usize) {}

    /// A probe that stood for any lane of its sender now stands for this one.
    #[inline(always)]
    fn assume_lane(&mut self, _lane: usize) {}

    /// A message or a probe takes a coupling. Returns whether it goes on.
    #[inline(always)]
    fn hop(&mut self, _hop: Hop) -> bool {
        true
    }

    /// Whether domains are checked while running.
    #[inline(always)]
    fn checks(&self) -> bool {
        false
    }

    /// Something is wrong in the model at `trail`.
    fn fail(&mut self, trail: Trail, fault: Box<Fault>);

    /// A coupling of the model at `trail` cannot be taken.
    #[inline(always)]
    fn refuse(&mut self, trail: Trail, coupling: &'static str, problem: Problem) {
        self.fail(trail, problem.fault(coupling));
    }
}
