//! Reads a state at intervals.

use alloc::boxed::Box;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::any::Any;
use core::fmt::{self, Debug};

use crate::model::time::is_finite;
use crate::{Cause, Model, Observed, Outcome, SimError, Simulation, Time, Timestamp};

/// Collects a value from the state `S` at regular times, during [`Simulation::run_sampling`].
///
/// The first sample is at the time when its first run starts. Each is taken after every round at its
/// time. Sampling needs no observer, so the rounds in between run at full speed.
///
/// ```
/// use devs_runtime::observe::Sampler;
/// use devs_runtime::prelude::*;
///
/// #[atomic]
/// struct Counter(u32);
/// impl Atomic for Counter {
///     fn time_advance(&self) -> f64 { 2.0 }
///     fn internal(&mut self, _: &mut Context) { self.0 += 1 }
/// }
/// coupled! { struct Top { counter: Counter } }
///
/// let mut sampler = Sampler::new("counter", 3.0, |counter: &Counter| counter.0);
/// Simulation::new(Top { counter: Counter(0) })?.run_sampling(7.0, &mut sampler)?;
/// assert_eq!(sampler.values(), [(0.0, 0), (3.0, 1), (6.0, 3)]);
/// # Ok::<(), SimError>(())
/// ```
pub struct Sampler<S, V, T = f64> {
    path: String,
    interval: T,
    read: Box<dyn FnMut(&S) -> V + Send>,
    values: Vec<(T, V)>,
}

impl<S: Any, V, T: Time> Sampler<S, V, T> {
    /// Applies `read` to the model or component at `path`, once in each `interval`. For several
    /// values, read a tuple from a model that holds them all. The root's path is empty.
    pub fn new(path: &str, interval: T, read: impl FnMut(&S) -> V + Send + 'static) -> Self {
        Self { path: path.into(), interval, read: Box::new(read), values: Vec::new() }
    }

    /// The samples so far, each with its time.
    pub fn values(&self) -> &[(T, V)] {
        &self.values
    }

    /// Gives up the samples.
    pub fn into_values(self) -> Vec<(T, V)> {
        self.values
    }

    /// The time of the next sample, unless that is past the range of `T`.
    fn next_time(&self, now: T) -> Result<Option<T>, String> {
        let interval = self.interval;
        if !(is_finite(interval) && interval > T::ZERO) {
            return Err(format!("the interval is {interval}; it must be positive and finite"));
        }
        let (Some(&(first, _)), Some(&(last, _))) = (self.values.first(), self.values.last())
        else {
            return Ok(Some(now));
        };
        let time = match interval.into() {
            // A sum of floats would drift.
            Timestamp::Float(interval) => first + T::from_f64(interval * self.values.len() as f64),
            Timestamp::Ticks(_) => last + interval,
        };
        if !is_finite(time) {
            Ok(None)
        } else if time <= last {
            Err(format!("the interval {interval} is too small to move the clock"))
        } else if time < now {
            Err(format!("the sample at {time} has been missed by a run without this sampler"))
        } else {
            Ok(Some(time))
        }
    }

    fn run<M: Model<Time = T> + 'static, R>(
        &mut self,
        runner: &mut R,
        end: T,
        simulation: fn(&R) -> &Simulation<M>,
        run_until: fn(&mut R, T) -> Result<Outcome, SimError>,
    ) -> Result<Outcome, SimError> {
        loop {
            let now = simulation(runner).now();
            let refusal = |problem| {
                SimError::new(
                    &*self.path,
                    now,
                    Cause::Observer(format!("cannot sample: {problem}")),
                )
            };
            let Some(time) = self.next_time(now).map_err(refusal)?.filter(|&time| time <= end)
            else {
                break;
            };
            if run_until(runner, time)? == Outcome::Stopped {
                return Ok(Outcome::Stopped);
            }
            let simulation = simulation(runner);
            self.values.push((time, (self.read)(simulation.state(&self.path)?)));
            if end == T::INFINITY && simulation.next_event_time().is_none() {
                break;
            }
        }
        run_until(runner, end)
    }
}

impl<S, V: Debug, T: Debug> Debug for Sampler<S, V, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { path, interval, values, .. } = self;
        f.debug_struct("Sampler")
            .field("path", path)
            .field("interval", interval)
            .field("values", values)
            .finish_non_exhaustive()
    }
}

impl<M: Model + 'static> Simulation<M> {
    /// As [`run_until`](Self::run_until), and takes the samples that are due up to and including `end`.
    ///
    /// If `end` is infinite, it ends with the first sample after which nothing is left to happen.
    ///
    /// # Errors
    ///
    /// Also if the sampler's path or type is wrong, if its interval is not positive and finite, or
    /// if another run has passed its next sample. The simulation then stays usable.
    pub fn run_sampling<S: Any, V>(
        &mut self,
        end: M::Time,
        sampler: &mut Sampler<S, V, M::Time>,
    ) -> Result<Outcome, SimError> {
        sampler.run(self, end, |simulation| simulation, Self::run_until)
    }
}

impl<M: Model + 'static> Observed<'_, M> {
    /// As [`Simulation::run_sampling`].
    ///
    /// # Errors
    ///
    /// As there, and as [`run_until`](Self::run_until).
    pub fn run_sampling<S: Any, V>(
        &mut self,
        end: M::Time,
        sampler: &mut Sampler<S, V, M::Time>,
    ) -> Result<Outcome, SimError> {
        sampler.run::<M, _>(self, end, |observed| observed, Self::run_until)
    }
}
