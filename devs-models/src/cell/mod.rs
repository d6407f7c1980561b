//! Wainer's Cell-DEVS: cells that are atomic models, and tell their neighbours of each change.
//!
//! A [`Cell`] applies its [`Rule`] whenever it hears from a neighbour or changes itself. The result
//! takes effect after a delay, of either [`DelayKind`]. While the rule gives the state that it has,
//! the cell is passive.
//!
//! Make the cells with [`Cell::grid`], and couple each to those that have it as a neighbour:
//!
//! ```text
//! cells[i].value -> cells[j].neighbour[i] for j in self.cells.neighbours(i, moore(1));
//! ```

mod changes;
mod neighbours;

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use devs_runtime::Interface;
use devs_runtime::prelude::*;

use crate::restart;
use changes::Changes;
pub use neighbours::Neighbours;

/// What becomes of a pending change when the rule gives another result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum DelayKind {
    /// It still happens: changes queue, and each takes effect when its own delay has passed.
    Transport,
    /// It is dropped: a result takes effect only if the rule keeps to it for the whole delay.
    Inertial,
}

/// The behaviour of a [`Cell`]. Each function must depend on its arguments alone.
pub trait Rule {
    /// `f64` or [`Ticks`].
    type Time: Time;
    /// What a cell holds.
    type State: Clone + PartialEq;
    /// What its neighbours see of that, which is often all of it.
    type Value: Message + PartialEq;

    /// The next state (τ), from the present one and the values last heard from the neighbours.
    fn next(&self, state: &Self::State, neighbours: &Neighbours<Self::Value>) -> Self::State;

    /// What the neighbours see of a state. They are told only when this changes.
    fn value(&self, state: &Self::State) -> Self::Value;

    /// How long a change to `next` takes (d). A negative or NaN delay is an error of the run.
    fn delay(&self, next: &Self::State) -> Self::Time;

    /// The kind of delay. By default, transport.
    fn kind(&self) -> DelayKind {
        DelayKind::Transport
    }
}

/// A Cell-DEVS cell. It sends on `value`, and hears the cell with index `i` on `neighbour[i]`.
#[atomic(inputs(neighbour[]: R::Value), outputs(value: R::Value), time = R::Time)]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(
    feature = "serde",
    serde(bound(
        serialize = "R: serde::Serialize, R::State: serde::Serialize, \
                     R::Value: serde::Serialize, R::Time: serde::Serialize",
        deserialize = "R: serde::Deserialize<'de>, R::State: serde::Deserialize<'de>, \
                       R::Value: serde::Deserialize<'de>, R::Time: serde::Deserialize<'de>"
    ))
)]
pub struct Cell<R: Rule> {
    rule: R,
    state: R::State,
    neighbours: Neighbours<R::Value>,
    changes: Changes<R::Time, R::State>,
    advance: R::Time,
}

impl<R: Rule> Cell<R> {
    /// A cell for each of these states, which knows its neighbours' first values.
    ///
    /// `rule` gives the rule for each position, so zones may differ.
    pub fn grid<const D: usize>(
        states: &Grid<R::State, D>,
        neighbourhood: &Neighbourhood<D>,
        mut rule: impl FnMut([usize; D]) -> R,
    ) -> Grid<Self, D> {
        let rules: Vec<R> = (0..states.len()).map(|index| rule(states.position(index))).collect();
        let mut values = rules.iter().zip(states).map(|(rule, state)| rule.value(state));
        let values = Grid::from_fn(states.shape(), |_| values.next().expect("one for each state"));
        let mut rules = rules.into_iter().enumerate();
        Grid::from_fn(states.shape(), |_| {
            let (index, rule) = rules.next().expect("one for each state");
            let state = states[index].clone();
            let neighbours = Neighbours::of(&values, index, neighbourhood);
            let settled = rule.next(&state, &neighbours) == state;
            let advance = if settled { R::Time::INFINITY } else { R::Time::ZERO };
            Self { rule, state, neighbours, changes: Changes::NONE, advance }
        })
    }

    /// The state that is in effect, without the pending changes.
    pub fn state(&self) -> &R::State {
        &self.state
    }

    /// Its rule.
    pub fn rule(&self) -> &R {
        &self.rule
    }

    #[inline(always)]
    fn hear(&mut self, cx: &mut Context<R::Time>, input: &<Self as Interface>::Input) {
        let mut likely = 0;
        for (index, value) in input.neighbour.iter() {
            match self.neighbours.find_mut(index, &mut likely) {
                Some(known) => known.clone_from(value),
                None => cx.fail(not_a_neighbour(index)),
            }
        }
    }

    #[inline]
    fn take_effect(&mut self) {
        if let Some(next) = self.changes.first_state_mut() {
            core::mem::swap(&mut self.state, next);
            self.changes.advance();
        }
    }

    #[inline(always)]
    fn apply_rule(&mut self, cx: &mut Context<R::Time>) {
        let next = self.rule.next(&self.state, &self.neighbours);
        let is_inertial = self.rule.kind() == DelayKind::Inertial;
        if is_inertial {
            self.changes.retain(|pending| *pending == next);
        }
        let has_pending = self.changes.first().is_some();
        if (has_pending && !is_inertial) || (!has_pending && next != self.state) {
            let delay = self.rule.delay(&next);
            let due = cx.now() + delay;
            if delay >= R::Time::ZERO && due >= cx.now() {
                self.changes.schedule(due, next, &self.state);
            } else {
                cx.fail(format_args!("the rule's delay, {delay}, is negative or out of range"));
            }
        }
        self.advance = R::Time::INFINITY;
        if let Some(&(due, _)) = self.changes.first() {
            self.advance = due - cx.now();
            cx.wake_at(due);
        }
    }
}

impl<R: Rule> Atomic for Cell<R> {
    /// On another clock, the pending changes keep their distances from the last transition.
    fn start(&mut self, setup: &Setup<'_, R::Time>) {
        let Some(&(due, _)) = self.changes.first() else { return };
        if due < setup.now() || due - setup.now() > self.advance {
            self.changes.move_to(setup.now() + self.advance);
        } else {
            restart::resume_at(setup, due);
        }
    }

    fn time_advance(&self) -> R::Time {
        self.advance
    }

    #[inline]
    fn output(&self, _: &Context<R::Time>, out: &mut Self::Output) {
        if let Some((_, next)) = self.changes.first() {
            let value = self.rule.value(next);
            if value != self.rule.value(&self.state) {
                out.value.push(value);
            }
        }
    }

    fn internal(&mut self, cx: &mut Context<R::Time>) {
        self.take_effect();
        self.apply_rule(cx);
    }

    fn external(&mut self, cx: &mut Context<R::Time>, input: &Self::Input) {
        self.hear(cx, input);
        self.apply_rule(cx);
    }

    /// Applies the rule once, to the new state and the new values together. Most transitions of a busy
    /// grid are this one, so it goes whole into the loop over the cells.
    #[inline(always)]
    fn confluent(&mut self, cx: &mut Context<R::Time>, input: &Self::Input) {
        self.take_effect();
        self.hear(cx, input);
        self.apply_rule(cx);
    }
}

#[cold]
fn not_a_neighbour(index: usize) -> String {
    format!(
        "heard from cell {index}, which is not its neighbour: \
         the couplings must match the neighbourhood given to `Cell::grid`"
    )
}
