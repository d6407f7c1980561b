//! Lets a `Clone` that cannot make a true copy fail the snapshot that called it.

use alloc::string::{String, ToString};
use core::cell::Cell;
use core::fmt::Display;

std::thread_local! {
    /// The path and the reason of the first refusal since a snapshot began on this thread.
    static REFUSAL: Cell<Option<(String, String)>> = const { Cell::new(None) };
}

/// Makes the [`snapshot`](crate::Simulation::snapshot) or [`fork`](crate::Simulation::fork) that is
/// cloning a model fail, with [`Cause::Failed`](crate::Cause::Failed). The simulation stays usable.
///
/// Call it from the `Clone` of a state that cannot always be copied, such as one that another
/// program holds. `path` is the model's, as [`Setup::path`](crate::Setup::path) gave it. Any other
/// call of `clone` is not affected, so the copy should also fail when it is run.
///
/// ```
/// use devs_runtime::prelude::*;
///
/// #[atomic]
/// struct Device { path: String }
///
/// impl Atomic for Device {
///     fn start(&mut self, setup: &Setup) { self.path = setup.path() }
/// }
///
/// impl Clone for Device {
///     fn clone(&self) -> Self {
///         devs_runtime::refuse_snapshot(&self.path, "a device cannot be copied");
///         Self { path: self.path.clone() }
///     }
/// }
///
/// let mut lab: Network = Network::new();
/// lab.add("scales", Device { path: String::new() })?;
/// let mut sim = Simulation::new(lab)?;
/// assert_eq!(sim.snapshot().unwrap_err().path(), "scales");
/// assert!(sim.fork().is_err() && sim.run_until(1.0).is_ok());
///
/// // A refusal outside a snapshot does not reach the next one.
/// let _ = sim.model().clone();
/// assert!(Simulation::new(<Network>::new())?.snapshot().is_ok());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn refuse_snapshot(path: &str, reason: impl Display) {
    REFUSAL.set(REFUSAL.take().or_else(|| Some((path.into(), reason.to_string()))));
}

/// Clones a model, or gives the path and the reason of the first part that refuses.
pub(super) fn try_clone<M: Clone>(model: &M) -> Result<M, (String, String)> {
    // A model may hold a simulation, and take a snapshot of that in its own `clone`.
    let outer = REFUSAL.take();
    let copy = model.clone();
    REFUSAL.replace(outer).map_or(Ok(copy), Err)
}
