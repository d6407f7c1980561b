//! The atomic model that holds routines.

use alloc::rc::Rc;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::{self, Debug, Display};

use devs_runtime::network::{Boundary, NoPorts};
use devs_runtime::prelude::*;
use devs_runtime::{Bag, Lanes, Ports};

use super::ports::OpenPorts;
use super::runner::Runner;
use super::scheduler::{Phase, Scheduler};
use super::task::TaskId;
use super::{Env, Sender, Store};
use crate::discrete::Fifo;
use crate::discrete::measure::WarmUp;
use crate::{ParameterError, restart};

/// An atomic model whose behaviour is a set of routines. Its ports and its time type are those of `P`.
///
/// It can be the root or a child in `coupled!`. A suspended `async fn` can be neither copied nor sent
/// to another thread, so the model has no snapshots, and is no member of a `Network`.
#[atomic(ports = P)]
pub struct Routines<P: Boundary = NoPorts> {
    env: Env<P::Time>,
    runner: Runner,
    ports: OpenPorts<P::Input, P::Output>,
    warm_up: Option<P::Time>,
}

impl Routines {
    /// A model without ports or routines, whose time is `f64`.
    pub fn new() -> Self {
        Self::with_ports()
    }
}

impl<P: Boundary> Default for Routines<P> {
    fn default() -> Self {
        Self::with_ports()
    }
}

impl<P: Boundary> Routines<P> {
    /// A model without routines, which has the ports of an [`#[interface]`](macro@devs_runtime::interface).
    pub fn with_ports() -> Self {
        let env = Env(Rc::new(Scheduler::new()));
        Self { env, runner: Runner::new(), ports: OpenPorts::new(), warm_up: None }
    }

    /// Has its resources, containers and stores measure nothing before this time, which must be finite.
    pub fn warm_up(mut self, until: P::Time) -> Result<Self, ParameterError> {
        self.warm_up = WarmUp::until(until).map(|_| Some(until))?;
        Ok(self)
    }

    /// The way to spawn its routines, and theirs to its clock.
    pub fn env(&self) -> Env<P::Time> {
        self.env.clone()
    }

    /// A store that gets the messages of an input, as in `receiver("orders", |p| &p.order)`. They are put
    /// there whatever its capacity. A message on an input that has no store fails the run.
    ///
    /// # Panics
    ///
    /// If the input has a store already.
    #[track_caller]
    pub fn receiver<M: Message>(
        &mut self,
        name: &'static str,
        port: fn(&P::Input) -> &Bag<M>,
    ) -> Store<M, Fifo, P::Time> {
        self.ports.input((&self.env, name), port, |bag, add| bag.iter().cloned().for_each(add))
    }

    /// As [`receiver`](Self::receiver), for an indexed port. Each item has its lane.
    #[track_caller]
    pub fn lane_receiver<M: Message>(
        &mut self,
        name: &'static str,
        port: fn(&P::Input) -> &Lanes<M>,
    ) -> Store<(usize, M), Fifo, P::Time> {
        self.ports.input((&self.env, name), port, |lanes, add| {
            lanes.iter().for_each(|(lane, message)| add((lane, message.clone())))
        })
    }

    /// A sender for an output, as in `sender(|p| &mut p.done)`.
    pub fn sender<M: Message>(
        &mut self,
        port: fn(&mut P::Output) -> &mut Bag<M>,
    ) -> Sender<M, P::Time> {
        self.ports.output(&self.env, move |outputs, message| port(outputs).push(message))
    }

    /// As [`sender`](Self::sender), for an indexed port. It sends pairs of a lane and a message.
    pub fn lane_sender<M: Message>(
        &mut self,
        port: fn(&mut P::Output) -> &mut Lanes<M>,
    ) -> Sender<(usize, M), P::Time> {
        self.ports
            .output(&self.env, move |outputs, (lane, message)| port(outputs).push(lane, message))
    }

    /// The routines that have not ended, and what each waits for.
    pub fn waiting(&self) -> Vec<Waiting> {
        let waiting = self.runner.describe(&self.env.0).into_iter();
        waiting.map(|(routine, awaited)| Waiting { routine, awaited }).collect()
    }

    /// The time of its next event.
    #[inline]
    fn due(&self) -> P::Time {
        let scheduler = &*self.env.0;
        if scheduler.has_output.get() || !scheduler.ready.borrow().is_empty() {
            return scheduler.now.get();
        }
        scheduler.timers.borrow().first().map_or(P::Time::INFINITY, |timer| timer.key)
    }

    /// Forgets the messages that have just been sent.
    #[inline]
    fn forget_sent(&self) {
        if self.env.0.has_output.get() {
            self.env.0.has_output.set(false);
            self.ports.forget_sent();
        }
    }

    #[inline]
    fn transition(&mut self, cx: &mut Context<P::Time>, input: Option<&P::Input>) {
        let (scheduler, runner, ports) = (&*self.env.0, &mut self.runner, &self.ports);
        scheduler.now.set(cx.now());
        scheduler.phase.set(Phase::Running);
        catch(scheduler, || {
            runner.run_due(scheduler);
            if let Some(input) = input {
                if ports.receive(input) < input.message_count() {
                    cx.fail(
                        "a message has come on an input that has no store; call `receiver` for each",
                    );
                }
                runner.run(scheduler, None);
            }
        });
        scheduler.phase.set(Phase::Paused);
        if scheduler.has_news.get() {
            report(scheduler, cx);
        }
        cx.wake_at(self.due());
    }
}

