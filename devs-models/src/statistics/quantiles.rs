//! Quantiles in bounded memory.

use alloc::vec::Vec;

/// The bits of an `f64` that are dropped. Seven bits of the fraction remain.
const DROPPED: u32 = 45;

/// Any quantile of the observations, to within 0.4 % of its value, whatever their order.
///
/// It counts observations in bins, 128 for each power of two, and keeps only the bins in use. A value
/// that has a bin to itself comes back exactly. NaN is not counted.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Quantiles {
    bins: Vec<Bin>,
}

#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Bin {
    least: f64,
    greatest: f64,
    count: u64,
}

/// A number that is shared by the values of a bin, and sorts as they do.
fn key(value: f64) -> i64 {
    let size = (value.abs().to_bits().div_ceil(1 << DROPPED)).cast_signed();
    if value < 0.0 { -size } else { size }
}

impl Quantiles {
    /// The quantiles of nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds an observation.
    pub fn record(&mut self, value: f64) {
        if value.is_nan() {
            return;
        }
        match self.bins.binary_search_by_key(&key(value), |bin| key(bin.least)) {
            Ok(at) => {
                let bin = &mut self.bins[at];
                (bin.least, bin.greatest) = (bin.least.min(value), bin.greatest.max(value));
                bin.count += 1;
            }
            Err(at) => self.bins.insert(at, Bin { least: value, greatest: value, count: 1 }),
        }
    }

    /// Forgets every observation.
    pub fn reset(&mut self) {
        self.bins.clear();
    }

    /// The number of observations.
    pub fn count(&self) -> u64 {
        self.bins.iter().map(|bin| bin.count).sum()
    }

    /// The least observation that `fraction` of them do not exceed: 0.5 gives the median. There is
    /// none without observations, or for a fraction outside 0 to 1.
    pub fn quantile(&self, fraction: f64) -> Option<f64> {
        let count = (0.0..=1.0).contains(&fraction).then(|| self.count() as f64)?;
        let mut seen = 0;
        let bin = self.bins.iter().find(|bin| {
            seen += bin.count;
            seen as f64 / count >= fraction
        })?;
        Some(bin.least.midpoint(bin.greatest))
    }
}
