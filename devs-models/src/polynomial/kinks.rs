//! Functions of a series that switch between smooth branches. A result ends where its branch may.

use core::f64::consts::{FRAC_PI_2, PI};

use super::elementary::whole_power;
use super::series::Undefined;
use super::{Contact, Series, roots};

impl<const N: usize> Series<N> {
    /// The sign just after time 0, which is 0 if every term is, and how long it is sure to last.
    ///
    /// A change of sign that is too near for the clock has already happened.
    fn sign(&self) -> (f64, f64) {
        let ahead = self.terms.shifted(self.resolution);
        let Some(sign) = ahead.0.iter().find(|&&term| term != 0.0).map(|term| term.signum()) else {
            return (0.0, self.until);
        };
        if self.is_constant()
            || (self.until <= self.horizon && self.value().abs() > self.speed() * self.until)
        {
            return (sign, self.until);
        }
        let doubt = self.rest * whole_power(self.resolution, N);
        if !(self.terms.is_finite() && ahead.value().abs() >= doubt) {
            return (sign, 0.0);
        }
        let least = [(self.terms * sign).0, [-self.rest; N]];
        let mut until = self.until;
        roots::each(&least.as_flattened()[..=N], 0.0, &mut |root| {
            if root.contact == Contact::Falling {
                until = until.min(root.time);
            }
        });
        (sign, until)
    }

    /// The absolute value.
    #[must_use]
    pub fn abs(self) -> Self {
        self.max(-self)
    }

    /// The larger of it and a signal or a number.
    #[must_use]
    pub fn max(self, other: impl Into<Self>) -> Self {
        let other = other.into();
        let gap = (self - other)
            .require(!self.value().is_nan() && !other.value().is_nan(), Undefined::NotFinite);
        // An infinite limit is never reached.
        let (sign, until) =
            if gap.value().is_infinite() { (gap.value(), gap.until) } else { gap.sign() };
        let Self { mut terms, rest, .. } = if sign < 0.0 { other } else { self };
        terms.0[0] = self.value().max(other.value());
        Self { terms, rest: if sign == 0.0 { gap.rest } else { rest }, until, ..gap }
    }

    /// The smaller of it and a signal or a number.
    #[must_use]
    pub fn min(self, other: impl Into<Self>) -> Self {
        -(-self).max(-other.into())
    }

    /// The signal held between two limits. Where they cross, `high` counts.
    #[must_use]
    pub fn clamp(self, low: impl Into<Self>, high: impl Into<Self>) -> Self {
        self.max(low).min(high)
    }

    /// The angle of the point (`x`, `self`), from -π to π. The origin is outside the domain.
    #[must_use]
    pub fn atan2(self, x: Self) -> Self {
        let (mut angle, sign_matters) = if self.value().abs() > x.value().abs() {
            (FRAC_PI_2.copysign(self.value()) - (x / self).atan(), false)
        } else {
            ((self / x).atan(), x.value() < 0.0)
        };
        if sign_matters {
            let (sign, until) = self.sign();
            angle = Self { until: angle.until.min(until), ..angle + PI.copysign(sign) };
        }
        angle
    }
}
