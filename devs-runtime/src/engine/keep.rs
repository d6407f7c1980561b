//! The output functions of atomic elements that send only to each other, in a round in which they gather.

use core::mem;
use core::ops::Range;

use devs_macros::hot;

use super::coupled::{ChildField, Router, Taken};
use super::gather::{Collection, Sent};
use super::lost::{Loss, LossLog, NOTICES, Owner};
use super::model::{Kind, KindOf};
use crate::base::lent::Lent;
use crate::description::{Part, Problem};
use crate::model::panic::{Call, Function};
use crate::model::ports::{Port, Writer};
use crate::model::time::{Time, same};
use crate::schedule::Clock;
use crate::{Interface, Message, Ports};

type InputOf<L> = <<L as ChildField>::Child as Interface>::Input;

/// The compiler puts a provided method in the codegen unit of `Self`, where it can inline the
/// model's own functions.
pub(super) trait Keeps {
    /// Keeps in `lists` the messages of those `senders` that are due. `clocks` are those of the collection.
    #[inline(never)]
    fn keep<L: ChildField, T: Time>(
        Collection { parent, table, base, losses }: Collection<'_, L::Parent>,
        (clocks, now): (&[Clock<T>], T),
        senders: Range<usize>,
        room: &mut <L::Child as Interface>::Output,
        lists: &mut [Sent<InputOf<L>>],
    ) {
        // In a local bag, a lone message stays in a register.
        let (out, lists) = (&mut *Lent::new(room), &mut lists[..L::GATHERABLE.couplings.len()]);
        let (mut runs, mut start) = (table.receivers.cursor(), senders.start);
        while start < senders.end {
            let (end, couplings) = runs.couplings_at(start);
            let run = mem::replace(&mut start, end)..end.min(senders.end);
            let mut router = Keep::<L> {
                parent,
                lists,
                couplings,
                sender: run.start,
                is_kept: false,
                base,
                losses,
            };
            for (model, clock) in L::part(parent).elements()[run.clone()].iter().zip(&clocks[run]) {
                if clock.next <= now {
                    let mut call = Call(base + router.sender, Function::Output);
                    KindOf::<L::Child>::output(model, same(now), same(clock.last), out);
                    call.1 = Function::Routing;
                    out.__write(&mut router);
                    call.end();
                }
                router.sender += 1;
            }
        }
    }
}

impl<M> Keeps for M {}

struct Keep<'a, L: ChildField> {
    parent: &'a L::Parent,
    lists: &'a mut [Sent<InputOf<L>>],
    couplings: u64,
    sender: usize,
    /// Whether the latest message has a coupling.
    is_kept: bool,
    base: usize,
    losses: Option<&'a dyn LossLog>,
}

impl<L: ChildField> Writer<'_> for Keep<'_, L> {
    #[hot]
    fn port<const ID: u64, Q: Port>(&mut self, index: usize, port: &mut Q) {
        port.bag_mut().drain(
            #[cfg_attr(not(debug_assertions), inline(always))]
            |item| {
                let (lane, message) = Q::unpack(item);
                L::route::<_, ID, Q::Message>(self, self.sender, lane, Some(message));
                if const { NOTICES }
                    && !mem::take(&mut self.is_kept)
                    && let Some(log) = self.losses
                {
                    let port = &<L::Child as Interface>::Output::PORTS[index];
                    log.note(
                        Owner::Leaf(self.base + self.sender),
                        Loss { port, is_input: false, lane },
                    );
                }
            },
        );
    }
}

/// Every coupling that it sees is gathered, and build has found that each can be taken.
impl<'a, F: ChildField> Router<F::Parent> for Keep<'a, F> {
    const GATHERS: bool = true;
    type Model = &'a F::Parent;

    #[hot]
    fn model(&self) -> &'a F::Parent {
        self.parent
    }

    #[hot]
    fn filtered(&mut self) {
        self.is_kept |= NOTICES;
    }

    #[hot]
    fn keeps(&mut self, coupling: usize) -> bool {
        self.couplings >> coupling & 1 == 1
    }

    #[hot]
    fn keep<const PORT: u64, T: Message>(
        &mut self,
        coupling: usize,
        sender: usize,
        lane: usize,
        message: Option<&T>,
    ) {
        self.is_kept |= NOTICES;
        if let Some(message) = message {
            self.lists[coupling].keep::<PORT, T>(sender, lane, message);
        }
    }

    fn to_child<L, const PORT: u64, T>(&mut self, _: Taken, _: usize, _: usize, _: Option<&T>) {}
    fn to_output<const PORT: u64, T>(&mut self, _: Taken, _: usize, _: Option<&T>) {}
    fn to_occurrence<const PORT: u64, T>(&mut self, _: Taken, _: u64, _: usize, _: Option<&T>) {}
    fn refuse(&mut self, _: &'static str, _: Problem) {}
}
