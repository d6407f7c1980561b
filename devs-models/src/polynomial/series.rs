//! Truncated Taylor series that bound what they drop, and their arithmetic.

use core::iter::Sum;
use core::ops::{Add, Div, Mul, Neg, Sub};

use super::Polynomial;

/// A signal inside the expression of a [`Function`](crate::continuous::Function).
///
/// It computes like a number, and mixes with `f64` on either side of an operator. Beside its first
/// `N` Taylor coefficients it carries a bound on the rest, and the time of its next kink. It cannot
/// be compared, since the block could not foresee a branch: use [`min`](Self::min),
/// [`max`](Self::max) and [`abs`](Self::abs).
#[derive(Clone, Copy, Debug)]
pub struct Series<const N: usize> {
    pub(crate) terms: Polynomial<N>,
    /// The signal is within `rest` t^N of `terms`, for t from 0 to `until`.
    pub(crate) rest: f64,
    /// Never beyond `horizon`, unless `terms` is exact.
    pub(crate) until: f64,
    /// How far ahead bounds are wanted. A longer horizon makes them looser.
    pub(super) horizon: f64,
    /// The shortest time that the clock can tell from 0.
    pub(super) resolution: f64,
    pub(crate) undefined: Option<Undefined>,
}

/// Why an expression has no value.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(crate) enum Undefined {
    #[error("division by zero")]
    Division,
    #[error("`ln` of a value that is not above zero")]
    Logarithm,
    #[error("`sqrt` or a fractional power of a negative value")]
    Root,
    #[error("`asin` or `acos` of a value outside -1 to 1")]
    Arcsine,
    #[error("`tan` of an odd multiple of a right angle")]
    Tangent,
    #[error("a value that is not finite")]
    NotFinite,
}

impl<const N: usize> Series<N> {
    /// A signal that is exactly `terms`.
    pub(crate) fn new(terms: Polynomial<N>, horizon: f64, resolution: f64) -> Self {
        Self { terms, rest: 0.0, until: f64::INFINITY, horizon, resolution, undefined: None }
    }

    /// The same value at all times.
    pub fn constant(value: f64) -> Self {
        Self::new(Polynomial::constant(value), f64::INFINITY, 0.0)
    }

    pub(super) fn value(&self) -> f64 {
        self.terms.value()
    }

    pub(super) fn is_constant(&self) -> bool {
        self.rest == 0.0 && self.terms.is_constant()
    }

    /// The time over which bounds are taken.
    pub(super) fn span(&self) -> f64 {
        self.horizon.min(self.until)
    }

    /// A bound on the change since time 0, over the time, within the span.
    pub(super) fn speed(&self) -> f64 {
        let span = self.span();
        self.terms.0[1..].iter().rev().fold(self.rest, |sum, term| sum * span + term.abs())
    }

    /// Marks it as undefined unless `holds`. The first reason stays.
    pub(crate) fn require(mut self, holds: bool, reason: Undefined) -> Self {
        self.undefined = self.undefined.or((!holds).then_some(reason));
        self
    }

    /// A result that is valid where both operands are.
    pub(super) fn joined(self, other: Self, terms: Polynomial<N>, rest: f64) -> Self {
        Self {
            terms,
            rest,
            until: self.until.min(other.until),
            horizon: self.horizon.min(other.horizon),
            resolution: self.resolution.max(other.resolution),
            undefined: self.undefined.or(other.undefined),
        }
    }
}

impl<const N: usize> From<f64> for Series<N> {
    fn from(value: f64) -> Self {
        Self::constant(value)
    }
}

impl<const N: usize> Neg for Series<N> {
    type Output = Self;
    fn neg(self) -> Self {
        Self { terms: -self.terms, ..self }
    }
}

impl<const N: usize> Add for Series<N> {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        self.joined(other, self.terms + other.terms, self.rest + other.rest)
    }
}

impl<const N: usize> Sub for Series<N> {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl<const N: usize> Mul for Series<N> {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        let mut product = self.joined(other, self.terms * other.terms, 0.0);
        if self.is_constant() || other.is_constant() {
            product.rest = self.rest * other.value().abs() + other.rest * self.value().abs();
            return product;
        }
        // Each rest counts as a term of power N. These are the terms of powers 2 N down to N.
        let size = |of: &Self, k: usize| of.terms.0.get(k).map_or(of.rest, |term| term.abs());
        let span = product.span();
        for power in (N..=2 * N).rev() {
            let term: f64 = (power - N..=N).map(|k| size(&self, k) * size(&other, power - k)).sum();
            product.rest = product.rest * span + term;
        }
        if product.rest != 0.0 {
            product.until = span;
        }
        product
    }
}

impl<const N: usize> Div for Series<N> {
    type Output = Self;
    fn div(self, other: Self) -> Self {
        let mut quotient = self * other.recip();
        // One rounding, so that x / x is 1 and stays in the domain of `asin`.
        quotient.terms.0[0] = self.value() / other.value();
        quotient
    }
}

impl<const N: usize> Add<f64> for Series<N> {
    type Output = Self;
    fn add(self, offset: f64) -> Self {
        Self { terms: self.terms + offset, ..self }
    }
}

impl<const N: usize> Sub<f64> for Series<N> {
    type Output = Self;
    fn sub(self, offset: f64) -> Self {
        self + -offset
    }
}

impl<const N: usize> Mul<f64> for Series<N> {
    type Output = Self;
    fn mul(self, factor: f64) -> Self {
        Self { terms: self.terms * factor, rest: self.rest * factor.abs(), ..self }
    }
}

impl<const N: usize> Div<f64> for Series<N> {
    type Output = Self;
    fn div(self, divisor: f64) -> Self {
        Self { terms: self.terms / divisor, rest: self.rest / divisor.abs(), ..self }
            .require(divisor != 0.0, Undefined::Division)
    }
}

impl<const N: usize> Add<Series<N>> for f64 {
    type Output = Series<N>;
    fn add(self, series: Series<N>) -> Series<N> {
        series + self
    }
}

impl<const N: usize> Sub<Series<N>> for f64 {
    type Output = Series<N>;
    fn sub(self, series: Series<N>) -> Series<N> {
        -series + self
    }
}

impl<const N: usize> Mul<Series<N>> for f64 {
    type Output = Series<N>;
    fn mul(self, series: Series<N>) -> Series<N> {
        series * self
    }
}

impl<const N: usize> Div<Series<N>> for f64 {
    type Output = Series<N>;
    fn div(self, series: Series<N>) -> Series<N> {
        Series::constant(self) / series
    }
}

impl<const N: usize> Sum for Series<N> {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::constant(0.0), Add::add)
    }
}
