//! One process as it runs: a federate without its type, and its mail.

use std::any::Any;
use std::cell::RefCell;
use std::prelude::rust_2024::*;

#[cfg(feature = "serde")]
use super::checkpoint::Saver;
use super::error::{ProcessCause, ProcessError, guard};
use super::federate::Federate;
use super::layout::Layout;
use super::mail::Mail;
use super::stamp::Key;
use super::window::Status;
use crate::{Model, Outcome, SimError, Simulation, SimulationBuilder, Time};

/// A process returns for an exchange after about this many transitions, however far its horizon
/// is. It thus hears soon of a failure elsewhere.
const WINDOW: u64 = 1 << 17;

/// It looks at that count after at most this many rounds.
const STRIDE: u64 = 64;

/// Builds a process, given its name and its lookahead.
pub(super) type Recipe<T> = Box<dyn FnOnce(&str, T) -> Result<Box<dyn Engine<T>>, SimError> + Send>;

pub(super) trait Engine<T>: Any + Send {
    /// Runs rounds before `horizon`. `round` is left at the last from which it set out.
    fn run(
        &mut self,
        mail: &mut Mail<T>,
        horizon: Key,
        round: &mut Key,
    ) -> Result<Outcome, SimError>;
    fn last(&self) -> Key;
    fn next_own(&self) -> Key;
    fn skip_to(&mut self, key: Key);
    #[cfg(feature = "serde")]
    fn save(&self) -> Result<Vec<u8>, ProcessCause>;
    /// Another engine with the same options, in the state that `save` wrote.
    #[cfg(feature = "serde")]
    fn restored(&self, bytes: &[u8]) -> Result<Box<dyn Engine<T>>, ProcessCause>;
}

#[repr(align(128))]
pub(super) struct Root<M: Model> {
    pub(super) federate: Federate<M>,
    #[cfg(feature = "serde")]
    pub(super) saver: Option<Saver<M>>,
}

impl<M: Model + 'static> Root<M>
where
    Simulation<M>: Send,
    M::Input: Send,
{
    pub(super) fn recipe(
        build: impl FnOnce() -> SimulationBuilder<M> + Send + 'static,
        equip: fn(Self) -> Self,
    ) -> Recipe<M::Time> {
        Box::new(move |name, lookahead| {
            let federate = Federate::new(build().within(name).build()?, lookahead)?;
            Ok(Box::new(equip(Self {
                federate,
                #[cfg(feature = "serde")]
                saver: None,
            })))
        })
    }
}

impl<M: Model + 'static> Engine<M::Time> for Root<M>
where
    Simulation<M>: Send,
    M::Input: Send,
{
    fn run(
        &mut self,
        mail: &mut Mail<M::Time>,
        horizon: Key,
        round: &mut Key,
    ) -> Result<Outcome, SimError> {
        let work = |federate: &Federate<M>| {
            let counts = federate.simulation.counts();
            counts.rounds + counts.transitions() + counts.reactions
        };
        let (enough, mail) = (work(&self.federate) + WINDOW, RefCell::new(mail));
        let (mut input, mut stride) = (M::Input::default(), 1);
        loop {
            let (arrival, before) = (mail.borrow().next_arrival(), work(&self.federate));
            let next = self.federate.next_own().min(arrival);
            if next >= horizon || before >= enough {
                return Ok(Outcome::Finished);
            }
            *round = next;
            let arrivals = (next == arrival).then_some(|enter: &mut dyn FnMut(&M::Input)| {
                mail.borrow_mut().deliver(next, &mut input, enter);
            });
            let bound = || horizon.min(mail.borrow().next_arrival());
            let send = |departure, output: &M::Output| mail.borrow_mut().send(departure, output);
            if self.federate.rounds((next, stride), arrivals, bound, send)? == Outcome::Stopped {
                return Ok(Outcome::Stopped);
            }
            let is_light = work(&self.federate) - before < WINDOW / 8;
            stride = if is_light { STRIDE.min(2 * stride) } else { 1 };
        }
    }

    fn last(&self) -> Key {
        self.federate.last()
    }

    fn next_own(&self) -> Key {
        self.federate.next_own()
    }

    fn skip_to(&mut self, key: Key) {
        self.federate.skip_to(key);
    }

    #[cfg(feature = "serde")]
    fn save(&self) -> Result<Vec<u8>, ProcessCause> {
        (Saver::of(self)?.save)(&self.federate.simulation)
    }

    #[cfg(feature = "serde")]
    fn restored(&self, bytes: &[u8]) -> Result<Box<dyn Engine<M::Time>>, ProcessCause> {
        let saver = Saver::of(self)?;
        let simulation = (saver.load)(&self.federate.simulation, bytes)?;
        let federate = Federate::new(simulation, self.federate.lookahead());
        Ok(Box::new(Self { federate: federate.map_err(ProcessCause::Model)?, saver: Some(saver) }))
    }
}

