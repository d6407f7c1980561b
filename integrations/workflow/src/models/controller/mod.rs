//! The model that moves the tokens of all cases.

mod events;
mod game;
mod joins;
mod settle;
mod state;
mod tokens;

use std::fmt::{self, Debug};
use std::sync::Arc;

use devs_models::random::Stream;
use devs_runtime::prelude::*;
use serde::{Deserialize, Serialize};

use game::Game;
use state::Cases;
pub(crate) use state::{Staffing, Totals};
use tokens::{State, Token};

use super::time::schedule;
use super::{Activity, Choice, Finished, Order, Outcome, Ticket};
use crate::plan::{Action, Plan};

/// Holds the tokens of all cases, and moves them through flows, joins, events and sub-processes.
#[atomic(
    inputs(arrive: (), outcome: Outcome, choice: Choice),
    outputs(order[]: Order, token[]: Ticket, done: Activity, finished: Finished)
)]
#[derive(Clone, Serialize, Deserialize)]
pub struct Controller {
    plan: Arc<Plan>,
    staffing: Arc<[Staffing]>,
    /// Whether it sends on `done` and `finished`.
    reports: bool,
    state: Cases,
    advance: f64,
}

impl Controller {
    pub(crate) fn new(plan: Arc<Plan>, staffing: Arc<[Staffing]>, reports: bool) -> Self {
        let mut state = Cases::default();
        state.totals.tasks.resize_with(staffing.len(), Default::default);
        Self { plan, staffing, reports, state, advance: f64::INFINITY }
    }

    /// How many cases have arrived.
    pub fn arrived(&self) -> u64 {
        self.state.totals.arrived
    }

    /// How many of them are under way.
    pub fn open(&self) -> u64 {
        (self.state.cases.len() - self.state.free.len()) as u64
    }

    pub(crate) fn totals(&self) -> &Totals {
        &self.state.totals
    }

    #[inline]
    fn transition(&mut self, cx: &mut Context, input: Option<&<Self as Interface>::Input>) {
        let (mut game, reports) = (
            Game { plan: &self.plan, staffing: &self.staffing, state: &mut self.state },
            self.reports,
        );
        // Work that ends at this instant is done before a timer can interrupt it. Its outcomes
        // may take several rounds, so timers wait for a later round that has no input.
        let is_quiet = input.is_none() && game.state.now == cx.now();
        game.state.now = cx.now();
        if let Some(input) = input {
            input.outcome.iter().for_each(|outcome| game.take_outcome(outcome, reports));
            input.choice.iter().for_each(|choice| game.take_choice(choice, reports));
            for () in &input.arrive {
                let case = game.arrive();
                game.settle(case, reports);
            }
        }
        let mut due = game.next_timer();
        while due <= cx.now() && is_quiet {
            game.fire_timer().into_iter().for_each(|case| game.settle(case, reports));
            due = game.next_timer();
        }
        self.advance = schedule(cx, !self.state.outbox.is_empty(), || due);
    }

    #[inline]
    fn forget_sent(&mut self) {
        let outbox = &mut self.state.outbox;
        outbox.orders.clear();
        outbox.questions.clear();
        outbox.done.clear();
        outbox.finished.clear();
    }
}

impl Game<'_> {
    #[inline]
    fn take_outcome(
        &mut self,
        &Outcome { ticket, unit, started, worked, cost }: &Outcome,
        reports: bool,
    ) {
        let Token { node, state, enabled, case: place, .. } = self.state.tokens[ticket.token];
        let (true, &Action::Task(task)) =
            (state == State::Working(ticket.number), &self.plan.node(node).action)
        else {
            // It was broken off. Its time has been paid for all the same.
            return self.state.totals.cost += cost;
        };
        let (case, totals) =
            (&mut self.state.cases[place as usize], &mut self.state.totals.tasks[task as usize]);
        (case.away, case.waiting, case.cost) =
            (case.away - 1, case.waiting + (started - enabled), case.cost + cost);
        (totals.runs, totals.waiting) = (totals.runs + 1, totals.waiting + (started - enabled));
        (totals.worked, totals.cost) = (totals.worked + worked, totals.cost + cost);
        if reports {
            let (task, ended) = (task as usize, self.state.now);
            let resource = self.staffing[task]
                .resources
                .get(unit.way as usize)
                .map(|&resource| (resource, unit.number));
            self.state.outbox.done.push(Activity {
                case: case.number,
                task,
                enabled,
                started,
                ended,
                resource,
            });
        }
        self.state.tokens[ticket.token].state = State::Done;
        self.complete(ticket.token);
        self.settle(place, reports);
    }

    #[inline]
    fn take_choice(&mut self, &Choice { ticket, way, is_last }: &Choice, reports: bool) {
        let Token { node, state, parent, case, .. } = self.state.tokens[ticket.token];
        if state != State::Deciding(ticket.number) {
            return;
        }
        let way = self.plan.node(node).ways[way as usize];
        if is_last {
            self.case_of(ticket.token).away -= 1;
            self.take(ticket.token, way);
            self.settle(case, reports);
        } else {
            self.spawn(parent, way.to, State::Arriving(way.entry));
        }
    }
}

impl Atomic for Controller {
    fn start(&mut self, setup: &Setup) {
        self.state.stream = Stream::new(setup);
        if let Some(timer) = self.state.timers.peek().filter(|_| self.state.outbox.is_empty()) {
            setup.wake_at(timer.time);
        }
    }

    fn time_advance(&self) -> f64 {
        self.advance
    }

    #[inline]
    fn output(&self, _: &Context, out: &mut Self::Output) {
        let outbox = &self.state.outbox;
        outbox.orders.iter().for_each(|&(route, order)| out.order.push(route as usize, order));
        outbox.questions.iter().for_each(|&ticket| out.token.push(ticket.lane as usize, ticket));
        out.done.extend(outbox.done.iter().copied());
        out.finished.extend(outbox.finished.iter().copied());
    }

    #[inline]
    fn internal(&mut self, cx: &mut Context) {
        self.forget_sent();
        if self.state.timers.is_empty() {
            self.advance = f64::INFINITY;
        } else {
            self.transition(cx, None);
        }
    }

    #[inline]
    fn external(&mut self, cx: &mut Context, input: &Self::Input) {
        self.transition(cx, Some(input));
    }

    #[inline]
    fn confluent(&mut self, cx: &mut Context, input: &Self::Input) {
        self.forget_sent();
        self.transition(cx, Some(input));
    }
}

/// A trace has no room for every token.
impl Debug for Controller {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Controller")
            .field("arrived", &self.arrived())
            .field("open", &self.open())
            .finish()
    }
}
