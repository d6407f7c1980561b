//! Orders and ties against sorted arrays, on random input that fills each part with thousands of jobs.

use std::cmp::Reverse;

use devs_models::discrete::*;
use devs_models::random::{Durations, Exponential, Stream};
use devs_models::workflow::ParallelJoin;
use devs_runtime::prelude::*;

use crate::drain;

/// A key, and a number that tells equal keys apart.
type Keyed = (u64, u64);

fn below(stream: &mut Stream, limit: u64) -> u64 {
    (stream.uniform() * limit as f64) as u64
}

/// The least key first. Among equal keys, an even key is last in, first out: no key gives that order.
#[derive(Clone)]
struct Mixed;

impl Discipline<Keyed> for Mixed {
    fn overtakes(&self, arriving: &Keyed, waiting: &Keyed) -> bool {
        arriving.0 < waiting.0 || (arriving.0 == waiting.0 && arriving.0.is_multiple_of(2))
    }
}

fn check_queue(discipline: impl Discipline<Keyed> + Clone) {
    let stream = &mut Stream::from_seed(1);
    let mut sim = Simulation::new(Queue::<Keyed, _>::new(discipline.clone())).unwrap();
    let (mut waiting, mut expected) = (Vec::new(), Vec::new());
    for step in 0..600 {
        let jobs: Vec<_> = (0..10).map(|id| (below(stream, 30), step * 10 + id)).collect();
        for &job in &jobs {
            let place = waiting.iter().position(|other| discipline.overtakes(&job, other));
            waiting.insert(place.unwrap_or(waiting.len()), job);
        }
        let wanted = (below(stream, if step < 250 { 8 } else { 36 }) as usize).min(waiting.len());
        expected.extend(waiting.drain(..wanted).map(|job| (step as f64, job)));
        sim.inject(step as f64, |input| {
            input.job.extend(jobs);
            input.ready.push(wanted);
        })
        .unwrap();
        assert_eq!(drain(&mut sim, |out| out.next.to_vec()), std::mem::take(&mut expected));
        assert_eq!(sim.model().waiting().len(), waiting.len());
        assert!(sim.model().waiting().eq(&waiting));
    }
}

#[test]
fn a_queue_serves_in_the_order_of_its_discipline() {
    check_queue(Fifo);
    check_queue(Lifo);
    check_queue(ByKey(|job: &Keyed| Reverse(job.0)));
    check_queue(Mixed);
}

/// A job takes as long as its key says.
#[derive(Clone)]
struct ByOwnKey;

impl Durations<Keyed> for ByOwnKey {
    fn draw(&self, job: &Keyed, _: &mut Stream) -> f64 {
        job.0 as f64
    }
}

#[test]
fn jobs_that_end_together_leave_in_order_of_arrival() {
    let stream = &mut Stream::from_seed(2);
    let mut delay = Simulation::new(Delay::new(ByOwnKey)).unwrap();
    let mut station = Simulation::new(Station::new(100_000, ByOwnKey).unwrap()).unwrap();
    let mut expected = Vec::new();
    for id in 0..5000 {
        let (time, job) = ((id / 10) as f64, (below(stream, 400), id));
        delay.inject(time, |input| input.job.push(job)).unwrap();
        station.inject(time, |input| input.job.push(job)).unwrap();
        expected.push((time + job.0 as f64, job));
    }
    expected.sort_by(|a, b| a.0.total_cmp(&b.0));
    assert_eq!(drain(&mut delay, |out| out.done.to_vec()), expected);
    assert_eq!(drain(&mut station, |out| out.done.to_vec()), expected);
    assert!(delay.model().busy().max() > 1500.0);
}

#[test]
fn a_join_takes_the_oldest_copy_from_each_lane() {
    let stream = &mut Stream::from_seed(3);
    let mut sim = Simulation::new(ParallelJoin::<Job>::new(3).unwrap()).unwrap();
    let (mut waiting, mut expected) = (Vec::<(usize, Job)>::new(), Vec::new());
    for time in (0..4000).map(f64::from) {
        let (lane, job) = (below(stream, 3) as usize, Job::new(below(stream, 500), time));
        sim.inject(time, |input| input.lane.push(lane, job)).unwrap();
        waiting.push((lane, job));
        let oldest = |lane| waiting.iter().position(|copy| (copy.0, copy.1.id) == (lane, job.id));
        if let Some(mut copies) = (0..3).map(oldest).collect::<Option<Vec<_>>>() {
            expected.push((time, waiting[copies[0]].1));
            copies.sort_unstable();
            for &index in copies.iter().rev() {
                waiting.remove(index);
            }
        }
    }
    assert_eq!(drain(&mut sim, |out| out.done.to_vec()), expected);
    waiting.sort_by_key(|&(lane, job)| (job.id, lane));
    assert!(sim.model().waiting().map(|(lane, job)| (lane, *job)).eq(waiting));
    assert!(sim.model().waiting().len() > 1500);
}

#[test]
fn long_queues_in_a_steady_state_allocate_nothing() {
    coupled! {
        struct Road { door: Generator<u64>, road: Delay<u64, Exponential> }
        inputs { rush: u64 }
        couplings { door.job, self.rush -> road.job; }
    }
    let road = Delay::new(Exponential::with_mean(2000.0).unwrap());
    let mut sim = Simulation::new(Road { door: Generator::poisson(1.0).unwrap(), road }).unwrap();
    sim.inject(0.0, |input| input.rush.extend(0..2500)).unwrap();
    sim.run_until(100.0).unwrap();
    let used = allocation_counter::measure(|| assert!(sim.run_until(20_000.0).is_ok()));
    assert_eq!(used.count_total, 0);
    assert!(sim.model().road.busy().value() > 1800.0);
}
