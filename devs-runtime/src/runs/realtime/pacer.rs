//! The loop that waits for each instant.

use alloc::boxed::Box;
use core::fmt::{self, Debug};
use core::time::Duration;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Instant;

use super::clock::Monotonic;
use super::remote::{Letter, Request};
use super::{Clock, InvalidSpeed, Lateness, Remote};
use crate::observe::{Observer, Watcher};
use crate::{Interface, Model, Outcome, SimError, Simulation, Time};

type OnLate<T> = Box<dyn FnMut(T, Duration) + Send>;
type RunUntil<'a, M> =
    dyn FnMut(&mut Simulation<M>, <M as Interface>::Time) -> Result<Outcome, SimError> + 'a;

/// A simulation that runs in step with a [`Clock`].
pub struct Pacer<M: Model> {
    simulation: Simulation<M>,
    clock: Arc<dyn Clock>,
    speed: f64,
    inbox: Receiver<Letter<M::Input>>,
    /// The scale of the last run, if the next is to keep to it.
    scale: Option<Scale<M::Time>>,
    lateness: Lateness,
    on_late: Option<(Duration, OnLate<M::Time>)>,
}

/// Ties simulated time to the clock at one moment. Each deadline is worked out from that moment
/// and not from the one before it, so errors do not add up.
#[derive(Clone, Copy)]
struct Scale<T> {
    time: T,
    reading: Duration,
    speed: f64,
}

impl<T: Time> Scale<T> {
    fn reading_at(self, time: T) -> Duration {
        let wait = Duration::try_from_secs_f64((time - self.time).to_f64() / self.speed);
        self.reading.saturating_add(wait.unwrap_or(Duration::MAX))
    }

    fn time_at(self, reading: Duration) -> T {
        self.time + T::from_f64(reading.saturating_sub(self.reading).as_secs_f64() * self.speed)
    }
}

impl<M: Model> Pacer<M> {
    /// Paces a simulation by the system's clock, at `speed` simulated seconds to the real second.
    ///
    /// # Errors
    ///
    /// If `speed` is not positive and finite.
    pub fn new(simulation: Simulation<M>, speed: f64) -> Result<(Self, Remote<M>), InvalidSpeed> {
        Self::with_clock(simulation, speed, Monotonic(Instant::now()))
    }

    /// As [`new`](Self::new), with another clock.
    ///
    /// # Errors
    ///
    /// As [`new`](Self::new).
    pub fn with_clock(
        simulation: Simulation<M>,
        speed: f64,
        clock: impl Clock,
    ) -> Result<(Self, Remote<M>), InvalidSpeed> {
        if !(speed > 0.0 && speed.is_finite()) {
            return Err(InvalidSpeed(speed));
        }
        let (sender, inbox) = mpsc::channel();
        let clock: Arc<dyn Clock> = Arc::new(clock);
        let remote = Remote { sender, clock: clock.clone() };
        let lateness = Lateness::default();
        Ok((Self { simulation, clock, speed, inbox, scale: None, lateness, on_late: None }, remote))
    }

    /// Calls `report` with the time and the lateness, before each instant that is later than `tolerance`.
    pub fn on_late(
        &mut self,
        tolerance: Duration,
        report: impl FnMut(M::Time, Duration) + Send + 'static,
    ) {
        self.on_late = Some((tolerance, Box::new(report)));
    }

    /// The lateness of all runs so far.
    pub fn lateness(&self) -> Lateness {
        self.lateness
    }

    /// The simulation.
    pub fn simulation(&self) -> &Simulation<M> {
        &self.simulation
    }

    /// The simulation, to change. The next run ties its time to the clock anew.
    pub fn simulation_mut(&mut self) -> &mut Simulation<M> {
        self.scale = None;
        &mut self.simulation
    }

    /// Gives the simulation back, without the input that was sent since the last run.
    pub fn into_simulation(self) -> Simulation<M> {
        self.simulation
    }

    /// As [`Simulation::run_until`], but blocks until the clock reaches each instant, and `end`.
    ///
    /// A run that is late skips nothing, and does not wait until it has caught up. If the last run
    /// reached its end time, this one keeps to its timetable. Otherwise it starts from the present.
    ///
    /// If `end` is infinite, the run finishes once no event is left, and no [`Remote`]. After
    /// [`Remote::cancel`] it returns [`Outcome::Cancelled`].
    ///
    /// # Errors
    ///
    /// As [`Simulation::run_until`].
    pub fn run_until(&mut self, end: M::Time) -> Result<Outcome, SimError> {
        self.run_until_with(end, |_, _| {})
    }

