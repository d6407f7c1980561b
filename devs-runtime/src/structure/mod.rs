//! A model's structure as data: its models, ports and couplings.

mod collect;
mod shape;

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::{self, Display};

pub(crate) use shape::{Extent, Field, Shape};

use crate::{Model, PortInfo, SimError};

/// The models and couplings of a model, listed in full.
///
/// ```
/// # use devs_runtime::prelude::*;
/// # #[atomic(inputs(job: u64), outputs(done: u64))] #[derive(Clone)] struct Stage;
/// # impl Atomic for Stage {}
/// coupled! {
///     struct Line { stages: Vec<Stage> }
///     couplings {
///         stages[i].done -> stages[i + 1].job if i + 1 < self.stages.len();
///     }
/// }
///
/// let structure = Structure::of(&Line { stages: vec![Stage; 3] })?;
/// assert_eq!(structure.couplings()[0].to_string(), "stages[0].done -> stages[1].job");
/// assert_eq!(structure.influencers("stages[2]"), ["stages[1]"]);
/// # Ok::<(), SimError>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Structure {
    models: Vec<ModelInfo>,
    couplings: Vec<Coupling>,
    declared: Vec<Coupling>,
}

impl Structure {
    /// Describes a model. Time and memory grow with the number of flattened couplings.
    ///
    /// # Errors
    ///
    /// If a coupling is wrong, as build would report it.
    pub fn of<M: Model>(model: &M) -> Result<Self, SimError> {
        collect::structure(model)
    }

    /// Every model, depth first in order of declaration. The first is the root, whose path is empty.
    pub fn models(&self) -> &[ModelInfo] {
        &self.models
    }

    /// The model at a path.
    pub fn model(&self, path: &str) -> Option<&ModelInfo> {
        self.models.iter().find(|model| model.path == path)
    }

    /// The flattened couplings: one for each path from a leaf or a root input to a leaf or a root output.
    pub fn couplings(&self) -> &[Coupling] {
        &self.couplings
    }

    /// The couplings as each coupled model declares them, with their indices worked out.
    pub fn declared_couplings(&self) -> &[Coupling] {
        &self.declared
    }

    /// The paths of the leaves that can send to the leaf at `path` (I), in order and each once.
    pub fn influencers(&self, path: &str) -> Vec<&str> {
        self.neighbours(path, |coupling| (&coupling.to, &coupling.from))
    }

    /// The paths of the leaves that the leaf at `path` can send to (E), in order and each once.
    pub fn influencees(&self, path: &str) -> Vec<&str> {
        self.neighbours(path, |coupling| (&coupling.from, &coupling.to))
    }

    fn neighbours(
        &self,
        path: &str,
        ends: impl Fn(&Coupling) -> (&Endpoint, &Endpoint),
    ) -> Vec<&str> {
        let pairs = self.couplings.iter().map(ends);
        let mut found: Vec<usize> = pairs
            .filter(|(near, far)| near.path == path && near.model != 0 && far.model != 0)
            .map(|(_, far)| far.model)
            .collect();
        found.sort_unstable();
        found.dedup();
        found.into_iter().map(|model| self.models[model].path()).collect()
    }
}

/// The kinds of model.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ModelKind {
    /// Declared with `#[atomic]`.
    Atomic,
    /// Declared with `coupled!`.
    Coupled,
}

/// One model of a [`Structure`].
#[derive(Clone, Debug)]
pub struct ModelInfo {
    path: String,
    parent: Option<usize>,
    kind: ModelKind,
    type_name: &'static str,
    inputs: &'static [PortInfo],
    outputs: &'static [PortInfo],
}

impl ModelInfo {
    /// How Rust reaches the model from the root: `line.stages[3]`.
    pub fn path(&self) -> &str {
        &self.path
    }

    /// The position in [`Structure::models`] of the model that holds this one.
    pub fn parent(&self) -> Option<usize> {
        self.parent
    }

    /// Which kind of model it is.
    pub fn kind(&self) -> ModelKind {
        self.kind
    }

    /// The name of its type, as [`type_name`](core::any::type_name) gives it.
    pub fn type_name(&self) -> &'static str {
        self.type_name
    }

    /// Its input ports.
    pub fn inputs(&self) -> &[PortInfo] {
        self.inputs
    }

    /// Its output ports.
    pub fn outputs(&self) -> &[PortInfo] {
        self.outputs
    }
}

/// A coupling of a [`Structure`]. It displays as `generator.job -> line.stages[0].job`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Coupling {
    from: Endpoint,
    to: Endpoint,
}

impl Coupling {
    /// Where it starts.
    pub fn from(&self) -> &Endpoint {
        &self.from
    }

    /// Where it ends.
    pub fn to(&self) -> &Endpoint {
        &self.to
    }
}

impl Display for Coupling {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} -> {}", self.from, self.to)
    }
}

/// One end of a [`Coupling`]. A port of the root displays as `self.job`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Endpoint {
    model: usize,
    path: String,
    port: &'static str,
    input: bool,
    lane: Option<usize>,
}

impl Endpoint {
    /// The position of the port's model in [`Structure::models`].
    pub fn model(&self) -> usize {
        self.model
    }

    /// The path of the port's model.
    pub fn path(&self) -> &str {
        &self.path
    }

    /// The name of the port.
    pub fn port(&self) -> &str {
        self.port
    }

    /// Whether the port is an input of its model.
    pub fn is_input(&self) -> bool {
        self.input
    }

    /// The lane. `None` for a plain port, and for a coupling that takes every lane.
    pub fn lane(&self) -> Option<usize> {
        self.lane
    }
}

impl Display for Endpoint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let path = if self.path.is_empty() { "self" } else { &self.path };
        write!(f, "{path}.{}", self.port)?;
        self.lane.map_or(Ok(()), |lane| write!(f, "[{lane}]"))
    }
}
