//! The time management of one simulation, in the terms of an HLA federate.

use std::collections::BTreeMap;
use std::fmt::{self, Debug};
use std::ops::ControlFlow;

use super::stamp::{Key, Stamp};
use crate::model::ports;
use crate::model::time::is_finite;
use crate::{Cause, Model, Outcome, SimError, Simulation, Time};

/// A simulation that advances only as far as it is granted, and exchanges time-stamped messages.
///
/// The driver reads the [request](Self::next_event_request), passes on each message that is due by
/// then with [`receive`](Self::receive), and answers with a [`grant`](Self::grant).
///
/// ```
/// use devs_runtime::prelude::*;
/// use devs_runtime::process::{Federate, Stamp};
///
/// #[atomic(inputs(ping: u32), outputs(pong: u32))]
/// struct Echo(Option<u32>);
/// impl Atomic for Echo {
///     fn time_advance(&self) -> f64 { self.0.map_or(f64::INFINITY, |_| 2.0) }
///     fn output(&self, _: &Context, out: &mut Self::Output) { out.pong.extend(self.0) }
///     fn internal(&mut self, _: &mut Context) { self.0 = None }
///     fn external(&mut self, _: &mut Context, input: &Self::Input) { self.0 = Some(input.ping[0]) }
/// }
///
/// let mut federate = Federate::new(Simulation::new(Echo(None))?, 0.5)?;
/// federate.receive(Stamp::first(1.0), |input| input.ping.push(7))?;
/// let mut sent = Vec::new();
/// while let Some(request) = federate.next_event_request() {
///     federate.grant(request, |departure, output| {
///         sent.push((departure.after(0.5)?, output.pong[0]));
///         Ok(())
///     })?;
/// }
/// assert_eq!(sent, [(Stamp::first(3.5), 7)]);
/// # Ok::<(), SimError>(())
/// ```
pub struct Federate<M: Model> {
    pub(super) simulation: Simulation<M>,
    lookahead: M::Time,
    granted: Key,
    inbox: BTreeMap<Key, M::Input>,
}

/// The round in which a [`Federate`] has output. It stamps the messages.
#[derive(Clone, Copy, Debug)]
pub struct Departure<T: Time = f64> {
    round: Stamp<T>,
    lookahead: T,
}

impl<T: Time> Departure<T> {
    /// The round in which the model sent them.
    pub fn round(self) -> Stamp<T> {
        self.round
    }

    /// The stamp of a message that takes `delay` to arrive.
    ///
    /// # Errors
    ///
    /// If the delay is less than the lookahead, or if ticks overflow.
    #[inline]
    pub fn after(self, delay: T) -> Result<Stamp<T>, SimError> {
        let cause = match self.round.after(delay) {
            Some(arrival) if delay >= self.lookahead => return Ok(arrival),
            None if delay >= self.lookahead => Cause::TickOverflow,
            _ => Cause::BrokenLookahead { delay: delay.into(), lookahead: self.lookahead.into() },
        };
        Err(SimError::new("", self.round.time(), cause))
    }
}

/// Whether `delay` can be that of a link, or a lookahead.
pub(super) fn is_delay<T: Time>(delay: T) -> bool {
    is_finite(delay) && delay >= T::ZERO
}

impl<M: Model> Federate<M> {
    /// Takes over a simulation, with the promise that no message from it has a delay below `lookahead`.
    ///
    /// # Errors
    ///
    /// If the lookahead is negative or not finite, or if the simulation has failed.
    pub fn new(simulation: Simulation<M>, lookahead: M::Time) -> Result<Self, SimError> {
        let mut federate =
            Self { simulation, lookahead, granted: Key::FIRST, inbox: BTreeMap::new() };
        federate.granted = federate.last();
        federate.check(is_delay(lookahead), || Cause::InvalidTime(lookahead.into()))?;
        Ok(federate)
    }

    /// The least delay of any message that it sends.
    pub fn lookahead(&self) -> M::Time {
        self.lookahead
    }

    /// Its logical time: every round up to this one has run, and no message can join them.
    pub fn granted(&self) -> Stamp<M::Time> {
        Stamp::of(self.granted)
    }

    /// The round that it asks to run next: an internal event, or a message that it has received.
    /// Unless an earlier message comes, it sends nothing that arrives before this plus the lookahead.
    pub fn next_event_request(&self) -> Option<Stamp<M::Time>> {
        let message = self.inbox.first_key_value().map_or(Key::NEVER, |(&key, _)| key);
        Some(self.next_own().min(message)).filter(|&key| key != Key::NEVER).map(Stamp::of)
    }

    /// Queues messages for the round `stamp`. Those for one round are in the order of the calls.
    ///
    /// # Errors
    ///
    /// If that round has been granted, or its time is not finite. The federate stays as it was.
    pub fn receive(
        &mut self,
        stamp: Stamp<M::Time>,
        fill: impl FnOnce(&mut M::Input),
    ) -> Result<(), SimError> {
        let (time, key) = (stamp.time(), Key(stamp.0.0, stamp.round().max(1)));
        self.check(is_finite(time), || Cause::InvalidTime(time.into()))?;
        self.check(key > self.granted, || Cause::InputInThePast(time.into()))?;
        let input = self.inbox.entry(key).or_default();
        fill(input);
        if ports::count(input) == 0 {
            self.inbox.remove(&key);
        }
        Ok(())
    }

