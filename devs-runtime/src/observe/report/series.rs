//! The points of one plot.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::{self, Display};

use super::json::{List, Quoted};
use crate::observe::{Event, EventKind};
use crate::structure::{Structure, bare};
use crate::suggest::unknown;

const MAX_POINTS: usize = 200_000;

struct Point(f64, f64);

impl Display for Point {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "[{:?},{:?}]", self.0, self.1)
    }
}

struct Port {
    path: String,
    name: String,
    is_input: bool,
}

#[derive(Default)]
pub(super) struct Series {
    name: String,
    port: Option<Port>,
    points: Vec<Point>,
    not_numbers: u64,
    left_out: u64,
}

impl Series {
    pub(super) fn new(name: &str) -> Self {
        Self { name: name.into(), ..Self::default() }
    }

    pub(super) fn of_port(port: &str, is_input: bool) -> Self {
        let (path, name) = port.rsplit_once('.').unwrap_or(("", port));
        let path = if path == "self" { "" } else { path }.into();
        Self { port: Some(Port { path, name: bare(name).into(), is_input }), ..Self::new(port) }
    }

    /// Checks that the port exists, and takes the spelling of its path that events have.
    pub(super) fn find_port(&mut self, structure: &Structure) -> Result<(), String> {
        let Some(port) = &mut self.port else { return Ok(()) };
        let refuse = |problem| format!("cannot plot `{}`: {problem}", self.name);
        let (models, wanted) = (structure.models().iter(), port.path.replace(' ', ""));
        let model = models.clone().find(|model| model.path().replace(' ', "") == wanted);
        let paths = models.map(|model| model.path());
        let model = model.ok_or_else(|| refuse(unknown("model", &port.path, paths)))?;
        port.path = model.path().into();
        let (what, ports) =
            if port.is_input { ("input", model.inputs()) } else { ("output", model.outputs()) };
        let names = ports.iter().map(|info| info.name());
        let is_known = names.clone().any(|name| name == port.name);
        if is_known { Ok(()) } else { Err(refuse(unknown(what, &port.name, names))) }
    }

    pub(super) fn observe(&mut self, event: &Event<'_>) {
        if let (Some(own), EventKind::Message { port, is_input, .. }) = (&self.port, event.kind())
            && (is_input, port.name(), event.path()) == (own.is_input, &own.name, &own.path)
        {
            self.push(event.time().to_f64(), event.value().to_f64());
        }
    }

    pub(super) fn push(&mut self, time: f64, value: Option<f64>) {
        match value.filter(|value| value.is_finite() && time.is_finite()) {
            None => self.not_numbers += 1,
            Some(_) if self.points.len() == MAX_POINTS => self.left_out += 1,
            Some(value) => self.points.push(Point(time, value)),
        }
    }

    pub(super) fn omissions(&self) -> impl Iterator<Item = String> {
        let reasons = [
            (self.not_numbers, "They are not finite numbers.".into()),
            (self.left_out, format!("The limit is {MAX_POINTS} points.")),
        ];
        let reasons = reasons.into_iter().filter(|&(count, _)| count > 0);
        reasons.map(|(count, why)| format!("Points left out of “{}”: {count}. {why}", self.name))
    }
}

impl Display for Series {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, r#"{{"name":{},"points":{}}}"#, Quoted(&self.name), List(self.points.iter()))
    }
}
