//! What a model is told when it starts.

use alloc::boxed::Box;
use alloc::string::{String, ToString};
use alloc::sync::Arc;
use core::cell::Cell;
use core::fmt::{self, Debug, Display};

use crate::Time;
use crate::base::hash::Mixer;
use crate::model::error::{Cause, Fault};
use crate::model::select::Ranker;
use crate::model::time::canonical;

/// The options of a run that leaves need as they start.
#[derive(Default)]
pub(crate) struct Setting {
    /// The seed and the replication, mixed.
    pub(crate) seed: u64,
    pub(crate) select: Option<Arc<Ranker>>,
    /// What seeds take the path of the root to be: the name of its logical process.
    pub(crate) scope: Option<Arc<str>>,
    /// Room to spell a path.
    pub(crate) scratch: Cell<String>,
    /// The bits of the time at which the model that is starting has put its first event.
    wake: Cell<Option<u64>>,
    /// Why the model that is starting has refused to.
    fault: Cell<Option<Box<Fault>>>,
}

impl Setting {
    /// Takes what a `start` has asked for: the time of its first event, or an error.
    pub(crate) fn take_request<T: Time>(&self) -> Result<Option<T>, Box<Fault>> {
        let wake = self.wake.take().map(T::with_bits);
        self.fault.take().map_or(Ok(wake), Err)
    }

    pub(crate) fn copy_from(&mut self, other: &Self) {
        (self.seed, self.select) = (other.seed, other.select.clone());
        self.scope.clone_from(&other.scope);
    }
}

/// Where and when a model starts, and the seed of its random numbers.
///
/// [`Atomic::start`](crate::Atomic::start) and [`Component::start`](crate::multi::Component::start) are given it.
pub struct Setup<'a, T = f64> {
    pub(crate) now: T,
    /// Appends the path.
    pub(crate) path: &'a dyn Fn(&mut String),
    pub(crate) setting: &'a Setting,
}

impl<T: Time> Setup<'_, T> {
    /// The current time.
    pub fn now(&self) -> T {
        self.now
    }

    /// Puts the first event of an atomic model at exactly `time`, whatever its time advance and
    /// elapsed time. A time in the past is an error, and so is a call from a component.
    pub fn wake_at(&self, time: T) {
        self.setting.wake.set(Some(canonical(time).bits()));
    }

    /// Refuses to start, with an error that gives this model's path.
    pub fn fail(&self, reason: impl Display) {
        let earlier = self.setting.fault.take();
        let fault = earlier.unwrap_or_else(|| Fault::new(Cause::Failed(reason.to_string())));
        self.setting.fault.set(Some(fault));
    }

    /// The model's path from the root.
    pub fn path(&self) -> String {
        let mut path = String::new();
        (self.path)(&mut path);
        path
    }

    /// A number that depends on the run's seed, its replication and the model's path, and on
    /// nothing else. It is the same on every platform and in every release.
    pub fn seed(&self) -> u64 {
        let mut path = self.setting.scratch.take();
        path.clear();
        (self.path)(&mut path);
        if let Some(scope) = &self.setting.scope {
            path.insert_str(0, if path.is_empty() { "" } else { "." });
            path.insert_str(0, scope);
        }
        let seed = Mixer::pair(self.setting.seed, Mixer::of(&path));
        self.setting.scratch.set(path);
        seed
    }
}

impl<T: Time> Debug for Setup<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Setup").field("now", &self.now()).field("path", &self.path()).finish()
    }
}
