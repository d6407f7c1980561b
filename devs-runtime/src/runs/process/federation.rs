//! Processes that have been built: running them, and getting results back.

use std::fmt::{self, Debug};
use std::marker::PhantomData;
use std::prelude::rust_2024::*;
use std::{format, vec};

use super::error::{ProcessCause, ProcessError, guard};
use super::handle::{Outlet, Process};
use super::layout::Layout;
use super::node::Node;
use super::stamp::Key;
use super::window::Ending;
use super::wire::{Carries, Entries, Local};
use super::{line, threads};
use crate::model::time::is_finite;
use crate::{Cause, Model, Outcome, SimError, Simulation, Time};

/// Where the processes run.
pub(super) enum Place {
    Threads(threads::Post),
    #[cfg(feature = "mpi")]
    Ranks(super::Ranks),
}

impl Place {
    /// Joins what each rank has found, in order of rank, or gives the first error. `call` names
    /// the purpose, which must be the same on all.
    #[cfg_attr(
        not(feature = "mpi"),
        allow(
            unused_variables,
            clippy::extra_unused_type_parameters,
            reason = "threads share memory"
        )
    )]
    pub(super) fn pool<V, W: Carries<V>>(
        &self,
        call: fmt::Arguments<'_>,
        found: Result<Entries<V>, ProcessError>,
    ) -> Result<Entries<V>, ProcessError> {
        match self {
            Self::Threads(_) => found,
            #[cfg(feature = "mpi")]
            Self::Ranks(ranks) => ranks.pool(call, found, &W::CODEC),
        }
    }
}

/// [`Processes`](super::Processes) that are running, on threads or on ranks.
///
/// On ranks, every rank makes the same calls in the same order, and gets the same answers.
pub struct Federation<T: Time = f64, W = Local> {
    pub(super) layout: Layout<T>,
    /// The processes that are in this program.
    pub(super) nodes: Vec<Node<T>>,
    pub(super) place: Place,
    /// Every process has run every round up to this one.
    pub(super) reached: Key,
    /// No process has run a round after this one.
    pub(super) foremost: Key,
    pub(super) error: Option<ProcessError>,
    exchanges: u64,
    wire: PhantomData<W>,
}

impl<T: Time, W> Federation<T, W> {
    pub(super) fn start(
        layout: Layout<T>,
        nodes: Vec<Node<T>>,
        place: Place,
    ) -> Result<Self, ProcessError> {
        let (reached, foremost, error, exchanges, wire) = Default::default();
        let mut federation =
            Self { layout, nodes, place, reached, foremost, error, exchanges, wire };
        let ending = federation.advance(Key::FIRST)?;
        (federation.reached, federation.foremost) = (ending.hindmost, ending.foremost);
        Ok(federation)
    }

    /// Runs every round at times up to and including `end`, as [`Simulation::run_until`] does.
    ///
    /// After `cx.stop()`, that process is at that round. The others are there or further on.
    ///
    /// # Errors
    ///
    /// If a process fails or panics, or has done so before. Of several failures it gives the first
    /// in simulated time, and then in order of addition.
    pub fn run_until(&mut self, end: T) -> Result<Outcome, ProcessError> {
        self.check_alive()?;
        if !end.is_valid() {
            return Err(ProcessError::invalid("", format!("cannot run until {end}")));
        }
        let ending = self.advance(Key::new(end, u64::MAX));
        let Ending { end, stopped, foremost, exchanges, .. } =
            ending.inspect_err(|error| self.error = Some(error.clone()))?;
        // All count the same rounds at this instant, so that injected input joins the same one.
        let last = match end {
            _ if stopped => end,
            Key(time, _) if end != Key::NEVER && time != foremost.0 => Key(time, 0),
            _ => foremost,
        };
        for node in self.nodes.iter_mut().filter(|node| node.failure.is_none()) {
            node.engine.skip_to(last);
            if node.stopped == end {
                node.stopped = Key::NEVER;
            }
        }
        self.reached = self.reached.max(if last < foremost { end } else { last });
        (self.foremost, self.exchanges) = (foremost.max(last), self.exchanges + exchanges);
        Ok(if stopped { Outcome::Stopped } else { Outcome::Finished })
    }

    fn advance(&mut self, end: Key) -> Result<Ending, ProcessError> {
        let Self { layout, nodes, place, .. } = self;
        let ending = match place {
            Place::Threads(post) => post.run(layout, nodes, end),
            #[cfg(feature = "mpi")]
            Place::Ranks(ranks) => super::ranks::run(ranks, layout, nodes, end)?,
        };
        if let Some(process) = ending.failed {
            let failure = Node::find(nodes, process).and_then(|node| node.failure.clone());
            let found = failure.map(|(_, cause)| Err(layout.blame(process, cause)));
            let found = found.unwrap_or(Ok(Entries::new()));
            match place {
                Place::Threads(_) => drop::<Entries<()>>(found?),
                #[cfg(feature = "mpi")]
                Place::Ranks(ranks) => ranks.agree(format_args!("fail"), found.map(drop))?,
            }
        }
        Ok(ending)
    }

