//! Arithmetic on polynomials that share an origin.

use core::array::from_fn;
use core::iter::Sum;
use core::ops::{Add, Div, Mul, Neg, Sub};

use super::Polynomial;

impl<const N: usize> Add for Polynomial<N> {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self(from_fn(|k| self.0[k] + other.0[k]))
    }
}

impl<const N: usize> Sub for Polynomial<N> {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self(from_fn(|k| self.0[k] - other.0[k]))
    }
}

impl<const N: usize> Neg for Polynomial<N> {
    type Output = Self;
    fn neg(self) -> Self {
        Self(self.0.map(Neg::neg))
    }
}

/// Keeps the first `N` terms. For the whole product, [resize](Polynomial::resized) the factors.
impl<const N: usize> Mul for Polynomial<N> {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        Self(from_fn(|k| (0..=k).map(|i| self.0[i] * other.0[k - i]).sum()))
    }
}

impl<const N: usize> Add<f64> for Polynomial<N> {
    type Output = Self;
    fn add(self, offset: f64) -> Self {
        self + Self::constant(offset)
    }
}

impl<const N: usize> Sub<f64> for Polynomial<N> {
    type Output = Self;
    fn sub(self, offset: f64) -> Self {
        self - Self::constant(offset)
    }
}

impl<const N: usize> Mul<f64> for Polynomial<N> {
    type Output = Self;
    fn mul(self, factor: f64) -> Self {
        Self(self.0.map(|coefficient| coefficient * factor))
    }
}

// The only `Div` of a polynomial: with a second, `p / count.into()` could not infer its type.
impl<const N: usize> Div<f64> for Polynomial<N> {
    type Output = Self;
    fn div(self, divisor: f64) -> Self {
        Self(self.0.map(|coefficient| coefficient / divisor))
    }
}

impl<const N: usize> Add<Polynomial<N>> for f64 {
    type Output = Polynomial<N>;
    fn add(self, polynomial: Polynomial<N>) -> Polynomial<N> {
        polynomial + self
    }
}

impl<const N: usize> Sub<Polynomial<N>> for f64 {
    type Output = Polynomial<N>;
    fn sub(self, polynomial: Polynomial<N>) -> Polynomial<N> {
        -polynomial + self
    }
}

impl<const N: usize> Mul<Polynomial<N>> for f64 {
    type Output = Polynomial<N>;
    fn mul(self, polynomial: Polynomial<N>) -> Polynomial<N> {
        polynomial * self
    }
}

impl<const N: usize> Div<Polynomial<N>> for f64 {
    type Output = Polynomial<N>;
    fn div(self, polynomial: Polynomial<N>) -> Polynomial<N> {
        Polynomial::constant(self).divided_by(polynomial)
    }
}

impl<const N: usize> Sum for Polynomial<N> {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::ZERO, Add::add)
    }
}
