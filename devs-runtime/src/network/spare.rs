//! Puts a message in the bags of a member, given the number of its port.

use core::any::Any;

use devs_macros::hot;

use super::NetworkModel;
use super::router::Route;
use crate::Ports;
use crate::kernel::Top;
use crate::kernel::round::{self, Halt, Wiring};
use crate::kernel::shared::Reached;
use crate::ports::{self, Port, Reader};
use crate::queue::Queue;

/// What the kernel needs beside a member's own bags.
pub(super) struct Spare<M: NetworkModel> {
    /// Never filled: it only lists the ports.
    input: M::Input,
    pub(super) output: M::Output,
    reached: Reached,
}

impl<M: NetworkModel> Default for Spare<M> {
    fn default() -> Self {
        Self { input: Default::default(), output: Default::default(), reached: Reached::default() }
    }
}

impl<M: NetworkModel> Spare<M> {
    #[hot]
    pub(super) fn wiring<'a>(&'a mut self, model: &'a M, node: &'a mut M::Node) -> Wiring<'a, M> {
        Wiring { model, node, output: &mut self.output, reached: &mut self.reached }
    }

    /// Delivers a message to one member.
    #[hot]
    #[allow(clippy::too_many_arguments, reason = "each is borrowed from somewhere else")]
    pub(super) fn deliver<T: ?Sized + Letter>(
        &mut self,
        model: &M,
        node: &mut M::Node,
        route: Route,
        lane: usize,
        message: &T,
        queue: &mut Queue<M::Time>,
        halt: &mut Halt,
    ) {
        struct Pick<'a, M: NetworkModel, T: ?Sized>(
            Wiring<'a, M>,
            Route,
            usize,
            &'a T,
            &'a mut Queue<M::Time>,
            &'a mut Halt,
        );
        impl<M: NetworkModel, T: ?Sized + Letter> Reader for Pick<'_, M, T> {
            #[hot]
            fn port<const ID: u64, P: Port>(&mut self, index: usize, _: &P) {
                let Self(wiring, route, lane, message, queue, halt) = self;
                if (M::Input::PORTS.len() == 1 || index == route.port as usize)
                    && let Some(message) = message.open::<P::Message>()
                {
                    let lane = route.lane_for(*lane);
                    round::deliver::<M, _, ID, _, { round::WATCH }>(
                        wiring.reborrow(),
                        Top::member(route.base as usize),
                        *queue,
                        halt,
                        lane,
                        message,
                    );
                }
            }
        }
        let wiring = Wiring { model, node, output: &mut self.output, reached: &mut self.reached };
        self.input.__read(&mut Pick::<M, T>(wiring, route, lane, message, queue, halt));
    }
}

/// A message whose type may or may not be known at compile time.
pub(super) trait Letter {
    fn open<T: 'static>(&self) -> Option<&T>;
}

impl Letter for dyn Any {
    #[hot]
    fn open<T: 'static>(&self) -> Option<&T> {
        self.downcast_ref()
    }
}

pub(super) struct Known<'a, A>(pub(super) &'a A);

impl<A: 'static> Letter for Known<'_, A> {
    #[hot]
    fn open<T: 'static>(&self) -> Option<&T> {
        ports::cast(self.0)
    }
}
