//! A port as a user names it.

use alloc::string::String;

use super::{Event, EventKind};
use crate::PortInfo;
use crate::base::suggest::unknown;
use crate::model::path::bare;
use crate::structure::Structure;

#[derive(Clone, Debug)]
pub(super) struct NamedPort {
    pub(super) path: String,
    pub(super) name: String,
    pub(super) is_input: bool,
}

pub(super) fn same_path(a: &str, b: &str) -> bool {
    a.chars().filter(|char| *char != ' ').eq(b.chars().filter(|char| *char != ' '))
}

impl NamedPort {
    /// Reads `line.stages[0].job`, or `self.job` for the root's.
    pub(super) fn new(port: &str, is_input: bool) -> Self {
        let (path, name) = port.rsplit_once('.').unwrap_or(("", port));
        let path = if path == "self" { "" } else { path };
        Self { path: path.into(), name: bare(name).into(), is_input }
    }

    /// Its declaration, or what is wrong with its name.
    pub(super) fn find(&self, structure: &Structure) -> Result<PortInfo, String> {
        let models = structure.models().iter();
        let model = models.clone().find(|model| same_path(model.path(), &self.path));
        let model =
            model.ok_or_else(|| unknown("model", &self.path, models.map(|model| model.path())))?;
        let (ports, what) =
            if self.is_input { (model.inputs(), "input") } else { (model.outputs(), "output") };
        let port = ports.iter().find(|port| port.name() == self.name).copied();
        port.ok_or_else(|| unknown(what, &self.name, ports.iter().map(|port| port.name())))
    }

    /// Whether its model is an element of the collection at a path, or is within one.
    #[cfg(feature = "std")]
    pub(super) fn is_within(&self, collection: &str) -> bool {
        self.path.match_indices('[').any(|(at, _)| same_path(&self.path[..at], collection))
    }

    /// Whether the event is a message on this port.
    pub(super) fn carries(&self, event: &Event<'_>) -> bool {
        let EventKind::Message { port, is_input, .. } = event.kind() else { return false };
        (port.name(), is_input) == (&self.name, self.is_input)
            && same_path(event.path(), &self.path)
    }
}
