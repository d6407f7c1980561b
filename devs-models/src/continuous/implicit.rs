//! Integration by linearly implicit quantised state systems (LIQSS).
//!
//! A step needs the integrator's own entry of the Jacobian, and the block sees only its derivative.
//! So it divides the change of the derivative over the instant of a step by the jump of its output.
//! Each event of that instant replaces the estimate, and no second step is taken in it, so the depth
//! of the diagram and its passing values do not matter. Another cause in the same instant spoils
//! one estimate. That costs steps and no accuracy: x still integrates the true derivative, and
//! soon leaves its band, which gives a new estimate.

use devs_runtime::prelude::*;

use super::implicit_step::{self, Step};
use super::{Integrator, Segment};
use crate::ParameterError;
use crate::polynomial::Polynomial;

/// The share of the room left within two quanta of q that x may always use before the next step.
/// It keeps steps apart, and leaves room for the many steps in which fast states settle each other.
const MARGIN: f64 = 0.2;
/// The least such room that a step leaves, in quanta.
const LEAST_ROOM: f64 = 0.01;
/// The least jump, in quanta, whose answer stands out from the terms that blocks have dropped.
const CLEAR_JUMP: f64 = 0.1;
/// The same at a correction, which leaves those terms no time to grow.
const CLEAR_CORRECTION: f64 = 1e-6;
/// How many corrections may follow one step.
const MOST_CORRECTIONS: u8 = 8;

/// The first-order integrator for stiff systems: its events are constants.
pub type Liqss1 = ImplicitIntegrator<1>;
/// The second-order integrator for stiff systems: its events are lines.
pub type Liqss2 = ImplicitIntegrator<2>;
/// The third-order integrator for stiff systems: its events are parabolas.
pub type Liqss3 = ImplicitIntegrator<3>;

/// The LIQSS integrator of order `N`, for stiff systems (after Migoni, Bortolotto, Kofman and
/// Cellier 2013).
///
/// It has the ports of an [`Integrator`], and its state x is also the exact integral of
/// `derivative`. Its `output` q is put where x is heading, so x does not swing about a fast
/// equilibrium. The two are never more than two quanta apart.
///
/// ```
/// use devs_models::continuous::{Gain, Liqss2};
/// use devs_runtime::prelude::*;
///
/// coupled! {
///     struct Decay { x: Liqss2, rate: Gain<2> }
///     couplings {
///         x.output -> rate.input;
///         rate.output -> x.derivative;
///     }
/// }
///
/// let mut sim = Simulation::new(Decay { x: Liqss2::new(1.0, 1e-3)?, rate: Gain::new(-1e9)? })?;
/// sim.run_until(10.0)?;
/// assert!(sim.model().x.at(10.0).abs() <= 2e-3);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[atomic(inputs(derivative: Polynomial<N>, reset: f64), outputs(output: Polynomial<N>))]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct ImplicitIntegrator<const N: usize> {
    /// Holds x, q, the quantum and the time advance.
    base: Integrator<N>,
    /// The estimate of ∂x'/∂q.
    jacobian: f64,
    /// The values of x - q, below and above, that call for a step.
    band: [f64; 2],
    /// How long a moving output may go unsent after a stiff step. Such a step makes x - q look
    /// level, which hides the terms that a nonlinear block has dropped.
    lifetime: f64,
    /// When the output of a stiff step has moved by a quantum. It does not expire before that.
    moved_at: f64,
    /// Why the next step will be taken.
    cause: Cause,
    /// How many corrections have been made in a row.
    corrections: u8,
    measurement: Option<Measurement>,
}

/// The reason for a step.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
enum Cause {
    /// x - q has reached an end of its band.
    Band,
    /// The output has lived out its lifetime.
    Expiry,
    /// The answer to a stiff step shows that it missed the slow solution. Stepping again at once is
    /// an iteration of Newton's method, before x has strayed and the answer has aged.
    Correction,
}

