//! Resources, and the work that waits for them.

use std::collections::VecDeque;

use devs_runtime::prelude::*;
use serde::{Deserialize, Serialize};

use super::time::schedule;
use super::{Order, Outcome, Unit};
use crate::scenario::Calendar;

/// The resources that have tasks in common.
///
/// The work that has waited longest goes first, and to the unit that has been idle longest among
/// those that are on shift and can do it.
#[atomic(inputs(order: Order, outcome: Outcome), outputs(start[]: Order))]
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Pool {
    members: Vec<Member>,
    /// By lane.
    tasks: Vec<Backlog>,
    waiting: usize,
    /// How many units have come back.
    returns: u64,
    /// When an idle unit next comes on shift for work that waits.
    due: f64,
    started: Vec<Order>,
    advance: f64,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Member {
    calendar: Calendar,
    /// The units that have not worked yet.
    fresh: std::ops::Range<u32>,
    /// The other idle ones, each with the number of its return.
    idle: VecDeque<(u64, u32)>,
    /// The tasks that it can do, each with its place among their members.
    tasks: Vec<(u32, u32)>,
    worked: f64,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Backlog {
    members: Vec<u32>,
    orders: VecDeque<Order>,
}

impl Member {
    /// The return of the unit that has been idle longest.
    #[inline]
    fn idle_since(&self) -> Option<u64> {
        if self.fresh.is_empty() { self.idle.front().map(|idle| idle.0) } else { Some(0) }
    }

    #[inline]
    fn is_on_shift(&self, now: f64) -> bool {
        self.calendar.next_shift(now).0 <= now
    }
}

impl Pool {
    /// Each resource has a count and a calendar, and each task has the resources that can do it.
    pub(crate) fn new(resources: Vec<(u32, Calendar)>, tasks: Vec<Vec<u32>>) -> Self {
        let member = |(count, calendar)| Member {
            calendar,
            fresh: 0..count,
            idle: VecDeque::new(),
            tasks: Vec::new(),
            worked: 0.0,
        };
        let mut members = Vec::from_iter(resources.into_iter().map(member));
        for (lane, task) in (0..).zip(&tasks) {
            (0..)
                .zip(task)
                .for_each(|(way, &member)| members[member as usize].tasks.push((lane, way)));
        }
        let tasks =
            tasks.into_iter().map(|members| Backlog { members, orders: VecDeque::new() }).collect();
        let never = f64::INFINITY;
        Self {
            members,
            tasks,
            waiting: 0,
            returns: 0,
            due: never,
            started: Vec::new(),
            advance: never,
        }
    }

    /// How many runs of tasks wait.
    pub fn waiting(&self) -> usize {
        self.waiting
    }

    /// The seconds that one of its resources has worked, on runs that have ended.
    pub(crate) fn worked(&self, member: usize) -> f64 {
        self.members[member].worked
    }

    /// Gives work to the best unit for it, if there is one.
    #[inline]
    fn try_start(&mut self, now: f64, order: Order) -> bool {
        let ways = self.tasks[order.ticket.lane as usize].members.iter().zip(0..);
        let free = ways.filter_map(|(&index, way)| {
            let member = &self.members[index as usize];
            Some((member.idle_since().filter(|_| member.is_on_shift(now))?, way, index))
        });
        let Some((_, way, index)) = free.min() else { return false };
        let member = &mut self.members[index as usize];
        let number = member.fresh.next().or_else(|| member.idle.pop_front().map(|idle| idle.1));
        self.started.extend(number.map(|number| Order { unit: Unit { way, number }, ..order }));
        true
    }

    /// Starts all the work that can start, and finds when more may.
    fn serve(&mut self, now: f64) {
        loop {
            let (mut oldest, mut due) = (None::<Order>, f64::INFINITY);
            for member in self.members.iter().filter(|member| member.idle_since().is_some()) {
                let firsts = member
                    .tasks
                    .iter()
                    .filter_map(|&(lane, _)| self.tasks[lane as usize].orders.front());
                let Some(&first) = firsts.min_by_key(|order| order.ticket.number) else { continue };
                match member.calendar.next_shift(now).0 {
                    opens if opens > now => due = due.min(opens),
                    _ => {
                        oldest = oldest
                            .filter(|other| other.ticket.number < first.ticket.number)
                            .or(Some(first))
                    }
                }
            }
            self.due = due;
            let Some(order) = oldest else { return };
            self.tasks[order.ticket.lane as usize].orders.pop_front();
            self.waiting -= 1;
            self.try_start(now, order);
        }
    }

    /// Drops work that waits, or tells its task.
    #[cold]
    fn take_back(&mut self, order: Order) {
        let orders = &mut self.tasks[order.ticket.lane as usize].orders;
        match orders.binary_search_by_key(&order.ticket.number, |other| other.ticket.number) {
            Ok(index) => {
                orders.remove(index);
                self.waiting -= 1;
            }
            Err(_) => self.started.push(order),
        }
    }

    #[inline]
    fn schedule(&mut self, cx: &mut Context) {
        self.advance = schedule(cx, !self.started.is_empty(), || self.due);
    }
}

impl Atomic for Pool {
    fn start(&mut self, setup: &Setup) {
        if self.started.is_empty() {
            setup.wake_at(self.due);
        }
    }

    fn time_advance(&self) -> f64 {
        self.advance
    }

    #[inline]
    fn output(&self, _: &Context, out: &mut Self::Output) {
        self.started.iter().for_each(|order| out.start.push(order.ticket.lane as usize, *order));
    }

    #[inline]
    fn internal(&mut self, cx: &mut Context) {
        self.started.clear();
        if self.due <= cx.now() {
            self.serve(cx.now());
        }
        self.schedule(cx);
    }

    #[inline]
    fn external(&mut self, cx: &mut Context, input: &Self::Input) {
        let waited = self.waiting;
        for &Outcome { ticket, unit, worked, .. } in &input.outcome {
            let member = &mut self.members
                [self.tasks[ticket.lane as usize].members[unit.way as usize] as usize];
            self.returns += 1;
            member.idle.push_back((self.returns, unit.number));
            member.worked += worked;
        }
        for &order in &input.order {
            if order.enabled.is_none() {
                self.take_back(order);
            } else if self.waiting > 0 || !self.try_start(cx.now(), order) {
                self.tasks[order.ticket.lane as usize].orders.push_back(order);
                self.waiting += 1;
            }
        }
        if self.waiting + waited > 0 {
            self.serve(cx.now());
        }
        self.schedule(cx);
    }
}
