//! What a component decides, in both simulators. Every choice depends on all that it can see.

use std::sync::Arc;

use devs_runtime::Time;

use crate::actor::Seen;
use crate::dice::{Climate, Dice};
use crate::support::hashing::mix;
use crate::support::textbook::{Moment, Plan};
use crate::support::tree::Bags;

/// A component's field and index.
pub type Id = [usize; 2];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Internal,
    External,
    Confluent,
}

#[derive(Clone, Debug)]
pub struct Member<T> {
    pub diary: Vec<Seen<T>>,
    pub initial_elapsed: T,
    climate: Arc<Climate<T>>,
    hash: u32,
}

/// A digest of a component's view.
#[derive(Clone, Copy)]
pub struct Sight {
    hash: u32,
    no_time_passed: bool,
}

/// The proposals of one transition.
pub struct Intent {
    hash: u32,
    pub own: Option<u32>,
    /// What it proposes to each target of a role, combined with that target's index.
    pub to_each: Option<u32>,
    /// What it then proposes to every target of a role.
    pub to_all: Option<u32>,
    /// Whether it then proposes to some targets one by one.
    singles_out: bool,
}

impl Intent {
    pub fn to(&self, [field, index]: Id) -> Option<u32> {
        let value = mix(mix(self.hash, field as u32), index as u32);
        (self.singles_out && value.is_multiple_of(5)).then_some(value)
    }
}

fn digest<T: Time>(time: T) -> u32 {
    let bits = (time.to_f64() + 0.0).to_bits();
    mix((bits >> 32) as u32, bits as u32)
}

impl<T: Time> Member<T> {
    pub fn draw(dice: &mut Dice, climate: &Arc<Climate<T>>) -> Self {
        let initial_elapsed = if dice.percent(30) { dice.pick(&climate.leads) } else { T::ZERO };
        Self { diary: Vec::new(), initial_elapsed, climate: climate.clone(), hash: dice.roll() }
    }

    /// The influencers, each with its elapsed time, may come in any order.
    pub fn look<'a>(
        &self,
        now: T,
        elapsed: T,
        influencers: impl Iterator<Item = (&'a Self, T)>,
    ) -> Sight {
        let sum = influencers.fold(0_u32, |sum, (i, e)| sum.wrapping_add(mix(i.hash, digest(e))));
        let hash = [digest(now), digest(elapsed), sum].into_iter().fold(self.hash, mix);
        Sight { hash, no_time_passed: elapsed == T::ZERO }
    }

    pub fn advance(&self, sight: Sight) -> Option<T> {
        let mut dice = Dice(sight.hash);
        let delay = dice.pick(&self.climate.delays).filter(|_| dice.percent(80))?;
        match self.diary.len() {
            0 => Some(delay + self.initial_elapsed),
            reactions => (reactions <= self.climate.life).then_some(delay),
        }
    }

    pub fn emit(&self, sight: Sight) -> Bags {
        Dice(mix(sight.hash, 9)).bags()
    }

    pub fn intend(&self, sight: Sight, kind: Kind, input: &[u32]) -> Intent {
        let mut dice = Dice(input.iter().copied().fold(mix(sight.hash, kind as u32), mix));
        // Without a reaction, a time advance of zero would repeat for ever.
        let own = (sight.no_time_passed && kind != Kind::External) || dice.percent(50);
        Intent {
            hash: dice.roll(),
            own: own.then(|| dice.roll()),
            to_each: dice.percent(25).then(|| dice.roll()),
            to_all: dice.percent(20).then(|| dice.roll()),
            singles_out: dice.percent(50),
        }
    }

    pub fn react(&mut self, at: Moment<T>, proposals: Vec<(Id, u32)>) -> Plan<T> {
        self.hash = proposals.iter().fold(self.hash, |hash, proposal| mix(hash, proposal.1));
        self.diary.push(Seen::Reaction(at, proposals));
        let mut dice = Dice(self.hash);
        match (dice.below(5), dice.pick(&self.climate.delays)) {
            (0, _) => Plan::Keep,
            (1, Some(delay)) if self.diary.len() <= self.climate.life => {
                Plan::WakeAt(at.now + delay)
            }
            _ => Plan::Advance,
        }
    }
}
