//! The messages that some senders have put on one coupling.

use devs_macros::hot;

use super::senders::Senders;
use crate::model::ports::{self, Port, Ports, Writer, cast};

/// Messages in the order of their senders, for receivers whose inputs are `I`.
#[derive(Default)]
pub(crate) struct Sent<I> {
    /// The port at which the coupling ends has them all.
    ports: I,
    pub(super) senders: Senders,
}

impl<I: Ports> Sent<I> {
    pub(super) fn reserve(&mut self, port: u64, senders: usize, room: usize) {
        ports::reserve_each(&mut self.ports, &|at| if I::PORTS[at].id == port { room } else { 0 });
        self.senders.reserve(senders, room);
    }

    pub(super) fn clear(&mut self) {
        ports::clear(&mut self.ports);
        self.senders.clear();
    }

    /// To be called once all have sent.
    pub(crate) fn finish(&mut self) {
        self.senders.finish(ports::count(&self.ports));
    }

    #[hot]
    pub(crate) fn keep<const PORT: u64, T: 'static>(
        &mut self,
        sender: usize,
        lane: usize,
        message: &T,
    ) {
        struct Keep<'a, const PORT: u64, T>(&'a mut Senders, usize, usize, &'a T);
        impl<const PORT: u64, T: 'static> Writer<'_> for Keep<'_, PORT, T> {
            #[hot]
            fn port<const ID: u64, P: Port>(&mut self, _: usize, port: &mut P) {
                if const { ID == PORT }
                    && let Some(message) = cast::<T, P::Message>(self.3)
                {
                    let list = port.bag_mut().list();
                    let position = list.len();
                    list.push(P::pack(self.2, message.clone()));
                    self.0.push(self.1, position);
                }
            }
        }
        self.ports.__write(&mut Keep::<PORT, T>(&mut self.senders, sender, lane, message));
    }

    #[hot]
    pub(super) fn items<const ID: u64, Q: Port>(&self) -> &[Q::Item] {
        ports::get::<ID, Q>(&self.ports).bag()
    }
}
