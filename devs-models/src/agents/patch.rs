//! One cell, and how agents pass between cells.
//!
//! An agent leaves one patch and arrives at another in the same round, by two proposals of one
//! transition. So between any two rounds it is on exactly one patch.
//!
//! With a capacity, a round of asking comes first. Each agent's wish stays with its patch, and the patch
//! that it asks notes whom it admits. In the next round, at the same time, the first reads that.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::fmt::{self, Debug};

use devs_runtime::multi::Params;
use devs_runtime::prelude::*;

use super::{Rules, Sight, Turn, Way};
use crate::random::Stream;

/// A cell with its ground and its agents.
#[component(
    reads(around[]: Patch<R>),
    writes(around[]: Patch<R>),
    params(rules: R),
    proposal = Move<R::Agent>
)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(
    feature = "serde",
    serde(bound(
        serialize = "R::Agent: serde::Serialize, R::Ground: serde::Serialize",
        deserialize = "R::Agent: serde::Deserialize<'de>, R::Ground: serde::Deserialize<'de>"
    ))
)]
pub struct Patch<R: Rules> {
    /// What it holds besides its agents.
    pub ground: R::Ground,
    /// The agents that are here.
    pub agents: Vec<R::Agent>,
    /// Made when it is first needed, which is never without a capacity.
    #[cfg_attr(feature = "serde", serde(default))]
    admission: Option<Box<Admission>>,
}

/// What a patch holds between the round of asking and the round of moving.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Admission {
    /// For each of its agents.
    wishes: Vec<Option<Way>>,
    /// The patch and the index of each agent that may come, in order.
    admitted: Vec<(ComponentId, usize)>,
}

/// What patches propose to each other.
#[derive(Clone, Debug)]
pub enum Move<A> {
    /// To itself: a bit for each of 64 agents that leave, from the index `first` on.
    Leave {
        first: usize,
        bits: u64,
    },
    Arrive(A),
    /// To itself, for each agent in order.
    Wish(Option<Way>),
    /// The agent with this index wants to come.
    Ask(usize),
}

impl<R: Rules> Patch<R> {
    /// A patch without agents.
    pub fn new(ground: R::Ground) -> Self {
        Self { ground, agents: Vec::new(), admission: None }
    }

    #[inline]
    fn wishes(&self) -> &[Option<Way>] {
        self.admission.as_ref().map_or(&[], |admission| &admission.wishes)
    }

    #[inline]
    fn is_idle(&self, rules: &R) -> bool {
        self.agents.is_empty() && !rules.is_changing(&self.ground)
    }

    fn admits(&self, agent: (ComponentId, usize)) -> bool {
        self.admission
            .as_ref()
            .is_some_and(|admission| admission.admitted.binary_search(&agent).is_ok())
    }

    /// Sends each agent the way that is given for its index.
    #[inline]
    fn dispatch(&self, propose: &mut Propose<'_, Self>, mut way: impl FnMut(usize) -> Option<Way>) {
        // The last 64 come first, so that removing them moves none of the others that leave. An empty
        // patch proposes too, in order to settle.
        for chunk in (0..self.agents.len().div_ceil(64).max(1)).rev() {
            let (first, mut bits) = (chunk * 64, 0);
            for (offset, agent) in self.agents[first..].iter().take(64).enumerate() {
                if let Some(target) = way(first + offset).and_then(|way| target(propose, way)) {
                    propose.around.to(target, Move::Arrive(agent.clone()));
                    bits |= 1 << offset;
                }
            }
            propose.to_self(Move::Leave { first, bits });
        }
    }

    /// Notes its own agents' wishes, and draws lots among those who ask.
    fn admit(&mut self, proposals: &Proposals<'_, Self>, capacity: usize, random: &mut Stream) {
        let Admission { wishes, admitted } = &mut **self.admission.get_or_insert_default();
        for proposal in proposals.iter() {
            match *proposal {
                Move::Wish(way) => wishes.push(way),
                Move::Ask(index) => admitted.push((proposal.proposer(), index)),
                Move::Leave { .. } | Move::Arrive(_) => {}
            }
        }
        random.shuffle(admitted);
        admitted.truncate(capacity.saturating_sub(self.agents.len()));
        admitted.sort_unstable();
    }
}

