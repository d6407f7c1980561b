//! The count, mean, variance and extremes of observations.

use super::student;

/// A running summary, by Welford's method. A NaN makes the mean and the variance NaN.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Tally {
    count: u64,
    mean: f64,
    /// The sum of the squared differences from the mean.
    squares: f64,
    extremes: Option<(f64, f64)>,
}

/// A confidence interval for a mean.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Interval {
    /// Its centre.
    pub mean: f64,
    /// The distance from the centre to either end.
    pub half_width: f64,
}

impl Interval {
    /// Whether the value lies between the ends.
    pub fn contains(&self, value: f64) -> bool {
        (value - self.mean).abs() <= self.half_width
    }
}

impl Tally {
    /// A tally of nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds an observation.
    #[inline]
    pub fn record(&mut self, value: f64) {
        self.count += 1;
        let step = value - self.mean;
        self.mean += step / self.count as f64;
        self.squares += step * (value - self.mean);
        if !self.extremes.is_some_and(|(min, max)| (min..=max).contains(&value)) {
            let (min, max) = self.extremes.unwrap_or((value, value));
            self.extremes = Some((min.min(value), max.max(value)));
        }
    }

    /// Forgets every observation.
    pub fn reset(&mut self) {
        *self = Self::new();
    }

    /// The number of observations.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// The mean, if there is an observation.
    pub fn mean(&self) -> Option<f64> {
        (self.count > 0).then_some(self.mean)
    }

    /// The sample variance, which divides by n − 1, if there are two observations.
    pub fn variance(&self) -> Option<f64> {
        (self.count > 1).then(|| self.squares / (self.count - 1) as f64)
    }

    /// The square root of the [variance](Self::variance).
    pub fn standard_deviation(&self) -> Option<f64> {
        self.variance().map(libm::sqrt)
    }

    /// The smallest observation.
    pub fn min(&self) -> Option<f64> {
        self.extremes.map(|(min, _)| min)
    }

    /// The largest observation.
    pub fn max(&self) -> Option<f64> {
        self.extremes.map(|(_, max)| max)
    }

    /// Student's interval for the mean, at a confidence such as 0.95. There is none for fewer than
    /// two observations, or unless the confidence is strictly between 0 and 1.
    ///
    /// The observations must be independent, as the results of replications are. The waiting times
    /// of one run are not.
    pub fn confidence_interval(&self, confidence: f64) -> Option<Interval> {
        let variance = self.variance().filter(|_| confidence > 0.0 && confidence < 1.0)?;
        let error = libm::sqrt(variance / self.count as f64);
        let half_width = student::critical_value(confidence, self.count - 1) * error;
        Some(Interval { mean: self.mean, half_width })
    }
}

impl Extend<f64> for Tally {
    fn extend<I: IntoIterator<Item = f64>>(&mut self, values: I) {
        values.into_iter().for_each(|value| self.record(value));
    }
}

impl FromIterator<f64> for Tally {
    fn from_iter<I: IntoIterator<Item = f64>>(values: I) -> Self {
        let mut tally = Self::new();
        tally.extend(values);
        tally
    }
}
