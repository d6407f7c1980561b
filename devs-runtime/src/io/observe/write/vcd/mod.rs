//! A trace for waveform viewers: the value change dump of IEEE 1364.

mod scale;
mod signal;

use alloc::collections::BTreeMap;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::{self, Write as _};
use std::io::Write;

use scale::Scale;
use signal::{Code, Codes, Signal, escape};

use super::out::Out;
use super::record::{Escaped, Record, named};
use super::text::describe;
use crate::description::ModelKind;
use crate::observe::narrow::keeps;
use crate::observe::{Event, EventKind, Moment, Observer, ObserverError, Pattern};
use crate::structure::ModelInfo;
use crate::{PortInfo, Structure, Timestamp};

/// Writes a value change dump (VCD), with a scope for each model.
///
/// | variable | holds |
/// |---|---|
/// | `in:job`, `out:job` | The last message on a port |
/// | `in:job:lane` | Its lane, on an indexed port |
/// | `state` | The state of an atomic model or a component, from the start of the run |
/// | `proposal` | The last proposal to a component |
/// | `round` | In the root: the number of the round |
/// | `unlisted` | In the root: as text, the last event of a model that came after the header |
///
/// All but `round` and the lanes have a counter, such as `in:job:count`, which shows a value that is
/// repeated. Changes within one step of time are written in order under one time stamp, where a
/// viewer shows the last. A run fails if its time is negative, goes back, or passes 2⁶³ steps.
#[derive(Debug)]
pub struct VcdWriter<W: Write> {
    out: Out<W>,
    scale: Scale,
    patterns: Vec<Pattern>,
    header: Option<Header>,
    /// The last time stamp that was written.
    step: u64,
    owes_round: bool,
    /// Whether the initial states have been written.
    has_started: bool,
}

#[derive(Debug)]
struct Header {
    round: Code,
    unlisted: Signal,
    models: BTreeMap<String, Signals>,
}

#[derive(Debug, Default)]
struct Signals {
    state: Option<Signal>,
    proposal: Option<Signal>,
    ports: Vec<(PortKey, Signal)>,
}

/// A model may be replaced by one of the same name whose ports differ in any of these.
type PortKey = (bool, &'static str, bool, &'static str);

fn key(port: &PortInfo, is_input: bool) -> PortKey {
    (is_input, port.name(), port.is_indexed(), port.message_type())
}

impl<W: Write> VcdWriter<W> {
    /// Writes to `destination`, through a buffer of its own. A step of time is a nanosecond, which
    /// is one tick or 10⁻⁹ of an `f64` time.
    pub fn new(destination: W) -> Self {
        let out = Out::new(destination);
        Self {
            out,
            scale: Scale::TICK,
            patterns: Vec::new(),
            header: None,
            step: 0,
            owes_round: false,
            has_started: false,
        }
    }

    /// Makes a step of time 10 to this power of a second, from -15 to 2. A run with any other is
    /// refused. Times are rounded to the nearest step. It has no effect once a run has begun.
    #[must_use]
    pub fn time_scale(mut self, exponent: i32) -> Self {
        if self.header.is_none() {
            self.scale = Scale(exponent);
        }
        self
    }

    /// As [`Observer::only`], and also leaves the other models out of the header.
    #[must_use]
    pub fn only(mut self, pattern: impl Into<Pattern>) -> Self {
        self.patterns.push(pattern.into());
        self
    }

    /// Moves on to a time, unless it cannot be written. That is an error only for an event.
    fn advance(&mut self, time: Timestamp) -> Result<(), ObserverError> {
        if let Some(step) = self.scale.steps(time).ok().filter(|&step| step > self.step) {
            self.out.write(|text| writeln!(text, "#{step}"))?;
            self.step = step;
        }
        Ok(())
    }

    fn write_header(&mut self, models: &[ModelInfo]) -> Result<Header, ObserverError> {
        let (scale, mut codes) = (self.scale.name()?, Codes::default());
        let mut header = Header {
            round: codes.take(),
            unlisted: Signal::text(&mut codes),
            models: BTreeMap::new(),
        };
        self.out.write(|text| {
            writeln!(text, "$timescale {scale} $end\n$scope module self $end")?;
            writeln!(text, "$var integer 64 {} round $end", header.round)?;
            header.unlisted.declare(text, "unlisted")
        })?;
        // The scopes that are open, and those of the present model that are still to be.
        let (mut open, mut missing) = (alloc::vec![0], Vec::new());
        for (index, model) in
            models.iter().enumerate().filter(|(_, model)| keeps(&self.patterns, model.path()))
        {
            let mut signals = Signals::default();
            self.out.write(|text| {
                let mut ancestor = index;
                while open.binary_search(&ancestor).is_err() {
                    missing.push(ancestor);
                    ancestor = models[ancestor].parent().unwrap_or(0);
                }
                while open.pop_if(|scope| *scope != ancestor).is_some() {
                    writeln!(text, "$upscope $end")?;
                }
                while let Some(scope) = missing.pop() {
                    open_scope(text, &models[scope], &models[ancestor])?;
                    open.push(scope);
                    ancestor = scope;
                }
                signals.declare(text, model, &mut codes)
            })?;
            header.models.insert(model.path().into(), signals);
        }
        self.out.write(|text| {
            open.iter().try_for_each(|_| writeln!(text, "$upscope $end"))?;
            writeln!(text, "$enddefinitions $end\n#0\n$dumpvars\nb0 {}", header.round)
        })?;
        let signals = header.models.values().flat_map(|signals| {
            let ports = signals.ports.iter().map(|(_, signal)| signal);
            ports.chain(&signals.state).chain(&signals.proposal)
        });
        for signal in signals.chain([&header.unlisted]) {
            self.out.write(|text| signal.write_count(text))?;
        }
        self.out.write(|text| writeln!(text, "$end"))?;
        Ok(header)
    }
}

