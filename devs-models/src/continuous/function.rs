//! A block for any expression in several signals.

use alloc::sync::Arc;

use devs_runtime::prelude::*;

use super::{Closure, Formula, Segment, check, timer::wake};
use crate::polynomial::{Polynomial, Series, Undefined};
use crate::{ParameterError, restart};

/// Stands in for the resolution of the clock near time 0, where that has no useful limit.
const SHORTEST_STEP: f64 = 1e-30;
/// How many shortest steps in a row may each miss the tolerance.
const MOST_MISSES: u8 = 64;

/// Sends an expression in the `K` lanes of `input` on `output`.
///
/// It sends at the start, on each input, at each kink of `abs`, `min` and `max`, and before the terms
/// that an event drops can add up to the tolerance. The run fails where the expression leaves its
/// domain, unless a later input of the same instant brings it back.
///
/// ```
/// use devs_models::continuous::Function;
///
/// let mu = 5.0;
/// let block: Function<3, 2> = Function::new(1e-6, move |[x, v]| mu * (1.0 - x * x) * v - x)?;
/// # Ok::<(), devs_models::ParameterError>(())
/// ```
#[atomic(inputs(input[]: Polynomial<N>), outputs(output: Polynomial<N>))]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Function<const N: usize, const K: usize, F = Closure<N, K>> {
    formula: F,
    absolute: f64,
    relative: f64,
    #[cfg_attr(feature = "serde", serde(with = "lanes"))]
    inputs: [Segment<N>; K],
    /// The last result, and whether it is still to be sent.
    result: Polynomial<N>,
    sending: bool,
    status: Status,
    /// When the result expires. There is none before the start.
    due: Option<f64>,
    /// How far ahead the next evaluation first tries to bound the dropped terms.
    horizon: f64,
    advance: f64,
}

#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
enum Status {
    Bounded,
    /// There is a value but no usable slope, as for `sqrt` at 0. The value is held for `step`.
    Holding {
        step: f64,
        misses: u8,
    },
    /// The run fails if this outlasts the instant.
    Undefined {
        reason: Undefined,
        since: f64,
    },
}

impl<const N: usize, const K: usize> Function<N, K> {
    /// A block for a closure, with an absolute `tolerance` above zero.
    pub fn new(
        tolerance: f64,
        expression: impl Fn([Series<N>; K]) -> Series<N> + Send + Sync + 'static,
    ) -> Result<Self, ParameterError> {
        Self::with_formula(tolerance, Closure(Arc::new(expression)))
    }
}

impl<const N: usize, const K: usize, F: Formula<N, K>> Function<N, K, F> {
    /// A block for a [`Formula`], with an absolute `tolerance` above zero. It can be saved if the
    /// formula can.
    pub fn with_formula(tolerance: f64, formula: F) -> Result<Self, ParameterError> {
        Ok(Self {
            formula,
            absolute: check::positive("tolerance", tolerance)?,
            relative: 0.0,
            inputs: [Segment::default(); K],
            result: Polynomial::ZERO,
            sending: false,
            status: Status::Bounded,
            due: None,
            horizon: 1.0,
            advance: 0.0,
        })
    }

    /// Widens the tolerance to `share` of the size of the value last sent, where that is larger.
    pub fn relative_tolerance(self, share: f64) -> Result<Self, ParameterError> {
        check::require((0.0..1.0).contains(&share), "share", share, "at least 0 and below 1")?;
        Ok(Self { relative: share, ..self })
    }

    /// The formula.
    pub fn formula(&self) -> &F {
        &self.formula
    }

    fn tolerance(&self, value: f64) -> f64 {
        self.absolute.max(self.relative.max(f64::EPSILON) * value.abs())
    }

    /// How long the dropped terms stay within the tolerance, if their bound holds that long.
    fn time_to_tolerance(&self, series: &Series<N>, resolution: f64) -> f64 {
        if series.rest == 0.0 {
            return f64::INFINITY;
        }
        // Rounding the time already moves the value by this much.
        let blur = series.terms.derivative().value().abs() * resolution;
        let ratio = self.tolerance(series.terms.value()).max(blur) / series.rest;
        match N {
            _ if ratio.is_nan() => 0.0,
            2 => libm::sqrt(ratio),
            3 => libm::cbrt(ratio),
            _ => libm::pow(ratio, 1.0 / N as f64),
        }
    }

