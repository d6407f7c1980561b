//! Blocks whose output is a function of their present inputs.

use alloc::vec::Vec;

use devs_runtime::prelude::*;

use super::{Segment, check};
use crate::ParameterError;
use crate::polynomial::Polynomial;

/// Sends `input` times a factor on `output`.
#[atomic(inputs(input: Polynomial<N>), outputs(output: Polynomial<N>))]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Gain<const N: usize> {
    factor: f64,
    pending: Option<Polynomial<N>>,
}

impl<const N: usize> Gain<N> {
    /// A gain with a finite factor.
    pub fn new(factor: f64) -> Result<Self, ParameterError> {
        Ok(Self { factor: check::finite("factor", factor)?, pending: None })
    }
}

impl<const N: usize> Atomic for Gain<N> {
    fn time_advance(&self) -> f64 {
        if self.pending.is_some() { 0.0 } else { f64::INFINITY }
    }

    fn output(&self, _: &Context<f64>, out: &mut Self::Output) {
        out.output.extend(self.pending);
    }

    fn internal(&mut self, _: &mut Context<f64>) {
        self.pending = None;
    }

    fn external(&mut self, _: &mut Context<f64>, input: &Self::Input) {
        self.pending = input.input.last().map(|&event| event * self.factor);
    }
}

/// Sends the weighted sum of the lanes of `input` on `output`.
#[atomic(inputs(input[]: Polynomial<N>), outputs(output: Polynomial<N>))]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Sum<const N: usize> {
    terms: Vec<(f64, Segment<N>)>,
    changed: bool,
}

impl<const N: usize> Sum<N> {
    /// A sum with a finite weight for each lane. An event on any other lane fails the run.
    pub fn new(weights: impl IntoIterator<Item = f64>) -> Result<Self, ParameterError> {
        let term = |weight| Ok((check::finite("weight", weight)?, Segment::default()));
        let terms = weights.into_iter().map(term).collect::<Result<_, ParameterError>>()?;
        Ok(Self { terms, changed: false })
    }
}

impl<const N: usize> Atomic for Sum<N> {
    fn start(&mut self, setup: &Setup<'_>) {
        self.terms.iter().for_each(|(_, term)| term.check_start(setup));
    }

    fn time_advance(&self) -> f64 {
        if self.changed { 0.0 } else { f64::INFINITY }
    }

    fn output(&self, cx: &Context<f64>, out: &mut Self::Output) {
        let terms = self.terms.iter().map(|&(weight, term)| term.event_at(cx.now()) * weight);
        out.output.push(terms.sum());
    }

    fn internal(&mut self, _: &mut Context<f64>) {
        self.changed = false;
    }

    fn external(&mut self, cx: &mut Context<f64>, input: &Self::Input) {
        for (lane, &polynomial) in input.input.iter() {
            match self.terms.get_mut(lane) {
                Some((_, term)) => *term = Segment { start: cx.now(), polynomial },
                None => cx.fail(format_args!("lane {lane} of the sum has no weight")),
            }
        }
        self.changed = true;
    }
}

/// Sends `left` times `right` on `output`, without the terms that an event has no room for.
#[atomic(inputs(left: Polynomial<N>, right: Polynomial<N>), outputs(output: Polynomial<N>))]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Product<const N: usize> {
    left: Segment<N>,
    right: Segment<N>,
    tolerance: Option<f64>,
    advance: f64,
}

impl<const N: usize> Product<N> {
    /// A product that sends only when a factor changes, which suits a loop of integrators.
    pub fn new() -> Self {
        let zero = Segment::default();
        Self { left: zero, right: zero, tolerance: None, advance: f64::INFINITY }
    }

    /// A product that also sends before the dropped terms add up to `tolerance`.
    pub fn within(tolerance: f64) -> Result<Self, ParameterError> {
        Ok(Self { tolerance: Some(check::positive("tolerance", tolerance)?), ..Self::new() })
    }

    /// How long each of the `N - 1` dropped terms stays within its share of the tolerance.
    fn lifetime(&self, now: f64, tolerance: f64) -> f64 {
        let [left, right] = [self.left, self.right].map(|s| *s.event_at(now).coefficients());
        let lifetime = |power: usize| {
            let term: f64 = (power + 1 - N..N).map(|k| left[k] * right[power - k]).sum();
            libm::pow(tolerance / (N - 1) as f64 / term.abs(), 1.0 / power as f64)
        };
        (N..2 * N - 1).map(lifetime).fold(f64::INFINITY, f64::min)
    }
}

impl<const N: usize> Default for Product<N> {
    fn default() -> Self {
        Self::new()
    }
}

impl<const N: usize> Atomic for Product<N> {
    fn start(&mut self, setup: &Setup<'_>) {
        self.left.check_start(setup);
        self.right.check_start(setup);
    }

    fn time_advance(&self) -> f64 {
        self.advance
    }

    fn output(&self, cx: &Context<f64>, out: &mut Self::Output) {
        out.output.push(self.left.event_at(cx.now()) * self.right.event_at(cx.now()));
    }

    fn internal(&mut self, cx: &mut Context<f64>) {
        self.advance = self.tolerance.map_or(f64::INFINITY, |t| self.lifetime(cx.now(), t));
        if cx.now() + self.advance == cx.now() {
            cx.fail("the tolerance needs a step too short for the clock");
        }
    }

    fn external(&mut self, cx: &mut Context<f64>, input: &Self::Input) {
        self.left.follow(cx.now(), &input.left);
        self.right.follow(cx.now(), &input.right);
        self.advance = 0.0;
    }
}
