//! Smooth functions of a series.
//!
//! Each gives its Taylor coefficients at the present value, and a bound on the next coefficient over
//! all the values that the argument can reach. Lagrange's remainder then bounds what is dropped.

use core::array::from_fn;
use core::f64::consts::{FRAC_PI_2, LN_2, LN_10};

use super::series::Undefined;
use super::{Polynomial, Series};

/// A pole that is this many times the clock's resolution ahead has been reached.
const POLE_MARGIN: f64 = 16.0;

impl<const N: usize> Series<N> {
    /// The function with the coefficients `taylor`, in the change of the argument over `scale`.
    ///
    /// The result ends before that change passes `room`. Given how far it does reach, `next` bounds
    /// the coefficient of power `N`.
    fn compose(self, taylor: [f64; N], scale: f64, room: f64, next: impl Fn(f64) -> f64) -> Self {
        let checked =
            self.require(self.value().is_finite() && taylor[0].is_finite(), Undefined::NotFinite);
        let mut result = Self { terms: Polynomial::constant(taylor[0]), rest: 0.0, ..checked };
        if self.is_constant() {
            return result;
        }
        let mut change = Self { terms: self.terms / scale, rest: self.rest / scale.abs(), ..self };
        change.terms.0[0] = 0.0;
        let allowed = room / change.speed();
        change.until = if allowed > 0.0 { self.span().min(allowed) } else { 0.0 };
        let speed = change.speed();
        let sum = taylor[1..].iter().rev().fold(Self::constant(0.0), |sum, &c| (sum + c) * change);
        result.terms.0[1..].copy_from_slice(&sum.terms.0[1..]);
        result.rest = sum.rest + next(speed * change.until) * whole_power(speed, N);
        result.until = change.until;
        result
    }

    /// Whether it is zero, or about to be as far as the clock can tell.
    fn reaches_zero(&self) -> bool {
        let (now, soon) = (self.value(), self.terms.at(POLE_MARGIN * self.resolution));
        let slope = self.terms.0.get(1).map_or(0.0, |slope| slope * now.signum());
        now == 0.0
            || now.abs() <= -slope * POLE_MARGIN * self.resolution
            || (self.terms.is_finite() && slope <= 0.0 && soon * now.signum() < 0.0)
    }

    /// The binomial series of a power, whose present value is given.
    fn power(self, exponent: f64, value: f64) -> Self {
        let mut term = value;
        let taylor = from_fn(|k| {
            let next = term * (exponent - k as f64) / (k + 1) as f64;
            core::mem::replace(&mut term, next)
        });
        let excess = exponent - N as f64;
        self.compose(taylor, self.value(), 0.5, |reach| {
            term.abs() * libm::pow(1.0 + reach.copysign(excess), excess)
        })
    }

    /// One over it. Zero is outside the domain.
    #[must_use]
    pub fn recip(self) -> Self {
        self.require(!self.reaches_zero(), Undefined::Division).power(-1.0, 1.0 / self.value())
    }

    /// A whole power. With a negative exponent, zero is outside the domain.
    #[must_use]
    pub fn powi(self, exponent: i32) -> Self {
        let base = if exponent < 0 { self.recip() } else { self };
        let count = exponent.unsigned_abs();
        let Some(top) = count.checked_ilog2() else {
            return Self { terms: Polynomial::constant(1.0), rest: 0.0, ..self };
        };
        (0..top).rev().fold(base, |power, bit| {
            if count >> bit & 1 == 1 { power * power * base } else { power * power }
        })
    }

    /// A power. Unless the exponent is whole, negative values are outside the domain.
    #[must_use]
    pub fn powf(self, exponent: f64) -> Self {
        if f64::from(exponent as i32) == exponent {
            return self.powi(exponent as i32);
        }
        self.require(self.value() >= 0.0, Undefined::Root)
            .require(exponent > 0.0 || !self.reaches_zero(), Undefined::Division)
            .power(exponent, libm::pow(self.value(), exponent))
    }

    /// A power whose exponent is a signal. The base must be above zero.
    #[must_use]
    pub fn pow(self, exponent: Self) -> Self {
        (self.ln() * exponent).exp()
    }

    /// The square root. Negative values are outside the domain.
    #[must_use]
    pub fn sqrt(self) -> Self {
        self.require(self.value() >= 0.0, Undefined::Root).power(0.5, libm::sqrt(self.value()))
    }

    /// The cube root.
    #[must_use]
    pub fn cbrt(self) -> Self {
        self.power(1.0 / 3.0, libm::cbrt(self.value()))
    }

    /// The exponential.
    #[must_use]
    pub fn exp(self) -> Self {
        let value = libm::exp(self.value());
        self.compose(from_fn(|k| value / factorial(k)), 1.0, f64::INFINITY, |reach| {
            libm::exp(self.value() + reach) / factorial(N)
        })
    }

    /// The natural logarithm. The value must be above zero.
    #[must_use]
    pub fn ln(self) -> Self {
        let taylor = from_fn(|k| match k {
            0 => libm::log(self.value()),
            _ => -whole_power(-1.0, k) / k as f64,
        });
        self.require(self.value() > 0.0 && !self.reaches_zero(), Undefined::Logarithm).compose(
            taylor,
            self.value(),
            0.5,
            |reach| 1.0 / (N as f64 * whole_power(1.0 - reach, N)),
        )
    }

