//! Input to a test bench.

use core::marker::PhantomData;

use crate::description::tokens::{Indexed, Plain};
use crate::model::ports::{Port, Writer, cast};
use crate::{Message, Model, Ports, Simulation};

/// An input port of a [`TestBench`](super::TestBench), which carries `T`.
#[derive(Debug)]
pub struct Feed<'a, M: Model, T, Form = Plain> {
    simulation: &'a mut Simulation<M>,
    port: u64,
    lane: usize,
    message: PhantomData<fn() -> (T, Form)>,
}

impl<'a, M: Model, T, Form> Feed<'a, M, T, Form> {
    pub(super) fn new(simulation: &'a mut Simulation<M>, port: u64, lane: usize) -> Self {
        Self { simulation, port, lane, message: PhantomData }
    }
}

impl<'a, M: Model, T> Feed<'a, M, T, Indexed> {
    /// One lane, as a plain port.
    #[must_use]
    pub fn lane(self, lane: usize) -> Feed<'a, M, T> {
        Feed::new(self.simulation, self.port, lane)
    }
}

impl<M: Model, T: Message> Feed<'_, M, T> {
    /// Queues a message. Those for one time share a bag, in the order of the calls.
    ///
    /// # Panics
    ///
    /// If `time` is past or not finite.
    #[track_caller]
    pub fn send(self, time: M::Time, message: T) -> Self {
        let mut put = Put { port: self.port, lane: self.lane, message };
        super::succeed(self.simulation.inject(time, |input| input.__write(&mut put)));
        self
    }
}

struct Put<T> {
    port: u64,
    lane: usize,
    message: T,
}

impl<T: Message> Writer<'_> for Put<T> {
    fn port<const ID: u64, P: Port>(&mut self, _: usize, port: &mut P) {
        if let Some(message) = cast::<T, P::Message>(&self.message).filter(|_| ID == self.port) {
            port.bag_mut().push(P::pack(self.lane, message.clone()));
        }
    }
}
