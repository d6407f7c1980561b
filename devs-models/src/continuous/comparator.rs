//! Threshold crossings as discrete events.

use devs_runtime::prelude::*;

use super::pile_up::{Side, Symptom, Watch};
use super::{Segment, check, timer::wake};
use crate::polynomial::{Contact, Polynomial};
use crate::{ParameterError, restart};

/// Sends `true` on `above` as `input` passes the upper threshold, then `false` as it passes the
/// lower one, and so on.
///
/// It starts as `false`. A jump past a threshold switches it, and a touch does not.
///
/// The run fails where crossings pile up, as those of a ball with no rule for rest do. See
/// [`allow_pile_up`](Self::allow_pile_up).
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
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "core::ops::Not::not"))]
    allow_pile_up: bool,
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Watch::is_new"))]
    watch: Watch,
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
        Ok(Self {
            lower,
            upper,
            above: false,
            input,
            next: None,
            advance: f64::INFINITY,
            allow_pile_up: false,
            watch: Watch::default(),
        })
    }

    /// Goes on where crossings pile up, and reports those that it can see.
    ///
    /// This suits a relay that is meant to slide along its threshold, at a switch for every quantum
    /// or so. A bouncing ball would fall through its floor, and needs a rule for rest instead.
    #[must_use]
    pub fn allow_pile_up(self) -> Self {
        Self { allow_pile_up: true, watch: Watch::default(), ..self }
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

    fn side(&self) -> Side {
        let level = if self.above { self.upper } else { self.lower };
        Side { above: self.above, level, hysteresis: self.lower < self.upper }
    }

    fn next_switch(&self) -> Option<f64> {
        self.next.map(|elapsed| self.input.start + elapsed)
    }

    /// The time of the failure, if that comes before any switch.
    fn alarm(&self) -> Option<f64> {
        self.watch.alarm().filter(|&alarm| self.next_switch().is_none_or(|switch| alarm < switch))
    }

    fn schedule(&mut self, cx: &mut Context<f64>, next: Option<f64>) {
        self.next = next;
        self.advance = wake(cx, self.alarm().or(self.next_switch()));
    }

    /// Takes up an input, which may `answer` the last switch unless it comes in the same round.
    fn receive(&mut self, cx: &mut Context<f64>, events: &[Polynomial<N>], answer: bool) {
        let old = self.input;
        self.input.follow(cx.now(), events);
        if !self.input.polynomial.is_finite() {
            return cx.fail("the input is not finite");
        }
        if !self.allow_pile_up
            && let Err(symptom) = self.watch.input(self.side(), [&old, &self.input], answer)
        {
            return fail(cx, symptom);
        }
        let value = self.input.polynomial.value();
        let jumped = if self.above { value < self.lower } else { value > self.upper };
        self.schedule(cx, if jumped { Some(0.0) } else { self.crossing(0.0) });
    }
}

#[cold]
fn fail(cx: &mut Context<f64>, symptom: Symptom) {
    cx.fail(format_args!(
        "crossings pile up: {symptom}. Give the model a rule for rest, or the comparator \
         hysteresis, or call `allow_pile_up`"
    ));
}

impl<const N: usize> Atomic for Comparator<N> {
    fn start(&mut self, setup: &Setup<'_>) {
        self.input.check_start(setup);
        if let Some(due) = self.alarm().or(self.next_switch()).filter(|_| self.advance > 0.0) {
            restart::resume(setup, due, self.advance);
        }
        self.watch.start(setup.now());
    }

    fn time_advance(&self) -> f64 {
        self.advance
    }

    fn output(&self, _: &Context<f64>, out: &mut Self::Output) {
        if self.alarm().is_none() {
            out.above.push(!self.above);
        }
    }

    fn internal(&mut self, cx: &mut Context<f64>) {
        if self.alarm().is_some() {
            return fail(cx, Symptom::Escape);
        }
        self.above = !self.above;
        if !self.allow_pile_up
            && let Err(symptom) = self.watch.switch(self.side(), &self.input, cx.now())
        {
            return fail(cx, symptom);
        }
        self.schedule(cx, self.next.and_then(|since| self.crossing(since)));
    }

    fn external(&mut self, cx: &mut Context<f64>, input: &Self::Input) {
        self.receive(cx, &input.input, true);
    }

    fn confluent(&mut self, cx: &mut Context<f64>, input: &Self::Input) {
        self.internal(cx);
        self.receive(cx, &input.input, false);
    }
}