    pub(super) fn check_alive(&self) -> Result<(), ProcessError> {
        self.error.clone().map_or(Ok(()), Err)
    }

    /// The time that all processes have reached. After an error, that of the run before.
    pub fn now(&self) -> T {
        self.reached.time()
    }

    /// How often all processes have waited for each other.
    pub fn synchronisations(&self) -> u64 {
        self.exchanges
    }

    /// Queues input for a process, as [`Simulation::inject`] does. It stands before the messages
    /// of links in a bag.
    ///
    /// # Errors
    ///
    /// If `time` is not finite, or is past for any process.
    pub fn inject<M: Model<Time = T> + 'static>(
        &mut self,
        process: Process<M>,
        time: T,
        fill: impl FnOnce(&mut M::Input),
    ) -> Result<(), ProcessError> {
        self.check_alive()?;
        let (process, front) = (self.layout.index(process.0)?, self.foremost.time::<T>());
        let refuse = |cause| Err(SimError::new("", front, cause));
        let queued = if !is_finite(time) {
            refuse(Cause::InvalidTime(time.into()))
        } else if time < front || (time == front && self.reached < self.foremost) {
            refuse(Cause::InputInThePast(time.into()))
        } else {
            // One that has failed further on is reported when the run gets there.
            let node = Node::find(&mut self.nodes, process).filter(|node| node.failure.is_none());
            node.map_or(Ok(()), |node| node.simulation::<M>().inject(time, fill))
        };
        queued.map_err(|error| self.layout.blame(process, ProcessCause::Model(error)))
    }

    /// Reads a value from a process, where it runs, and gives it to every rank. It also works
    /// after an error.
    ///
    /// # Errors
    ///
    /// If the handle belongs to other processes, `read` panics, or the value cannot be sent.
    pub fn gather<M: Model<Time = T> + 'static, V>(
        &mut self,
        process: Process<M>,
        read: impl FnOnce(&Simulation<M>) -> V,
    ) -> Result<V, ProcessError>
    where
        W: Carries<V>,
    {
        let process = self.layout.index(process.0)?;
        let node = Node::find(&mut self.nodes, process);
        let found = guard(|| Ok(node.map(|node| (Key::FIRST, 0, read(node.simulation())))));
        let found =
            found.map(Entries::from_iter).map_err(|cause| self.layout.blame(process, cause));
        let name = &self.layout.members[process].name;
        let mut found = self.place.pool::<V, W>(format_args!("gather from `{name}`"), found)?;
        Ok(found.pop_front().expect("one rank has the process").2)
    }

    /// Removes what an outlet has been sent up to [`now`](Self::now), and gives it to every rank.
    /// The messages are in order of time, of round, of the outlet's sources and of sending.
    ///
    /// # Errors
    ///
    /// If the handle belongs to other processes, or a message cannot be sent. All are then kept.
    pub fn take<V: Clone + 'static>(
        &mut self,
        outlet: Outlet<V>,
    ) -> Result<Vec<(T, V)>, ProcessError>
    where
        W: Carries<V>,
    {
        let Self { layout, nodes, place, reached, .. } = self;
        let outlet = layout.index(outlet.0)?;
        let mut each_line = |visit: &mut dyn FnMut(usize, &mut Entries<V>, usize)| {
            for link in layout.outlets[outlet].clone() {
                if let Some(node) = Node::find(nodes, layout.keeper(link)) {
                    node.mail.kept(link, |line| {
                        let entries = line::entries(line);
                        visit(link, entries, entries.partition_point(|entry| entry.0 <= *reached));
                    });
                }
            }
        };
        let mut found = vec![];
        each_line(&mut |link, entries, due| {
            found.extend(entries.range(..due).map(|entry| (entry.0, link, entry.2.clone())));
        });
        let found = place.pool::<V, W>(format_args!("take outlet {outlet}"), Ok(found.into()))?;
        each_line(&mut |_, entries, due| drop(entries.drain(..due)));
        let mut found = Vec::from(found);
        found.sort_by_key(|entry| (entry.0, entry.1));
        Ok(found.into_iter().map(|(key, _, message)| (key.time(), message)).collect())
    }
}

impl<T: Time, W> Debug for Federation<T, W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Federation")
            .field("processes", &self.layout.members.len())
            .field("now", &self.now())
            .field("error", &self.error)
            .finish_non_exhaustive()
    }
}