    /// The logarithm to base 2. The value must be above zero.
    #[must_use]
    pub fn log2(self) -> Self {
        self.ln() / LN_2
    }

    /// The logarithm to base 10. The value must be above zero.
    #[must_use]
    pub fn log10(self) -> Self {
        self.ln() / LN_10
    }

    /// A function whose second derivative is its negative, from its value and its slope.
    fn wave(self, value: f64, slope: f64) -> Self {
        let taylor = from_fn(|k| [value, slope, -value, -slope][k % 4] / factorial(k));
        let next = [value, slope][N % 2].abs();
        self.compose(taylor, 1.0, f64::INFINITY, |reach| (next + reach).min(1.0) / factorial(N))
    }

    /// The sine of an angle in radians.
    #[must_use]
    pub fn sin(self) -> Self {
        let (sin, cos) = libm::sincos(self.value());
        self.wave(sin, cos)
    }

    /// The cosine of an angle in radians.
    #[must_use]
    pub fn cos(self) -> Self {
        let (sin, cos) = libm::sincos(self.value());
        self.wave(cos, -sin)
    }

    /// The tangent of an angle in radians. Its poles are outside the domain.
    #[must_use]
    pub fn tan(self) -> Self {
        let cos = self.cos();
        self.sin().require(!cos.reaches_zero(), Undefined::Tangent) / cos
    }

    /// The inverse sine. The value must be from -1 to 1.
    #[must_use]
    pub fn asin(self) -> Self {
        let x = self.value();
        let square = (1.0 - x) * (1.0 + x);
        // From (1 - x²) y'' = x y'.
        let taylor = recur(libm::asin(x), 1.0 / libm::sqrt(square), |k, before, last| {
            (x * (k + 1.0) * (2.0 * k + 1.0) * last + k * k * before)
                / (square * (k + 1.0) * (k + 2.0))
        });
        let room = 1.0 - x.abs();
        self.require(room >= 0.0, Undefined::Arcsine).compose(taylor, 1.0, room / 2.0, |reach| {
            let gap = room - reach;
            1.0 / (N as f64 * libm::sqrt(gap * (2.0 - gap)) * whole_power(gap, N - 1))
        })
    }

    /// The inverse cosine. The value must be from -1 to 1.
    #[must_use]
    pub fn acos(self) -> Self {
        let mut angle = FRAC_PI_2 - self.asin();
        angle.terms.0[0] = libm::acos(self.value());
        angle
    }

    /// The inverse tangent.
    #[must_use]
    pub fn atan(self) -> Self {
        let x = self.value();
        let square = 1.0 + x * x;
        // From (1 + x²) y'' = -2 x y'.
        let taylor = recur(libm::atan(x), 1.0 / square, |k, before, last| {
            -(2.0 * x * (k + 1.0) * last + k * before) / (square * (k + 2.0))
        });
        self.compose(taylor, 1.0, f64::INFINITY, |reach| {
            1.0 / (N as f64 * whole_power(libm::hypot(1.0, (x.abs() - reach).max(0.0)), N))
        })
    }

    /// The hyperbolic sine.
    #[must_use]
    pub fn sinh(self) -> Self {
        self.hyperbolic(libm::sinh(self.value()), libm::cosh(self.value()))
    }

    /// The hyperbolic cosine.
    #[must_use]
    pub fn cosh(self) -> Self {
        self.hyperbolic(libm::cosh(self.value()), libm::sinh(self.value()))
    }

    /// A function that is its own second derivative, from its value and its slope.
    fn hyperbolic(self, value: f64, slope: f64) -> Self {
        let taylor = from_fn(|k| [value, slope][k % 2] / factorial(k));
        self.compose(taylor, 1.0, f64::INFINITY, |reach| {
            libm::cosh(self.value().abs() + reach) / factorial(N)
        })
    }

    /// The hyperbolic tangent.
    #[must_use]
    pub fn tanh(self) -> Self {
        let slope = |x: f64| whole_power(1.0 / libm::cosh(x), 2);
        // From y' = 1 - y². No later coefficient is larger than the slope.
        let mut taylor = [libm::tanh(self.value()); N];
        for k in 1..N {
            let square: f64 = (0..k).map(|i| taylor[i] * taylor[k - 1 - i]).sum();
            taylor[k] = if k == 1 { slope(self.value()) } else { -square / k as f64 };
        }
        self.compose(taylor, 1.0, f64::INFINITY, |reach| {
            slope((self.value().abs() - reach).max(0.0))
        })
    }
}

/// Coefficients from the first two, and a rule that gives number k + 2 from k and the two before it.
fn recur<const N: usize>(value: f64, slope: f64, rule: impl Fn(f64, f64, f64) -> f64) -> [f64; N] {
    let mut pair = (value, slope);
    from_fn(|k| {
        let (before, last) = pair;
        pair = (last, rule(k as f64, before, last));
        before
    })
}

pub(super) fn whole_power(base: f64, exponent: usize) -> f64 {
    (0..exponent).fold(1.0, |power, _| power * base)
}

fn factorial(count: usize) -> f64 {
    (2..=count).fold(1.0, |product, k| product * k as f64)
}
