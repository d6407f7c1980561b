//! Runs a simulation in step with the wall clock.
//!
//! A [`Pacer`] holds the simulation, and a [`Remote`] sends it input from other threads.
//!
//! ```
//! use devs_runtime::prelude::*;
//! use devs_runtime::realtime::{Clock, FakeClock, Pacer};
//!
//! #[atomic(outputs(beat: ()))]
//! struct Metronome;
//! impl Atomic for Metronome {
//!     fn time_advance(&self) -> f64 { 1.0 }
//!     fn output(&self, _: &Context, out: &mut Self::Output) { out.beat.push(()) }
//! }
//!
//! let clock = FakeClock::default();
//! let (mut pacer, _remote) = Pacer::with_clock(Simulation::new(Metronome)?, 4.0, clock.clone())?;
//! let mut beats = Vec::new();
//! pacer.run_until_with(3.0, |_, _| beats.push(clock.now().as_millis()))?;
//! assert_eq!(beats, [250, 500, 750]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod clock;
mod pacer;
mod remote;

use core::time::Duration;

pub use clock::{Clock, FakeClock};
pub use pacer::Pacer;
pub use remote::{Disconnected, Remote};

/// How long after their time on the wall clock the instants of a paced run began.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Lateness {
    /// How many instants have run. Rounds that follow each other at one time count once.
    pub instants: u64,
    /// The greatest lateness.
    pub worst: Duration,
    /// The sum over all instants.
    pub total: Duration,
}

impl Lateness {
    /// The mean, or zero if nothing has run.
    pub fn mean(&self) -> Duration {
        self.total.div_f64(self.instants.max(1) as f64)
    }

    fn record(&mut self, late: Duration) {
        self.instants += 1;
        self.worst = self.worst.max(late);
        self.total = self.total.saturating_add(late);
    }
}

/// A speed factor is zero, negative, infinite or NaN.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[error("the speed is {0}; it must be positive and finite")]
pub struct InvalidSpeed(f64);
