//! Runs rounds in the cheapest way that gives an observer what it wants, and tells it of them.

use alloc::string::ToString;
use alloc::vec::Vec;
use core::fmt::Debug;

use super::tap::Taps;
use super::{Event, EventKind, Formats, Moment, Observer, ObserverError, Value};
use crate::description::reflect;
use crate::engine::note::{Log, Note, Unlogged, What};
use crate::model::error::join;
use crate::model::time::just_before;
use crate::simulation::{OnOutput, listener};
use crate::{Cause, Model, Outcome, SimError, Simulation, Structure};

/// An observer, with what it takes to serve it. A run is `start`, any rounds, and then `finish`.
pub(crate) struct Watcher<'a> {
    observer: &'a mut dyn Observer,
    pub(super) formats: Formats,
    log: Log,
}

fn cause(error: &ObserverError) -> Cause {
    Cause::Observer(error.to_string())
}

impl<'a> Watcher<'a> {
    pub(crate) fn new(observer: &'a mut dyn Observer) -> Self {
        Self { observer, formats: Formats::new(), log: Log::new() }
    }

    /// An error here leaves the simulation as it was.
    pub(crate) fn start<M: Model + 'static>(
        &mut self,
        simulation: &Simulation<M>,
    ) -> Result<(), SimError> {
        simulation.check_alive()?;
        let moment = Moment::new(simulation, simulation.now().into(), &self.formats);
        let begun = self.observer.begin(&|| Ok(Structure::of(simulation.model())?));
        let started = begun.and_then(|()| self.observer.run_started(&moment));
        started.map_err(|error| simulation.refusal(cause(&error)))
    }

    pub(crate) fn finish<M: Model + 'static, R>(
        &mut self,
        simulation: &mut Simulation<M>,
        result: Result<R, SimError>,
    ) -> Result<R, SimError> {
        let moment = Moment::new(simulation, simulation.now().into(), &self.formats);
        let ended = self.observer.__reach(&moment).and(self.observer.run_ended(&moment));
        let ended = ended.map_err(|error| simulation.fail(cause(&error)));
        let flushed = self.flush(simulation);
        result.and_then(|result| ended.and(flushed).map(|()| result))
    }

    pub(crate) fn flush<M: Model>(
        &mut self,
        simulation: &mut Simulation<M>,
    ) -> Result<(), SimError> {
        self.observer.flush().map_err(|error| simulation.fail(cause(&error)))
    }

    pub(crate) fn run_until<M: Model + 'static>(
        &mut self,
        simulation: &mut Simulation<M>,
        end: M::Time,
        on_output: impl FnMut(M::Time, &M::Output),
    ) -> Result<Outcome, SimError> {
        let mut on_output = listener::<M>(on_output);
        simulation.run_by(end, |simulation, first, end| {
            self.rounds(simulation, first, end, Some(&mut on_output))
        })
    }

    /// Runs the round at `time`, and tells of it. If it is not watched, others at that time may follow,
    /// and if only ports are, others up to `end`.
    pub(super) fn rounds<M: Model + 'static>(
        &mut self,
        simulation: &mut Simulation<M>,
        time: M::Time,
        mut end: M::Time,
        on_output: Option<&mut OnOutput<'_, M>>,
    ) -> Result<Outcome, SimError> {
        let pause = self.observer.__reach(&Moment::new(simulation, time.into(), &self.formats));
        let pause = pause.map_err(|error| simulation.fail(cause(&error)))?;
        if let Some(pause) = pause.map(|pause| pause.to_time()).filter(|&pause| pause <= end) {
            end = if pause > time { just_before(pause) } else { time };
        }
        let mut taps = Taps::default();
        if self.observer.__taps(&mut taps) {
            if taps.list.is_empty() {
                return simulation.run_stretch(time, end, on_output);
            }
            if let Some(places) = simulation.locate(taps.list.iter().map(|(port, _)| &*port.path)) {
                let (leaves, listener) = taps.at(places);
                return simulation.run_heard((time, end), on_output, leaves, &listener);
            }
        }
        drop(taps);
        if !self.observer.watches(time.into()) {
            return simulation.run_stretch(time, time, on_output);
        }
        let grids = self.observer.__skipped_grids().into_iter().flatten();
        let grids = grids.filter_map(|path| reflect::collection(simulation.model(), path));
        let unlogged = Unlogged(Vec::from_iter(grids.map(reflect::addresses)));
        let outcome = simulation.run_logged(time, on_output, &mut self.log, &unlogged)?;
        let moment = Moment::new(simulation, simulation.now().into(), &self.formats);
        let told =
            tell(self.observer, &self.log, &moment).map_err(|error| simulation.fail(cause(&error)));
        self.log.clear();
        outcome.and_then(|outcome| told.map(|()| outcome))
    }
}

/// Tells of the round that has just run.
fn tell(observer: &mut dyn Observer, log: &Log, moment: &Moment<'_>) -> Result<(), ObserverError> {
    let (time, round, mut sender) = (moment.time(), moment.rounds(), None);
    observer.observe(&Event {
        time,
        round,
        path: "",
        kind: EventKind::Round,
        value: &Value::default,
    })?;
    for Note { path, what, .. } in log {
        let proposer_path;
        let kind = match *what {
            What::Sender(is_leaf) => {
                sender = is_leaf.then_some(path.as_str());
                continue;
            }
            What::Change(_) => continue,
            What::Message { port, is_input, lane, .. } => EventKind::Message {
                port,
                is_input,
                lane: port.is_indexed().then_some(lane),
                sender,
            },
            What::Transition { kind, elapsed, next } => {
                EventKind::Transition { kind, elapsed, next }
            }
            What::Proposal { ref proposer, .. } => {
                proposer_path =
                    join(path.rsplit_once('.').map_or("", |(parent, _)| parent), proposer);
                EventKind::Proposal { proposer: &proposer_path }
            }
            What::Reaction { elapsed } => EventKind::Reaction { elapsed },
        };
        let value = &|| match what {
            What::Message { port, value: Some(value), .. } => {
                moment.formats.value(&**value, (port.show)(&**value))
            }
            What::Proposal { text, .. } => {
                Value { any: None, debug: text.as_ref().map(|text| text as &dyn Debug) }
            }
            _ => moment.state(path).unwrap_or_default(),
        };
        observer.observe(&Event { time, round, path, kind, value })?;
    }
    log.iter().try_for_each(|note| match note.what {
        What::Change(change) => observer.structure_changed(&note.path, change, moment),
        _ => Ok(()),
    })
}
