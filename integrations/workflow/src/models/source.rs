//! The arrivals of cases.

use devs_models::random::Stream;
use devs_runtime::prelude::*;
use serde::{Deserialize, Serialize};

use super::time::schedule;
use crate::scenario::{Calendar, Duration};

/// Starts a number of cases. One that would come outside the calendar comes as that next opens.
#[atomic(outputs(case: ()))]
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Source {
    gaps: Duration,
    calendar: Calendar,
    left: u64,
    stream: Stream,
    advance: f64,
}

impl Source {
    pub(crate) fn new(gaps: Duration, calendar: Calendar, cases: u64) -> Self {
        Self { gaps, calendar, left: cases, stream: Stream::default(), advance: f64::INFINITY }
    }

    fn first_from(&self, time: f64) -> f64 {
        if self.left == 0 { f64::INFINITY } else { self.calendar.next_shift(time).0 }
    }
}

impl Atomic for Source {
    fn start(&mut self, setup: &Setup) {
        if setup.now() < 0.0 {
            setup.fail("the time of a workflow is seconds from its start, and cannot be negative");
        }
        self.stream = Stream::new(setup);
        setup.wake_at(self.first_from(setup.now()));
        self.advance = self.first_from(setup.now()) - setup.now();
    }

    fn time_advance(&self) -> f64 {
        self.advance
    }

    fn output(&self, _: &Context, out: &mut Self::Output) {
        out.case.push(());
    }

    fn internal(&mut self, cx: &mut Context) {
        self.left -= 1;
        let earliest = cx.now() + self.gaps.draw(&mut self.stream);
        self.advance = schedule(cx, false, || self.first_from(earliest));
    }
}
