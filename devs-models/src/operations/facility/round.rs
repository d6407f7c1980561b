//! The transitions of a facility. The steps are numbered as in its documentation.

use devs_runtime::prelude::*;

use super::breakdowns::Breakdowns;
use super::duration::{BadDuration, end_of};
use super::visits::Visit;
use super::{Facility, Interruption, Streams};
use crate::discrete::Discipline;
use crate::random::Durations;
use crate::restart;

type Drawn<T> = Result<(), BadDuration<T>>;

impl<M: Message, D, Q: Discipline<M>, T: Time, P, B> Atomic for Facility<M, D, Q, T, P, B>
where
    D: Durations<M, T>,
    P: Durations<M, T>,
    B: Durations<(), T>,
{
    fn start(&mut self, setup: &Setup<'_, T>) {
        let (now, again) = (setup.now(), self.service.stream.has_started());
        self.measures.start(now, again);
        if !self.service.stream.start(setup) {
            self.streams = Streams::new(setup.seed());
            self.breakdowns.iter_mut().filter(|it| !it.is_broken()).for_each(Breakdowns::renew);
        }
        let fits_clock = again && self.now <= now && now <= self.next();
        if self.waiting.len() + self.service.visits.len() > 0 {
            restart::not_before(setup, self.now);
        } else if !fits_clock {
            self.now = now;
            self.next_row = None;
            self.breakdowns.iter_mut().for_each(Breakdowns::renew);
            self.service.stopped_at = self.held_down.then_some(now);
        }
        if self.next_row.is_none() {
            self.read_schedule(now);
            self.measure(now);
        }
        match self.plan_failure(now) {
            Ok(()) if self.outbox.is_empty() || self.next() < now => {
                restart::resume_at(setup, self.next());
            }
            Ok(()) => setup.wake_at(now),
            Err(problem) => setup.fail(problem),
        }
    }

    fn time_advance(&self) -> T {
        if self.outbox.is_empty() { self.next() - self.now } else { T::ZERO }
    }

    fn output(&self, cx: &Context<T>, out: &mut Self::Output) {
        let mut left = self.outbox.left();
        for job in self.service.done(cx.now()) {
            out.done.push(job.clone());
            left += usize::from(!self.blocking);
        }
        out.overflow.extend(self.outbox.overflow.iter().cloned());
        out.balked.extend(self.outbox.balked.iter().cloned());
        out.reneged.extend(self.outbox.reneged.iter().cloned());
        out.taken.extend(self.outbox.taken.iter().map(|&lane| (lane, 1)));
        if left > 0 {
            out.left.push(left);
        }
    }

    fn internal(&mut self, cx: &mut Context<T>) {
        self.forget_sent(cx.now());
        self.end_round(cx, None, &[]);
    }

    fn external(&mut self, cx: &mut Context<T>, input: &Self::Input) {
        for &count in &input.release {
            let Some(blocked) = self.blocked.checked_sub(count) else {
                return cx.fail(
                    "more servers were released than were blocked: build the facility with \
                     `.blocking()`, and give each sender an `offer` lane of its own",
                );
            };
            self.blocked = blocked;
            self.outbox.released += count;
        }
        self.held_down = input.down.last().copied().unwrap_or(self.held_down);
        self.offers.extend(input.offer.iter().map(|(lane, job)| (lane, job.clone())));
        self.end_round(cx, input.servers.last().copied(), &input.job);
    }

    fn confluent(&mut self, cx: &mut Context<T>, input: &Self::Input) {
        self.forget_sent(cx.now());
        self.external(cx, input);
    }
}

