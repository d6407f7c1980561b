//! Piecewise-polynomial functions of time.

use alloc::{format, vec::Vec};

use devs_runtime::Setup;

use crate::polynomial::Polynomial;
use crate::{ParameterError, check, restart};

/// An event with its time.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Segment<const N: usize> {
    /// The time of the event.
    pub start: f64,
    /// The signal, in the time since `start`.
    pub polynomial: Polynomial<N>,
}

impl<const N: usize> Segment<N> {
    /// The signal as an event at `time`.
    pub fn event_at(&self, time: f64) -> Polynomial<N> {
        self.polynomial.shifted(time - self.start)
    }

    /// The value at `time`.
    pub fn at(&self, time: f64) -> f64 {
        self.polynomial.at(time - self.start)
    }

    /// Refuses a start before the event, unless the signal is the same at all times.
    pub(super) fn check_start(&self, setup: &Setup<'_>) {
        if self.polynomial != Polynomial::constant(self.polynomial.value()) {
            restart::not_before(setup, self.start);
        }
    }

    /// Takes up the last of `events`, and says whether there was one.
    pub(super) fn follow(&mut self, start: f64, events: &[Polynomial<N>]) -> bool {
        if let Some(&polynomial) = events.last() {
            *self = Self { start, polynomial };
        }
        !events.is_empty()
    }
}

/// A signal made of segments. Each holds from its start until the next, and the last for ever.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Trajectory<const N: usize> {
    segments: Vec<Segment<N>>,
}

impl<const N: usize> Trajectory<N> {
    /// A trajectory from start times, which must increase, and finite coefficients.
    pub fn new(
        pieces: impl IntoIterator<Item = (f64, impl Into<Polynomial<N>>)>,
    ) -> Result<Self, ParameterError> {
        let mut segments = Vec::<Segment<N>>::new();
        for (index, (start, polynomial)) in pieces.into_iter().enumerate() {
            let polynomial = polynomial.into();
            if !start.is_finite() || segments.last().is_some_and(|last| start <= last.start) {
                let value = format!("{start} at index {index}");
                return Err(ParameterError::new("time", value, "finite and after the one before"));
            }
            if !polynomial.is_finite() {
                let value = format!("{:?} at index {index}", polynomial.coefficients());
                return Err(ParameterError::new("value", value, "finite"));
            }
            segments.push(Segment { start, polynomial });
        }
        Ok(Self { segments })
    }

    /// The same finite value at all times.
    pub(super) fn constant(value: f64) -> Result<Self, ParameterError> {
        let event = Polynomial::constant(check::finite("value", value)?);
        // Any start time is then within the segment, and the time since its start is finite.
        Self::new([(f64::MIN / 2.0, event)])
    }

    /// The segments, in order of time.
    pub fn segments(&self) -> &[Segment<N>] {
        &self.segments
    }

    /// The value at `time`, or `None` before the first segment. At a jump, it is the new value.
    pub fn at(&self, time: f64) -> Option<f64> {
        self.split(time).0.last().map(|segment| segment.at(time))
    }

    /// Points to draw, up to the time `end`: both ends of each segment, and about `detail` more.
    pub fn points(&self, end: f64, detail: usize) -> Vec<(f64, f64)> {
        let shown = self.split(end).0;
        let stops = shown.iter().skip(1).map(|next| next.start).chain([end]);
        let mut points = Vec::new();
        for (segment, stop) in shown.iter().zip(stops) {
            let length = stop - segment.start;
            let steps = (length / (end - shown[0].start) * detail as f64) as usize + 1;
            let inner = (0..steps).map(|k| segment.start + length * k as f64 / steps as f64);
            points.extend(inner.chain([stop]).map(|time| (time, segment.at(time))));
        }
        points
    }

    /// The segments that have started by `time`, and the rest.
    pub(super) fn split(&self, time: f64) -> (&[Segment<N>], &[Segment<N>]) {
        self.segments.split_at(self.segments.partition_point(|segment| segment.start <= time))
    }

    /// Adds a segment in place of any that start at its time or later.
    pub(super) fn record(&mut self, segment: Segment<N>) {
        while self.segments.pop_if(|last| last.start >= segment.start).is_some() {}
        self.segments.push(segment);
    }
}
