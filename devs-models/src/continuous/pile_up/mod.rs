//! Noticing that the crossings of a comparator pile up.
//!
//! In exact arithmetic there would be infinitely many in a finite time. A run has only so many: they
//! shrink until the quantum or rounding hides them, and then the signal either chatters at that
//! size or escapes through the threshold. [`Rebound`] looks at the last crossing, and [`Cycles`] at
//! the trend of many.

mod cycles;
mod rebound;

use super::Segment;
use crate::polynomial::Contact;
use cycles::Cycles;
use rebound::Rebound;

/// How a pile-up shows.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Symptom {
    #[error("they are too close together for the clock")]
    TooClose,
    #[error("the input chatters about the threshold in steps of its own quantum")]
    Chatter,
    #[error("the input turns back by too little to switch, and escapes through the threshold")]
    Escape,
}

/// The threshold that a comparator passed last, and which way.
#[derive(Clone, Copy)]
pub struct Side {
    pub above: bool,
    pub level: f64,
    pub hysteresis: bool,
}

impl Side {
    /// 1 above and -1 below.
    fn sign(self) -> f64 {
        if self.above { 1.0 } else { -1.0 }
    }

    /// How far a value is past the threshold.
    fn depth(self, value: f64) -> f64 {
        (value - self.level) * self.sign()
    }

    /// The distance from the threshold that rounding can hide.
    fn noise(self) -> f64 {
        4.0 * f64::EPSILON * self.level.abs()
    }

    /// How fast a signal is moving deeper.
    fn speed<const N: usize>(self, signal: &Segment<N>, time: f64) -> f64 {
        signal.polynomial.derivative().at(time - signal.start) * self.sign()
    }

    /// When a signal first passes `depth` on its way deeper.
    fn passes<const N: usize>(self, signal: &Segment<N>, depth: f64) -> Option<f64> {
        let contact = if self.above { Contact::Rising } else { Contact::Falling };
        Some(signal.start + signal.polynomial.first(contact, self.level + depth * self.sign())?)
    }
}

/// The shortest time that is sure to move the clock.
fn resolution(now: f64) -> f64 {
    (now.abs() * f64::EPSILON).max(f64::MIN_POSITIVE)
}

/// What a comparator remembers of its crossings.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Watch {
    /// The time of the last switch, or else of the first input.
    since: Option<f64>,
    rebound: Rebound,
    cycles: Cycles,
    /// When the input escapes, unless it changes or the comparator switches first.
    alarm: Option<f64>,
}

impl Watch {
    #[cfg(feature = "serde")]
    pub fn is_new(&self) -> bool {
        self.since.is_none()
    }

    /// Forgets a run on another clock.
    pub fn start(&mut self, now: f64) {
        if self.since.is_some_and(|since| now < since) {
            *self = Self::default();
        }
    }

    /// When the run is to fail. It is never in the instant of an input, which may be a passing value.
    pub fn alarm(&self) -> Option<f64> {
        self.alarm
    }

    /// Takes note of an input. It may `answer` the last switch if it came in a later round.
    pub fn input<const N: usize>(
        &mut self,
        side: Side,
        [old, new]: [&Segment<N>; 2],
        answer: bool,
    ) -> Result<(), Symptom> {
        let now = new.start;
        let Some(since) = self.since else {
            (self.since, self.cycles) = (Some(now), Cycles::starting(now));
            return Ok(());
        };
        let lost = self.rebound.input(side, [old, new], answer && now == since)?;
        self.cycles.input(side, [old, new], self.rebound.is_put_back());
        let escape = lost.or_else(|| self.cycles.escape(side, new, since));
        self.alarm = escape.map(|time| time.max(now + resolution(now)));
        Ok(())
    }

    /// Takes note of a switch to `side`.
    pub fn switch<const N: usize>(
        &mut self,
        side: Side,
        input: &Segment<N>,
        now: f64,
    ) -> Result<(), Symptom> {
        let Some(since) = self.since.replace(now) else {
            self.cycles = Cycles::starting(now);
            return Ok(());
        };
        self.rebound.switch(side, input, now, now - since);
        self.cycles.switch(side, input, now, now - since)?;
        let escape = self.cycles.escape(side, input, now);
        self.alarm = escape.map(|time| time.max(now + resolution(now)));
        Ok(())
    }
}
