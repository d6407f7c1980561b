//! Names the processes and links them, before any is built.

use std::collections::HashSet;
use std::fmt::{self, Debug};
use std::format;
use std::marker::PhantomData;
use std::prelude::rust_2024::*;

use super::error::ProcessError;
use super::federate::is_delay;
use super::federation::{Federation, Place};
use super::handle::{Outlet, Process, Source, Target};
use super::layout::{Layout, Link, Member};
use super::node::{Recipe, Root};
use super::wire::{Carries, Local};
use super::{line, threads};
use crate::{Message, Model, Simulation, SimulationBuilder, Time, limits};

/// Logical processes and their links. `T` is their time type, and `W` says whether they are
/// [`Local`] or portable. A call that fails leaves them as they were.
pub struct Processes<T: Time = f64, W = Local> {
    pub(super) layout: Layout<T>,
    pub(super) recipes: Vec<Recipe<T>>,
    names: HashSet<String>,
    wire: PhantomData<W>,
}

impl<T: Time> Processes<T> {
    /// No processes yet. They will run on threads.
    pub fn new() -> Self {
        Self::default()
    }
}

impl<T: Time, W> Default for Processes<T, W> {
    fn default() -> Self {
        Self {
            layout: Layout::new(),
            recipes: Vec::new(),
            names: HashSet::new(),
            wire: PhantomData,
        }
    }
}

impl<T: Time, W> Processes<T, W> {
    /// Adds a process. Only its own thread or rank calls `build`.
    ///
    /// Its models get the [seeds](crate::Setup::seed) that they would have under a field `name`
    /// of one coupled model.
    ///
    /// # Errors
    ///
    /// If the name is empty or taken, or past [`limits::PROCESSES`].
    pub fn add<M: Model<Time = T> + 'static>(
        &mut self,
        name: impl Into<String>,
        build: impl FnOnce() -> SimulationBuilder<M> + Send + 'static,
    ) -> Result<Process<M>, ProcessError>
    where
        Simulation<M>: Send,
        M::Input: Send,
    {
        self.enrol(name.into(), Root::recipe(build, |root| root))
    }

    pub(super) fn enrol<M>(
        &mut self,
        name: String,
        recipe: Recipe<T>,
    ) -> Result<Process<M>, ProcessError> {
        let index = self.recipes.len();
        if name.is_empty() {
            return Err(ProcessError::invalid("", "a process needs a name"));
        }
        if index == limits::PROCESSES {
            return Err(ProcessError::invalid(&name, format!("more than {index} processes")));
        }
        if !self.names.insert(name.clone()) {
            return Err(ProcessError::invalid(&name, "another process has this name"));
        }
        let (inbound, outbound, senders) = Default::default();
        self.layout.members.push(Member { name, inbound, outbound, senders, nearest: T::INFINITY });
        self.recipes.push(recipe);
        Ok(Process(self.layout.id(index), PhantomData))
    }

    /// Takes each message from an output to an input, `delay` later. The longer the delays, the
    /// further a process runs without waiting. Without delay, a message arrives in the next round.
    ///
    /// Messages that arrive in one round are in the order of their links. Both ports must carry
    /// one type:
    ///
    /// ```compile_fail,E0308
    /// # use devs_runtime::prelude::*;
    /// # use devs_runtime::process::{Process, Processes};
    /// #[atomic(inputs(name: String), outputs(done: u64))]
    /// struct Relay;
    /// # impl Atomic for Relay {}
    /// # fn link(processes: &mut Processes, a: Process<Relay>, b: Process<Relay>) {
    /// processes.link(a.output(|p| p.done), b.input(|p| p.name), 1.0);
    /// # }
    /// ```
    ///
    /// # Errors
    ///
    /// If the delay is negative or not finite, or a port belongs to other processes.
    pub fn link<V: Message + Send, Form>(
        &mut self,
        from: Source<V, Form>,
        to: Target<V, Form>,
        delay: T,
    ) -> Result<(), ProcessError>
    where
        W: Carries<V>,
    {
        self.layout.index(from.0.process).and(self.layout.index(to.0.process))?;
        let link = Link { from: from.0, to: Some(to.0), delay, line: line::new::<V, W> };
        if !is_delay(delay) {
            let link = self.layout.describe(&link);
            let problem =
                format!("`{link}` has the delay {delay}; it must be finite, and 0 or more");
            return Err(ProcessError::invalid("", problem));
        }
        self.layout.add_link(link);
        Ok(())
    }

    /// Keeps what these outputs send, for the caller to [take](Federation::take). An output that
    /// has neither a link nor an outlet is dropped.
    ///
    /// # Errors
    ///
    /// If a port belongs to other processes.
    pub fn outlet<V: Message + Send>(
        &mut self,
        sources: impl IntoIterator<Item = Source<V>>,
    ) -> Result<Outlet<V>, ProcessError>
    where
        W: Carries<V>,
    {
        let check = |source: Source<V>| self.layout.index(source.0.process).map(|_| source.0);
        let ends: Vec<_> = sources.into_iter().map(check).collect::<Result<_, _>>()?;
        let first = self.layout.links.len();
        for from in ends {
            self.layout.add_link(Link { from, to: None, delay: T::ZERO, line: line::new::<V, W> });
        }
        self.layout.outlets.push(first..self.layout.links.len());
        Ok(Outlet(self.layout.id(self.layout.outlets.len() - 1), PhantomData))
    }

    /// Builds the processes, to run on at most this many threads, of which the caller's is one.
    ///
    /// # Errors
    ///
    /// If `threads` is 0 or there is no process, or with the first process that fails to build.
    pub fn on_threads(self, threads: usize) -> Result<Federation<T, W>, ProcessError> {
        self.check_any()?;
        if threads == 0 {
            return Err(ProcessError::invalid("", "processes need at least one thread"));
        }
        let threads = threads.min(self.recipes.len()).min(limits::THREADS);
        let nodes = threads::build(&self.layout, self.recipes, threads)?;
        let place = Place::Threads(threads::Post::new(&self.layout, threads));
        Federation::start(self.layout, nodes, place)
    }

    pub(super) fn check_any(&self) -> Result<(), ProcessError> {
        let refusal = || ProcessError::invalid("", "there is no process to run");
        (!self.recipes.is_empty()).then_some(()).ok_or_else(refusal)
    }
}

impl<T: Time, W> Debug for Processes<T, W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Processes")
            .field("processes", &self.recipes.len())
            .field("links", &self.layout.links.len())
            .finish_non_exhaustive()
    }
}