/// What the derivative tells, as it answers the step of the present instant.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
enum Measurement {
    /// This `term` of the output jumped, and that of the derivative was `before`.
    Jacobian { term: usize, before: f64, jump: f64 },
    /// The output expired at this `age`. With no terms dropped, the derivative is as `expected`.
    Lifetime { expected: f64, age: f64 },
}

impl<const N: usize> ImplicitIntegrator<N> {
    /// An integrator that starts at `initial`, with an absolute `quantum` (ΔQ) above zero.
    pub fn new(initial: f64, quantum: f64) -> Result<Self, ParameterError> {
        Ok(Self {
            base: Integrator::new(initial, quantum)?,
            jacobian: 0.0,
            band: [-quantum, quantum],
            lifetime: 0.0,
            moved_at: f64::INFINITY,
            cause: Cause::Band,
            corrections: 0,
            measurement: None,
        })
    }

    /// Widens the quantum to `share` of the size of the value last sent, where that is larger.
    pub fn relative_quantum(self, share: f64) -> Result<Self, ParameterError> {
        Ok(Self { base: self.base.relative_quantum(share)?, ..self })
    }

    /// The state x at a time between the last transition and the next.
    pub fn at(&self, time: f64) -> f64 {
        self.base.at(time)
    }

    /// A term of x' at the last transition.
    fn rate(&self, term: usize) -> f64 {
        let terms = self.base.state.polynomial.coefficients();
        terms.get(term + 1).unwrap_or(&self.base.leading) * (term + 1) as f64
    }

    /// The output to send at `now`, and whether that step is stiff. It is that of QSS at the start,
    /// at a reset and where the state is unstable.
    fn next_output(&self, now: f64) -> (Polynomial<N>, bool) {
        let state = self.base.event_at(now);
        if (self.base.settling && self.base.advance == 0.0) || self.jacobian > 0.0 {
            return (state, false);
        }
        let (sent, quantum) = (self.base.sent.event_at(now), self.base.quantum());
        let Step { change, stiff } =
            Integrator::with_terms(state - sent, self.base.leading, |gap| {
                implicit_step::plan(gap, self.jacobian, quantum, (2.0 - LEAST_ROOM) * quantum)
            });
        (sent + change, stiff)
    }

    /// What to learn from a `change` to an output of this `age`.
    fn measurement_of(&self, change: Polynomial<N>, age: f64) -> Option<Measurement> {
        let least = match self.cause {
            Cause::Band => CLEAR_JUMP,
            Cause::Correction => CLEAR_CORRECTION,
            Cause::Expiry => {
                let expected = self.rate(0) + self.jacobian * change.value();
                return Some(Measurement::Lifetime { expected, age });
            }
        };
        // An output can turn with no jump in its value. Then its slope tells instead.
        let rounding = 100.0 * f64::EPSILON * self.base.state.polynomial.value().abs();
        let (least, mut span) = (rounding.max(least * self.base.quantum()), 1.0);
        change.coefficients().iter().enumerate().find_map(|(term, &jump)| {
            let clear = jump.abs() * span > least;
            span *= age;
            clear.then(|| Measurement::Jacobian { term, before: self.rate(term), jump })
        })
    }

    /// Takes the present derivative as the answer to the step.
    fn measure(&mut self) {
        match self.measurement {
            Some(Measurement::Jacobian { term, before, jump }) => {
                self.jacobian = (self.rate(term) - before) / jump;
            }
            Some(Measurement::Lifetime { expected, age }) => {
                // The dropped terms grow as the N-th power of the age. Aim at half a quantum of x.
                let error = (self.rate(0) - expected).abs() / (self.jacobian.abs() + 1.0 / age);
                let growth = libm::pow(0.5 * self.base.quantum() / error, 1.0 / N as f64);
                self.lifetime = age * growth.clamp(0.25, 2.0);
            }
            None => {}
        }
    }