    /// The result and how long it lasts.
    ///
    /// Every horizon gives a safe answer, but one far from that answer gives a needlessly short
    /// one. The horizon that suited the last event nearly always suits this one.
    fn expand(&mut self, now: f64, resolution: f64) -> Result<(Polynomial<N>, f64), Undefined> {
        let events = self.inputs.map(|input| input.event_at(now));
        let longest = 1e9 * (1.0 + now.abs());
        let (mut horizon, mut best) = (self.horizon.max(4.0 * resolution), 0.0_f64);
        let mut may_grow = true;
        loop {
            let series = self.formula.apply(events.map(|e| Series::new(e, horizon, resolution)));
            let series = series.require(series.terms.value().is_finite(), Undefined::NotFinite);
            if let Some(reason) = series.undefined {
                return Err(reason);
            }
            let allowed = self.time_to_tolerance(&series, resolution);
            let life = series.until.min(allowed);
            let stalled = life >= resolution && life < 1.5 * best;
            best = best.max(life);
            if may_grow && life == horizon && allowed.min(longest) > 2.0 * horizon {
                horizon = allowed.min(longest).min(64.0 * horizon);
                may_grow = false;
            } else if !stalled && best.max(resolution) < horizon / 16.0 {
                horizon = libm::sqrt(best * horizon).max(horizon / 32.0);
                may_grow = false;
            } else {
                if best.is_finite() {
                    self.horizon = (2.0 * best).max(horizon / 4.0).min(longest);
                }
                return Ok((series.terms, if series.terms.is_finite() { best } else { 0.0 }));
            }
        }
    }

    fn evaluate(&mut self, cx: &mut Context<f64>) {
        let now = cx.now();
        let moving = self.inputs.iter().filter(|input| !input.polynomial.is_constant());
        let size = moving.fold(now.abs(), |size, input| size.max(now - input.start));
        let resolution = (size * f64::EPSILON).max(SHORTEST_STEP);
        let finite = self.inputs.iter().all(|input| input.polynomial.is_finite());
        let outcome = if finite { self.expand(now, resolution) } else { Err(Undefined::NotFinite) };
        self.sending = outcome.is_ok();
        let life = match outcome {
            Ok((result, life)) if life >= resolution => {
                (self.result, self.status) = (result, Status::Bounded);
                life
            }
            Ok((result, _)) => self.hold(cx, result.value(), resolution),
            Err(reason) => {
                self.status = Status::Undefined { reason, since: now };
                resolution
            }
        };
        self.due = Some(now + life);
    }

    /// Holds a value for a shortest step, and returns that step. Rounding can keep an argument on a
    /// singular point for very many of them, so the step doubles while the value stays.
    fn hold(&mut self, cx: &mut Context<f64>, value: f64, resolution: f64) -> f64 {
        let stays = (value - self.result.value()).abs() <= self.tolerance(value);
        let (step, misses) = match self.status {
            Status::Holding { step, misses } if self.due.is_some_and(|due| due <= cx.now()) => {
                if stays {
                    (2.0 * step, misses)
                } else {
                    (resolution, misses.saturating_add(1))
                }
            }
            _ => (resolution, 0),
        };
        if misses > MOST_MISSES {
            cx.fail("the tolerance needs a step too short for the clock");
        }
        self.result = Polynomial::constant(value);
        self.status = Status::Holding { step, misses };
        step.max(resolution)
    }

    fn check_domain(&self, cx: &mut Context<f64>) {
        if let Status::Undefined { reason, since } = self.status
            && since < cx.now()
        {
            cx.fail(format_args!("the function leaves its domain at time {since}: {reason}"));
        }
    }

    fn schedule(&mut self, cx: &mut Context<f64>) {
        self.advance = if self.sending { 0.0 } else { wake(cx, self.due) };
    }
}

impl<const N: usize, const K: usize, F: Formula<N, K>> Atomic for Function<N, K, F> {
    fn start(&mut self, setup: &Setup<'_>) {
        self.inputs.iter().for_each(|input| input.check_start(setup));
        if let Some(due) = self.due.filter(|due| due.is_finite() && !self.sending) {
            restart::resume(setup, due, self.advance);
        }
    }

    fn time_advance(&self) -> f64 {
        self.advance
    }

    fn output(&self, _: &Context<f64>, out: &mut Self::Output) {
        if self.sending {
            out.output.push(self.result);
        }
    }

    fn internal(&mut self, cx: &mut Context<f64>) {
        if !core::mem::take(&mut self.sending) {
            self.check_domain(cx);
            self.evaluate(cx);
        }
        self.schedule(cx);
    }

    fn external(&mut self, cx: &mut Context<f64>, input: &Self::Input) {
        self.check_domain(cx);
        for (lane, &polynomial) in input.input.iter() {
            match self.inputs.get_mut(lane) {
                Some(input) => *input = Segment { start: cx.now(), polynomial },
                None => cx.fail(format_args!("the function has no argument for lane {lane}")),
            }
        }
        self.evaluate(cx);
        self.schedule(cx);
    }

    fn confluent(&mut self, cx: &mut Context<f64>, input: &Self::Input) {
        self.external(cx, input);
    }
}

/// Serde has nothing for arrays of any length.
#[cfg(feature = "serde")]
mod lanes {
    use alloc::vec::Vec;

    use serde::{Deserialize, Deserializer, Serializer, de::Error};

    use super::Segment;

    pub fn serialize<S: Serializer, const N: usize>(
        lanes: &[Segment<N>],
        serializer: S,
    ) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(lanes)
    }

    pub fn deserialize<'de, D: Deserializer<'de>, const N: usize, const K: usize>(
        deserializer: D,
    ) -> Result<[Segment<N>; K], D::Error> {
        Vec::deserialize(deserializer)?.try_into().map_err(|list: Vec<_>| {
            Error::custom(format_args!("expected {K} inputs, found {}", list.len()))
        })
    }
}
