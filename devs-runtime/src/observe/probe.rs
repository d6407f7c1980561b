//! Collects the values on one port.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::any::type_name;

use super::{Event, EventKind, Observer, ObserverError};
use crate::structure::{Structure, bare};
use crate::{Message, Time};

/// An observer that collects the messages on one port, each with its time.
///
/// The port is named as in `line.stages[0].job`, or `self.job` for the root's. A run is refused if
/// there is no such port when the probe first sees the model, or if it does not carry `V`.
#[derive(Clone, Debug)]
pub struct Probe<V, T = f64> {
    path: String,
    port: String,
    is_input: bool,
    checked: bool,
    values: Vec<(T, V)>,
}

fn same_path(a: &str, b: &str) -> bool {
    a.chars().filter(|char| *char != ' ').eq(b.chars().filter(|char| *char != ' '))
}

impl<V: Message, T: Time> Probe<V, T> {
    /// Watches an input port.
    pub fn input(port: &str) -> Self {
        let (path, port) = port.rsplit_once('.').unwrap_or(("", port));
        let path = if path == "self" { "" } else { path };
        Self {
            path: path.into(),
            port: bare(port).into(),
            is_input: true,
            checked: false,
            values: Vec::new(),
        }
    }

    /// Watches an output port.
    pub fn output(port: &str) -> Self {
        Self { is_input: false, ..Self::input(port) }
    }

    /// The messages so far, on any lane.
    pub fn values(&self) -> &[(T, V)] {
        &self.values
    }

    /// Gives up the messages.
    pub fn into_values(self) -> Vec<(T, V)> {
        self.values
    }

    fn check(&self, structure: &Structure) -> Result<(), String> {
        let models = structure.models().iter();
        let Some(model) = models.clone().find(|model| same_path(model.path(), &self.path)) else {
            return Err(crate::suggest::unknown(
                "model",
                &self.path,
                models.map(|model| model.path()),
            ));
        };
        let (ports, what) =
            if self.is_input { (model.inputs(), "input") } else { (model.outputs(), "output") };
        match ports.iter().find(|port| port.name() == self.port) {
            Some(port) if port.message_type() == type_name::<V>() => Ok(()),
            Some(port) => {
                Err(format!("it carries `{}`, not `{}`", port.message_type(), type_name::<V>()))
            }
            None => {
                Err(crate::suggest::unknown(what, &self.port, ports.iter().map(|port| port.name())))
            }
        }
    }
}

impl<V: Message, T: Time> Observer for Probe<V, T> {
    fn begin(
        &mut self,
        structure: &dyn Fn() -> Result<Structure, ObserverError>,
    ) -> Result<(), ObserverError> {
        if !self.checked {
            self.check(&structure()?).map_err(|problem| {
                format!("cannot probe `{}`: {problem}", crate::error::join(&self.path, &self.port))
            })?;
            self.checked = true;
        }
        Ok(())
    }

    fn observe(&mut self, event: &Event<'_>) -> Result<(), ObserverError> {
        if let EventKind::Message { port, is_input, .. } = event.kind()
            && (port.name(), is_input) == (&self.port, self.is_input)
            && same_path(event.path(), &self.path)
            && let Some(value) = event.value().get::<V>()
        {
            self.values.push((event.time().to_time(), value.clone()));
        }
        Ok(())
    }
}
