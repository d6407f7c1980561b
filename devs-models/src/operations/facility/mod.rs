//! A station that can be acted on: its state, its options and its measures.

mod breakdowns;
mod duration;
mod measures;
mod outbox;
mod round;
mod service;
mod visits;

use alloc::collections::VecDeque;
use alloc::vec::Vec;
use core::any::TypeId;

use devs_runtime::prelude::*;

use super::Schedule;
use crate::ParameterError;
use crate::check::require;
use crate::discrete::measure::WarmUp;
use crate::discrete::{Discipline, Fifo};
use crate::random::{AnyDurations, Durations, Exponential, Stream};
use crate::statistics::{Level, Tally};
use breakdowns::Breakdowns;
use measures::Measures;
use outbox::Outbox;
pub use service::Interruption;
use service::Service;
use visits::Visits;

/// A queue and its servers, with reneging, balking, preemption, breakdowns, shifts and blocking, in
/// any combination. Without them it serves as a [`Station`](crate::discrete::Station) does.
///
/// The first four type parameters are a station's. `P` is the patience, and `B` the times to failure
/// and repair. These two need naming only for [`Durations`] that are not [`AnyDurations`].
///
/// A round goes in this order:
///
/// 1. Work ends, and servers are released.
/// 2. The facility fails or is repaired, and the number of servers changes.
/// 3. Offers are taken while there is room. Then jobs arrive, and join, balk or overflow.
/// 4. The first jobs under the discipline take the free servers, and then preempt.
/// 5. Jobs that still wait, and whose patience has ended, renege.
#[atomic(
    inputs(
        /// A job that arrives.
        job: M,
        /// A job that is taken when there is room. Until then it is outside, and is never lost.
        offer[]: M,
        /// Frees this many blocked servers.
        release: usize,
        /// The number of servers, from now until the schedule's next row.
        servers: usize,
        /// `true` stops all work until `false` comes.
        down: bool,
    ),
    outputs(
        /// A job whose service has ended.
        done: M,
        /// A job that found no room.
        #[open] overflow: M,
        /// A job that would not join the queue.
        #[open] balked: M,
        /// A job whose patience ended.
        #[open] reneged: M,
        /// A 1 for each offer that is taken, on the offer's lane.
        #[open] taken[]: usize,
        /// How many jobs have left, in whatever way. A blocked job leaves when it is released.
        #[open] left: usize,
    ),
    time = T
)]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Facility<
    M: Message,
    D: Durations<M, T> = Exponential,
    Q: Discipline<M> = Fifo,
    T: Time = f64,
    P: Durations<M, T> = AnyDurations<T>,
    B: Durations<(), T> = AnyDurations<T>,
> {
    schedule: Schedule<usize, T>,
    discipline: Q,
    capacity: Option<usize>,
    balking: Vec<f64>,
    patience: Option<P>,
    preemption: Option<Interruption>,
    breakdowns: Option<Breakdowns<B, T>>,
    after_breakdown: Interruption,
    blocking: bool,

    /// The time of the last transition.
    now: T,
    servers: usize,
    /// When the schedule is next read, once it has been.
    next_row: Option<T>,
    /// The last value on the port `down`.
    held_down: bool,
    blocked: usize,
    /// The number of the next job to come in.
    next_number: u64,
    offers: VecDeque<(usize, M)>,
    waiting: Visits<M, T>,
    service: Service<M, D, T>,
    outbox: Outbox<M>,
    streams: Streams,
    measures: Measures<T>,
}

/// One for each purpose but service, so that an option leaves the draws of the others as they were.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Streams {
    patience: Stream,
    balking: Stream,
    breakdowns: Stream,
}

impl Streams {
    fn new(seed: u64) -> Self {
        let mut source = Stream::from_seed(seed);
        Self { patience: source.split(), balking: source.split(), breakdowns: source.split() }
    }
}

impl<M: Message, D, T: Time, P, B> Facility<M, D, Fifo, T, P, B>
where
    D: Durations<M, T>,
    P: Durations<M, T>,
    B: Durations<(), T>,
{
    /// First in, first out, without a bound. `servers` is a number, which may be 0, or a [`Schedule`].
    /// When it falls, work under way is finished.
    pub fn new(servers: impl Into<Schedule<usize, T>>, service: D) -> Self {
        Self::with_discipline(servers, service, Fifo)
    }
}

