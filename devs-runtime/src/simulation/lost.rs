//! The list of the ports whose messages have reached nobody.

use alloc::string::String;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::fmt::{self, Display};
use core::ops::Range;
#[cfg(feature = "std")]
use std::sync::{Mutex, PoisonError};

use super::{Simulation, SimulationBuilder};
use crate::Model;
use crate::description::Shape;
use crate::engine::lost::{Loss, LossLog, NOTICES, Owner};

/// How many ports are listed.
const LISTED: usize = 32;
/// The bytes that are reserved for each path, so that a run allocates nothing.
const PATH: usize = 256;

/// The messages on one port that have reached nobody. The elements of a collection count as one model.
///
/// It displays as ``2 messages on the output `server.done` reached nobody``.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LostMessages {
    path: String,
    port: &'static str,
    is_input: bool,
    lane: Option<usize>,
    count: u64,
}

impl LostMessages {
    /// The path of the model that lost the first of them.
    pub fn path(&self) -> &str {
        &self.path
    }

    /// The name of the port.
    pub fn port(&self) -> &str {
        self.port
    }

    /// Whether the port is an input, of the root or of a network, that leads to nobody within.
    pub fn is_input(&self) -> bool {
        self.is_input
    }

    /// The lane of the first of them, if the port is indexed.
    pub fn lane(&self) -> Option<usize> {
        self.lane
    }

    /// How many there have been, until the list was full.
    pub fn count(&self) -> u64 {
        self.count
    }
}

impl Display for LostMessages {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { path, port, is_input, lane, count } = self;
        let (s, side) =
            (if *count == 1 { "" } else { "s" }, if *is_input { "input" } else { "output" });
        write!(f, "{count} message{s} on the {side} `{}.{port}", or_self(path))?;
        lane.map_or(Ok(()), |lane| write!(f, "[{lane}]"))?;
        f.write_str("` reached nobody")
    }
}

impl<M: Model> SimulationBuilder<M> {
    /// Says that the messages on a port, such as `"server.left"`, are meant to reach nobody.
    ///
    /// A step without an index stands for every element. The path of a model stands for all the ports
    /// within it, so `""` turns the warnings off. A port of the root is `"self.job"`.
    pub fn leave_open(mut self, port: impl AsRef<str>) -> Self {
        self.options.losses.open.push(port.as_ref().into());
        self
    }

    /// Makes a [lost message](Simulation::lost_messages) an error. As with `debug_assert!`, a release
    /// build does not look for one.
    pub fn deny_lost_messages(mut self) -> Self {
        self.options.losses.denies = true;
        self
    }
}

impl<M: Model> Simulation<M> {
    /// The first 32 ports on which messages have reached nobody since build, but for those that are
    /// `#[open]` or [left open](SimulationBuilder::leave_open). It is empty in a release build,
    /// and without `std`.
    ///
    /// As the simulation is dropped, it warns of the first 8 on the standard error, once for each program.
    pub fn lost_messages(&self) -> Vec<LostMessages> {
        self.losses.list()
    }
}

/// What to do about lost messages.
#[derive(Clone, Default)]
pub(super) struct LossRules {
    open: Vec<Arc<str>>,
    pub(super) denies: bool,
}

/// What one simulation has lost. The threads of a round share it.
pub(super) struct Losses {
    #[cfg(feature = "std")]
    root: &'static str,
    #[cfg(feature = "std")]
    list: Mutex<List>,
}

#[derive(Default)]
struct List {
    /// Each has the place of its path in `paths`.
    ports: Vec<(Range<usize>, Loss, u64)>,
    paths: String,
    /// Room to write a path.
    path: String,
}

impl Losses {
    #[cfg_attr(not(feature = "std"), allow(unused_variables, reason = "nothing is noticed"))]
    pub(super) fn new(root: &'static str) -> Self {
        let losses = Self {
            #[cfg(feature = "std")]
            root,
            #[cfg(feature = "std")]
            list: Mutex::default(),
        };
        if NOTICES {
            losses.with(|List { ports, paths, path }| {
                ports.reserve(LISTED);
                paths.reserve(LISTED * PATH);
                path.reserve(4 * PATH);
            });
        }
        losses
    }