#[repr(align(128))]
pub(super) struct Node<T> {
    pub(super) index: usize,
    pub(super) engine: Box<dyn Engine<T>>,
    pub(super) mail: Mail<T>,
    /// The round in which a model asked to stop, until the others have got there.
    pub(super) stopped: Key,
    pub(super) failure: Option<(Key, ProcessCause)>,
}

impl<T: Time> Node<T> {
    pub(super) fn new(layout: &Layout<T>, index: usize, engine: Box<dyn Engine<T>>) -> Self {
        Self { index, engine, mail: Mail::new(layout, index), stopped: Key::NEVER, failure: None }
    }

    /// Builds the processes from `first` on, up to the first that fails.
    pub(super) fn build(
        layout: &Layout<T>,
        first: usize,
        recipes: impl IntoIterator<Item = Recipe<T>>,
    ) -> Result<Vec<Self>, ProcessError> {
        let each = (first..).zip(recipes).map(|(index, recipe)| {
            let (name, lookahead) = (&layout.members[index].name, layout.lookahead(index));
            let engine = guard(|| recipe(name, lookahead).map_err(ProcessCause::Model));
            Ok(Self::new(layout, index, engine.map_err(|cause| layout.blame(index, cause))?))
        });
        each.collect()
    }

    /// The process of this number, if it is among these.
    pub(super) fn find(nodes: &mut [Self], process: usize) -> Option<&mut Self> {
        let position = process.checked_sub(nodes.first()?.index)?;
        nodes.get_mut(position)
    }

    pub(super) fn simulation<M: Model + 'static>(&mut self) -> &mut Simulation<M> {
        let root = <dyn Any>::downcast_mut::<Root<M>>(&mut *self.engine);
        &mut root.expect("a handle has the type of its process").federate.simulation
    }

    pub(super) fn next(&self) -> Key {
        match self.failure {
            Some(_) => Key::NEVER,
            None => self.engine.next_own().min(self.mail.next_arrival()),
        }
    }

    pub(super) fn status(&self, sent: Key) -> Status {
        Status {
            next: self.next(),
            sent,
            crowded: self.mail.crowded(),
            stopped: self.stopped,
            failed: self.failure.as_ref().map_or(Key::NEVER, |failure| failure.0),
            last: self.engine.last(),
        }
    }

    pub(super) fn run(&mut self, horizon: Key) {
        if self.next() >= horizon {
            return;
        }
        let (Self { engine, mail, .. }, mut round) = (&mut *self, Key::FIRST);
        let outcome = guard(|| engine.run(mail, horizon, &mut round).map_err(ProcessCause::Model));
        let round = round.max(engine.last());
        match outcome {
            Ok(Outcome::Stopped) => self.stopped = round,
            Ok(_) => {}
            Err(cause) => self.failure = Some((round, cause)),
        }
    }
}
