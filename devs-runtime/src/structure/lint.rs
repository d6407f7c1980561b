//! Finds the ports that nothing is coupled to.

use alloc::collections::BTreeSet;
use alloc::vec::Vec;
use core::fmt::{self, Display};

use super::{Endpoint, Structure};
use crate::description::ModelKind;

/// One side of a port that has no coupling. It displays as ``nothing sends to input `log.job` ``.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Unconnected {
    port: Endpoint,
    inside: bool,
}

impl Unconnected {
    /// The port.
    pub fn port(&self) -> &Endpoint {
        &self.port
    }

    /// Whether the coupling is missing within the port's own model, and not around it.
    pub fn is_inside(&self) -> bool {
        self.inside
    }
}

impl Display for Unconnected {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let problem = match (self.inside, self.port.input) {
            (false, true) => "nothing sends to input",
            (false, false) => "nothing receives from output",
            (true, true) => "nothing inside receives from input",
            (true, false) => "nothing inside sends to output",
        };
        write!(f, "{problem} `{}`", self.port)
    }
}

impl Structure {
    /// The ports that lack a coupling, in the order of the models and of their ports.
    ///
    /// A port of a model with children has two sides, and each is checked, except the outside of
    /// the root. An indexed port is connected if any of its lanes is.
    pub fn unconnected_ports(&self) -> Vec<Unconnected> {
        // The model, the port, whether it is an input, and whether the side is the inner one.
        let mut connected = BTreeSet::new();
        for coupling in &self.declared {
            for (end, sends) in [(&coupling.from, true), (&coupling.to, false)] {
                connected.insert((end.model, end.port, end.input, end.input == sends));
            }
        }
        for model in &self.models {
            if let (ModelKind::Component, Some(parent)) = (model.kind, model.parent) {
                connected.extend(model.ports().map(|(at, input)| (parent, at.name(), input, true)));
            }
        }
        let mut found = Vec::new();
        for (model, info) in self.models.iter().enumerate() {
            let sides = [(false, model != 0), (true, info.kind != ModelKind::Atomic)];
            for (port, input) in info.ports().filter(|_| info.kind != ModelKind::Component) {
                for (inside, exists) in sides {
                    if exists && !connected.contains(&(model, port.name(), input, inside)) {
                        let (path, port) = (info.path.clone(), port.name());
                        let port = Endpoint { model, path, port, input, lane: None };
                        found.push(Unconnected { port, inside });
                    }
                }
            }
        }
        found
    }
}
