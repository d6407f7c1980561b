//! The work of one task.

use std::collections::BinaryHeap;

use devs_models::random::Stream;
use devs_runtime::prelude::*;
use serde::{Deserialize, Serialize};

use super::time::{Due, schedule};
use super::{Order, Outcome};
use crate::scenario::{Calendar, Duration};

/// One of the resources that can do a task.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Doer {
    pub(crate) duration: Duration,
    pub(crate) calendar: Calendar,
    pub(crate) cost_per_second: f64,
}

/// A task, with all its runs that are under way. Work rests outside the shifts of whoever does it.
#[atomic(inputs(order: Order), outputs(outcome: Outcome))]
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Task {
    doers: Vec<Doer>,
    /// For each run that is completed.
    cost: f64,
    stream: Stream,
    running: BinaryHeap<Due<Outcome>>,
    /// To be sent at once.
    ended: Vec<Outcome>,
    advance: f64,
}

impl Task {
    pub(crate) fn new(doers: Vec<Doer>, cost: f64) -> Self {
        let (stream, running, ended) = Default::default();
        Self { doers, cost, stream, running, ended, advance: f64::INFINITY }
    }

    /// How many runs are under way.
    pub fn running(&self) -> usize {
        self.running.len()
    }

    #[inline]
    fn begin(&mut self, now: f64, &Order { ticket, unit, .. }: &Order) {
        let doer = &self.doers[unit.way as usize];
        let worked = doer.duration.draw(&mut self.stream);
        let what = Outcome {
            ticket,
            unit,
            started: now,
            worked,
            cost: self.cost + worked * doer.cost_per_second,
        };
        self.running.push(Due {
            time: doer.calendar.end_of(now, worked),
            number: ticket.number,
            what,
        });
    }

    /// Breaks off the runs that these orders take back. They cost what has been worked.
    #[cold]
    fn break_off(&mut self, now: f64, orders: &[Order]) {
        let mut numbers = Vec::from_iter(
            orders.iter().filter(|order| order.enabled.is_none()).map(|order| order.ticket.number),
        );
        numbers.sort_unstable();
        self.running.retain(|Due { number, what, .. }| {
            let goes_on = numbers.binary_search(number).is_err();
            if !goes_on {
                let doer = &self.doers[what.unit.way as usize];
                let worked = doer.calendar.open_until(now) - doer.calendar.open_until(what.started);
                self.ended.push(Outcome { worked, cost: worked * doer.cost_per_second, ..*what });
            }
            goes_on
        });
    }

    /// The run that the next event completes, unless that has others to send.
    #[inline]
    fn next(&self) -> Option<&Due<Outcome>> {
        self.running.peek().filter(|_| self.ended.is_empty())
    }

    #[inline]
    fn schedule(&mut self, cx: &mut Context) {
        self.advance = schedule(cx, !self.ended.is_empty(), || {
            self.next().map_or(f64::INFINITY, |run| run.time)
        });
    }
}

impl Atomic for Task {
    fn start(&mut self, setup: &Setup) {
        self.stream = Stream::new(setup);
        self.next().into_iter().for_each(|run| setup.wake_at(run.time));
    }

    fn time_advance(&self) -> f64 {
        self.advance
    }

    #[inline]
    fn output(&self, _: &Context, out: &mut Self::Output) {
        match self.next() {
            Some(run) => out.outcome.push(run.what),
            None => out.outcome.extend(self.ended.iter().copied()),
        }
    }

    #[inline]
    fn internal(&mut self, cx: &mut Context) {
        if self.ended.is_empty() {
            self.running.pop();
        }
        self.ended.clear();
        // Those that end with it all go in the next round.
        while self.running.peek().is_some_and(|run| run.time <= cx.now()) {
            self.ended.extend(self.running.pop().map(|run| run.what));
        }
        self.schedule(cx);
    }

    #[inline]
    fn external(&mut self, cx: &mut Context, input: &Self::Input) {
        let mut takes_back = false;
        for order in &input.order {
            match order.enabled {
                Some(_) => self.begin(cx.now(), order),
                None => takes_back = true,
            }
        }
        if takes_back {
            self.break_off(cx.now(), &input.order);
        }
        self.schedule(cx);
    }
}