    /// As [`run_until`](Self::run_until), and calls `on_output` after each round in which the root has output.
    ///
    /// # Errors
    ///
    /// As [`Simulation::run_until`].
    pub fn run_until_with(
        &mut self,
        end: M::Time,
        mut on_output: impl FnMut(M::Time, &M::Output),
    ) -> Result<Outcome, SimError> {
        self.pace(end, &mut |simulation, time| simulation.run_until_with(time, &mut on_output))
    }

    /// As [`run_until_with`](Self::run_until_with), and tells an observer of the run. The observer is
    /// flushed after each instant, and its work counts toward lateness.
    ///
    /// # Errors
    ///
    /// As [`Observed::run_until`](crate::Observed::run_until).
    pub fn run_observed(
        &mut self,
        end: M::Time,
        observer: &mut impl Observer,
        mut on_output: impl FnMut(M::Time, &M::Output),
    ) -> Result<Outcome, SimError>
    where
        M: 'static,
    {
        let mut watcher = Watcher::new(observer);
        watcher.start(&self.simulation)?;
        let result = self.pace(end, &mut |simulation, time| {
            let outcome = watcher.run_until(simulation, time, &mut on_output)?;
            watcher.flush(simulation).map(|()| outcome)
        });
        watcher.finish(&mut self.simulation, result)
    }

    fn pace(&mut self, end: M::Time, run_until: &mut RunUntil<'_, M>) -> Result<Outcome, SimError> {
        let time = self.simulation.now();
        // An empty input is refused only by a simulation that has failed, which must not wait.
        self.simulation.inject(time, |_| {})?;
        if end.to_f64().is_nan() || end < time {
            return self.simulation.run_until(end);
        }
        let anew = Scale { time, reading: self.clock.now(), speed: self.speed };
        let scale = self.scale.take().unwrap_or(anew);
        loop {
            let event = self.simulation.next_event_time().filter(|&next| next <= end);
            let due = event.unwrap_or(end);
            let deadline = (due < M::Time::INFINITY).then(|| scale.reading_at(due));
            if let Some((sent, request)) = self.receive(deadline) {
                let (now, time) = (self.simulation.now(), scale.time_at(sent));
                let time = if time < now { now } else { time };
                match request {
                    Request::Input(fill) => self.simulation.inject(time, fill)?,
                    Request::Cancel => {
                        if now < time && time < due {
                            self.simulation.run_until(time)?;
                        }
                        return Ok(Outcome::Cancelled);
                    }
                }
                // Input from after the deadline cannot hold the instant back, however much there is.
                if time < due || deadline.is_none_or(|deadline| sent <= deadline) {
                    continue;
                }
            }
            let Some(deadline) = deadline else { return Ok(Outcome::Finished) };
            if event.is_some() {
                self.note_lateness(due, deadline);
            }
            if run_until(&mut self.simulation, due)? != Outcome::Finished {
                return Ok(Outcome::Stopped);
            }
            if due == end {
                self.scale = Some(scale);
                return Ok(Outcome::Finished);
            }
        }
    }

    /// The next letter, unless the deadline comes first or, without one, no remote is left.
    fn receive(&self, deadline: Option<Duration>) -> Option<Letter<M::Input>> {
        let Some(deadline) = deadline else { return self.inbox.recv().ok() };
        loop {
            let is_due = self.clock.now() >= deadline;
            let letter = self.inbox.try_recv().ok();
            if is_due || letter.is_some() {
                return letter;
            }
            let wait = self.clock.approach(deadline);
            match self.inbox.recv_timeout(wait) {
                Ok(letter) => return Some(letter),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => std::thread::sleep(wait),
            }
        }
    }

    fn note_lateness(&mut self, time: M::Time, deadline: Duration) {
        let late = self.clock.now().saturating_sub(deadline);
        self.lateness.record(late);
        if let Some((_, report)) = self.on_late.as_mut().filter(|(tolerance, _)| late > *tolerance)
        {
            report(time, late);
        }
    }
}

impl<M: Model> Debug for Pacer<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Pacer")
            .field("simulation", &self.simulation)
            .field("speed", &self.speed)
            .field("lateness", &self.lateness)
            .finish_non_exhaustive()
    }
}
