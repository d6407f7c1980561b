//! Collects the values on one port.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::any::type_name;

use super::port::NamedPort;
use super::tap::Taps;
use super::{Event, Observer, ObserverError};
use crate::structure::Structure;
use crate::{Message, Time};

/// An observer that collects the messages on one port, each with its time.
///
/// The port is named as in `line.stages[0].job`, or `self.job` for the root's. A run is refused if
/// there is no such port when the probe first sees the model, or if it does not carry `V`.
///
/// A run that only probes observe costs little more than the messages that they collect.
#[derive(Clone, Debug)]
pub struct Probe<V, T = f64> {
    port: NamedPort,
    checked: bool,
    values: Vec<(T, V)>,
}

impl<V: Message, T: Time> Probe<V, T> {
    /// Watches an input port.
    pub fn input(port: &str) -> Self {
        Self { port: NamedPort::new(port, true), checked: false, values: Vec::new() }
    }

    /// Watches an output port.
    pub fn output(port: &str) -> Self {
        Self { port: NamedPort::new(port, false), ..Self::input(port) }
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
        match self.port.find(structure)?.message_type() {
            found if found == type_name::<V>() => Ok(()),
            found => Err(format!("it carries `{found}`, not `{}`", type_name::<V>())),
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
                format!(
                    "cannot probe `{}`: {problem}",
                    crate::model::error::join(&self.port.path, &self.port.name)
                )
            })?;
            self.checked = true;
        }
        Ok(())
    }

    fn observe(&mut self, event: &Event<'_>) -> Result<(), ObserverError> {
        if self.port.carries(event)
            && let Some(value) = event.value().get::<V>()
        {
            self.values.push((event.time().to_time(), value.clone()));
        }
        Ok(())
    }

    fn __taps<'a>(&'a mut self, taps: &mut Taps<'a>) -> bool {
        let values = &mut self.values;
        taps.add(&self.port, move |time, message| {
            values.extend(message.downcast_ref::<V>().map(|value| (time.to_time(), value.clone())));
        });
        true
    }

    fn __skipped_grids(&self) -> Option<Vec<&str>> {
        self.port.path.contains('[').then(Vec::new)
    }
}
