//! Says where a model has panicked.

use super::Simulation;
use crate::description::Shape;
use crate::model::panic;
use crate::{Cause, Model, SimError, Timestamp};

impl<M: Model> Simulation<M> {
    /// Runs `work`, which calls the functions of models, and explains any panic in them. They run at
    /// `time`, or else at the time that `work` leaves on the clock.
    pub(super) fn guarded<R>(
        &mut self,
        time: Option<M::Time>,
        work: impl FnOnce(&mut Self) -> R,
    ) -> R {
        panic::watch(self, work, |simulation| {
            simulation.error = explain(&simulation.shape, time.unwrap_or(simulation.now()).into());
        })
    }
}

/// Prints where the panic that is under way began, and gives the error of later calls. `None` if no
/// model has been blamed.
#[cold]
#[inline(never)]
fn explain(shape: &Shape, time: Timestamp) -> Option<SimError> {
    panic::complete(&|leaf| shape.path_of_leaf(leaf));
    let Some(trail) = panic::take() else {
        #[cfg(all(feature = "std", not(debug_assertions)))]
        crate::base::stderr::say(format_args!(
            "note: a simulation was running; a debug build tells which of its models panics, and when"
        ));
        return None;
    };
    #[cfg(feature = "std")]
    {
        let (function, model) = (trail.function.phrase(), crate::model::error::Named(&trail.path));
        crate::base::stderr::say(format_args!(
            "note: the panic was in {function} {model}, at time {time}"
        ));
    }
    Some(SimError::new(trail.path, time, Cause::Panicked))
}
