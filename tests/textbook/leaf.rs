//! A leaf of the textbook simulator: an actor, or the atomic equivalent of a multicomponent.

use devs_runtime::Time;

use crate::actor::{Mind, Seen};
use crate::equivalent::Equivalent;
use crate::support::textbook::{Behaviour, Moment, Plan, Totals};
use crate::support::tree::Bags;

#[derive(Clone, Debug)]
pub enum Leaf<T> {
    Actor(Mind<T>),
    Multi(Equivalent<T>),
}

impl<T: Time> Leaf<T> {
    /// The initial state, and the time already spent there.
    pub fn started(&self, now: T) -> (Self, T) {
        match self {
            Self::Actor(mind) => (self.clone(), mind.initial_elapsed),
            Self::Multi(multi) => (Self::Multi(multi.clone().started(now)), T::ZERO),
        }
    }

    /// The path below the leaf, the initial elapsed time and the diary of all that has them.
    pub fn parts(&self) -> Vec<(&str, T, &[Seen<T>])> {
        match self {
            Self::Actor(mind) => vec![("", mind.initial_elapsed, &mind.diary)],
            Self::Multi(multi) => {
                let entries = multi.entries.iter();
                entries.map(|e| (&*e.path, e.member.initial_elapsed, &*e.member.diary)).collect()
            }
        }
    }

    /// Counts the components' transitions in place of their multicomponent's.
    pub fn count_components(&self, totals: &mut Totals) {
        if let Self::Multi(multi) = self {
            let counts = [&mut totals.internal, &mut totals.external, &mut totals.confluent];
            for (count, surplus) in counts.into_iter().zip(multi.surplus) {
                *count = count.wrapping_add_signed(surplus);
            }
        }
    }

    fn inner(&self) -> &dyn Behaviour<T> {
        match self {
            Self::Actor(mind) => mind,
            Self::Multi(multi) => multi,
        }
    }

    fn inner_mut(&mut self) -> &mut dyn Behaviour<T> {
        match self {
            Self::Actor(mind) => mind,
            Self::Multi(multi) => multi,
        }
    }
}

impl<T: Time> Behaviour<T> for Leaf<T> {
    fn time_advance(&self) -> Option<T> {
        self.inner().time_advance()
    }
    fn output(&self, at: Moment<T>) -> Bags {
        self.inner().output(at)
    }
    fn internal(&mut self, at: Moment<T>) -> Plan<T> {
        self.inner_mut().internal(at)
    }
    fn external(&mut self, at: Moment<T>, input: [&[u32]; 2]) -> Plan<T> {
        self.inner_mut().external(at, input)
    }
    fn confluent(&mut self, at: Moment<T>, input: [&[u32]; 2]) -> Option<Plan<T>> {
        self.inner_mut().confluent(at, input)
    }
}