    /// Runs every round up to and including `stamp`, and calls `send` after each that has output.
    /// A stamp that has been granted before changes nothing.
    ///
    /// # Errors
    ///
    /// If a model fails or the time is NaN. An error from `send` ends the call after that round,
    /// whose output is still in the [simulation](Self::simulation).
    pub fn grant(
        &mut self,
        stamp: Stamp<M::Time>,
        mut send: impl FnMut(Departure<M::Time>, &M::Output) -> Result<(), SimError>,
    ) -> Result<Outcome, SimError> {
        let time = stamp.time();
        self.check(crate::model::time::Encoding::is_valid(&time), || {
            Cause::InvalidTime(time.into())
        })?;
        while let Some(next) = self.next_event_request().filter(|&next| next <= stamp) {
            let key = next.0;
            let input = self.inbox.remove(&key);
            let arrivals = input.map(|input| move |enter: &mut dyn FnMut(&M::Input)| enter(&input));
            if self.round(key, arrivals, &mut send)? == Outcome::Stopped {
                return Ok(Outcome::Stopped);
            }
        }
        if stamp.0 != Key::NEVER {
            self.skip_to(Key(stamp.0.0, 0));
            self.granted = self.granted.max(stamp.0);
        }
        Ok(Outcome::Finished)
    }

    /// The simulation, with its model and its counts.
    pub fn simulation(&self) -> &Simulation<M> {
        &self.simulation
    }

    /// Resigns, and gives the simulation back. Messages that have not been granted are dropped.
    pub fn into_simulation(self) -> Simulation<M> {
        self.simulation
    }

    #[inline]
    fn check(&self, holds: bool, cause: impl FnOnce() -> Cause) -> Result<(), SimError> {
        self.simulation.check_alive()?;
        if holds { Ok(()) } else { Err(SimError::new("", self.simulation.now(), cause())) }
    }

    /// The last round that has been run or skipped.
    #[inline]
    pub(super) fn last(&self) -> Key {
        Key::new(self.simulation.now(), self.simulation.rounds_now())
    }

    /// The next round that the simulation brings about by itself.
    #[inline]
    pub(super) fn next_own(&self) -> Key {
        match self.simulation.next_event_time() {
            Some(time) if time == self.simulation.now() => self.last().next_round(),
            Some(time) => Key::new(time, 1),
            None => Key::NEVER,
        }
    }

    /// Passes over the rounds up to `key`, in which it has nothing to do.
    pub(super) fn skip_to(&mut self, key: Key) {
        if key > self.last() {
            self.simulation.skip_to(key.time(), key.1);
            self.granted = self.granted.max(key);
        }
    }

    /// Moves to the moment before the round `key`. It has nothing to do until then.
    #[inline]
    fn approach(&mut self, key: Key) -> Result<(), SimError> {
        let time: M::Time = key.time();
        self.check(key > self.granted, || Cause::InputInThePast(time.into()))?;
        self.granted = key;
        self.simulation.skip_to(time, key.1.saturating_sub(1));
        Ok(())
    }

    /// Runs the round `key`, and leaves its output in the simulation.
    fn round(
        &mut self,
        key: Key,
        arrivals: Option<impl FnOnce(&mut dyn FnMut(&M::Input))>,
        send: impl FnOnce(Departure<M::Time>, &M::Output) -> Result<(), SimError>,
    ) -> Result<Outcome, SimError> {
        self.approach(key)?;
        let outcome = self.simulation.step_with(arrivals)?;
        let output = self.simulation.output();
        if ports::any(output) {
            send(Departure { round: Stamp::of(key), lookahead: self.lookahead }, output)?;
        }
        Ok(outcome)
    }

    /// Runs the round `key`, and up to `most` in all that are at times before that of `bound`.
    #[inline]
    pub(super) fn rounds(
        &mut self,
        (key, most): (Key, u64),
        arrivals: Option<impl FnOnce(&mut dyn FnMut(&M::Input))>,
        bound: impl FnOnce() -> Key,
        mut send: impl FnMut(Departure<M::Time>, &M::Output) -> Result<(), SimError>,
    ) -> Result<Outcome, SimError> {
        self.approach(key)?;
        let (lookahead, mut sent) = (self.lookahead, Ok(()));
        let on_output = &mut |time, round, output: &M::Output| {
            sent = send(Departure { round: Stamp::new(time, round), lookahead }, output);
            if sent.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        };
        let outcome =
            self.simulation.run_with(arrivals, || Some((bound().time(), most)), Some(on_output));
        self.granted = self.granted.max(self.last());
        outcome.and_then(|outcome| sent.map(|()| outcome))
    }
}

impl<M: Model> Debug for Federate<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Federate")
            .field("simulation", &self.simulation)
            .field("lookahead", &self.lookahead)
            .field("granted", &self.granted())
            .finish_non_exhaustive()
    }
}
