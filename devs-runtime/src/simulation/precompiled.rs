//! Has the code that seldom runs, and is generic only in the time, compiled with this crate for `f64`.
//!
//! rustc does not compile an `#[inline(never)]` instance again if a dependency has it. That saves each
//! user's crate the work, and nothing else depends on it.

use core::hint::black_box;

use super::stall::Suspects;
use crate::description::Timing;
use crate::engine::start::{self, Starter};

/// Is never called. It is exported so that what it names is compiled.
#[inline(never)]
pub fn precompile() {
    black_box((
        Timing::<f64>::at_leaf as fn(_, _, _) -> _,
        Timing::<f64>::conform as fn(_, _, _) -> _,
        Timing::<f64>::conformed as fn(_, _, _) -> _,
        Timing::<f64>::has_saved as fn(_) -> _,
        Starter::<f64>::start_atomic::<f64> as fn(_, _),
        start::timing::<f64> as fn(_, _, _) -> _,
        Suspects::note::<f64> as fn(_, _, _),
        Suspects::blame::<f64> as fn(_, _, _, _, _) -> _,
    ));
}
