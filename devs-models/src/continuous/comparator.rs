//! Threshold crossings as discrete events.

use devs_runtime::prelude::*;

use super::{Segment, check, timer::wake};
use crate::polynomial::{Contact, Polynomial};
use crate::{ParameterError, restart};

/// Sends `true` on `above` as `input` passes the upper threshold, then `false` as it passes the
/// lower one, and so on.
///
/// It starts as `false`. A jump past a threshold switches it, and a touch does not.
#[atomic(inputs(input: Polynomial<N>), outputs(above: bool))]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Comparator<const N: usize> {
    lower: f64,
    upper: f64,
    above: bool,
    input: Segment<N>,
    /// The next switch, in the time since the input's event. The input is never shifted, so
    /// rounding cannot bring back a crossing that has been reported.
    next: Option<f64>,
    advance: f64,
}

impl<const N: usize> Comparator<N> {
    /// A comparator with one threshold.
    pub fn new(threshold: f64) -> Result<Self, ParameterError> {
        Self::with_hysteresis(check::finite("threshold", threshold)?, threshold)
    }

    /// A comparator that keeps its state between two thresholds.
    pub fn with_hysteresis(lower: f64, upper: f64) -> Result<Self, ParameterError> {
        check::finite("lower", lower)?;
        check::finite("upper", upper)?;
        check::require(lower <= upper, "upper", upper, "at least `lower`")?;
        let input = Segment::default();
        Ok(Self { lower, upper, above: false, input, next: None, advance: f64::INFINITY })
    }

    /// What it last sent.
    pub fn is_above(&self) -> bool {
        self.above
    }

    fn crossing(&self, since: f64) -> Option<f64> {
        let (level, contact) =
            if self.above { (self.lower, Contact::Falling) } else { (self.upper, Contact::Rising) };
        let mut roots = self.input.polynomial.roots(level);
        roots.find(|root| root.contact == contact && root.time >= since).map(|root| root.time)
    }

    fn schedule(&mut self, cx: &mut Context<f64>, next: Option<f64>) {
        self.next = next;
        self.advance = wake(cx, next.map(|elapsed| self.input.start + elapsed));
    }
}

impl<const N: usize> Atomic for Comparator<N> {
    fn start(&mut self, setup: &Setup<'_>) {
        self.input.check_start(setup);
        if let Some(next) = self.next.filter(|_| self.advance > 0.0) {
            restart::resume(setup, self.input.start + next, self.advance);
        }
    }

    fn time_advance(&self) -> f64 {
        self.advance
    }

    fn output(&self, _: &Context<f64>, out: &mut Self::Output) {
        out.above.push(!self.above);
    }

    fn internal(&mut self, cx: &mut Context<f64>) {
        self.above = !self.above;
        self.schedule(cx, self.next.and_then(|since| self.crossing(since)));
    }

    fn external(&mut self, cx: &mut Context<f64>, input: &Self::Input) {
        self.input.follow(cx.now(), &input.input);
        if !self.input.polynomial.is_finite() {
            return cx.fail("the input is not finite");
        }
        let value = self.input.polynomial.value();
        let jumped = if self.above { value < self.lower } else { value > self.upper };
        self.schedule(cx, if jumped { Some(0.0) } else { self.crossing(0.0) });
    }
}
