//! Resources that tasks share.

use alloc::collections::VecDeque;

use devs_runtime::prelude::*;

use crate::ParameterError;
use crate::discrete::measure::WarmUp;
use crate::discrete::{at_least_one, at_once_if};
use crate::statistics::Level;

/// Identical units of a resource, such as workers, lent strictly in order of request.
///
/// Each task has a lane. A number of units asked for on `request[i]` is granted whole on `grant[i]`,
/// and comes back on `release`. Asking for more than there are, or giving back more than is lent,
/// fails the run.
#[atomic(inputs(request[]: usize, release: usize), outputs(grant[]: usize), time = T)]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Pool<T: Time = f64> {
    #[domain(1..)]
    units: usize,
    #[domain(..=self.units)]
    lent: usize,
    /// Each with its lane.
    requests: VecDeque<(usize, usize)>,
    warm_up: WarmUp<T>,
    busy: Level<T>,
}

impl<T: Time> Pool<T> {
    /// Refuses zero units.
    pub fn new(units: usize) -> Result<Self, ParameterError> {
        let (units, busy) = (at_least_one("units", units)?, Level::new(T::ZERO, 0.0));
        Ok(Self { units, lent: 0, requests: VecDeque::new(), warm_up: WarmUp::default(), busy })
    }

    /// Measures nothing before this time, which must be finite.
    pub fn warm_up(self, until: T) -> Result<Self, ParameterError> {
        Ok(Self { warm_up: WarmUp::until(until)?, ..self })
    }

    /// The number of units that are lent, over time.
    pub fn busy(&self) -> &Level<T> {
        &self.busy
    }

    /// The mean share of the units that were lent, up to `now`.
    pub fn utilisation(&self, now: T) -> Option<f64> {
        Some(self.busy.mean(now)? / self.units as f64)
    }

    /// The first requests, as far as the free units go.
    fn grants(&self) -> impl Iterator<Item = (usize, usize)> {
        self.requests.iter().scan(self.units - self.lent, |free, &(lane, units)| {
            *free = free.checked_sub(units)?;
            Some((lane, units))
        })
    }
}

impl<T: Time> Atomic for Pool<T> {
    fn start(&mut self, setup: &Setup<'_, T>) {
        let again = self.warm_up.note_start();
        self.warm_up.begin(setup.now(), &mut self.busy, again);
    }

    fn time_advance(&self) -> T {
        at_once_if(self.grants().next().is_some())
    }

    fn output(&self, _: &Context<T>, out: &mut Self::Output) {
        out.grant.extend(self.grants());
    }

    fn internal(&mut self, cx: &mut Context<T>) {
        let granted = self.grants().count();
        self.lent += self.requests.drain(..granted).map(|(_, units)| units).sum::<usize>();
        self.busy.set(cx.now(), self.lent as f64);
    }

    fn external(&mut self, cx: &mut Context<T>, input: &Self::Input) {
        for &units in &input.release {
            match self.lent.checked_sub(units) {
                Some(lent) => self.lent = lent,
                None => cx.fail(format_args!("{units} came back, with only {} lent", self.lent)),
            }
        }
        self.busy.set(cx.now(), self.lent as f64);
        for (lane, &units) in input.request.iter() {
            if units > self.units {
                cx.fail(format_args!("lane {lane} asks for {units} units, out of {}", self.units));
            }
            self.requests.push_back((lane, units));
        }
    }
}
