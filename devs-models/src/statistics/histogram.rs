//! Counts in bins of equal width.

use alloc::vec::Vec;
use core::ops::Range;

use crate::ParameterError;

/// Counts of observations in equal bins. A bin includes its lower edge and not its upper.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Histogram {
    /// Each bin's upper edge and count.
    bins: Vec<(f64, u64)>,
    start: f64,
    below: u64,
    above: u64,
}

impl Histogram {
    /// Refuses a range that is empty or not finite, and no bins or more than a million.
    pub fn new(range: Range<f64>, bins: usize) -> Result<Self, ParameterError> {
        if !(1..=1_000_000).contains(&bins) {
            return Err(ParameterError::new("bins", bins, "from 1 to a million"));
        }
        let width = range.end - range.start;
        if range.is_empty() || !(width * bins as f64).is_finite() {
            let range = format_args!("{range:?}");
            return Err(ParameterError::new("range", range, "finite and not empty"));
        }
        let edges = (1..bins).map(|bin| range.start + width * bin as f64 / bins as f64);
        let bins = edges.chain([range.end]).map(|edge| (edge, 0)).collect();
        Ok(Self { bins, start: range.start, below: 0, above: 0 })
    }

    /// Adds an observation. NaN counts as above the range.
    pub fn record(&mut self, value: f64) {
        let at = self.bins.partition_point(|&(edge, _)| edge <= value || value.is_nan());
        match self.bins.get_mut(at) {
            _ if value < self.start => self.below += 1,
            Some((_, count)) => *count += 1,
            None => self.above += 1,
        }
    }

    /// Forgets every observation, and keeps the bins.
    pub fn reset(&mut self) {
        self.bins.iter_mut().for_each(|(_, count)| *count = 0);
        (self.below, self.above) = (0, 0);
    }

    /// Each bin's range and count.
    pub fn bins(&self) -> impl Iterator<Item = (Range<f64>, u64)> {
        self.bins.iter().scan(self.start, |start, &(end, count)| {
            Some((core::mem::replace(start, end)..end, count))
        })
    }

    /// The number of observations below the range.
    pub fn below(&self) -> u64 {
        self.below
    }

    /// The number of observations at the end of the range or above it.
    pub fn above(&self) -> u64 {
        self.above
    }
}