#[cold]
fn report<T: Time>(scheduler: &Scheduler<T>, cx: &mut Context<T>) {
    scheduler.has_news.set(false);
    scheduler.failure.borrow().iter().for_each(|failure| cx.fail(failure));
    if scheduler.stops.take() {
        cx.stop();
    }
}

/// Makes a panic in a routine its failure.
#[inline]
fn catch<T: Time>(scheduler: &Scheduler<T>, work: impl FnOnce()) {
    #[cfg(feature = "std")]
    if let Err(payload) = std::panic::catch_unwind(core::panic::AssertUnwindSafe(work)) {
        if scheduler.current.get() == super::scheduler::NOBODY {
            std::panic::resume_unwind(payload);
        }
        let text = payload.downcast_ref::<String>().map(String::as_str);
        let text =
            text.or(payload.downcast_ref().copied()).unwrap_or("with a value that is not text");
        scheduler.fail(format_args!("has panicked: {text}"));
        scheduler.current.set(super::scheduler::NOBODY);
    }
    #[cfg(not(feature = "std"))]
    (scheduler, work());
}

impl<P: Boundary> Atomic for Routines<P> {
    fn start(&mut self, setup: &Setup<'_, P::Time>) {
        let (scheduler, now) = (&*self.env.0, setup.now());
        scheduler.seed.set(setup.seed());
        if scheduler.phase.replace(Phase::Paused) == Phase::Building {
            scheduler.now.set(now);
            scheduler.measured_from.set(self.warm_up.unwrap_or(now));
            let unstarted = scheduler.unstarted.take();
            unstarted.iter().filter_map(|one| one.upgrade()).for_each(|one| one.start());
        }
        scheduler.failure.borrow().iter().for_each(|failure| setup.fail(failure));
        restart::not_before(setup, self.env.now());
        restart::resume_at(setup, self.due());
    }

    fn time_advance(&self) -> P::Time {
        self.due() - self.env.now()
    }

    #[inline]
    fn output(&self, _: &Context<P::Time>, out: &mut P::Output) {
        if self.env.0.has_output.get() {
            self.ports.write(out);
        }
    }

    #[inline]
    fn internal(&mut self, cx: &mut Context<P::Time>) {
        self.forget_sent();
        self.transition(cx, None);
    }

    fn external(&mut self, cx: &mut Context<P::Time>, input: &P::Input) {
        self.transition(cx, Some(input));
    }

    fn confluent(&mut self, cx: &mut Context<P::Time>, input: &P::Input) {
        self.forget_sent();
        self.external(cx, input);
    }
}

/// Routines hold their own `Env`, so nothing else would drop them.
impl<P: Boundary> Drop for Routines<P> {
    fn drop(&mut self) {
        let scheduler = &*self.env.0;
        scheduler.phase.set(Phase::Dropped);
        for id in 0.. {
            let body = match scheduler.tasks.borrow_mut().all.get_mut(id) {
                Some(task) => task.body.take_if(|_| !task.has_ended),
                None => break,
            };
            drop(body);
            while scheduler.interrupts.take(id as TaskId).is_some() {}
        }
    }
}

/// It names the routines that have run in the latest transition, which is what a trace shows.
impl<P: Boundary> Debug for Routines<P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (tasks, resumed) = (self.env.0.tasks.borrow(), self.runner.resumed);
        let named = Vec::from_iter(self.runner.named().map(|label| tasks.name_of(label)));
        let mut fields = f.debug_struct("Routines");
        fields.field("ran", &named);
        if resumed > named.len() {
            fields.field("before_them", &(resumed - named.len()));
        }
        fields.finish()
    }
}

/// A routine that has not ended. It displays as ``` `car[3]` waits for a unit of `pumps` or time 12 ```.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Waiting {
    routine: String,
    awaited: Vec<String>,
}

impl Waiting {
    /// Its name and its number: `car[3]`.
    pub fn routine(&self) -> &str {
        &self.routine
    }

    /// Each thing that would wake it. There is none if it has not begun, or if the run has failed.
    pub fn awaited(&self) -> &[String] {
        &self.awaited
    }
}

impl Display for Waiting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let awaited = if self.awaited.is_empty() { "its turn" } else { &self.awaited.join(" or ") };
        write!(f, "`{}` waits for {awaited}", self.routine)
    }
}

/// No type has this trait. It makes the compiler say why a model of routines has no snapshots.
#[diagnostic::on_unimplemented(
    message = "a model of routines cannot be copied or saved, because a suspended `async fn` cannot",
    label = "snapshots, forks, files and networks need that",
    note = "run it again with the same seed, or build it from the parts in `devs_models::discrete`"
)]
pub trait Copyable {}

impl<P: Boundary + Copyable> Clone for Routines<P> {
    fn clone(&self) -> Self {
        unreachable!("no type is `Copyable`")
    }
}

#[cfg(feature = "serde")]
impl<P: Boundary + Copyable> serde::Serialize for Routines<P> {
    fn serialize<S: serde::Serializer>(&self, _: S) -> Result<S::Ok, S::Error> {
        unreachable!("no type is `Copyable`")
    }
}
