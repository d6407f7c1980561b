//! Where a round hands a collection over to its [`lattice`].

use core::marker::PhantomData;
use core::mem;
use core::ops::Range;

use devs_macros::hot;

use super::outputs::{Emit, Outputs};
use super::{BEYOND, Transitions};
use crate::kernel::lattice::{self, LatticeOf, OutputOf, Surroundings};
use crate::kernel::part::{KindOf, NodeOf};
use crate::kernel::{At, Kind, Link, Part, Place, ScratchOf, Wire};
use crate::queue::{Agenda, Clock, Clocks, Queue};
use crate::{Interface, Ports, Time};

type TimeAt<P> = <<P as Place>::Root as Interface>::Time;

/// Runs the output functions of a collection, if its round is dense.
#[hot]
pub(super) fn send<
    P: Place<Model = L::Parent>,
    L: Link,
    A: Agenda<TimeAt<P>>,
    X,
    const MODE: u8,
>(
    wire: &mut Wire<'_, P::Root, Outputs<'_, TimeAt<P>, A, X, MODE>>,
    place: P,
    scratch: &mut ScratchOf<L>,
    leaves: Range<usize>,
) {
    let Wire { model, node, output, reached, sink: Outputs { now, agenda, walk, halt, .. } } = wire;
    let (Some(queue), Some((_, lattice)), Some(out)) =
        (agenda.whole(), L::lattice(place.node(node).0), KindOf::<L::Child>::own_output(scratch))
    else {
        return;
    };
    let has_domains = OutputOf::<L>::__DOMAINS || <L::Child as Interface>::Input::__DOMAINS;
    if (has_domains && halt.checks)
        || !lattice.suits(|| queue.active_set().count(*walk, leaves.end))
    {
        return;
    }
    queue.active_set().skip(walk, leaves.end);
    queue.influence_all(leaves.clone());
    let models = L::part(place.model(model)).elements();
    if const { matches!(L::WEAVE, Some(weave) if !weave.sends_more) } {
        return lattice::send_closed::<L, _>(
            lattice,
            (models, &queue.clocks()[leaves]),
            out,
            *now,
            halt,
        );
    }
    // Other couplings need the whole tree of nodes.
    let mut taken = mem::take(lattice);
    let sink = Outputs { now: *now, agenda: queue, walk: *walk, halt, exit: () };
    let wire = Wire { model: *model, node: &mut **node, output, reached, sink };
    let beyond = Beyond::<P, L> { wire, place, first: leaves.start, link: PhantomData };
    lattice::send::<L, _>(&mut taken, models, out, *now, beyond);
    if let Some((_, lattice)) = L::lattice(place.node(node).0) {
        *lattice = taken;
    }
}

/// The rest of the model, as the collection `L` sends to it.
struct Beyond<'a, P: Place, L> {
    wire: Wire<'a, P::Root, Routing<'a, TimeAt<P>>>,
    place: P,
    first: usize,
    link: PhantomData<L>,
}

type Routing<'a, T> = Outputs<'a, T, Queue<T>, (), BEYOND>;

impl<P: Place<Model = L::Parent>, L: Link> Surroundings<OutputOf<L>, TimeAt<P>>
    for Beyond<'_, P, L>
{
    #[hot]
    fn clock(&self, index: usize) -> Clock<TimeAt<P>> {
        self.wire.sink.agenda.clock(self.first + index)
    }

    #[hot]
    fn emit(&mut self, index: usize, out: &mut OutputOf<L>) {
        out.__write(&mut Emit(At::<P, L>::new(self.place, index), &mut self.wire));
    }
}

/// Makes the transitions of a collection whose lattice is filled.
#[hot]
pub(super) fn update<L: Link, T: Time, A: Clocks<T>, const MODE: u8>(
    round: &mut Transitions<'_, T, A, MODE>,
    elements: (&mut [L::Child], &mut [NodeOf<L::Child>]),
    lattice: &mut LatticeOf<L>,
    leaves: Range<usize>,
) {
    let clocks = (leaves.start, round.agenda.span(leaves.clone()));
    let (share, next) = lattice::receive::<L, T>(elements, lattice, clocks, round.now, round.halt);
    round.halt.merge(share, round.counts);
    round.agenda.record_up_to(&mut round.walk, leaves.end);
    if let (Some(next), Some(queue)) = (next, round.agenda.whole()) {
        queue.record_together(leaves, next);
    }
}
