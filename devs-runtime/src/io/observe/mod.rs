//! Watching a run: its rounds, transitions, proposals and messages.
//!
//! [`Simulation::observe`](crate::Simulation::observe) lends a simulation to an [`Observer`]. Runs
//! that are not observed use other code, which pays nothing for this.
//!
//! ```
//! use devs_runtime::observe::{Observer, Probe};
//! use devs_runtime::prelude::*;
//!
//! #[atomic(outputs(count: u32))]
//! struct Counter(u32);
//! impl Atomic for Counter {
//!     fn time_advance(&self) -> f64 { 2.0 }
//!     fn output(&self, _: &Context, out: &mut Self::Output) { out.count.push(self.0) }
//!     fn internal(&mut self, _: &mut Context) { self.0 += 1 }
//! }
//! coupled! { struct Top { counter: Counter } }
//!
//! let mut probe = Probe::<u32>::output("counter.count");
//! Simulation::new(Top { counter: Counter(7) })?.observe(&mut probe).run_until(5.0)?;
//! assert_eq!(probe.values(), [(2.0, 7), (4.0, 8)]);
//! # Ok::<(), SimError>(())
//! ```

mod event;
mod moment;
mod narrow;
pub(crate) mod observed;
mod port;
mod probe;
#[cfg(feature = "std")]
mod report;
mod sampler;
mod tap;
mod value;
mod watcher;
#[cfg(feature = "std")]
mod write;

use alloc::boxed::Box;
use alloc::vec::Vec;

pub use event::{Event, EventKind};
pub use moment::Moment;
pub use narrow::{Narrowed, Pattern};
pub use probe::Probe;
#[cfg(feature = "std")]
pub use report::Report;
pub use sampler::Sampler;
pub(crate) use value::Formats;
pub use value::Value;
pub(crate) use watcher::Watcher;
#[cfg(feature = "tracing")]
pub use write::Tracer;
#[cfg(feature = "std")]
pub use write::{CsvWriter, JsonLinesWriter, TextWriter, VcdWriter, push_csv_cell};

use crate::Timestamp;
pub use crate::engine::note::StructureChange;
use crate::structure::Structure;
use tap::Taps;

/// Why an observer could not go on. It ends the run.
pub type ObserverError = Box<dyn core::error::Error + Send + Sync>;

/// Is told what happens in a run.
///
/// The events of a round are given once the round is over, in the order in which they happened: the
/// round itself, each message at every port that it crosses, and then the transitions.
///
/// A closure that takes an [`Event`] is an observer, and so is a pair of observers.
pub trait Observer {
    /// Called for each event.
    ///
    /// # Errors
    ///
    /// An error here is an error of the run.
    fn observe(&mut self, event: &Event<'_>) -> Result<(), ObserverError>;

    /// Called before each run or step. `structure` describes the model, at some cost, if it is called.
    ///
    /// # Errors
    ///
    /// As [`observe`](Self::observe).
    fn begin(
        &mut self,
        structure: &dyn Fn() -> Result<Structure, ObserverError>,
    ) -> Result<(), ObserverError> {
        let _ = structure;
        Ok(())
    }

    /// Called after [`begin`](Self::begin). The first call has the initial states.
    ///
    /// # Errors
    ///
    /// An error here refuses the run.
    fn run_started(&mut self, moment: &Moment<'_>) -> Result<(), ObserverError> {
        let _ = moment;
        Ok(())
    }

    /// Called for each change to a network, after the events of its round. `moment` is after all the
    /// changes of that round.
    ///
    /// # Errors
    ///
    /// As [`observe`](Self::observe).
    fn structure_changed(
        &mut self,
        path: &str,
        change: StructureChange,
        moment: &Moment<'_>,
    ) -> Result<(), ObserverError> {
        let _ = (path, change, moment);
        Ok(())
    }

    /// Called after each run or step, even one that has failed, with the end time, the final states
    /// and the warnings. Another run may follow.
    ///
    /// # Errors
    ///
    /// As [`observe`](Self::observe).
    fn run_ended(&mut self, moment: &Moment<'_>) -> Result<(), ObserverError> {
        let _ = moment;
        Ok(())
    }

    /// Called last after each run or step, even one that has failed, and after each instant of a paced run.
    ///
    /// # Errors
    ///
    /// As [`observe`](Self::observe).
    fn flush(&mut self) -> Result<(), ObserverError> {
        Ok(())
    }

    /// Whether it wants the events of a round at this time. Other rounds run at nearly full speed.
    fn watches(&self, time: Timestamp) -> bool {
        let _ = time;
        true
    }

    /// Lists the ports that it wants the messages of, and returns true, if it wants nothing else.
    #[doc(hidden)]
    fn __taps<'a>(&'a mut self, _: &mut Taps<'a>) -> bool {
        false
    }

