//! The second half of a round: one transition for each imminent or influenced leaf.

use core::ops::Range;

use devs_macros::hot;

use super::{Halt, RUN, WATCH, dense};
use crate::kernel::note::{self, Site, What};
use crate::kernel::{
    Behaviour, Cursor, Event, Kind, LeafNode, Link, Part, Report, Updater, lattice,
};
use crate::queue::{Agenda, Clock, Clocks, Walk};
use crate::time::{Time, same};
use crate::{Counts, Model, Transition, ports};

/// The state of the second half of a round.
pub(crate) struct Transitions<'a, T, A, const MODE: u8 = RUN> {
    pub(crate) now: T,
    pub(crate) agenda: &'a mut A,
    pub(crate) walk: Walk,
    pub(crate) counts: &'a mut Counts,
    pub(crate) halt: &'a mut Halt,
}

impl<T: Time, A: Clocks<T>, const MODE: u8> Cursor for Transitions<'_, T, A, MODE> {
    const SCANS: bool = A::SCANS;

    #[hot]
    fn next_leaf(&self) -> usize {
        self.walk.at
    }
}

impl<T: Time, A: Clocks<T>, const MODE: u8> Transitions<'_, T, A, MODE> {
    /// Makes the transition that a leaf has occasion for, if any.
    #[hot]
    pub(crate) fn make_any<M: Model, B: Behaviour<M>>(
        &mut self,
        model: &mut M,
        node: &mut LeafNode<M::Input, B::Engine>,
        leaf: usize,
        imminent: bool,
    ) {
        let clock = self.agenda.clock(leaf);
        // Each case has its own copy of what follows, so the optimiser sees which one it is in.
        match (imminent, ports::any(&node.input)) {
            (true, false) => self.make::<M, B>(model, node, leaf, clock, Transition::Internal),
            (false, true) => self.make::<M, B>(model, node, leaf, clock, Transition::External),
            (true, true) => self.make::<M, B>(model, node, leaf, clock, Transition::Confluent),
            (false, false) => {}
        }
    }

    #[hot]
    pub(crate) fn make<M: Model, B: Behaviour<M>>(
        &mut self,
        model: &mut M,
        node: &mut LeafNode<M::Input, B::Engine>,
        leaf: usize,
        clock: Clock<T>,
        transition: Transition,
    ) {
        let clock = clock.retyped();
        let event = Event { now: same(self.now), clock, transition };
        let mut report = self.halt.report::<MODE>(self.counts);
        let first = report.log.as_ref().map_or(0, |log| log.len());
        let next = B::transition::<MODE>(model, &mut node.engine, &node.input, event, &mut report);
        let Report { stop, fault, log, .. } = report;
        match log {
            Some(log) if B::ATOMIC => {
                let (elapsed, next) = ((event.now - clock.last).into(), Some(next.into()));
                log.push(What::Transition { kind: transition, elapsed, next }.on(Site::Leaf(leaf)));
            }
            Some(log) => note::sign(&mut log[first..], leaf),
            None => {}
        }
        self.halt.absorb(leaf, stop, fault);
        if transition != Transition::Internal {
            ports::clear(&mut node.input);
        }
        self.agenda.record(
            &self.walk,
            leaf,
            Clock { last: self.now, next: same(next) },
            transition != Transition::External,
        );
    }
}

impl<T: Time, A: Clocks<T>, const MODE: u8> Updater for Transitions<'_, T, A, MODE> {
    #[hot]
    fn collection<L: Link>(
        &mut self,
        models: &mut [L::Child],
        parent: &mut <L::Parent as Model>::Node,
        leaves: Range<usize>,
    ) {
        if const { lattice::weave::<L>().is_some() && MODE != WATCH }
            && let Some((nodes, lattice)) =
                L::lattice(parent).filter(|(_, lattice)| lattice.is_filled)
        {
            let elements = (models, L::Part::nodes_mut(nodes));
            return dense::update::<L, T, A, MODE>(self, elements, lattice, leaves);
        }
        #[cfg(feature = "rayon")]
        if const { MODE == super::THREADS } {
            let Self { now, agenda, walk, counts, halt } = self;
            let Some(agenda) = agenda.whole().filter(|_| walk.at < leaves.end) else { return };
            let Some(crew) = halt.crew.take() else { return };
            let mut round = Transitions { now: *now, agenda, walk: *walk, counts, halt };
            crate::kernel::round::threaded::transitions::<L, T>(
                &crew,
                models,
                L::nodes(parent),
                leaves,
                &mut round,
            );
            (*walk, halt.crew) = (round.walk, Some(crew));
        }
    }

    #[hot]
    fn leaf<M: Model, B: Behaviour<M>>(
        &mut self,
        model: &mut M,
        node: &mut LeafNode<M::Input, B::Engine>,
        leaf: usize,
    ) {
        let imminent = if A::SCANS {
            self.agenda.clock(leaf).next <= self.now
        } else {
            self.walk.is_imminent()
        };
        self.make_any::<M, B>(model, node, leaf, imminent);
        self.agenda.advance(&mut self.walk);
    }
}

/// Makes the transitions of the imminent and the influenced leaves, and closes the round.
#[hot]
pub(crate) fn transitions<M: Model, A: Agenda<M::Time>, const MODE: u8>(
    model: &mut M,
    node: &mut M::Node,
    agenda: &mut A,
    now: M::Time,
    counts: &mut Counts,
    halt: &mut Halt,
) {
    let walk = agenda.active();
    let mut visitor = Transitions::<_, _, MODE> { now, agenda, walk, counts, halt };
    if visitor.reaches(usize::MAX) {
        M::Kind::update(model, node, 0, &mut visitor);
    }
    agenda.close();
}
