//! What a [`Function`](super::Function) computes.

use alloc::sync::Arc;
use core::fmt;

use crate::polynomial::Series;

/// An expression in `K` signals. The result must depend on nothing but them and `self`.
///
/// A type of your own, unlike a closure, can be saved with the block.
///
/// ```
/// use devs_models::continuous::{Formula, Function};
/// use devs_models::polynomial::Series;
///
/// #[derive(Clone, Debug)]
/// struct VanDerPol { mu: f64 }
///
/// impl<const N: usize> Formula<N, 2> for VanDerPol {
///     fn apply(&self, [x, v]: [Series<N>; 2]) -> Series<N> {
///         self.mu * (1.0 - x * x) * v - x
///     }
/// }
///
/// let block: Function<3, 2, VanDerPol> = Function::with_formula(1e-6, VanDerPol { mu: 5.0 })?;
/// # Ok::<(), devs_models::ParameterError>(())
/// ```
pub trait Formula<const N: usize, const K: usize> {
    /// The value of the expression.
    fn apply(&self, inputs: [Series<N>; K]) -> Series<N>;
}

/// The closure given to [`Function::new`](super::Function::new). Clones share it.
#[derive(Clone)]
pub struct Closure<const N: usize, const K: usize>(
    pub(super) Arc<dyn Fn([Series<N>; K]) -> Series<N> + Send + Sync>,
);

impl<const N: usize, const K: usize> Formula<N, K> for Closure<N, K> {
    fn apply(&self, inputs: [Series<N>; K]) -> Series<N> {
        (self.0)(inputs)
    }
}

impl<const N: usize, const K: usize> fmt::Debug for Closure<N, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Closure")
    }
}