    /// Says that the run has reached the time of `moment`: its states have held since the latest round.
    /// Returns the next time that it must not pass without such a call.
    #[doc(hidden)]
    fn __reach(&mut self, _: &Moment<'_>) -> Result<Option<Timestamp>, ObserverError> {
        Ok(None)
    }

    /// The paths of the grids whose cells' events it can do without, or `None` for any grid.
    #[doc(hidden)]
    fn __skipped_grids(&self) -> Option<Vec<&str>> {
        Some(Vec::new())
    }

    /// Keeps the events of the models that a [`Pattern`] matches, and those of rounds. Further
    /// calls of [`Narrowed::only`] add patterns.
    fn only(self, pattern: impl Into<Pattern>) -> Narrowed<Self>
    where
        Self: Sized,
    {
        Narrowed::new(self).only(pattern)
    }

    /// Keeps the events from `start` to `end`, both included.
    fn between<T: crate::Time>(self, start: T, end: T) -> Narrowed<Self>
    where
        Self: Sized,
    {
        Narrowed::new(self).between(start, end)
    }
}

impl<F: FnMut(&Event<'_>)> Observer for F {
    fn observe(&mut self, event: &Event<'_>) -> Result<(), ObserverError> {
        self(event);
        Ok(())
    }
}

impl<A: Observer, B: Observer> Observer for (A, B) {
    fn observe(&mut self, event: &Event<'_>) -> Result<(), ObserverError> {
        let first = if self.0.watches(event.time()) { self.0.observe(event) } else { Ok(()) };
        first.and(if self.1.watches(event.time()) { self.1.observe(event) } else { Ok(()) })
    }

    fn begin(
        &mut self,
        structure: &dyn Fn() -> Result<Structure, ObserverError>,
    ) -> Result<(), ObserverError> {
        self.0.begin(structure).and_then(|()| self.1.begin(structure))
    }

    fn run_started(&mut self, moment: &Moment<'_>) -> Result<(), ObserverError> {
        self.0.run_started(moment).and_then(|()| self.1.run_started(moment))
    }

    fn structure_changed(
        &mut self,
        path: &str,
        change: StructureChange,
        moment: &Moment<'_>,
    ) -> Result<(), ObserverError> {
        let tell = |observer: &mut dyn Observer| match observer.watches(moment.time()) {
            true => observer.structure_changed(path, change, moment),
            false => Ok(()),
        };
        tell(&mut self.0).and(tell(&mut self.1))
    }

    fn run_ended(&mut self, moment: &Moment<'_>) -> Result<(), ObserverError> {
        self.0.run_ended(moment).and(self.1.run_ended(moment))
    }

    fn flush(&mut self) -> Result<(), ObserverError> {
        self.0.flush().and(self.1.flush())
    }

    fn watches(&self, time: Timestamp) -> bool {
        self.0.watches(time) || self.1.watches(time)
    }

    fn __taps<'a>(&'a mut self, taps: &mut Taps<'a>) -> bool {
        self.0.__taps(taps) && self.1.__taps(taps)
    }

    fn __reach(&mut self, moment: &Moment<'_>) -> Result<Option<Timestamp>, ObserverError> {
        let (first, second) = (self.0.__reach(moment), self.1.__reach(moment));
        Ok(first?.into_iter().chain(second?).reduce(Timestamp::earlier))
    }

    fn __skipped_grids(&self) -> Option<Vec<&str>> {
        let both = self.0.__skipped_grids().into_iter().chain(self.1.__skipped_grids());
        both.reduce(|first, second| {
            first.into_iter().filter(|grid| second.contains(grid)).collect()
        })
    }
}