    /// Why the next step is taken, and how long after `now`.
    fn next_step(&self, now: f64) -> (Cause, f64) {
        let (gap, [low, high]) = (self.base.gap().value(), self.band);
        let exit = if low < gap && gap < high { self.base.time_to_reach(self.band) } else { 0.0 };
        let sent_at = self.base.sent.start;
        let expiry = self.moved_at.max(sent_at + self.lifetime) - now;
        let missed = now == sent_at && expiry.is_finite() && exit < self.lifetime / 4.0;
        if missed && self.corrections < MOST_CORRECTIONS {
            (Cause::Correction, exit.min(0.01 / self.jacobian.abs()))
        } else if expiry < exit {
            (Cause::Expiry, expiry)
        } else {
            (Cause::Band, exit)
        }
    }

    /// Sets the time advance. Only a start or a reset sends twice in an instant.
    fn schedule(&mut self, now: f64) {
        if self.base.settling && self.base.gap() != Polynomial::ZERO {
            self.base.advance = 0.0;
        } else {
            let (cause, advance) = self.next_step(now);
            (self.cause, self.base.advance) = (cause, advance.max(now.next_up() - now));
        }
    }
}

/// Roughly how long a polynomial takes to move by `distance`: until one of its terms alone has.
fn time_to_move<const N: usize>(polynomial: Polynomial<N>, distance: f64) -> f64 {
    let time = |k: usize| libm::pow(distance / polynomial.coefficients()[k].abs(), 1.0 / k as f64);
    (1..N).map(time).fold(f64::INFINITY, f64::min)
}

impl<const N: usize> Atomic for ImplicitIntegrator<N> {
    fn start(&mut self, setup: &Setup<'_>) {
        self.base.start(setup);
    }

    fn time_advance(&self) -> f64 {
        self.base.advance
    }

    fn output(&self, cx: &Context<f64>, out: &mut Self::Output) {
        out.output.push(self.next_output(cx.now()).0);
    }

    fn internal(&mut self, cx: &mut Context<f64>) {
        let now = cx.now();
        let (polynomial, stiff) = self.next_output(now);
        self.base.catch_up(cx);
        // The clock is too coarse if its least step has taken x well out of its band.
        let (gap, [low, high]) = (self.base.gap().value(), self.band);
        let overshot = !self.base.settling && (low - gap).max(gap - high) > self.base.quantum();

        let age = now - self.base.sent.start;
        if self.base.settling {
            (self.measurement, self.lifetime, self.cause) = (None, 0.0, Cause::Band);
        } else {
            self.measurement = self.measurement_of(polynomial - self.base.sent.event_at(now), age);
            if self.cause == Cause::Band {
                // A few short steps in a row say little about how long an output can last.
                self.lifetime = (2.0 * age).max(0.95 * self.lifetime);
            }
        }
        self.corrections = if self.cause == Cause::Correction { self.corrections + 1 } else { 0 };
        self.base.sent = Segment { start: now, polynomial };
        self.measure();

        let (gap, quantum) = (self.base.gap().value(), self.base.quantum());
        let margin = MARGIN * (2.0 * quantum - gap.abs()).max(LEAST_ROOM * quantum);
        self.band = [(gap - margin).min(-quantum), (gap + margin).max(quantum)];
        self.moved_at = if stiff { now + time_to_move(polynomial, quantum) } else { f64::INFINITY };
        self.schedule(now);
        self.base.check_step(cx, overshot);
    }

    fn external(&mut self, cx: &mut Context<f64>, input: &Self::Input) {
        self.base.receive(cx, &input.derivative, &input.reset);
        if cx.elapsed() > 0.0 || self.base.settling {
            self.measurement = None;
        }
        self.measure();
        if input.reset.is_empty() {
            self.schedule(cx.now());
        } else {
            self.base.advance = 0.0;
        }
    }
}
