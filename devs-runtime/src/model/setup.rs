//! What a model is told when it starts.

use alloc::string::String;
use alloc::sync::Arc;
use core::cell::Cell;
use core::fmt::{self, Debug};

use crate::Time;
use crate::base::hash::Mixer;
use crate::model::select::Ranker;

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
}

impl Setting {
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
