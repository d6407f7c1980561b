//! Checks every state and takes every coupling once, without going on.
//!
//! Each coupled model is checked as if it were the root, so this is compiled for each type and not
//! for each place.

use alloc::boxed::Box;
use core::marker::PhantomData;

use super::coupling::{ANY_LANE, EVERY_PORT, Hop, Origin, Party, Problem};
use super::descend::{Descend, SlotOf};
use super::part::{KindOf, NodeOf};
use super::probe::{Finding, Recorder};
use super::shared::{EveryName, Reached};
use super::{ChildVisitor, Coupled, Kind, Link, Part, Place, Sink, Spans, Trail, Wire};
use crate::Model;
use crate::error::Fault;

/// The way from the root to a model. Unlike a [`Trail`], it does not allocate.
#[derive(Clone, Copy)]
struct Way<'a> {
    step: (usize, usize),
    parent: Option<&'a Way<'a>>,
}

/// The check of one model.
pub struct Check<'a, 'r> {
    way: Option<&'a Way<'a>>,
    finding: &'a mut Option<Finding>,
    recorder: Option<&'a mut (dyn Recorder + 'r)>,
}

impl Check<'_, '_> {
    fn trail(&self) -> Trail {
        let ways = core::iter::successors(self.way, |way| way.parent);
        let mut trail: Trail = ways.map(|way| way.step).collect();
        trail.reverse();
        trail
    }

    /// Whether the couplings are only being listed.
    pub(super) fn lists(&self) -> bool {
        self.recorder.is_some()
    }

    #[cold]
    pub(super) fn blame(&mut self, fault: Box<Fault>) {
        if self.finding.is_none() {
            *self.finding = Some(Finding::Within(self.trail(), fault));
        }
    }
}

impl Sink for &mut Check<'_, '_> {
    const PROBES: bool = true;

    fn hop(&mut self, hop: Hop) -> bool {
        if self.lists() {
            let trail = self.trail();
            self.recorder.iter_mut().for_each(|recorder| recorder.declared(trail.clone(), hop));
        }
        true
    }

    fn fail(&mut self, _: Trail, fault: Box<Fault>) {
        self.blame(fault);
    }
}

/// The place of a model that is cut off from its parent and from its children.
pub(super) struct Alone<M>(PhantomData<fn() -> M>);

impl<M> Alone<M> {
    pub(super) const PLACE: Self = Self(PhantomData);
}

impl<M> Clone for Alone<M> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<M> Copy for Alone<M> {}

impl<M: Model> Place for Alone<M> {
    type Root = M;
    type Model = M;

    #[inline]
    fn model<'a>(&'a self, root: &'a M) -> &'a M {
        root
    }

    #[inline]
    fn node<'a>(&'a self, root: &'a mut M::Node) -> (&'a mut M::Node, usize) {
        (root, 0)
    }

    fn trail(self) -> Trail {
        Trail::new()
    }

    #[inline]
    fn enter<L: Link<Parent = M>, S: Sink, const PORT: u64, T: 'static>(
        self,
        wire: &mut Wire<'_, M, S>,
        from: Origin,
        index: usize,
        _: usize,
        _: Option<&T>,
    ) {
        refuse_loop(&mut wire.sink, &from, L::INDEX, L::NAME, index);
    }
}

#[inline]
fn refuse_loop(sink: &mut impl Sink, from: &Origin, to: usize, field: &'static str, index: usize) {
    if from.end.party == Party::Child(to) && from.end.index == index {
        sink.refuse(Trail::new(), from.text, Problem::SelfCoupling { field, index });
    }
}

/// Checks a root, and lists its declared couplings if there is a recorder.
pub(super) fn root<M: Model>(
    model: &M,
    node: &mut M::Node,
    recorder: Option<&mut (dyn Recorder + '_)>,
) -> Result<(), Finding> {
    let mut finding = None;
    M::Kind::check(model, node, &mut Check { way: None, finding: &mut finding, recorder });
    finding.map_or(Ok(()), Err)
}

#[inline(never)]
pub(super) fn coupled<M: Coupled>(model: &M, node: &mut M::Node, check: &mut Check<'_, '_>) {
    if let Err(fault) = M::check_domains(model) {
        check.blame(fault);
    }
    let (output, reached) = (&mut Default::default(), &mut Reached::default());
    let mut wire = Wire { model, node, output, reached, sink: check };
    M::route::<_, _, EVERY_PORT, ()>(Alone::PLACE, &mut wire, ANY_LANE, None);
    M::route_shared::<EveryName, _, _, EVERY_PORT, ()>(Alone::PLACE, &mut wire, ANY_LANE, None);
    M::children(&mut Couplings(&mut wire));
    M::children(&mut Children(&mut wire));
}

struct Couplings<'a, 'w, M: Model, S>(&'a mut Wire<'w, M, S>);

impl<M: Coupled, S: Sink> ChildVisitor<M> for Couplings<'_, '_, M, S> {
    #[inline]
    fn child<L: Link<Parent = M>>(&mut self) {
        for index in 0..L::part(self.0.model).elements().len() {
            L::route::<_, S, EVERY_PORT, ()>(Alone::PLACE, self.0, index, ANY_LANE, None);
        }
    }
}

struct Children<'a, 'w, M: Model, S>(&'a mut Wire<'w, M, S>);

impl<M: Coupled> ChildVisitor<M> for Children<'_, '_, M, &mut Check<'_, '_>> {
    #[inline]
    fn child<L: Link<Parent = M>>(&mut self) {
        let Wire { model, node, sink, .. } = self.0;
        if sink.finding.is_none() && !sink.lists() {
            SlotOf::<L>::fit::<L>(model, node);
        }
        elements(L::part(model).elements(), L::Part::nodes_mut(L::nodes(node)), L::INDEX, sink);
    }
}

#[inline(never)]
fn elements<M: Model>(
    models: &[M],
    nodes: &mut [NodeOf<M>],
    field: usize,
    check: &mut Check<'_, '_>,
) {
    for (index, (model, node)) in models.iter().zip(nodes).enumerate() {
        let way = Some(&Way { step: (field, index), parent: check.way });
        let recorder = check.recorder.as_deref_mut();
        KindOf::<M>::check(model, node, &mut Check { way, finding: check.finding, recorder });
    }
}
