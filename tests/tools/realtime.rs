//! Pacing. No test sleeps.

use std::sync::{Arc, Mutex, mpsc};
use std::time::Duration;

use devs_runtime::prelude::*;
use devs_runtime::realtime::{Clock, FakeClock, Pacer, Remote};

use crate::models::*;

const fn ms(millis: u64) -> Duration {
    Duration::from_millis(millis)
}

fn paced<M: Model>(model: M, speed: f64) -> (Pacer<M>, Remote<M>, FakeClock) {
    let (clock, simulation) = (FakeClock::default(), Simulation::new(model).unwrap());
    let (pacer, remote) = Pacer::with_clock(simulation, speed, clock.clone()).unwrap();
    (pacer, remote, clock)
}

/// A clock that never moves, and tells when the run starts a wait that only a letter can end.
struct Stuck(mpsc::Sender<()>);

impl Clock for Stuck {
    fn now(&self) -> Duration {
        Duration::ZERO
    }
    fn approach(&self, _: Duration) -> Duration {
        self.0.send(()).unwrap();
        Duration::MAX
    }
}

#[test]
fn work_and_split_runs_cause_no_drift() {
    let (mut pacer, _remote, clock) = paced(metronome(100), 4.0);
    clock.advance(ms(7));
    let mut readings = Vec::new();
    for end in 1..=1000 {
        let outcome = pacer.run_until_with(Ticks::from_secs(end), |_, _| {
            readings.push(clock.now());
            clock.advance(ms(20));
        });
        assert_eq!(outcome, Ok(Outcome::Finished));
    }
    assert!(readings.into_iter().eq((1..=10_000).map(|beat| ms(7 + 25 * beat))));
    assert_eq!((pacer.lateness().instants, pacer.lateness().worst), (10_000, Duration::ZERO));
}

#[test]
fn a_run_lasts_until_its_end_from_any_start() {
    let simulation = Simulation::builder(line(1)).start_time(-3.0).build().unwrap();
    let clock = FakeClock::default();
    let (mut pacer, _) = Pacer::with_clock(simulation, 0.5, clock.clone()).unwrap();
    assert_eq!(pacer.run_until(2.0), Ok(Outcome::Finished));
    assert_eq!((clock.now(), pacer.simulation().now()), (ms(10_000), 2.0));
}

#[test]
fn a_late_run_reports_it_and_catches_up() {
    let (mut pacer, _remote, clock) = paced(metronome(100), 1.0);
    let (reports, reported) = mpsc::channel();
    pacer.on_late(ms(50), move |time, late| reports.send((time, late)).unwrap());
    let mut readings = Vec::new();
    let work = |_, _: &_| {
        readings.push(clock.now().as_millis());
        clock.advance(ms(if readings.len() == 1 { 250 } else { 0 }));
    };
    pacer.run_until_with(Ticks::from_millis(400), work).unwrap();
    assert_eq!(readings, [100, 350, 350, 400]);
    assert_eq!(Vec::from_iter(reported.try_iter()), [(Ticks::from_millis(200), ms(150))]);
    let lateness = pacer.lateness();
    assert_eq!((lateness.worst, lateness.total, lateness.mean()), (ms(150), ms(200), ms(50)));
}

#[test]
fn input_has_the_time_of_sending_even_in_a_late_run() {
    let (mut pacer, remote, clock) = paced(line(1), 2.0);
    remote.send(|input| input.inp.push(1)).unwrap();
    let (mut remote, mut seen) = (Some(remote), Vec::new());
    let outcome = pacer.run_until_with(f64::INFINITY, |time, output| {
        seen.push((time, output.out[0]));
        if let Some(remote) = remote.take() {
            for value in [2, 3] {
                clock.advance(ms(1000));
                remote.send(move |input| input.inp.push(value)).unwrap();
            }
            clock.advance(ms(9000));
        }
    });
    assert_eq!((outcome, seen), (Ok(Outcome::Finished), vec![(1.0, 1), (4.0, 2), (6.0, 3)]));
}

#[test]
fn another_thread_wakes_a_waiting_run_and_ends_it() {
    let (waits, waiting) = mpsc::channel();
    let simulation = Simulation::new(line(1)).unwrap();
    let (mut pacer, remote) = Pacer::with_clock(simulation, 1.0, Stuck(waits)).unwrap();
    let run = std::thread::spawn(move || (pacer.run_until(100.0), pacer));
    waiting.recv().unwrap();
    remote.send(|input| input.inp.push(1)).unwrap();
    waiting.recv().unwrap();
    remote.cancel();
    let (outcome, pacer) = run.join().unwrap();
    assert_eq!(outcome, Ok(Outcome::Cancelled));
    assert_eq!(pacer.into_simulation().next_event_time(), Some(1.0));
    assert!(remote.send(|_| {}).is_err());
}

#[test]
fn a_cancelled_run_keeps_its_input_and_resumes_from_the_present() {
    let (mut pacer, remote, clock) = paced(line(1), 1.0);
    remote.send(|input| input.inp.push(5)).unwrap();
    remote.cancel();
    assert_eq!(pacer.run_until(9.0), Ok(Outcome::Cancelled));
    clock.advance(ms(60_000));
    let mut seen = Vec::new();
    pacer.run_until_with(9.0, |time, _| seen.push((time, clock.now()))).unwrap();
    assert_eq!(seen, [(1.0, ms(61_000))]);
}

#[test]
fn a_flood_of_input_does_not_hold_back_an_instant() {
    fn flood(remote: Remote<Line>, clock: FakeClock, count: Arc<Mutex<u32>>) {
        clock.advance(ms(300));
        *count.lock().unwrap() += 1;
        remote.clone().send(move |_| flood(remote, clock, count)).unwrap();
    }
    let (mut pacer, remote, clock) = paced(line(1), 1.0);
    let count = Arc::default();
    flood(remote, clock, Arc::clone(&count));
    assert_eq!(pacer.run_until(1.0), Ok(Outcome::Finished));
    // Five letters are read, of which the last is sent after the end. Each sends another.
    assert_eq!(*count.lock().unwrap(), 6);
}

#[test]
fn a_model_can_stop_the_run() {
    let last = Ticks::from_millis(30);
    let (mut pacer, _remote, clock) = paced(Metronome { last, ..metronome(10) }, 1.0);
    assert_eq!(pacer.run_until(Ticks::INFINITY), Ok(Outcome::Stopped));
    assert_eq!(clock.now(), ms(30));
}

#[test]
fn bad_speeds_and_ends_are_refused() {
    for speed in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        let error = Pacer::new(Simulation::new(line(1)).unwrap(), speed).unwrap_err();
        assert!(error.to_string().starts_with(&format!("the speed is {speed};")));
    }
    let (mut pacer, _remote, clock) = paced(line(1), 1.0);
    assert!(pacer.run_until(f64::NAN).is_err());
    assert_eq!(pacer.run_until(-1.0), Ok(Outcome::Finished));
    assert_eq!(clock.now(), Duration::ZERO);
    assert_eq!(pacer.run_until(1e300), Ok(Outcome::Finished));
}