/// The patch that a way leads to.
#[inline]
fn target<R: Rules>(propose: &mut Propose<'_, Patch<R>>, way: Way) -> Option<ComponentId> {
    let target = propose.around.get(way.slot());
    if target.is_none() {
        propose.fail("an agent chose a way that this patch does not have");
    }
    target.map(|target| target.id())
}

impl<R: Rules> Component for Patch<R> {
    #[inline]
    fn time_advance(&self, view: &View<Self>) -> f64 {
        if !self.wishes().is_empty() {
            return 0.0;
        } else if self.is_idle(view.rules) {
            return f64::INFINITY;
        }
        let (rules, last) = (view.rules, view.now() - view.elapsed());
        let turn = last as u64;
        let next = match rules.is_changing(&self.ground) {
            true => None,
            false => self.agents.iter().map(|agent| rules.next_turn(agent, turn)).min(),
        };
        match next {
            Some(u64::MAX) => f64::INFINITY,
            next => next.unwrap_or(0).max(turn + 1) as f64 - last,
        }
    }

    #[inline]
    fn internal(&self, view: &View<Self>, propose: &mut Propose<Self>) {
        let wishes = self.wishes();
        if !wishes.is_empty() {
            return self.dispatch(propose, |index| {
                let is_admitted = |way: &Way| {
                    view.around
                        .get(way.slot())
                        .is_some_and(|patch| patch.admits((view.id(), index)))
                };
                wishes.get(index)?.filter(is_admitted)
            });
        }
        let mut sight =
            Sight { here: self, around: &view.around, turn: Turn::new(view.now(), propose.seed()) };
        let mut choose = |index: usize| {
            let (agent, turn) = (&self.agents[index], sight.turn());
            let is_due = view.rules.next_turn(agent, turn.saturating_sub(1)) <= turn;
            is_due.then(|| view.rules.choose(agent, &mut sight)).flatten()
        };
        if view.rules.capacity().is_none() {
            return self.dispatch(propose, choose);
        }
        // An empty patch has one wish, so that it too settles in the second round.
        for index in 0..self.agents.len().max(1) {
            let way = (index < self.agents.len()).then(|| choose(index)).flatten();
            if let Some(target) = way.and_then(|way| target(propose, way)) {
                propose.around.to(target, Move::Ask(index));
            }
            propose.to_self(Move::Wish(way));
        }
    }

    #[inline]
    fn reaction_with(
        &mut self,
        cx: &mut Context,
        proposals: &Proposals<Self>,
        params: &Params<Self>,
    ) {
        let mut turn = Turn::new(cx.now(), proposals.seed());
        if let Some(capacity) = params.rules.capacity() {
            if proposals.iter().all(|proposal| matches!(*proposal, Move::Wish(_) | Move::Ask(_))) {
                return self.admit(proposals, capacity, turn.random());
            }
            if let Some(admission) = &mut self.admission {
                admission.wishes.clear();
                admission.admitted.clear();
            }
        }
        proposals.iter().for_each(|proposal| match *proposal {
            Move::Leave { first, mut bits } => {
                while let Some(offset) = bits.checked_ilog2() {
                    self.agents.swap_remove(first + offset as usize);
                    bits ^= 1 << offset;
                }
            }
            Move::Arrive(ref agent) => self.agents.push(agent.clone()),
            Move::Wish(_) | Move::Ask(_) => {}
        });
        if self.agents.len() > 1 {
            turn.random().shuffle(&mut self.agents);
        }
        if !self.is_idle(params.rules) {
            params.rules.settle(&mut self.ground, &mut self.agents, &mut turn);
        }
    }
}

impl<R: Rules> Clone for Patch<R> {
    fn clone(&self) -> Self {
        let Self { ground, agents, admission } = self;
        Self { ground: ground.clone(), agents: agents.clone(), admission: admission.clone() }
    }
}

impl<R: Rules> Debug for Patch<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Patch").field("ground", &self.ground).field("agents", &self.agents).finish()
    }
}
