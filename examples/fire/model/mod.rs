//! The fire in three forms, which share their physics and give the same temperatures.

pub mod heat;
pub mod modular;
pub mod proposing;
pub mod reading;

use std::fmt::{self, Display};

use devs_runtime::prelude::*;

use heat::Heat;

/// A square of burning ground, in any form.
pub trait Fire: Model<Time = Ticks> + Sized {
    /// A cell tells its neighbours when it has changed by more than `threshold` kelvin.
    fn new(size: usize, threshold: f64) -> Self;

    /// The sides of the grid and the threshold, unless there is no cell.
    #[allow(dead_code, reason = "the tests and benchmarks that include this file do not resume")]
    fn settings(&self) -> Option<([usize; 2], f64)>;

    /// Every cell, row by row.
    fn heats(&self) -> impl Iterator<Item = Heat>;

    fn summary(&self) -> Summary {
        let (mut ignited, mut max_kelvin, mut sum, mut cells) = (0, 0.0, 0.0, 0.0);
        for heat in self.heats() {
            ignited += usize::from(heat.is_ignited());
            max_kelvin = heat.kelvin.max(max_kelvin);
            sum += heat.kelvin;
            cells += 1.0;
        }
        Summary { ignited, max_kelvin, mean_kelvin: sum / cells }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Summary {
    pub ignited: usize,
    pub max_kelvin: f64,
    pub mean_kelvin: f64,
}

impl Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { ignited, max_kelvin, mean_kelvin } = self;
        write!(f, "ignited={ignited} max_kelvin={max_kelvin:.6} mean_kelvin={mean_kelvin:.6}")
    }
}
