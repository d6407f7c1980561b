//! The first sweep of a dense round: output functions, whose woven messages go into one list.

use alloc::vec::Vec;
use core::marker::PhantomData;

use devs_macros::hot;

use super::{LatticeOf, OutputOf, is_source};
use crate::Ports;
use crate::kernel::Link;
use crate::ports::{Port, Reader, Writer, cast};

/// The output functions of a collection.
pub(in crate::kernel) trait Senders<Output> {
    /// Runs that of an element if it is imminent, and shows its messages to `keep`.
    fn output(&mut self, index: usize, keep: impl FnOnce(&Output));
}

/// Fills a lattice with the messages of a round.
pub(in crate::kernel) fn send<L: Link>(
    lattice: &mut LatticeOf<L>,
    senders: impl Senders<OutputOf<L>>,
) {
    let (len, ends) = (lattice.senders.rows(), &mut lattice.ends);
    lattice.sent.__write(&mut Sweep::<L, _> {
        senders: Some(senders),
        len,
        ends,
        link: PhantomData,
    });
    lattice.is_filled = true;
}

struct Sweep<'a, L, S> {
    senders: Option<S>,
    len: usize,
    ends: &'a mut Vec<usize>,
    link: PhantomData<L>,
}

impl<L: Link, S: Senders<OutputOf<L>>> Writer for Sweep<'_, L, S> {
    fn port<const ID: u64, P: Port>(&mut self, _: usize, port: &mut P) {
        if const { is_source::<L>(ID) }
            && let Some(senders) = self.senders.take()
        {
            port.bag_mut().fill(|sent| {
                <L::Child as Home>::sweep::<L, P>(senders, self.len, sent, self.ends);
            });
        }
    }
}

/// The compiler puts a provided method in the codegen unit of `Self`, where it can inline the
/// model's own functions.
trait Home {
    #[inline(never)]
    fn sweep<L: Link, P: Port>(
        mut senders: impl Senders<OutputOf<L>>,
        len: usize,
        sent: &mut Vec<P::Item>,
        ends: &mut Vec<usize>,
    ) {
        ends.clear();
        for index in 0..len {
            senders.output(index, |out| out.__read(&mut Keep::<L, P>(sent, PhantomData)));
            if sent.len() != index + 1 || !ends.is_empty() {
                ends.extend(ends.len() + 1..index + 1);
                ends.push(sent.len());
            }
        }
    }
}

impl<M> Home for M {}

/// Adds clones of an element's woven messages to the list.
struct Keep<'a, L, P: Port>(&'a mut Vec<P::Item>, PhantomData<L>);

impl<L: Link, P: Port> Reader for Keep<'_, L, P> {
    #[hot]
    fn port<const ID: u64, Q: Port>(&mut self, _: usize, port: &Q) {
        if const { is_source::<L>(ID) } {
            for item in port.bag() {
                if let Some(message) = cast::<_, P::Message>(Q::unpack(item).1) {
                    self.0.push(P::pack(0, message.clone()));
                }
            }
        }
    }
}
