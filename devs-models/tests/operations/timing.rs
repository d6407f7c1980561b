//! Schedules, the ends of arrivals, and timers.

use devs_models::operations::*;
use devs_runtime::prelude::*;

use crate::sent;

#[test]
fn a_repeating_schedule_does_not_drift() {
    let schedule = Schedule::new([(0.0, 0), (0.03, 1)]).unwrap().repeat_every(0.1).unwrap();
    let mut time = -100.0 * 0.1;
    for cycle in (-100..20_000).map(f64::from) {
        assert_eq!(schedule.row_at(time), (0, cycle * 0.1 + 0.03));
        time = (cycle + 1.0) * 0.1;
        assert_eq!(schedule.row_at(cycle * 0.1 + 0.03), (1, time));
        assert_eq!(schedule.at(time.next_down()), 1);
    }
}

#[test]
fn a_schedule_is_exact_over_the_range_of_ticks() {
    let period = 11;
    let schedule = Schedule::new([(Ticks::ZERO, 0), (Ticks::new(1), 1)]).unwrap();
    let schedule = schedule.repeat_every(Ticks::new(period)).unwrap();
    for begin in [-800_000_000_000_000_001 * period, 0, 800_000_000_000_000_001 * period] {
        assert_eq!(schedule.row_at(Ticks::new(begin - 1)), (1, Ticks::new(begin)));
        assert_eq!(schedule.row_at(Ticks::new(begin)), (0, Ticks::new(begin + 1)));
    }
    assert_eq!(schedule.row_at(Ticks::new(i64::MAX - 1)), (1, Ticks::INFINITY));
}

#[test]
fn arrivals_end_with_their_rate_or_their_limit() {
    let rates = Schedule::new([(0.0, 0.0), (5.0, 100.0), (6.0, 0.0)]).unwrap();
    let arrivals = Arrivals::<u64>::scheduled(rates).unwrap();
    let mut sim = Simulation::new(arrivals.clone()).unwrap();
    let jobs = sent(&mut sim, f64::INFINITY, |out| out.job.to_vec());
    assert!(jobs.iter().all(|(time, _)| (5.0..6.0).contains(time)));
    assert!((70..130).contains(&jobs.len()));

    let mut sim = Simulation::new(arrivals.first_id(7).limit(2)).unwrap();
    let first = sent(&mut sim, f64::INFINITY, |out| out.job.to_vec());
    assert_eq!(first, [(jobs[0].0, 7), (jobs[1].0, 8)]);
}

/// Sets the timer of a key to a time, or cancels it. A `forgetful` one does not schedule.
#[atomic(inputs(set: (u8, Option<f64>)), outputs(fired: u8))]
#[derive(Default)]
struct Alarm {
    timers: Timers<u8>,
    forgetful: bool,
}

impl Atomic for Alarm {
    fn start(&mut self, setup: &Setup<'_>) {
        self.timers.set(9, 7.0);
        self.timers.start(setup);
    }
    fn time_advance(&self) -> f64 {
        self.timers.time_advance()
    }
    fn output(&self, cx: &Context, out: &mut Self::Output) {
        out.fired.extend(self.timers.due(cx).copied());
    }
    fn internal(&mut self, cx: &mut Context) {
        while self.timers.pop_due(cx).is_some() {}
        self.timers.schedule(cx);
    }
    fn external(&mut self, cx: &mut Context, input: &Self::Input) {
        for &(key, time) in &input.set {
            match time {
                Some(time) => self.timers.set(key, time),
                None => assert_eq!(self.timers.get(&key), self.timers.cancel(&key)),
            }
        }
        if !self.forgetful {
            self.timers.schedule(cx);
        }
    }
}

#[test]
fn timers_fire_at_their_times_and_in_order_of_key() {
    let mut sim = Simulation::new(Alarm::default()).unwrap();
    let first = [(3, Some(0.9)), (1, Some(0.9)), (2, Some(0.5)), (4, Some(0.6))];
    sim.inject(0.1, |input| input.set.extend(first)).unwrap();
    sim.inject(0.3, |input| input.set.extend([(2, Some(0.9)), (4, None), (5, None)])).unwrap();
    sim.inject(0.9, |input| input.set.push((1, Some(2.0)))).unwrap();
    let fired = sent(&mut sim, 9.0, |out| out.fired.to_vec());
    assert_eq!(fired, [(0.9, 1), (0.9, 2), (0.9, 3), (2.0, 1), (7.0, 9)]);
    assert_eq!(sim.model().timers.get(&1), None);
}

#[test]
fn a_timer_that_cannot_fire_on_time_fails_the_run() {
    for (forgetful, time, words) in [(true, 2.0, "`Timers::schedule`"), (false, 0.5, "0.5")] {
        let mut sim = Simulation::new(Alarm { forgetful, ..Alarm::default() }).unwrap();
        sim.inject(1.0, |input| input.set.push((0, Some(time)))).unwrap();
        let message = sim.run_until(20.0).err().unwrap().to_string();
        assert!(message.contains(words), "{message}");
    }
}
