//! A simulation that is lent to an observer.

use alloc::string::ToString;
use core::any::Any;
use core::fmt::{self, Debug};
use core::ops::Deref;

use super::tap::Taps;
use super::{Event, EventKind, Formats, Observer, ObserverError, Value};
use crate::description::reflect;
use crate::engine::note::{Log, Note, What};
use crate::model::error::join;
use crate::simulation::{OnOutput, listener};
use crate::{Cause, Model, Outcome, SimError, Simulation, Structure};

/// A [`Simulation`] whose runs an [`Observer`] is told of. They have the same results as without it.
pub struct Observed<'a, M: Model> {
    simulation: &'a mut Simulation<M>,
    observer: &'a mut dyn Observer,
    formats: Formats,
    log: Log,
}

impl<M: Model + 'static> Simulation<M> {
    /// Lends the simulation to an observer, for the runs that are made through the result.
    pub fn observe<'a>(&'a mut self, observer: &'a mut impl Observer) -> Observed<'a, M> {
        Observed { simulation: self, observer, formats: Formats::new(), log: Log::new() }
    }
}

impl<M: Model + 'static> Observed<'_, M> {
    /// Lets values of type `T` be written where a generic model or port hides that they can be.
    /// Numbers, `bool` and strings always can.
    #[must_use]
    pub fn show<T: Any + Debug>(mut self) -> Self {
        self.formats.add::<T>();
        self
    }

    /// As [`Simulation::run_until`].
    ///
    /// # Errors
    ///
    /// Also if the observer fails. If it refuses to begin, the simulation stays as it was.
    pub fn run_until(&mut self, end: M::Time) -> Result<Outcome, SimError> {
        self.run_until_with(end, |_, _| {})
    }

    /// As [`Simulation::run_until_with`].
    ///
    /// # Errors
    ///
    /// As [`run_until`](Self::run_until).
    pub fn run_until_with(
        &mut self,
        end: M::Time,
        on_output: impl FnMut(M::Time, &M::Output),
    ) -> Result<Outcome, SimError> {
        let mut on_output = listener::<M>(on_output);
        self.session(|simulation, watcher| {
            simulation.run_by(end, |simulation, first, end| {
                watcher.rounds(simulation, first, end, Some(&mut on_output))
            })
        })
    }

    /// As [`Simulation::step`].
    ///
    /// # Errors
    ///
    /// As [`run_until`](Self::run_until).
    pub fn step(&mut self) -> Result<Option<M::Time>, SimError> {
        self.session(|simulation, watcher| {
            simulation.step_by(|simulation, time| watcher.rounds(simulation, time, time, None))
        })
    }

    /// As [`Simulation::inject`].
    ///
    /// # Errors
    ///
    /// As there.
    pub fn inject(
        &mut self,
        time: M::Time,
        fill: impl FnOnce(&mut M::Input),
    ) -> Result<(), SimError> {
        self.simulation.inject(time, fill)
    }

    fn session<R>(
        &mut self,
        run: impl FnOnce(&mut Simulation<M>, &mut Watcher<'_>) -> Result<R, SimError>,
    ) -> Result<R, SimError> {
        let Self { simulation, observer, formats, log } = self;
        simulation.check_alive()?;
        let begun = observer.begin(&|| Ok(Structure::of(simulation.model())?));
        begun.map_err(|error| simulation.refusal(cause(&error)))?;
        let result = run(simulation, &mut Watcher { observer: &mut **observer, formats, log });
        let flushed = observer.flush().map_err(|error| simulation.fail(cause(&error)));
        result.and_then(|result| flushed.map(|()| result))
    }
}

fn cause(error: &ObserverError) -> Cause {
    Cause::Observer(error.to_string())
}

struct Watcher<'a> {
    observer: &'a mut dyn Observer,
    formats: &'a Formats,
    log: &'a mut Log,
}

impl Watcher<'_> {
    /// Runs the round at `time`, and tells of it. If it is not watched, others at that time may follow,
    /// and if only ports are, others up to `end`.
    fn rounds<M: Model + 'static>(
        &mut self,
        simulation: &mut Simulation<M>,
        time: M::Time,
        end: M::Time,
        on_output: Option<&mut OnOutput<'_, M>>,
    ) -> Result<Outcome, SimError> {
        let mut taps = Taps::default();
        if self.observer.__taps(&mut taps)
            && let Some(places) = simulation.locate(taps.list.iter().map(|(port, _)| &*port.path))
        {
            let (leaves, listener) = taps.at(places);
            return simulation.run_heard((time, end), on_output, leaves, &listener);
        }
        drop(taps);
        if !self.observer.watches(time.into()) {
            return simulation.run_stretch(time, time, on_output);
        }
        let outcome = simulation.run_logged(time, on_output, self.log)?;
        let told = self.tell(simulation).map_err(|error| simulation.fail(cause(&error)));
        self.log.clear();
        outcome.and_then(|outcome| told.map(|()| outcome))
    }

    fn tell<M: Model + 'static>(
        &mut self,
        simulation: &Simulation<M>,
    ) -> Result<(), ObserverError> {
        let round = Event {
            time: simulation.now().into(),
            round: simulation.counts().rounds,
            path: "",
            kind: EventKind::Round,
            value: &Value::default,
        };
        self.observer.observe(&round)?;
        let (formats, mut sender) = (self.formats, None);
        for Note { path, what, .. } in self.log.iter() {
            let proposer_path;
            let kind = match *what {
                What::Sender(is_leaf) => {
                    sender = is_leaf.then_some(path.as_str());
                    continue;
                }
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
                    formats.value(&**value, (port.show)(&**value))
                }
                What::Proposal { text, .. } => {
                    Value { any: None, debug: text.as_ref().map(|text| text as &dyn Debug) }
                }
                _ => reflect::shown(simulation.model(), path)
                    .map_or_else(Value::default, |(any, debug)| formats.value(any, debug)),
            };
            self.observer.observe(&Event {
                time: round.time,
                round: round.round,
                path,
                kind,
                value,
            })?;
        }
        Ok(())
    }
}

impl<M: Model> Deref for Observed<'_, M> {
    type Target = Simulation<M>;

    fn deref(&self) -> &Simulation<M> {
        self.simulation
    }
}

impl<M: Model> Debug for Observed<'_, M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Observed").field(&self.simulation).finish()
    }
}
