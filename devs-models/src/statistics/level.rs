//! Averages over time.

use devs_runtime::Time;

/// A value that holds between changes, such as the length of a queue, and its average over time.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Level<T = f64> {
    value: f64,
    /// When measuring starts.
    from: T,
    /// The time up to which `area` and `extremes` are known.
    until: T,
    area: f64,
    extremes: Option<(f64, f64)>,
}

impl<T: Time> Level<T> {
    /// A level of `value`, measured from the time `from`.
    pub fn new(from: T, value: f64) -> Self {
        Self { value, from, until: from, area: 0.0, extremes: None }
    }

    /// Changes the value. A change before measuring starts sets the value that it starts with.
    #[inline]
    pub fn set(&mut self, now: T, value: f64) {
        if now > self.until {
            self.area += self.value * (now - self.until).to_f64();
            if !self.extremes.is_some_and(|(min, max)| (min..=max).contains(&self.value)) {
                self.extremes = Some((self.min(), self.max()));
            }
            self.until = now;
        }
        self.value = value;
    }

    /// Changes the value to the length of a collection.
    #[inline]
    pub(crate) fn set_length(&mut self, now: T, length: usize) {
        // A length fits a signed number, which converts in one instruction.
        self.set(now, length.cast_signed() as f64);
    }

    /// Keeps the value, forgets its past, and measures from `from`, which may lie ahead.
    pub fn reset(&mut self, from: T) {
        *self = Self::new(from, self.value);
    }

    /// Whether it has measured nothing from `now` on.
    pub(crate) fn ends_by(&self, now: T) -> bool {
        self.until <= now
    }

    /// The present value.
    pub fn value(&self) -> f64 {
        self.value
    }

    /// The average up to `now`. There is none until some time has been measured, nor for a time
    /// that is infinite or before the last change.
    pub fn mean(&self, now: T) -> Option<f64> {
        (now > self.from && now >= self.until && now < T::INFINITY).then(|| {
            (self.area + self.value * (now - self.until).to_f64()) / (now - self.from).to_f64()
        })
    }

    /// The least of the present value and those that lasted for some measured time.
    pub fn min(&self) -> f64 {
        self.extremes.map_or(self.value, |(min, _)| min.min(self.value))
    }

    /// The greatest of the present value and those that lasted for some measured time.
    pub fn max(&self) -> f64 {
        self.extremes.map_or(self.value, |(_, max)| max.max(self.value))
    }
}
