//! The physics of one cell: equation 47 of Foures et al. (2018).
//!
//! ```text
//! T' = 0.98689 T + 0.0031 (sum of the 4 neighbours' T) + 0.213
//!      + 2.74 exp(-0.19 (seconds since ignition))      if the cell has ignited
//! ```
//!
//! On the paper's Moore neighbourhood these constants diverge: the gain of a step is 1.0117. With
//! the four neighbours of equation 47 and temperatures in kelvin, 300 is a fixed point, so that is
//! the reading used here. Outside the grid it is 300 K.

use devs_runtime::prelude::*;
use serde::{Deserialize, Serialize};

pub const STEP: Ticks = Ticks::from_millis(10);
pub const AMBIENT: f64 = 300.0;
pub const IGNITION: f64 = 573.0;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Heat {
    pub kelvin: f64,
    /// The temperature that the neighbours go by.
    pub told: f64,
    /// The number of steps since ignition.
    age: Option<u32>,
}

impl Heat {
    /// The start: 5 x 5 cells burn at the centre.
    pub fn initial(size: usize, position: [usize; 2]) -> Self {
        let burning = position.iter().all(|at| at.abs_diff(size / 2) <= 2);
        let kelvin = if burning { 800.0 } else { AMBIENT };
        Self { kelvin, told: kelvin, age: burning.then_some(0) }
    }

    pub fn is_ignited(self) -> bool {
        self.age.is_some()
    }

    /// One step later. Any of the four neighbours that `around` leaves out is at 300 K.
    pub fn next(self, around: impl Iterator<Item = f64>, threshold: f64) -> Self {
        // Measured from 300 K, the 0.213 cancels, and rounding cannot disturb cold ground.
        let sum: f64 = around.map(|kelvin| kelvin - AMBIENT).sum();
        let flame = self.age.map_or(0.0, |age| 2.74 * (-0.19 * 0.01 * f64::from(age)).exp());
        let kelvin = AMBIENT + (0.98689 * (self.kelvin - AMBIENT) + 0.0031 * sum + flame);
        Self {
            kelvin,
            told: if (kelvin - self.told).abs() > threshold { kelvin } else { self.told },
            age: self.age.map(|age| age.saturating_add(1)).or((kelvin >= IGNITION).then_some(0)),
        }
    }

    /// One step, or for ever if a step would change nothing.
    pub fn time_advance(self, around: impl Iterator<Item = f64>, threshold: f64) -> Ticks {
        let changes = self.is_ignited() || self.next(around, threshold) != self;
        if changes { STEP } else { Ticks::INFINITY }
    }
}
