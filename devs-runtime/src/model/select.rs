//! The tie-breaking function of classic DEVS.

use alloc::string::String;
use alloc::vec::Vec;
use core::sync::atomic::{AtomicBool, Ordering};

use crate::base::hash::Map;

/// Which of several imminent models goes first, in classic DEVS and classic multiDEVS.
///
/// With [`SimulationBuilder::select`](crate::SimulationBuilder::select), a round has one imminent
/// model or component. The others stay due, and make an external transition if its output reaches them.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Select(pub(crate) Vec<String>);

impl Select {
    /// The first in order of declaration, depth first.
    pub fn declaration_order() -> Self {
        Self::default()
    }

    /// The first that is at, or within, one of these paths; the others follow in order of declaration.
    ///
    /// A multicomponent or a network chooses among its own parts, and competes as a whole, with the
    /// highest priority that any of them has.
    pub fn priority(paths: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self(paths.into_iter().map(Into::into).collect())
    }
}

/// A [`Select`] that is ready to be asked.
#[derive(Debug)]
pub(crate) struct Ranker {
    /// Each path as it was given, and whether it has named anything.
    paths: Vec<(String, AtomicBool)>,
    /// The priority of each path, and the highest that is within each of their beginnings.
    exact: Map<String, usize>,
    within: Map<String, usize>,
}

fn squeezed(path: &str) -> String {
    path.replace("r#", "").split_whitespace().collect()
}

/// The paths of the models and collections that hold the one at `path`, and then that path.
fn beginnings(path: &str) -> impl Iterator<Item = &str> {
    path.match_indices(['.', '[']).map(|(end, _)| &path[..end]).chain([path])
}

impl Ranker {
    pub(crate) fn new(Select(paths): Select) -> Self {
        let (mut exact, mut within) = (Map::default(), Map::default());
        for (priority, path) in paths.iter().map(|path| squeezed(path)).enumerate().rev() {
            within.extend(beginnings(&path).map(|beginning| (beginning.into(), priority)));
            exact.insert(path, priority);
        }
        Self {
            paths: paths.into_iter().map(|path| (path, AtomicBool::new(false))).collect(),
            exact,
            within,
        }
    }

    /// The same priorities, none of which has named anything yet.
    pub(crate) fn renewed(&self) -> Self {
        Self::new(self.select())
    }

    pub(crate) fn select(&self) -> Select {
        Select::priority(self.paths.iter().map(|(path, _)| path))
    }

    /// The priority of a leaf. The least goes first.
    pub(crate) fn priority(&self, path: &str) -> u32 {
        let path = squeezed(path);
        let named = beginnings(&path).filter_map(|beginning| self.exact.get(beginning));
        let named =
            named.inspect(|&&priority| self.paths[priority].1.store(true, Ordering::Relaxed));
        named.chain(self.within.get(&path)).min().copied().unwrap_or(self.paths.len()) as u32
    }

    /// A path that has named nothing so far.
    pub(crate) fn unused(&self) -> Option<&str> {
        let is_used =
            |path: &str| self.paths[self.exact[&squeezed(path)]].1.load(Ordering::Relaxed);
        self.paths.iter().map(|(path, _)| path.as_str()).find(|path| !is_used(path))
    }
}
