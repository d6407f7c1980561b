//! Functions of a polynomial: the first `N` Taylor coefficients of the result.

use super::{Polynomial, Series};

/// Defines methods by those of [`Series`] with the same names.
macro_rules! through_series {
    ($($(#[$doc:meta])* $name:ident($($argument:ident: $type:ty),*);)*) => {$(
        $(#[$doc])*
        #[must_use]
        pub fn $name(self $(, $argument: $type)*) -> Self {
            Self::of(self.series().$name($($argument),*))
        }
    )*};
}

/// These keep the first `N` Taylor coefficients. Outside a function's domain all are NaN, and where
/// it has a value but no slope, as `sqrt` has at 0, the later ones are not finite.
impl<const N: usize> Polynomial<N> {
    fn series(self) -> Series<N> {
        Series::new(self, 0.0, 0.0)
    }

    fn of(series: Series<N>) -> Self {
        if series.undefined.is_some() { Self([f64::NAN; N]) } else { series.terms }
    }

    /// The quotient of two polynomials. The operator `/` takes a number on one side.
    #[must_use]
    pub fn divided_by(self, divisor: Self) -> Self {
        Self::of(self.series() / divisor.series())
    }

    /// A power whose exponent is a polynomial. The base must be above zero.
    #[must_use]
    pub fn pow(self, exponent: Self) -> Self {
        Self::of(self.series().pow(exponent.series()))
    }

    /// The angle of the point (`x`, `self`), from -π to π.
    #[must_use]
    pub fn atan2(self, x: Self) -> Self {
        Self::of(self.series().atan2(x.series()))
    }

    /// Whichever is larger just after the event.
    #[must_use]
    pub fn max(self, other: Self) -> Self {
        Self::of(self.series().max(other.series()))
    }

    /// Whichever is smaller just after the event.
    #[must_use]
    pub fn min(self, other: Self) -> Self {
        Self::of(self.series().min(other.series()))
    }

    through_series! {
        /// It or its negative, whichever is larger just after the event.
        abs();
        /// One over it.
        recip();
        /// A whole power.
        powi(exponent: i32);
        /// A power.
        powf(exponent: f64);
        /// The square root.
        sqrt();
        /// The cube root.
        cbrt();
        /// The exponential.
        exp();
        /// The natural logarithm.
        ln();
        /// The logarithm to base 2.
        log2();
        /// The logarithm to base 10.
        log10();
        /// The sine of an angle in radians.
        sin();
        /// The cosine of an angle in radians.
        cos();
        /// The tangent of an angle in radians.
        tan();
        /// The inverse sine.
        asin();
        /// The inverse cosine.
        acos();
        /// The inverse tangent.
        atan();
        /// The hyperbolic sine.
        sinh();
        /// The hyperbolic cosine.
        cosh();
        /// The hyperbolic tangent.
        tanh();
    }
}
