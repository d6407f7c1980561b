//! The polynomial events of G-DEVS (Zacharewicz 2018).

mod arithmetic;
mod elementary;
mod functions;
mod kinks;
pub(crate) mod roots;
mod series;

pub use roots::{Contact, Root};
pub use series::Series;
pub(crate) use series::Undefined;

/// A polynomial in the time since an event, with `N` coefficients: an event of order `N - 1`.
///
/// `Polynomial<1>` is a constant, as in plain DEVS, and `Polynomial<2>` is a value and a slope.
///
/// ```
/// use devs_models::polynomial::{Contact, Polynomial};
///
/// let height = Polynomial::new([20.0, 0.0, -5.0]); // 20 - 5 t²
/// assert_eq!(height.shifted(1.0), Polynomial::new([15.0, -10.0, -5.0]));
/// let impact = height.first(Contact::Falling, 0.0).unwrap();
/// assert!((impact - 2.0).abs() < 1e-15);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Polynomial<const N: usize>([f64; N]);

impl<const N: usize> Polynomial<N> {
    /// Zero at all times.
    pub const ZERO: Self = Self::constant(0.0);

    /// The polynomial with these coefficients, the constant term first.
    pub const fn new(coefficients: [f64; N]) -> Self {
        const { assert!(N > 0, "a polynomial needs a coefficient: order 0 is `Polynomial<1>`") };
        Self(coefficients)
    }

    /// The same value at all times.
    pub const fn constant(value: f64) -> Self {
        let mut coefficients = [0.0; N];
        coefficients[0] = value;
        Self::new(coefficients)
    }

    /// The coefficients, the constant term first.
    pub const fn coefficients(&self) -> &[f64; N] {
        &self.0
    }

    /// The value at the event.
    pub const fn value(&self) -> f64 {
        self.0[0]
    }

    /// The value `elapsed` after the event.
    pub fn at(&self, elapsed: f64) -> f64 {
        self.0.iter().rev().fold(0.0, |sum, coefficient| sum * elapsed + coefficient)
    }

    /// The same curve, as an event `elapsed` later: `p.shifted(e).at(t)` is `p.at(e + t)`.
    #[must_use]
    pub fn shifted(mut self, elapsed: f64) -> Self {
        shift(&mut self.0, elapsed);
        self
    }

    /// The rate of change. Its last coefficient is zero.
    #[must_use]
    pub fn derivative(self) -> Self {
        Self(core::array::from_fn(|k| self.0.get(k + 1).map_or(0.0, |c| c * (k + 1) as f64)))
    }

    /// An event of another order: higher terms are dropped, or added as zeros.
    pub fn resized<const M: usize>(self) -> Polynomial<M> {
        Polynomial::new(core::array::from_fn(|k| self.0.get(k).copied().unwrap_or(0.0)))
    }

    /// Whether no coefficient is infinite or NaN.
    pub fn is_finite(&self) -> bool {
        self.0.iter().all(|coefficient| coefficient.is_finite())
    }

    pub(crate) fn is_constant(&self) -> bool {
        self.0[1..].iter().all(|&coefficient| coefficient == 0.0)
    }

    /// Each time from 0 onwards at which the curve meets `level`, in order.
    ///
    /// A repeated root comes once, as do roots that rounding cannot tell apart. A constant has no
    /// roots, and neither has a polynomial that is not finite.
    pub fn roots(&self, level: f64) -> impl Iterator<Item = Root> + use<N> {
        let mut found = [None; N];
        let mut slots = found.iter_mut();
        roots::each(&self.0, level, &mut |root| {
            if let Some(slot) = slots.next() {
                *slot = Some(root);
            }
        });
        found.into_iter().flatten()
    }

    /// The first time from 0 onwards at which the curve meets `level` in the given way.
    pub fn first(&self, contact: Contact, level: f64) -> Option<f64> {
        self.roots(level).find(|root| root.contact == contact).map(|root| root.time)
    }

    /// The first time from 0 onwards at which the curve rises or falls through `level`.
    pub fn first_crossing(&self, level: f64) -> Option<f64> {
        self.roots(level).find(|root| root.contact != Contact::Touching).map(|root| root.time)
    }
}

/// Moves the origin of a polynomial `elapsed` later, by repeated synthetic division.
pub(crate) fn shift(coefficients: &mut [f64], elapsed: f64) {
    for done in 1..coefficients.len() {
        for k in (done..coefficients.len()).rev() {
            coefficients[k - 1] += coefficients[k] * elapsed;
        }
    }
}

impl<const N: usize> Default for Polynomial<N> {
    fn default() -> Self {
        Self::ZERO
    }
}

impl<const N: usize> From<[f64; N]> for Polynomial<N> {
    fn from(coefficients: [f64; N]) -> Self {
        Self::new(coefficients)
    }
}

#[cfg(feature = "serde")]
impl<const N: usize> serde::Serialize for Polynomial<N> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(&self.0)
    }
}

#[cfg(feature = "serde")]
impl<'de, const N: usize> serde::Deserialize<'de> for Polynomial<N> {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let list = alloc::vec::Vec::<f64>::deserialize(deserializer)?;
        list.as_slice().try_into().map(Self::new).map_err(|_| {
            serde::de::Error::custom(format_args!(
                "expected {N} coefficients, found {}",
                list.len()
            ))
        })
    }
}
