//! Where a round hands a collection over to its [`lattice`].

use core::marker::PhantomData;
use core::mem;
use core::ops::Range;

use devs_macros::hot;

use super::outputs::{Emit, Outputs};
use super::{BEYOND, Transitions};
use crate::kernel::lattice::{self, LatticeOf, Senders};
use crate::kernel::part::{KindOf, NodeOf};
use crate::kernel::{At, Kind, Link, Part, Place, ScratchOf, Wire};
use crate::queue::{Agenda, Clocks, Queue};
use crate::time::same;
use crate::{Interface, Ports, Time, ports};

type TimeAt<P> = <<P as Place>::Root as Interface>::Time;
type OutputOf<L> = <<L as Link>::Child as Interface>::Output;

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
    while queue.active_set().run(walk, leaves.end).is_some() {}
    queue.influence_all(leaves.clone());
    // Other couplings need the whole tree of nodes.
    let mut taken = mem::take(lattice);
    let sink = Outputs { now: *now, agenda: queue, walk: *walk, halt, exit: () };
    let wire = Wire { model: *model, node: &mut **node, output, reached, sink };
    lattice::send::<L>(
        &mut taken,
        Elements::<P, L> { wire, place, first: leaves.start, out, link: PhantomData },
    );
    if let Some((_, lattice)) = L::lattice(place.node(node).0) {
        *lattice = taken;
    }
}

struct Elements<'a, P: Place, L: Link> {
    wire: Wire<'a, P::Root, Outputs<'a, TimeAt<P>, Queue<TimeAt<P>>, (), BEYOND>>,
    place: P,
    first: usize,
    out: &'a mut OutputOf<L>,
    link: PhantomData<L>,
}

impl<P: Place<Model = L::Parent>, L: Link> Senders<OutputOf<L>> for Elements<'_, P, L> {
    #[hot]
    fn output(&mut self, index: usize, keep: impl FnOnce(&OutputOf<L>)) {
        let Self { wire, place, first, out, .. } = self;
        let (now, clock) = (wire.sink.now, wire.sink.agenda.clock(*first + index));
        if clock.next > now {
            return;
        }
        let model = &L::part(place.model(wire.model)).elements()[index];
        ports::clear(*out);
        KindOf::<L::Child>::output(model, same(now), same(clock.last), out);
        keep(out);
        if const { matches!(L::WEAVE, Some(weave) if weave.sends_more) } {
            out.__write(&mut Emit(At::<P, L>::new(*place, index), wire));
        }
        ports::clear(*out);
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
