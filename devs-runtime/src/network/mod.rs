//! Coupled models that are built by calls, and that may change during a run.
//!
//! A [`Network`] of networks is one flat graph. Build works out, for each output port, the list of
//! ports that it reaches (Bisgambiglia and Bisgambiglia 2021, algorithm 1), so that a message costs
//! the same at any depth. Models of one type are stored together and run by one loop.
//!
//! ```
//! use devs_runtime::prelude::*;
//!
//! #[atomic(outputs(tick: u32))]
//! #[derive(Clone)]
//! struct Clock(f64);
//! impl Atomic for Clock {
//!     fn time_advance(&self) -> f64 { self.0 }
//!     fn output(&self, _: &Context, out: &mut Self::Output) { out.tick.push(1) }
//! }
//!
//! #[atomic(inputs(add: u32))]
//! #[derive(Clone)]
//! struct Sum(u32);
//! impl Atomic for Sum {
//!     fn external(&mut self, _: &mut Context, input: &Self::Input) { self.0 += input.add.iter().sum::<u32>() }
//! }
//!
//! let mut network: Network = Network::new();
//! let sum = network.add("sum", Sum(0))?;
//! for period in [2.0, 5.0] {
//!     let clock = network.add(format!("every_{period}"), Clock(period))?;
//!     network.couple(clock.output(|p| p.tick), sum.input(|p| p.add))?;
//! }
//!
//! let mut sim = Simulation::new(network)?;
//! sim.run_until(10.0)?;
//! assert_eq!(sim.model().get(sum)?.0, 7);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod behaviour;
mod build;
mod change;
mod delivery;
mod describe;
mod edit;
mod engine;
#[cfg(feature = "serde")]
mod file;
mod graph;
mod handle;
#[allow(unsafe_code, reason = "see the module's comment")]
mod inboxes;
mod layout;
mod levels;
mod order;
mod restructure;
mod router;
mod runner;
mod scope;
mod sending;
mod store;
#[cfg(feature = "rayon")]
mod threaded;
mod transit;

use alloc::string::String;
use alloc::sync::Arc;
use core::any::{TypeId, type_name};
use core::fmt::{self, Debug};
use core::marker::PhantomData;

pub use crate::description::tokens::{Indexed, Plain};
pub use crate::model::error::NetworkError;
pub use change::Change;
#[cfg(feature = "serde")]
pub use file::{Catalogue, Contents};
pub use handle::{Handle, Source, Target};
pub use store::NetworkModel;

use crate::description::tokens::{Named, Token};
use crate::{Interface, Message, Ports};
use graph::Graph;
use handle::{End, Owner};
use scope::Translation;

/// The interface of a network without ports, whose time is `f64`.
#[crate::interface(crate = crate)]
#[derive(Clone, Copy, Debug)]
pub struct NoPorts;

/// A type that declares ports: one marked [`#[interface]`](macro@crate::interface), or any model.
pub trait Boundary: Interface<Input: Ports, Output: Ports> + Named + 'static {}

impl<P: Interface<Input: Ports, Output: Ports> + Named + 'static> Boundary for P {}

/// A coupled model that is built by calls. Its ports and its time type are those of `P`.
///
/// Every method that can fail leaves the network as it was.
pub struct Network<P: Boundary = NoPorts> {
    graph: Graph,
    boundary: PhantomData<fn() -> P>,
}

impl<P: Boundary> Network<P> {
    /// A network with nothing in it.
    pub fn new() -> Self {
        Self { graph: Graph::new::<P>(), boundary: PhantomData }
    }

    /// Adds a model of any kind. Another network is merged into this one, and keeps its name in paths.
    ///
    /// # Errors
    ///
    /// If the name is taken, is empty, has a `.` in it, or starts or ends with white space.
    #[inline]
    pub fn add<M: NetworkModel<Time = P::Time>>(
        &mut self,
        name: impl Into<String>,
        model: M,
    ) -> Result<Handle<M>, NetworkError> {
        self.graph.add(name, model, false)
    }

    /// Adds a model that models at any depth within this one can couple to, through [`uses`](Self::uses).
    ///
    /// # Errors
    ///
    /// As [`add`](Self::add).
    pub fn add_shared<M: NetworkModel<Time = P::Time>>(
        &mut self,
        name: impl Into<String>,
        model: M,
    ) -> Result<Handle<M>, NetworkError> {
        self.graph.add(name, model, true)
    }

    /// Adds an occurrence of the shared instance of this name in the nearest network above that has
    /// one. Build checks that there is one, and that it is an `M`.
    ///
    /// # Errors
    ///
    /// As [`add`](Self::add).
    pub fn uses<M: NetworkModel<Time = P::Time>>(
        &mut self,
        name: impl Into<String>,
    ) -> Result<Handle<M>, NetworkError> {
        self.graph.add_occurrence(name.into())
    }

