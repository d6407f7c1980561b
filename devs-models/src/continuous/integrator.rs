//! Integration by quantised state systems (QSS).

use core::array::from_fn;

use devs_runtime::prelude::*;

use super::{Segment, check};
use crate::polynomial::{Polynomial, roots, shift};
use crate::{ParameterError, restart};

/// The first-order integrator: its events are constants.
pub type Qss1 = Integrator<1>;
/// The second-order integrator: its events are lines.
pub type Qss2 = Integrator<2>;
/// The third-order integrator: its events are parabolas.
pub type Qss3 = Integrator<3>;

/// The QSS integrator of order `N`.
///
/// Its state x is the exact integral of `derivative`. Its `output` q is the first `N` terms of x,
/// sent afresh whenever the two are a quantum apart. A value on `reset` replaces x.
///
/// At the instant of the start or of a reset, it also sends whenever those terms change. A loop of
/// integrators thus sets off with the right slopes.
#[atomic(inputs(derivative: Polynomial<N>, reset: f64), outputs(output: Polynomial<N>))]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Integrator<const N: usize> {
    absolute: f64,
    relative: f64,
    /// The first `N` terms of x, as of the last transition.
    pub(super) state: Segment<N>,
    /// The last coefficient of x.
    pub(super) leading: f64,
    pub(super) sent: Segment<N>,
    /// Whether no time has passed since the start or a reset.
    pub(super) settling: bool,
    pub(super) advance: f64,
}

impl<const N: usize> Integrator<N> {
    /// An integrator that starts at `initial`, with an absolute `quantum` (ΔQ) above zero.
    pub fn new(initial: f64, quantum: f64) -> Result<Self, ParameterError> {
        let polynomial = Polynomial::constant(check::finite("initial", initial)?);
        let state = Segment { start: 0.0, polynomial };
        Ok(Self {
            absolute: check::positive("quantum", quantum)?,
            relative: 0.0,
            state,
            leading: 0.0,
            sent: state,
            settling: true,
            advance: 0.0,
        })
    }

    /// Widens the quantum to `share` of the size of the value last sent, where that is larger.
    pub fn relative_quantum(self, share: f64) -> Result<Self, ParameterError> {
        check::require((0.0..1.0).contains(&share), "share", share, "at least 0 and below 1")?;
        Ok(Self { relative: share, ..self })
    }

    /// The state x at a time between the last transition and the next.
    pub fn at(&self, time: f64) -> f64 {
        self.event_at(time).value()
    }

    /// Lends the `N + 1` coefficients of a polynomial, which no array type can name.
    pub(super) fn with_terms<R>(
        low: Polynomial<N>,
        leading: f64,
        work: impl FnOnce(&mut [f64]) -> R,
    ) -> R {
        work(&mut [*low.coefficients(), [leading; N]].as_flattened_mut()[..=N])
    }

    pub(super) fn event_at(&self, time: f64) -> Polynomial<N> {
        Self::with_terms(self.state.polynomial, self.leading, |terms| {
            shift(terms, time - self.state.start);
            Polynomial::new(from_fn(|k| terms[k]))
        })
    }

    pub(super) fn catch_up(&mut self, cx: &Context<f64>) {
        self.state = Segment { start: cx.now(), polynomial: self.event_at(cx.now()) };
        self.settling &= cx.elapsed() == 0.0;
    }

    pub(super) fn quantum(&self) -> f64 {
        self.absolute.max(self.relative * self.sent.polynomial.value().abs())
    }

    /// The first `N` terms of x - q, as of the last transition.
    pub(super) fn gap(&self) -> Polynomial<N> {
        self.state.polynomial - self.sent.event_at(self.state.start)
    }

    /// How long until x - q meets one of two levels.
    pub(super) fn time_to_reach(&self, levels: [f64; 2]) -> f64 {
        let mut first = f64::INFINITY;
        Self::with_terms(self.gap(), self.leading, |terms| {
            for level in levels {
                roots::each(terms, level, &mut |root| first = first.min(root.time));
            }
        });
        first
    }

    /// How long until x and q are a quantum apart.
    fn time_to_step(&self) -> f64 {
        let (gap, quantum) = (self.gap(), self.quantum());
        if gap.value().abs() >= quantum || (self.settling && gap != Polynomial::ZERO) {
            return 0.0;
        }
        if gap == Polynomial::ZERO {
            return libm::pow(quantum / self.leading.abs(), 1.0 / N as f64);
        }
        self.time_to_reach([quantum, -quantum])
    }

    /// Takes up the last event of each input.
    pub(super) fn receive(
        &mut self,
        cx: &mut Context<f64>,
        rates: &[Polynomial<N>],
        resets: &[f64],
    ) {
        self.catch_up(cx);
        let mut terms = *self.state.polynomial.coefficients();
        if let Some(derivative) = rates.last() {
            for (k, coefficient) in (1..).zip(derivative.coefficients()) {
                *terms.get_mut(k).unwrap_or(&mut self.leading) = coefficient / k as f64;
            }
        }
        if let Some(&value) = resets.last() {
            terms[0] = value;
            self.settling = true;
        }
        self.state.polynomial = Polynomial::new(terms);
        self.check_finite(cx);
    }

    /// Fails the run if it cannot go on from the step just taken.
    pub(super) fn check_step(&self, cx: &mut Context<f64>, too_short: bool) {
        self.check_finite(cx);
        let (value, quantum) = (self.state.polynomial.value(), self.quantum());
        if quantum < value.abs() * f64::EPSILON {
            cx.fail(format_args!("the quantum {quantum:e} is lost in rounding beside {value:e}"));
        } else if too_short {
            cx.fail(format_args!(
                "the next step is too short for the clock: either the solution has diverged, or \
                 the quantum {quantum:e} is too small"
            ));
        }
    }

    fn check_finite(&self, cx: &mut Context<f64>) {
        if !(self.state.polynomial.is_finite() && self.leading.is_finite()) {
            cx.fail("the state or its derivative is not finite");
        }
    }
}

impl<const N: usize> Atomic for Integrator<N> {
    fn start(&mut self, setup: &Setup<'_>) {
        self.state.check_start(setup);
        if self.leading != 0.0 {
            restart::not_before(setup, self.state.start);
        }
        if self.advance > 0.0 {
            restart::resume_at(setup, self.state.start + self.advance);
        }
    }

    fn time_advance(&self) -> f64 {
        self.advance
    }

    fn output(&self, cx: &Context<f64>, out: &mut Self::Output) {
        out.output.push(self.event_at(cx.now()));
    }

    fn internal(&mut self, cx: &mut Context<f64>) {
        self.catch_up(cx);
        self.sent = self.state;
        self.advance = self.time_to_step();
        self.check_step(cx, cx.now() + self.advance == cx.now());
    }

    fn external(&mut self, cx: &mut Context<f64>, input: &Self::Input) {
        self.receive(cx, &input.derivative, &input.reset);
        self.advance = if input.reset.is_empty() { self.time_to_step() } else { 0.0 };
    }
}