impl<M: Message, D, Q: Discipline<M>, T: Time, P, B> Facility<M, D, Q, T, P, B>
where
    D: Durations<M, T>,
    P: Durations<M, T>,
    B: Durations<(), T>,
{
    /// Step 1: removes what `output` has sent.
    fn forget_sent(&mut self, now: T) {
        self.outbox.clear();
        while self.service.next() <= now {
            self.service.visits.pop_first_to_end(&self.discipline);
            self.blocked += usize::from(self.blocking);
            self.measures.record(now, |records| records.served += 1);
        }
    }

    fn end_round(&mut self, cx: &mut Context<T>, servers: Option<usize>, jobs: &[M]) {
        match self.run_steps(cx.now(), servers, jobs) {
            Ok(()) => cx.wake_at(if self.outbox.is_empty() { self.next() } else { cx.now() }),
            Err(problem) => cx.fail(problem),
        }
    }

    /// Steps 2 to 5. Room that step 5 makes is filled in the round that sends the jobs away.
    fn run_steps(&mut self, now: T, servers: Option<usize>, jobs: &[M]) -> Drawn<T> {
        self.now = now;
        self.fail_or_recover(now)?;
        if self.next_row.is_none_or(|time| time <= now) {
            self.read_schedule(now);
        }
        self.servers = servers.unwrap_or(self.servers);
        self.take_offers(now)?;
        jobs.iter().try_for_each(|job| self.arrive(now, job.clone()))?;
        self.assign_servers(now)?;
        self.renege(now);
        self.measure(now);
        self.plan_failure(now)
    }

    /// Step 2.
    fn fail_or_recover(&mut self, now: T) -> Drawn<T> {
        let mut is_down = self.held_down;
        if let Some(breakdowns) = &mut self.breakdowns {
            breakdowns.fire(now, &mut self.streams.breakdowns)?;
            is_down |= breakdowns.is_broken();
        }
        if !is_down {
            self.service.go_on(now, self.after_breakdown, &self.discipline)?;
        } else if !self.service.is_stopped() {
            self.service.stopped_at = Some(now);
            self.measures.record(now, |records| records.failures += 1);
        }
        Ok(())
    }

    fn read_schedule(&mut self, now: T) {
        let (servers, until) = self.schedule.row_at(now);
        (self.servers, self.next_row) = (servers, Some(until));
    }

    /// Step 3, for offers.
    fn take_offers(&mut self, now: T) -> Drawn<T> {
        while self.has_room()
            && let Some((lane, job)) = self.offers.pop_front()
        {
            self.outbox.taken.push(lane);
            let visit = self.receive(now, job)?;
            self.waiting.insert(visit, &self.discipline);
        }
        Ok(())
    }

    /// Step 3, for a job that may be lost.
    fn arrive(&mut self, now: T, job: M) -> Drawn<T> {
        let visit = self.receive(now, job)?;
        // Jobs for which a server is free are in the queue until step 4, but do not wait.
        let others = self.waiting.len().checked_sub(self.idle());
        match others.filter(|_| !self.would_preempt(&visit)) {
            Some(others) if self.balks(others) => {
                self.outbox.balked.push(visit.job);
                self.measures.record(now, |records| records.balked += 1);
            }
            Some(_) if !self.has_room() => {
                self.outbox.overflow.push(visit.job);
                self.measures.record(now, |records| records.overflowed += 1);
            }
            _ => self.waiting.insert(visit, &self.discipline),
        }
        Ok(())
    }

    /// Counts and numbers a job, and draws its patience.
    fn receive(&mut self, now: T, job: M) -> Result<Visit<M, T>, BadDuration<T>> {
        let ends = match &self.patience {
            Some(it) => end_of("patience", now, it.draw(&job, &mut self.streams.patience))?,
            None => T::INFINITY,
        };
        let number = self.next_number;
        self.next_number += 1;
        self.measures.record(now, |records| records.arrived += 1);
        Ok(Visit { job, number, arrived: now, ends, work: None })
    }

    fn balks(&mut self, others: usize) -> bool {
        let chance = self.balking.get(others).or(self.balking.last());
        chance.is_some_and(|&chance| self.streams.balking.uniform() < chance)
    }

    /// Whether a newcomer would displace a job in service, or one that is about to be.
    fn would_preempt(&self, visit: &Visit<M, T>) -> bool {
        self.may_preempt()
            && self.waiting.rank(visit, &self.discipline).checked_sub(self.idle()).is_none_or(
                |ahead| {
                    let other = self.service.nth_last(ahead);
                    other.is_some_and(|other| visit.preempts(other, &self.discipline))
                },
            )
    }

    /// Step 4.
    fn assign_servers(&mut self, now: T) -> Drawn<T> {
        // The count ends the loop even if the discipline contradicts itself.
        for _ in 0..self.waiting.len() {
            let preempts = self.idle() == 0;
            if preempts && !self.first_preempts() {
                break;
            }
            let Some(visit) = self.waiting.remove(0) else { break };
            if preempts && let Some(interrupted) = self.service.interrupt_last(now) {
                self.waiting.insert(interrupted, &self.discipline);
                self.measures.record(now, |records| records.preempted += 1);
            }
            if visit.work.is_none() {
                let wait = (now - visit.arrived).to_f64();
                self.measures.record(now, |records| records.waits.record(wait));
            }
            let interruption = self.preemption.unwrap_or(Interruption::Resume);
            self.service.begin(now, visit, interruption, &self.discipline)?;
        }
        Ok(())
    }

    fn first_preempts(&self) -> bool {
        let pair = || self.waiting.by_rank.front().zip(self.service.nth_last(0));
        self.may_preempt()
            && pair().is_some_and(|(first, last)| first.preempts(last, &self.discipline))
    }

    /// Step 5.
    fn renege(&mut self, now: T) {
        while self.waiting.first_end() <= now
            && let Some(visit) = self.waiting.pop_first_to_end(&self.discipline)
        {
            let wait = (now - visit.arrived).to_f64();
            self.measures.record(now, |records| records.reneged_waits.record(wait));
            self.outbox.reneged.push(visit.job);
        }
    }

    fn measure(&mut self, now: T) {
        self.measures.length.set_length(now, self.waiting.len());
        self.measures.busy.set_length(now, self.service.busy());
        self.measures.blocked.set_length(now, self.blocked);
        self.measures.servers.set(now, self.servers as f64);
        self.measures.down.set_length(now, self.service.is_stopped().into());
    }

    fn plan_failure(&mut self, now: T) -> Drawn<T> {
        let (busy, stream) = (self.service.busy() > 0, &mut self.streams.breakdowns);
        self.breakdowns.as_mut().map_or(Ok(()), |breakdowns| breakdowns.plan(now, busy, stream))
    }

    /// The servers that hold a job, which after a shift may be more than there should be.
    fn occupied(&self) -> usize {
        self.service.visits.len() + self.blocked
    }

    fn idle(&self) -> usize {
        if self.service.is_stopped() { 0 } else { self.servers.saturating_sub(self.occupied()) }
    }

    fn has_room(&self) -> bool {
        self.capacity.is_none_or(|room| self.waiting.len() < room.saturating_add(self.idle()))
    }

    fn may_preempt(&self) -> bool {
        self.preemption.is_some() && !self.service.is_stopped() && self.occupied() <= self.servers
    }

    /// The time of the next event, but for the outbox.
    fn next(&self) -> T {
        let failure = self.breakdowns.as_ref().map_or(T::INFINITY, Breakdowns::next);
        let first = [self.waiting.first_end(), self.next_row.unwrap_or(T::INFINITY), failure]
            .into_iter()
            .fold(self.service.next(), |first, time| if time < first { time } else { first });
        // Work that resumes may have been rounded to end just before now. An overflow stays one.
        if first < self.now && !first.to_f64().is_nan() { self.now } else { first }
    }
}