    /// Removes a child, with all that is in it and all its couplings. Its handle becomes stale.
    ///
    /// # Errors
    ///
    /// If the handle is stale, or is another network's.
    pub fn remove<M: 'static>(&mut self, child: Handle<M>) -> Result<(), NetworkError> {
        let entry = self.graph.entry_of(child.key(), TypeId::of::<M>())?;
        self.graph.remove(entry);
        Ok(())
    }

    /// Couples two ports that carry one type.
    ///
    /// # Errors
    ///
    /// If a handle is stale or is another network's, if the ports are already coupled, or if the
    /// coupling joins a child to itself or an input straight to an output.
    pub fn couple<T: Message, Form>(
        &mut self,
        from: Source<T, Form>,
        to: Target<T, Form>,
    ) -> Result<(), NetworkError> {
        self.graph.couple(from.end, to.end, None)
    }

    /// Couples two ports through a translation (Z), which must depend on the message alone.
    ///
    /// # Errors
    ///
    /// As [`couple`](Self::couple).
    pub fn couple_map<A: Message, B: Message, Form, F>(
        &mut self,
        from: Source<A, Form>,
        to: Target<B, Form>,
        map: F,
    ) -> Result<(), NetworkError>
    where
        F: Fn(A) -> B + Send + Sync + 'static,
    {
        self.graph.couple(from.end, to.end, Some(Arc::new(Translation::map(map))))
    }

    /// As [`couple_map`](Self::couple_map), and drops each message for which `map` gives `None`.
    ///
    /// # Errors
    ///
    /// As [`couple`](Self::couple).
    pub fn couple_filter_map<A: Message, B: Message, Form, F>(
        &mut self,
        from: Source<A, Form>,
        to: Target<B, Form>,
        map: F,
    ) -> Result<(), NetworkError>
    where
        F: Fn(A) -> Option<B> + Send + Sync + 'static,
    {
        self.graph.couple(from.end, to.end, Some(Arc::new(Translation::filter_map(map))))
    }

    /// Removes a coupling.
    ///
    /// # Errors
    ///
    /// If a handle is stale or is another network's, or if the ports are not coupled.
    pub fn uncouple<A, B, Form>(
        &mut self,
        from: Source<A, Form>,
        to: Target<B, Form>,
    ) -> Result<(), NetworkError> {
        self.graph.uncouple(from.end, to.end)
    }

    /// One of this network's own input ports: `network.input(|p| p.job)`.
    pub fn input<T, Form>(
        &self,
        port: impl FnOnce(P::Inputs) -> Token<T, Form>,
    ) -> Source<T, Form> {
        Source::new(End::port(self.own(), P::Input::PORTS, port(P::INPUTS).id))
    }

    /// One of this network's own output ports: `network.output(|p| p.done)`.
    pub fn output<T, Form>(
        &self,
        port: impl FnOnce(P::Outputs) -> Token<T, Form>,
    ) -> Target<T, Form> {
        Target::new(End::port(self.own(), P::Output::PORTS, port(P::OUTPUTS).id))
    }

    /// Where children send the changes that they ask of this network.
    pub fn changes(&self) -> Target<Change<P>> {
        Target::new(End { owner: Owner::Changes(self.graph.scope().tag), port: 0, lane: 0 })
    }

    fn own(&self) -> Owner {
        Owner::Own(self.graph.scope().tag)
    }

    /// The handle of the child with this name, which is an `M`.
    ///
    /// # Errors
    ///
    /// If there is no such child, or it has another type.
    pub fn find<M: 'static>(&self, name: &str) -> Result<Handle<M>, NetworkError> {
        self.graph.find(name)
    }

    /// The state of a child. One at any depth is read with [`Simulation::state`](crate::Simulation::state).
    ///
    /// # Errors
    ///
    /// If the handle is stale or is another network's, or if it stands for a network or an
    /// occurrence, which have no state of their own.
    pub fn get<M: NetworkModel<Time = P::Time>>(
        &self,
        child: Handle<M>,
    ) -> Result<&M, NetworkError> {
        self.graph.state(self.graph.entry_of(child.key(), TypeId::of::<M>())?)
    }

    /// The same, to change it. During a run, the child's pending event keeps its time, and the
    /// lengths of its collections and its parameters must stay as they are.
    ///
    /// # Errors
    ///
    /// As [`get`](Self::get).
    pub fn get_mut<M: NetworkModel<Time = P::Time>>(
        &mut self,
        child: Handle<M>,
    ) -> Result<&mut M, NetworkError> {
        self.graph.state_mut(self.graph.entry_of(child.key(), TypeId::of::<M>())?)
    }

    /// The state of every `M` that was added to this network, or to one within it, in order of declaration.
    pub fn models<M: NetworkModel<Time = P::Time>>(&self) -> impl Iterator<Item = &M> {
        self.graph
            .descendants(self.graph.root)
            .into_iter()
            .filter_map(|entry| self.graph.try_state(entry))
    }

    /// The names of the children, in order of declaration.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.graph.scope().children().into_iter().map(|entry| &*self.graph.entry(entry).name)
    }

    /// The number of children.
    pub fn len(&self) -> usize {
        self.graph.scope().len()
    }

    /// Whether there are no children.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }
}

impl<P: Boundary> Default for Network<P> {
    fn default() -> Self {
        Self::new()
    }
}

/// The handles of a network are also those of its clones.
impl<P: Boundary> Clone for Network<P> {
    fn clone(&self) -> Self {
        Self { graph: self.graph.clone(), boundary: PhantomData }
    }
}

impl<P: Boundary> Debug for Network<P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Network<{}> ", type_name::<P>())?;
        f.debug_list().entries(self.names()).finish()
    }
}
