//! Turning samples into events.

use alloc::vec::Vec;

use super::{Trajectory, check};
use crate::ParameterError;
use crate::polynomial::Polynomial;

impl<const N: usize> Trajectory<N> {
    /// A trajectory of few segments that passes within `tolerance` of every `(time, value)` sample.
    ///
    /// Times must increase. Above order 0 the segments join up. After the last sample, the value
    /// is held. The tolerance says nothing about the times between samples.
    pub fn fit(samples: &[(f64, f64)], tolerance: f64) -> Result<Self, ParameterError> {
        check::not_negative("tolerance", tolerance)?;
        Trajectory::<1>::new(samples.iter().map(|&(time, value)| (time, [value])))?;
        let mut pieces = Vec::new();
        let mut rest = samples;
        while let Some(&(start, _)) = rest.first() {
            let count = reach::<N>(rest, tolerance);
            pieces.push((start, interpolate::<N>(&rest[..count])));
            let shared = usize::from(N > 1 && count > 1);
            rest = &rest[count - shared..];
        }
        Self::new(pieces)
    }
}

/// How many of the first samples one polynomial covers, found by doubling and then halving.
fn reach<const N: usize>(samples: &[(f64, f64)], tolerance: f64) -> usize {
    let fits = |count: usize| {
        let polynomial = interpolate::<N>(&samples[..count]);
        let error = |&(time, value): &(f64, f64)| polynomial.at(time - samples[0].0) - value;
        samples[..count].iter().all(|sample| error(sample).abs() <= tolerance)
    };
    let mut good = N.min(2).min(samples.len());
    while 2 * good <= samples.len() && fits(2 * good) {
        good *= 2;
    }
    let mut bad = (2 * good).min(samples.len() + 1);
    while bad - good > 1 {
        let middle = good.midpoint(bad);
        *(if fits(middle) { &mut good } else { &mut bad }) = middle;
    }
    good
}

/// The polynomial through up to `N` samples spread from the first to the last, in Newton's form.
fn interpolate<const N: usize>(samples: &[(f64, f64)]) -> Polynomial<N> {
    let count = N.min(samples.len());
    let (mut sum, mut basis) = (Polynomial::ZERO, Polynomial::constant(1.0));
    for node in 0..count {
        let (time, value) = samples[node * (samples.len() - 1) / (count - 1).max(1)];
        let elapsed = time - samples[0].0;
        sum = sum + basis * ((value - sum.at(elapsed)) / basis.at(elapsed));
        basis = basis * Polynomial::new([-elapsed, 1.0]).resized();
    }
    sum
}
