//! What a model is told when it starts.

use alloc::string::String;
use core::fmt::{self, Debug};

use crate::Time;
use crate::engine::Start;
use crate::hash::Mixer;

/// Where and when a model starts, and the seed of its random numbers.
///
/// [`Atomic::start`](crate::Atomic::start) and [`Component::start`](crate::multi::Component::start) are given it.
pub struct Setup<'a, T = f64>(pub(crate) &'a Start<'a, T>);

impl<T: Time> Setup<'_, T> {
    /// The current time.
    pub fn now(&self) -> T {
        self.0.now
    }

    /// The model's path from the root.
    pub fn path(&self) -> String {
        let mut path = String::new();
        (self.0.path)(&mut path);
        path
    }

    /// A number that depends on the run's seed, its replication and the model's path, and on
    /// nothing else. It is the same on every platform and in every release.
    pub fn seed(&self) -> u64 {
        let mut path = self.0.setting.scratch.take();
        path.clear();
        (self.0.path)(&mut path);
        if let Some(scope) = &self.0.setting.scope {
            path.insert_str(0, if path.is_empty() { "" } else { "." });
            path.insert_str(0, scope);
        }
        let seed = Mixer::pair(self.0.setting.seed, Mixer::of(&path));
        self.0.setting.scratch.set(path);
        seed
    }
}

impl<T: Time> Debug for Setup<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Setup").field("now", &self.now()).field("path", &self.path()).finish()
    }
}