impl<M: Message, D, Q: Discipline<M>, T: Time, P, B> Facility<M, D, Q, T, P, B>
where
    D: Durations<M, T>,
    P: Durations<M, T>,
    B: Durations<(), T>,
{
    /// With another order of service.
    pub fn with_discipline(
        servers: impl Into<Schedule<usize, T>>,
        service: D,
        discipline: Q,
    ) -> Self {
        Self {
            schedule: servers.into(),
            discipline,
            capacity: None,
            balking: Vec::new(),
            patience: None,
            preemption: None,
            breakdowns: None,
            after_breakdown: Interruption::Resume,
            blocking: false,
            now: T::ZERO,
            servers: 0,
            next_row: None,
            held_down: false,
            blocked: 0,
            next_number: 0,
            offers: VecDeque::new(),
            waiting: Visits::new(),
            service: Service::new(service),
            outbox: Outbox::new(),
            streams: Streams::new(0),
            measures: Measures::new(),
        }
    }

    /// Turns a job away if this many wait. A job that preempts, or is preempted, needs no room.
    #[must_use]
    pub fn capacity(self, jobs: usize) -> Self {
        Self { capacity: Some(jobs), ..self }
    }

    /// A job that has waited this long for its service to begin leaves on `reneged`.
    #[must_use]
    pub fn patience(self, patience: impl Into<P>) -> Self {
        Self { patience: Some(patience.into()), ..self }
    }

    /// A job that would wait, and finds k others waiting, leaves on `balked` with the chance at
    /// index k. The last chance holds for longer queues. Refuses none, and one outside 0 to 1.
    pub fn balking(self, chances: impl IntoIterator<Item = f64>) -> Result<Self, ParameterError> {
        let check =
            |chance| require((0.0..=1.0).contains(&chance), "chance", chance, "from 0 to 1");
        let balking: Vec<_> = chances.into_iter().map(check).collect::<Result<_, _>>()?;
        if balking.is_empty() {
            return Err(ParameterError::new("chances", "empty", "at least one"));
        }
        Ok(Self { balking, ..self })
    }

    /// A job takes the server of the last job in service, if it overtakes that one under the
    /// discipline. The other goes back to its place in the queue. Refuses [`Fifo`].
    pub fn preemptive(self, interruption: Interruption) -> Result<Self, ParameterError> {
        if TypeId::of::<Q>() == TypeId::of::<Fifo>() {
            let required = "one in which jobs overtake, given to `with_discipline`";
            return Err(ParameterError::new("discipline", "`Fifo`", required));
        }
        Ok(Self { preemption: Some(interruption), ..self })
    }

    /// All servers stop after each time to failure, also when idle, for a time to repair.
    #[must_use]
    pub fn breakdowns(self, to_failure: impl Into<B>, to_repair: impl Into<B>) -> Self {
        let breakdowns = Breakdowns::new(to_failure.into(), to_repair.into(), true);
        Self { breakdowns: Some(breakdowns), ..self }
    }

    /// As [`breakdowns`](Self::breakdowns), but the time to failure runs only while a server works.
    #[must_use]
    pub fn breakdowns_when_busy(self, to_failure: impl Into<B>, to_repair: impl Into<B>) -> Self {
        let breakdowns = Breakdowns::new(to_failure.into(), to_repair.into(), false);
        Self { breakdowns: Some(breakdowns), ..self }
    }

    /// What becomes of work that a breakdown or the port `down` stops. By default it resumes.
    #[must_use]
    pub fn after_breakdown(self, interruption: Interruption) -> Self {
        Self { after_breakdown: interruption, ..self }
    }

    /// A finished job holds its server until that is freed on `release`. Couple `done` to an `offer`
    /// lane of the next facility, and the same lane of its `taken` to `release`.
    #[must_use]
    pub fn blocking(self) -> Self {
        Self { blocking: true, ..self }
    }

    /// Measures nothing before this time, which must be finite.
    pub fn warm_up(mut self, until: T) -> Result<Self, ParameterError> {
        self.measures.warm_up = WarmUp::until(until)?;
        Ok(self)
    }

    /// The jobs that wait, in order of service.
    pub fn waiting(&self) -> impl ExactSizeIterator<Item = &M> {
        self.waiting.by_rank.iter().map(|visit| &visit.job)
    }

    /// The jobs in service, stopped or not, in the order of the discipline.
    pub fn in_service(&self) -> impl ExactSizeIterator<Item = &M> {
        self.service.visits.by_rank.iter().map(|visit| &visit.job)
    }

    /// The jobs that have been offered and not yet taken, oldest first.
    pub fn offered(&self) -> impl ExactSizeIterator<Item = &M> {
        self.offers.iter().map(|(_, job)| job)
    }

    /// The number of jobs that wait, over time. Preempted jobs count.
    pub fn length(&self) -> &Level<T> {
        &self.measures.length
    }

    /// The number of servers that work, over time. Stopped and blocked ones do not.
    pub fn busy(&self) -> &Level<T> {
        &self.measures.busy
    }

    /// The number of servers that hold a finished job, over time.
    pub fn blocked(&self) -> &Level<T> {
        &self.measures.blocked
    }

    /// The number of servers that the schedule or the port has set, over time.
    pub fn servers(&self) -> &Level<T> {
        &self.measures.servers
    }

    /// 1 while it is down and otherwise 0, so that the mean is the share of time lost.
    pub fn down(&self) -> &Level<T> {
        &self.measures.down
    }

    /// The time worked over the time for which servers were set, up to `now`. Work that is finished
    /// after a shift can take it above 1.
    pub fn utilisation(&self, now: T) -> Option<f64> {
        Some(self.busy().mean(now)? / self.servers().mean(now).filter(|&mean| mean > 0.0)?)
    }

    /// How long each job waited for its service to begin, recorded as it first does.
    pub fn waits(&self) -> &Tally {
        &self.measures.records.waits
    }

    /// How long each job that reneged had waited.
    pub fn reneged_waits(&self) -> &Tally {
        &self.measures.records.reneged_waits
    }

    /// The number of jobs that came on `job`, or were taken from `offer`.
    pub fn arrived(&self) -> u64 {
        self.measures.records.arrived
    }

    /// The number of jobs whose service ended.
    pub fn served(&self) -> u64 {
        self.measures.records.served
    }

    /// The number of jobs that found no room.
    pub fn overflowed(&self) -> u64 {
        self.measures.records.overflowed
    }

    /// The number of jobs that would not join the queue.
    pub fn balked(&self) -> u64 {
        self.measures.records.balked
    }

    /// The number of jobs whose patience ended.
    pub fn reneged(&self) -> u64 {
        self.reneged_waits().count()
    }

    /// The number of times that a job lost its server to another.
    pub fn preempted(&self) -> u64 {
        self.measures.records.preempted
    }

    /// The number of times that it went down.
    pub fn failures(&self) -> u64 {
        self.measures.records.failures
    }
}
