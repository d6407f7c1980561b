//! The points of one plot.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::{self, Display};

use super::json::{List, Quoted};
use super::text::{counted, grouped};
use crate::observe::port::NamedPort;
use crate::observe::tap::Taps;
use crate::observe::{Event, Value};
use crate::structure::Structure;

const MAX_POINTS: usize = 200_000;

struct Point(f64, f64);

impl Display for Point {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "[{:?},{:?}]", self.0, self.1)
    }
}

#[derive(Default)]
pub(super) struct Series {
    name: String,
    pub(super) port: Option<NamedPort>,
    points: Points,
}

#[derive(Default)]
struct Points {
    kept: Vec<Point>,
    not_numbers: usize,
    left_out: usize,
}

impl Points {
    fn push(&mut self, time: f64, value: Option<f64>) {
        match value.filter(|value| value.is_finite() && time.is_finite()) {
            None => self.not_numbers += 1,
            Some(_) if self.kept.len() == MAX_POINTS => self.left_out += 1,
            Some(value) => self.kept.push(Point(time, value)),
        }
    }
}

impl Series {
    pub(super) fn new(name: &str) -> Self {
        Self { name: name.into(), ..Self::default() }
    }

    pub(super) fn of_port(port: &str, is_input: bool) -> Self {
        Self { port: Some(NamedPort::new(port, is_input)), ..Self::new(port) }
    }

    /// Checks that the port exists.
    pub(super) fn find_port(&self, structure: &Structure) -> Result<(), String> {
        let found = self.port.iter().try_for_each(|port| port.find(structure).map(drop));
        found.map_err(|problem| format!("cannot plot `{}`: {problem}", self.name))
    }

    pub(super) fn observe(&mut self, event: &Event<'_>) {
        if self.port.as_ref().is_some_and(|port| port.carries(event)) {
            self.push(event.time().to_f64(), event.value().to_f64());
        }
    }

    /// Has the port's messages brought to it, in a run that keeps no log.
    pub(super) fn tap<'a>(&'a mut self, taps: &mut Taps<'a>) {
        let Self { port: Some(port), points, .. } = self else { return };
        taps.add(port, |time, message| {
            points.push(time.to_f64(), Value { any: Some(message), debug: None }.to_f64());
        });
    }

    pub(super) fn push(&mut self, time: f64, value: Option<f64>) {
        self.points.push(time, value);
    }

    pub(super) fn omissions(&self) -> impl Iterator<Item = String> {
        let reasons = [
            (self.points.not_numbers, "it takes only finite numbers".into()),
            (self.points.left_out, format!("it holds at most {}", grouped(MAX_POINTS))),
        ];
        reasons.into_iter().filter(|&(count, _)| count > 0).map(|(count, why)| {
            format!("The plot of “{}” lacks {}, because {why}.", self.name, counted(count, "point"))
        })
    }
}

impl Display for Series {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, r#"{{"name":{},"points":{}}}"#, Quoted(&self.name), List(self.points.kept.iter()))
    }
}