    /// The log for a stretch of rounds, unless no loss is of interest.
    #[inline]
    pub(super) fn log<'a>(&'a self, shape: &'a Shape, rules: &'a LossRules) -> Option<Log<'a>> {
        let is_wanted = NOTICES && rules.open.iter().all(|port| !port.is_empty());
        is_wanted.then_some(Log { shape, rules, losses: self })
    }

    fn with<R>(&self, work: impl FnOnce(&mut List) -> R) -> R {
        #[cfg(feature = "std")]
        return work(&mut self.list.lock().unwrap_or_else(PoisonError::into_inner));
        #[cfg(not(feature = "std"))]
        work(&mut List::default())
    }

    fn list(&self) -> Vec<LostMessages> {
        self.with(|List { ports, paths, .. }| {
            let entry = |(path, Loss { port, is_input, lane }, count): (Range<usize>, _, _)| {
                let (path, lane) = (paths[path].into(), port.is_indexed().then_some(lane));
                LostMessages { path, port: port.name(), is_input, lane, count }
            };
            ports.iter().cloned().map(entry).collect()
        })
    }
}

/// The warnings wait until now because printing may allocate, which a run does not.
#[cfg(feature = "std")]
impl Drop for Losses {
    fn drop(&mut self) {
        use alloc::collections::BTreeSet;
        /// How many ports get a warning.
        const PRINTED: usize = 8;
        static SAID: Mutex<BTreeSet<(&str, String)>> = Mutex::new(BTreeSet::new());
        for (number, lost) in self.list().into_iter().enumerate() {
            let port =
                Vec::from_iter(without_indices(or_self(&lost.path)).chain([lost.port])).join(".");
            let mut said = SAID.lock().unwrap_or_else(PoisonError::into_inner);
            let is_new = said.insert((self.root, port.clone()));
            if is_new && number == PRINTED {
                let more = "warning: there are more such ports, which `lost_messages` lists";
                crate::base::stderr::say(format_args!("{more}"));
            } else if is_new && number < PRINTED {
                crate::base::stderr::say(format_args!(
                    "warning: {lost}. Couple the port, or build with `.leave_open({port:?})`"
                ));
            }
        }
    }
}

/// The log of a stretch of rounds.
pub(super) struct Log<'a> {
    shape: &'a Shape,
    rules: &'a LossRules,
    losses: &'a Losses,
}

impl LossLog for Log<'_> {
    fn note(&self, owner: Owner<'_>, loss: Loss) -> bool {
        !loss.port.is_open
            && self.losses.with(|list| self.add(list, owner, loss))
            && self.rules.denies
    }
}

impl Log<'_> {
    /// Counts a loss, unless its port is left open.
    fn add(&self, List { ports, paths, path }: &mut List, owner: Owner<'_>, loss: Loss) -> bool {
        // A path takes as long to write as it is deep, and a large model may lose a message at each leaf.
        if ports.len() == LISTED {
            return false;
        }
        path.clear();
        match owner {
            Owner::Leaf(leaf) => self.shape.write_path(leaf, path),
            Owner::Path(write) => write(path),
        }
        if self.rules.open.iter().any(|pattern| covers(pattern, path, loss.port.name())) {
            return false;
        }
        let is_alike = |(at, other, _): &(Range<usize>, Loss, u64)| {
            (other.port.id, other.is_input) == (loss.port.id, loss.is_input)
                && without_indices(&paths[at.clone()]).eq(without_indices(path))
        };
        if let Some(known) = ports.iter().position(is_alike) {
            ports[known].2 += 1;
        } else {
            ports.push((paths.len()..paths.len() + path.len(), loss, 1));
            paths.push_str(path);
        }
        true
    }
}

fn or_self(path: &str) -> &str {
    if path.is_empty() { "self" } else { path }
}

/// The steps of a path, without their indices.
fn without_indices(path: &str) -> impl Iterator<Item = &str> {
    path.split('.').filter_map(|step| step.split('[').next())
}

/// Whether `pattern` names the port of the model at `path`, or a model that holds it.
fn covers(pattern: &str, path: &str, port: &str) -> bool {
    let mut steps = or_self(path).split('.').chain([port]);
    pattern.split('.').all(|wanted| {
        let rest = steps.next().and_then(|step| step.strip_prefix(wanted));
        rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('['))
    })
}
