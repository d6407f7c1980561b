//! Experiments, their results files, and runs that end early.

mod files;
mod sweeps;
mod until;

use std::rc::Rc;

use devs_runtime::prelude::*;

/// Ticks in every period, and notes its seed. It is not `Send`.
#[atomic]
struct Clock {
    period: f64,
    ticks: u32,
    stops_at: Option<u32>,
    seed: Rc<u64>,
}

fn clock(period: f64) -> Clock {
    Clock { period, ticks: 0, stops_at: None, seed: Rc::new(0) }
}

impl Atomic for Clock {
    fn start(&mut self, setup: &Setup) {
        self.seed = Rc::new(setup.seed());
    }

    fn time_advance(&self) -> f64 {
        self.period
    }

    fn internal(&mut self, cx: &mut Context) {
        self.ticks += 1;
        if self.stops_at == Some(self.ticks) {
            cx.stop();
        }
    }
}

impl Clock {
    /// A number between 0 and 1 that depends on the seed.
    fn draw(&self) -> f64 {
        *self.seed as f64 / u64::MAX as f64
    }
}
