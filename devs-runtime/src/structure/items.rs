//! The entries of a [`Structure`].

use alloc::sync::Arc;
use alloc::vec::Vec;
use core::fmt::{self, Display};

#[cfg(doc)]
use super::Structure;
use crate::PortInfo;
use crate::description::ModelKind;

/// One model of a [`Structure`].
#[derive(Clone, Debug)]
pub struct ModelInfo {
    pub(super) path: Arc<str>,
    pub(super) parent: Option<usize>,
    pub(super) kind: ModelKind,
    pub(super) shared: bool,
    pub(super) uses: Vec<usize>,
    pub(super) type_name: &'static str,
    pub(super) inputs: &'static [PortInfo],
    pub(super) outputs: &'static [PortInfo],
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

    /// Whether it is a shared instance. It is listed once, under its owner.
    pub fn is_shared(&self) -> bool {
        self.shared
    }

    /// The positions in [`Structure::models`] of the shared instances that occur in it.
    pub fn uses(&self) -> &[usize] {
        &self.uses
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

    /// Its inputs and then its outputs, each with whether it is an input.
    pub(super) fn ports(&self) -> impl Iterator<Item = (&'static PortInfo, bool)> {
        let inputs = self.inputs.iter().map(|port| (port, true));
        inputs.chain(self.outputs.iter().map(|port| (port, false)))
    }
}

/// A coupling of a [`Structure`]. It displays as `generator.job -> line.stages[0].job`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Coupling {
    pub(super) from: Endpoint,
    pub(super) to: Endpoint,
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
    pub(super) model: usize,
    pub(super) path: Arc<str>,
    pub(super) port: &'static str,
    pub(super) input: bool,
    pub(super) lane: Option<usize>,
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

    /// The name of the port. It is `changes()` where a network takes changes.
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
        let path = if self.path.is_empty() { "self" } else { &*self.path };
        write!(f, "{path}.{}", self.port)?;
        self.lane.map_or(Ok(()), |lane| write!(f, "[{lane}]"))
    }
}

/// A component, and another that one of its roles refers to.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Influence {
    pub(super) holder: usize,
    pub(super) target: usize,
    pub(super) role: &'static str,
    pub(super) reads: bool,
    pub(super) writes: bool,
}

impl Influence {
    /// The position in [`Structure::models`] of the component that has the role.
    pub fn holder(&self) -> usize {
        self.holder
    }

    /// The position of the component that the role refers to.
    pub fn target(&self) -> usize {
        self.target
    }

    /// The name of the role.
    pub fn role(&self) -> &str {
        self.role
    }

    /// Whether the holder reads the target.
    pub fn reads(&self) -> bool {
        self.reads
    }

    /// Whether the holder can propose to the target.
    pub fn writes(&self) -> bool {
        self.writes
    }
}
