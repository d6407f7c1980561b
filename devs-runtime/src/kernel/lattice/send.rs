//! The first sweep of a dense round: output functions, whose woven messages go into one list.

use alloc::vec::Vec;
use core::marker::PhantomData;
use core::mem;

use devs_macros::hot;

use super::{LatticeOf, OutputOf, Sent, is_source};
use crate::kernel::part::KindOf;
use crate::kernel::round::Halt;
use crate::kernel::{Kind, Link};
use crate::ports::{self, Port, Reader, Writer, cast};
use crate::queue::Clock;
use crate::time::same;
use crate::{Interface, Ports, Time};

/// What lies around a collection while it sends.
pub(in crate::kernel) trait Surroundings<Output, T> {
    fn clock(&self, index: usize) -> Clock<T>;
    /// Takes an element's messages along the couplings that are not woven.
    fn emit(&mut self, index: usize, out: &mut Output);
}

/// The clocks of a collection that has no other couplings from it.
impl<Output, T: Time> Surroundings<Output, T> for &[Clock<T>] {
    #[hot]
    fn clock(&self, index: usize) -> Clock<T> {
        self[index]
    }

    #[hot]
    fn emit(&mut self, _: usize, _: &mut Output) {}
}

/// Runs the output functions of the imminent elements, and fills the lattice with their messages.
pub(in crate::kernel) fn send<L: Link, T: Time>(
    lattice: &mut LatticeOf<L>,
    models: &[L::Child],
    out: &mut OutputOf<L>,
    now: T,
    around: impl Surroundings<OutputOf<L>, T>,
) {
    lattice.clear();
    lattice.sent.fill::<L, T>(models, out, now, around);
    lattice.is_filled = true;
}

/// As [`send`], for a collection that has no other couplings from it.
pub(in crate::kernel) fn send_closed<L: Link, T: Time>(
    lattice: &mut LatticeOf<L>,
    (models, clocks): (&[L::Child], &[Clock<T>]),
    out: &mut OutputOf<L>,
    now: T,
    #[cfg_attr(not(feature = "rayon"), allow(unused_variables))] halt: &Halt,
) {
    #[cfg(feature = "rayon")]
    if let (Some(crew), Some(spread)) = (&halt.crew, L::lattice_threads()) {
        return spread.send(crew, lattice, (models, clocks), out, now);
    }
    send::<L, T>(lattice, models, out, now, clocks);
}

impl<Output: Ports> Sent<Output> {
    pub(super) fn fill<L: Link<Child: Interface<Output = Output>>, T: Time>(
        &mut self,
        models: &[L::Child],
        out: &mut Output,
        now: T,
        around: impl Surroundings<Output, T>,
    ) {
        let Self { ports, ends } = self;
        ports.__write(&mut Sweep::<L, T, _> { models, out, now, around: Some(around), ends });
    }
}

struct Sweep<'a, L: Link, T, S> {
    models: &'a [L::Child],
    out: &'a mut OutputOf<L>,
    now: T,
    around: Option<S>,
    ends: &'a mut Vec<usize>,
}

impl<L: Link, T: Time, S: Surroundings<OutputOf<L>, T>> Writer for Sweep<'_, L, T, S> {
    fn port<const ID: u64, P: Port>(&mut self, _: usize, port: &mut P) {
        if const { is_source::<L>(ID) }
            && let Self { models, out, now, around, ends } = self
            && let Some(around) = around.take()
        {
            port.bag_mut().fill(|sent| {
                <L::Child as Home>::sweep::<L, T, P>(models, out, *now, around, sent, ends)
            });
        }
    }
}

/// The compiler puts a provided method in the codegen unit of `Self`, where it can inline the
/// model's own functions.
trait Home {
    #[inline(never)]
    fn sweep<L: Link, T: Time, P: Port>(
        models: &[L::Child],
        room: &mut OutputOf<L>,
        now: T,
        mut around: impl Surroundings<OutputOf<L>, T>,
        sent: &mut Vec<P::Item>,
        ends: &mut Vec<usize>,
    ) {
        // In a local bag, a lone message stays in a register.
        let (mut out, mut is_uniform) = (mem::take(room), true);
        ends.clear();
        for (index, model) in models.iter().enumerate() {
            let clock = around.clock(index);
            if clock.next <= now {
                ports::clear(&mut out);
                KindOf::<L::Child>::output(model, same(now), same(clock.last), &mut out);
                out.__read(&mut Keep::<L, P>(sent, PhantomData));
                around.emit(index, &mut out);
            }
            is_uniform &= sent.len() == index + 1;
            if !is_uniform {
                ends.extend(ends.len() + 1..index + 1);
                ends.push(sent.len());
            }
        }
        ports::clear(&mut out);
        *room = out;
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
