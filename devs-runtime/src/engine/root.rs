//! A whole model with its bags: the root of a simulation, or a member of a network.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::marker::PhantomData;

use devs_macros::hot;

use super::driver::{FEW, Rounds, Run, Running, drive};
use super::leaf::deliver_all;
use super::mode::{Few, Mode};
use super::model::{Kind, Model, Routing};
use super::status::Round;
use super::top::Top;
use crate::description::sharing::Reached;
use crate::model::panic::{self, Function};
use crate::schedule::{CACHED, Clock, Schedule, Walk};

/// Everything that a root model needs in order to route messages.
pub(crate) struct Bags<M: Model> {
    pub(crate) node: M::Node,
    pub(crate) scratch: M::Scratch,
    pub(crate) output: M::Output,
    pub(crate) reached: Reached,
    /// In a model that outgrows the cache, one leaf that each leaf sends to.
    pub(crate) receivers: Vec<u32>,
}

impl<M: Model> Bags<M> {
    /// Whether the model's clocks fit in registers.
    pub(crate) const ARE_FEW: bool = matches!(M::Kind::LEAVES, Some(..=FEW));

    pub(crate) fn new(model: &M) -> Box<Self> {
        Box::new(Self {
            node: M::Kind::node(model),
            scratch: Default::default(),
            output: Default::default(),
            reached: Reached::default(),
            receivers: Vec::new(),
        })
    }

    /// Delivers input from outside, ahead of the round that it joins.
    pub(crate) fn inject<X: Mode<Outside = ()>>(
        &mut self,
        model: &M,
        input: &M::Input,
        round: Round<'_>,
    ) {
        let Self { node, output, reached, .. } = self;
        let outside = &mut ();
        let mut routing = Routing::<M, X>::inward(model, node, output, reached, outside, round);
        panic::watch(
            &mut routing,
            |routing| deliver_all::<_, _, false>(Top::PLACE, routing, input),
            |_| panic::blame(String::new(), true, Function::Routing),
        );
    }

    /// Runs the output functions of the leaves that `walk` comes to.
    #[hot]
    pub(crate) fn send<X: Mode<Outside = ()>>(
        &mut self,
        model: &M,
        (now, clocks): (M::Time, &[Clock<M::Time>]),
        walk: Walk,
        round: Round<'_>,
    ) {
        let (Self { node, scratch, output, reached, .. }, outside) = (self, &mut ());
        let mut routing =
            Routing::<M, X> { model, node, output, reached, outside, now, clocks, walk, round };
        if routing.reaches(usize::MAX) {
            M::Kind::send(Top::PLACE, scratch, 0, &mut routing);
        }
    }
}

struct Root<'a, M: Model, X>(&'a mut M, &'a mut Bags<M>, PhantomData<X>);

impl<M: Model, X: Mode<Outside = ()>> Rounds<M::Time> for Root<'_, M, X> {
    type Mode = X;
    type Output = M::Output;
    const LEAVES: usize = match M::Kind::LEAVES {
        Some(leaves @ ..=FEW) if X::SCANS => leaves,
        _ => 0,
    };
    const HAS_COMPOUNDS: bool = M::Kind::OUTLINE.has_compounds;

    #[hot]
    fn send(&mut self, running: &mut Running<'_, M::Time>, few: &[Clock<M::Time>], walk: Walk) {
        let (now, (clocks, round)) = (running.now, running.round());
        self.1.send::<X>(self.0, (now, if X::SCANS { few } else { clocks }), walk, round);
    }

    #[hot]
    fn transit(
        &mut self,
        running: &mut Running<'_, M::Time>,
        few: &mut [Clock<M::Time>],
        walk: Walk,
    ) {
        let mut round = running.transitions(walk);
        if X::SCANS {
            round.clocks = few;
        }
        if round.reaches::<X>(usize::MAX) {
            M::Kind::transit::<_, X>(self.0, &mut self.1.node, 0, &mut round);
        }
    }

    #[hot]
    fn output(&mut self) -> &mut M::Output {
        &mut self.1.output
    }

    #[hot]
    fn prefetch(&mut self, schedule: &Schedule<M::Time>) {
        if const { !matches!(M::Kind::LEAVES, Some(..=CACHED)) } {
            prefetch(self.0, self.1, schedule);
        }
    }
}

#[inline(never)]
fn prefetch<M: Model>(model: &M, bags: &Bags<M>, schedule: &Schedule<M::Time>) {
    schedule.upcoming().for_each(|leaf| crate::base::cache::prefetch(&bags.receivers[leaf]));
    let receivers = schedule.upcoming().map(|leaf| bags.receivers[leaf] as usize);
    for leaf in schedule.upcoming().chain(receivers) {
        schedule.prefetch(leaf);
        M::Kind::prefetch(model, &bags.node, leaf);
    }
}

/// One compiled form of the rounds of an `M`.
pub(crate) type Driver<M> = fn(
    &mut M,
    &mut Bags<M>,
    &mut Schedule<<M as crate::Interface>::Time>,
    &mut Run<'_, '_, <M as crate::Interface>::Time, <M as crate::Interface>::Output>,
);

/// The compiler puts a provided method in the codegen unit of `Self`. The loop is thus compiled
/// with the functions of the models that are declared beside the root, and can inline them.
pub(crate) trait Drivers: Model {
    /// The rounds in the mode `X`, through the schedule however few the leaves are. It is the
    /// schedule that applies `Select`.
    #[inline(never)]
    fn scheduled<X: Mode<Outside = ()>>(
        model: &mut Self,
        bags: &mut Bags<Self>,
        schedule: &mut Schedule<Self::Time>,
        run: &mut Run<'_, '_, Self::Time, Self::Output>,
    ) {
        if !Self::Kind::drive(model, &mut bags.node, &mut bags.output, run) {
            return drive(&mut Root::<Self, X>(model, bags, PhantomData), schedule, run);
        }
        schedule.clocks[0] = Clock { last: run.progress.now, next: run.progress.next };
        if X::INDEXES {
            schedule.index(0..1, run.progress.next);
            schedule.earliest();
        }
    }

    /// The rounds in the mode `X`, without `Select`. They are chosen in a constant, because the
    /// compiler also looks at all that the dead branch of an `if const` mentions.
    #[inline]
    fn fastest<X: Mode<Outside = ()>>() -> Driver<Self> {
        const { if Bags::<Self>::ARE_FEW { Self::scheduled::<Few<X>> } else { Self::scheduled::<X> } }
    }
}

impl<M: Model> Drivers for M {}
