//! An atomic model that notes all that it sees, and whose every choice depends on it.

use std::sync::Arc;

use devs_runtime::prelude::*;

use crate::dice::{Appointment, Climate, Dice};
use crate::support::hashing::mix;
use crate::support::textbook::{Behaviour, Moment, Plan};
use crate::support::tree::Bags;

#[derive(Clone, Debug, PartialEq)]
pub enum Seen<T> {
    Internal(Moment<T>),
    External(Moment<T>, Bags),
    Confluent(Moment<T>, Bags),
    /// Each proposal is its proposer's field and index, and its value.
    Reaction(Moment<T>, Vec<([usize; 2], u32)>),
}

/// The behaviour, which both simulators run.
#[derive(Clone, Debug)]
pub struct Mind<T> {
    pub diary: Vec<Seen<T>>,
    pub initial_elapsed: T,
    climate: Arc<Climate<T>>,
    hash: u32,
    advance: Option<T>,
    own_confluent: bool,
    /// What is left of the timetable, the latest first.
    appointments: Vec<Appointment<T>>,
}

impl<T: Time> Mind<T> {
    pub fn draw(dice: &mut Dice, climate: &Arc<Climate<T>>, own_confluent: bool) -> Self {
        let (advance, elapsed) = (dice.pick(&climate.first), dice.pick(&climate.leads));
        let (advance, elapsed) =
            if climate.steady > 0 { (climate.delays[0], T::ZERO) } else { (advance, elapsed) };
        let appointments: Vec<_> = climate.timetable.iter().flatten().rev().copied().collect();
        let (advance, elapsed) = match climate.timetable {
            Some(_) => (appointments.last().map(|first| first.time - climate.starts[0]), T::ZERO),
            None => (advance, elapsed),
        };
        let fits = advance.is_none_or(|advance| elapsed <= advance);
        Self {
            diary: Vec::new(),
            initial_elapsed: if fits && dice.percent(20) { elapsed } else { T::ZERO },
            climate: climate.clone(),
            hash: dice.roll(),
            advance,
            own_confluent,
            appointments,
        }
    }

    fn is_steady(&self) -> bool {
        self.diary.len() < self.climate.steady
    }

    fn note(&mut self, seen: Seen<T>, now: T, input: &[&[u32]]) -> Plan<T> {
        self.diary.push(seen);
        self.hash = input.concat().into_iter().fold(mix(self.hash, 1), mix);
        let mut dice = Dice(self.hash);
        if self.climate.timetable.is_some() {
            return self.follow_timetable(now, &mut dice);
        }
        if self.diary.len() > self.climate.life {
            self.advance = None;
            return Plan::Keep;
        }
        if self.is_steady() {
            return Plan::Keep;
        }
        self.advance = dice.pick(&self.climate.delays);
        match (dice.below(5), dice.pick(&self.climate.delays)) {
            (0, _) => Plan::Keep,
            (1, Some(delay)) => Plan::WakeAt(now + delay),
            _ => Plan::Advance,
        }
    }

    /// Now and then, input is also answered at once.
    fn follow_timetable(&mut self, now: T, dice: &mut Dice) -> Plan<T> {
        if !matches!(self.diary.last(), Some(Seen::External(..))) {
            self.appointments.pop();
        } else if self.diary.len() < self.climate.life && dice.percent(2) {
            self.appointments.push(Appointment { time: now, steady: false });
        } else if dice.percent(50) {
            return Plan::Keep;
        }
        let next = self.appointments.last().map(|next| next.time);
        self.advance = next.map(|time| time - now);
        next.filter(|_| dice.percent(20)).map_or(Plan::Advance, Plan::WakeAt)
    }
}

impl<T: Time> Behaviour<T> for Mind<T> {
    fn time_advance(&self) -> Option<T> {
        self.advance
    }
    fn output(&self, at: Moment<T>) -> Bags {
        let fold = |time: T| (time.to_f64().to_bits() >> 32) as u32;
        let mut dice = Dice(mix(mix(self.hash, fold(at.now)), fold(at.elapsed)));
        if self.appointments.last().is_some_and(|due| due.steady) {
            return [vec![dice.roll()], vec![dice.roll()]];
        }
        let [first, second] = dice.bags();
        [if self.is_steady() { vec![dice.roll()] } else { first }, second]
    }
    fn internal(&mut self, at: Moment<T>) -> Plan<T> {
        self.note(Seen::Internal(at), at.now, &[])
    }
    fn external(&mut self, at: Moment<T>, input: [&[u32]; 2]) -> Plan<T> {
        self.note(Seen::External(at, input.map(<[u32]>::to_vec)), at.now, &input)
    }
    fn confluent(&mut self, at: Moment<T>, input: [&[u32]; 2]) -> Option<Plan<T>> {
        let seen = Seen::Confluent(at, input.map(<[u32]>::to_vec));
        self.own_confluent.then(|| self.note(seen, at.now, &input))
    }
}

pub fn moment<T: Time>(cx: &Context<T>) -> Moment<T> {
    Moment { now: cx.now(), elapsed: cx.elapsed(), pending: cx.pending() }
}

pub fn follow<T: Time>(plan: Plan<T>, cx: &mut Context<T>) {
    match plan {
        Plan::Advance => {}
        Plan::Keep => cx.keep_schedule(),
        Plan::WakeAt(time) => cx.wake_at(time),
    }
}

macro_rules! actor {
    ($(#[$doc:meta])* $name:ident { $($confluent:tt)* }) => {
        $(#[$doc])*
        #[atomic(inputs(i0: u32, i1: u32), outputs(o0: u32, o1: u32), time = T)]
        #[derive(Clone)]
        pub struct $name<T: Time>(pub Mind<T>);

        impl<T: Time> Atomic for $name<T> {
            fn time_advance(&self) -> T {
                self.0.time_advance().unwrap_or(T::INFINITY)
            }
            fn output(&self, cx: &Context<T>, out: &mut Self::Output) {
                // Ports are ordered as they are declared, whichever is filled first.
                let [first, second] = self.0.output(moment(cx));
                out.o1.extend(second);
                out.o0.extend(first);
            }
            fn internal(&mut self, cx: &mut Context<T>) {
                follow(self.0.internal(moment(cx)), cx);
            }
            fn external(&mut self, cx: &mut Context<T>, input: &Self::Input) {
                follow(self.0.external(moment(cx), [&input.i0, &input.i1]), cx);
            }
            $($confluent)*
        }
    };
}

actor! {
    /// Leaves `confluent` to its default.
    Plain {}
}

actor! {
    /// Has its own `confluent`.
    Custom {
        fn confluent(&mut self, cx: &mut Context<T>, input: &Self::Input) {
            follow(self.0.confluent(moment(cx), [&input.i0, &input.i1]).unwrap(), cx);
        }
    }
}
