//! What atomic models and compound leaves have in common: bags to fill, and ports to send from.

use core::any::Any;

use devs_macros::hot;

use super::lost::{Loss, NOTICES, Owner};
use super::mode::{Mode, Outside, WholeBag};
use super::model::{Kind, KindOf, Place, Routing, passes_bags_on};
use super::note::{Site, What};
use super::status::Status;
use crate::model::ports::{self, Port, Reader, Writer};
use crate::{Interface, Ports};

/// Writes in the log that the messages which follow are those of a leaf.
#[cold]
#[inline(never)]
pub(crate) fn note_sender(status: &mut Status, leaf: usize) {
    // No message was logged for the one before, so its path need not be spelled.
    status.log.pop_if(|last| matches!(last.what, What::Sender(_)));
    status.log.push(What::Sender(true).on(Site::Leaf(leaf)));
}

/// Sends what the leaf at `P` has put on its output ports, and empties them.
pub(super) struct Emit<'a, 'w, P: Place, X: Mode>(
    pub(super) P,
    pub(super) &'a mut Routing<'w, P::Root, X>,
);

impl<P: Place, X: Mode> Writer<'_> for Emit<'_, '_, P, X> {
    #[hot]
    fn port<const ID: u64, Q: Port>(&mut self, index: usize, port: &mut Q) {
        macro_rules! send {
            ($item:ident) => {{
                let (lane, message) = Q::unpack($item);
                self.1.round.depart();
                self.0.emit::<X, ID, Q::Message>(self.1, lane, message);
                if const { NOTICES } {
                    let port = &<P::Model as Interface>::Output::PORTS[index];
                    let loss = Loss { port, is_input: false, lane };
                    let leaf = self.0.node(self.1.node).1;
                    self.1.outside.settle(self.1.round.reborrow(), leaf, loss);
                }
            }};
        }
        // The short way for a lone message is a second copy of each route.
        if const { KindOf::<P::Root>::OUTLINE.is_large() } {
            for item in port.bag().as_slice() {
                send!(item);
            }
            return port.bag_mut().clear();
        }
        port.bag_mut().drain(
            #[cfg_attr(not(debug_assertions), inline(always))]
            |item| send!(item),
        );
    }
}

/// Delivers every message of `input` to the model at `place`. What an element has `GATHERED` needs no
/// checks, and no bag gets it by two paths, so it may go bag by bag. All else is the root's input.
#[hot]
pub(crate) fn deliver_all<P: Place, X: Mode, const GATHERED: bool>(
    place: P,
    routing: &mut Routing<'_, P::Root, X>,
    input: &<P::Model as Interface>::Input,
) {
    struct Deliver<'a, 'w, P: Place, X: Mode, const GATHERED: bool>(
        P,
        &'a mut Routing<'w, P::Root, X>,
    );
    impl<P: Place, X: Mode, const GATHERED: bool> Reader<'_> for Deliver<'_, '_, P, X, GATHERED> {
        #[hot]
        fn port<const ID: u64, Q: Port>(&mut self, _: usize, port: &Q) {
            deliver_port::<P, X, GATHERED, ID, Q>(self.0, self.1, port.bag(), false);
        }
    }
    input.__read(&mut Deliver::<P, X, GATHERED>(place, routing));
}

/// As `deliver_all`, for the messages on one port. `fits` is as in [`WholeBag`].
#[hot]
pub(super) fn deliver_port<P: Place, X: Mode, const GATHERED: bool, const ID: u64, Q: Port>(
    place: P,
    routing: &mut Routing<'_, P::Root, X>,
    items: &[Q::Item],
    fits: bool,
) {
    if const { GATHERED && !X::WATCHES && !Q::HAS_LANES && passes_bags_on::<P::Model>() } {
        let Routing { model, node, output, reached, now, clocks, walk, round, .. } =
            routing.reborrow();
        let outside = &mut WholeBag { items, fits };
        let routing = &mut Routing::<_, WholeBag<Q>> {
            model,
            node,
            output,
            reached,
            outside,
            now,
            clocks,
            walk,
            round,
        };
        if let Some(first) = items.first() {
            KindOf::<P::Model>::deliver::<P, _, ID, _>(place, routing, 0, Q::unpack(first).1);
        }
    } else {
        for item in items {
            let (lane, message) = Q::unpack(item);
            routing.round.depart();
            KindOf::<P::Model>::deliver::<P, X, ID, _>(place, routing, lane, message);
            if const { NOTICES && !GATHERED } {
                let ports = <P::Model as Interface>::Input::PORTS;
                let loss = Loss { port: &ports[ports::position(ports, ID)], is_input: true, lane };
                routing.round.settle(Site::Here, Owner::Path(&|_| {}), loss);
            }
        }
    }
}

/// Takes a message whose type is not known here to the port with the hash `port`, of the model at
/// `place`: into the model if `INPUT`, and otherwise out of it.
#[hot]
pub(crate) fn pass_any<P: Place, X: Mode, const INPUT: bool>(
    place: P,
    routing: &mut Routing<'_, P::Root, X>,
    (port, lane): (u64, usize),
    message: &dyn Any,
) {
    struct Pass<'a, 'w, P: Place, X: Mode, const INPUT: bool>(
        P,
        &'a mut Routing<'w, P::Root, X>,
        (u64, usize),
        &'a dyn Any,
    );
    impl<P: Place, X: Mode, const INPUT: bool> Reader<'_> for Pass<'_, '_, P, X, INPUT> {
        #[hot]
        fn port<const ID: u64, Q: Port>(&mut self, _: usize, _: &Q) {
            let Self(place, routing, (port, lane), message) = self;
            if ID == *port
                && let Some(message) = message.downcast_ref::<Q::Message>()
            {
                if const { INPUT } {
                    KindOf::<P::Model>::deliver::<P, X, ID, _>(*place, routing, *lane, message);
                } else {
                    place.emit::<X, ID, _>(routing, *lane, message);
                }
            }
        }
    }
    let pass = &mut Pass::<P, X, INPUT>(place, routing, (port, lane), message);
    if const { INPUT } {
        ports::read_types::<<P::Model as Interface>::Input>(pass);
    } else {
        ports::read_types::<<P::Model as Interface>::Output>(pass);
    }
}