destination!(VcdWriter);

fn open_scope(text: &mut String, model: &ModelInfo, parent: &ModelInfo) -> fmt::Result {
    let name = model.path().strip_prefix(parent.path()).unwrap_or(model.path());
    let name = name.strip_prefix('.').unwrap_or(name);
    // A position in a grid reads better without its spaces than with them escaped.
    let name = if name.ends_with("]]") { &name.replace(", ", ",") } else { name };
    text.push_str("$scope module ");
    Escaped(text, escape).write_str(named(name))?;
    writeln!(text, " $end")
}

impl Signals {
    fn declare(&mut self, text: &mut String, model: &ModelInfo, codes: &mut Codes) -> fmt::Result {
        for (is_input, side, ports) in
            [(true, "in", model.inputs()), (false, "out", model.outputs())]
        {
            for port in ports {
                let signal = Signal::port(port, codes);
                signal.declare(text, &format!("{side}:{}", port.name()))?;
                self.ports.push((key(port, is_input), signal));
            }
        }
        if matches!(model.kind(), ModelKind::Atomic | ModelKind::Component) {
            self.state.insert(Signal::text(codes)).declare(text, "state")?;
        }
        if model.kind() == ModelKind::Component {
            self.proposal.insert(Signal::text(codes)).declare(text, "proposal")?;
        }
        Ok(())
    }

    fn find(&mut self, kind: EventKind<'_>) -> Option<&mut Signal> {
        match kind {
            EventKind::Message { port, is_input, .. } => {
                let wanted = key(port, is_input);
                self.ports.iter_mut().find(|(key, _)| *key == wanted).map(|(_, signal)| signal)
            }
            EventKind::Proposal { .. } => self.proposal.as_mut(),
            EventKind::Transition { .. } | EventKind::Reaction { .. } => self.state.as_mut(),
            EventKind::Round => None,
        }
    }
}

impl<W: Write> Observer for VcdWriter<W> {
    fn begin(
        &mut self,
        structure: &dyn Fn() -> Result<Structure, ObserverError>,
    ) -> Result<(), ObserverError> {
        if self.header.is_none() {
            self.header = Some(self.write_header(structure()?.models())?);
        }
        Ok(())
    }

    fn run_started(&mut self, moment: &Moment<'_>) -> Result<(), ObserverError> {
        if self.header.is_none() || core::mem::replace(&mut self.has_started, true) {
            return Ok(());
        }
        self.advance(moment.time())?;
        for (path, signals) in self.header.iter().flat_map(|header| &header.models) {
            if let Some((signal, state)) = signals.state.as_ref().zip(moment.state(path)) {
                self.out.write(|text| signal.write_text(text, |line| write!(line, "{state:?}")))?;
            }
        }
        Ok(())
    }

    fn run_ended(&mut self, moment: &Moment<'_>) -> Result<(), ObserverError> {
        if self.has_started { self.advance(moment.time()) } else { Ok(()) }
    }

    fn observe(&mut self, event: &Event<'_>) -> Result<(), ObserverError> {
        let header = self.header.as_mut().ok_or("a VCD has no header until `begin` is called")?;
        let Some(record) = Record::of(event) else {
            self.owes_round = true;
            return Ok(());
        };
        let signal =
            header.models.get_mut(event.path()).and_then(|signals| signals.find(event.kind()));
        if signal.is_none() && !keeps(&self.patterns, event.path()) {
            return Ok(());
        }
        if self.owes_round {
            let step = self.scale.steps(event.time())?;
            if step < self.step {
                return Err(
                    "a VCD cannot go back in time; use a new writer after `reset` or `restore`"
                        .into(),
                );
            }
            self.out.write(|text| {
                if step > self.step {
                    writeln!(text, "#{step}")?;
                }
                writeln!(text, "b{:b} {}", event.round(), header.round)
            })?;
            (self.step, self.owes_round) = (step, false);
        }
        self.out.write(|text| match signal {
            Some(signal) => signal.change(text, event.value(), record.lane),
            None => header.unlisted.change_text(text, |line| {
                write!(line, "{} ", record.event)?;
                describe(line, &record, event)
            }),
        })
    }

    fn flush(&mut self) -> Result<(), ObserverError> {
        self.out.flush()
    }
}
