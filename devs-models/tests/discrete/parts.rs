//! Each part against a schedule worked out by hand.

use devs_models::ParameterError;
use devs_models::discrete::*;
use devs_models::random::rand_distr::Normal;
use devs_models::random::{Exponential, Fixed};
use devs_models::statistics::Histogram;
use devs_models::workflow::{ParallelJoin, ParallelSplit, Pool, Task};
use devs_runtime::prelude::*;

use crate::{ById, drain};

/// A simulation of a part, with jobs due at its port `job`.
macro_rules! fed {
    ($part:expr, $jobs:expr) => {{
        let mut sim = Simulation::new($part).unwrap();
        for (time, job) in $jobs {
            sim.inject(time, |input| input.job.push(job)).unwrap();
        }
        sim
    }};
}

#[test]
fn a_periodic_generator_keeps_its_phase_numbers_and_limit() {
    let generator = Generator::<u64, _, _>::periodic(Ticks::from_secs(3)).unwrap();
    let generator = generator.first_after(Ticks::from_secs(1)).unwrap().first_id(7).limit(3);
    let sent = drain(&mut Simulation::new(generator).unwrap(), |out| out.job.to_vec());
    assert_eq!(sent, [(1.0, 7), (4.0, 8), (7.0, 9)]);
}

#[test]
fn a_replay_keeps_exact_times_and_skips_the_past() {
    let replay =
        Replay::new([(-9.0, 'x'), (0.1, 'a'), (0.3, 'b'), (0.3, 'c'), (0.7, 'd')]).unwrap();
    let sent = drain(&mut Simulation::new(replay).unwrap(), |out| out.job.to_vec());
    assert_eq!(sent, [(0.1, 'a'), (0.3, 'b'), (0.3, 'c'), (0.7, 'd')]);
}

fn order(discipline: impl Discipline<u8>) -> Vec<u8> {
    let jobs = [(1.0, 21), (2.0, 12), (3.0, 20), (4.0, 11)];
    let mut sim = fed!(Queue::<u8, _>::new(discipline), jobs);
    sim.inject(5.0, |input| input.ready.push(4)).unwrap();
    drain(&mut sim, |out| out.next.to_vec()).into_iter().map(|(_, job)| job).collect()
}

#[test]
fn disciplines_order_a_queue() {
    assert_eq!(order(Fifo), [21, 12, 20, 11]);
    assert_eq!(order(Lifo), [11, 20, 12, 21]);
    assert_eq!(order(Priority), [11, 12, 20, 21]);
    assert_eq!(order(ByKey(|job: &u8| job / 10)), [12, 11, 21, 20]);
}

#[test]
fn three_queued_at_the_end_of_the_warm_up_and_one_leaves() {
    let queue = Queue::<u8>::new(Fifo).warm_up(5.0).unwrap();
    let mut sim = fed!(queue, [(1.0, 1), (2.0, 2), (3.0, 3)]);
    sim.inject(7.0, |input| input.ready.push(1)).unwrap();
    sim.run_until(10.0).unwrap();
    let length = sim.model().length();
    assert_eq!((length.value(), length.min(), length.max()), (2.0, 2.0, 3.0));
    assert_eq!(length.mean(sim.now()), Some((3.0 * 2.0 + 2.0 * 3.0) / 5.0));
    assert_eq!(sim.model().waits().mean(), Some(6.0));
}

#[test]
fn a_departure_makes_room_for_an_arrival_at_the_same_instant() {
    let station = Station::<u8, _>::new(1, Fixed::new(4.0).unwrap()).unwrap().capacity(1);
    let mut sim = fed!(station, [(0.0, 1), (1.0, 2), (2.0, 3), (4.0, 4), (4.0, 5)]);
    let sent = drain(&mut sim, |out| {
        out.done
            .iter()
            .map(|&job| Ok(job))
            .chain(out.overflow.iter().map(|&job| Err(job)))
            .collect()
    });
    assert_eq!(sent, [(2.0, Err(3)), (4.0, Ok(1)), (4.0, Err(5)), (8.0, Ok(2)), (12.0, Ok(4))]);
    assert_eq!((sim.model().overflowed(), sim.model().utilisation(16.0)), (2, Some(0.75)));
}

#[test]
fn jobs_overtake_in_a_delay() {
    let jobs = [(0.0, 5), (1.0, 1), (2.0, 3), (2.0, 0)].map(|(at, id)| (at, Job::new(id, at)));
    let mut sim = fed!(Delay::<Job, _>::new(ById), jobs);
    let sent = drain(&mut sim, |out| out.done.iter().map(|job| job.id).collect());
    assert_eq!(sent, [(2.0, 1), (2.0, 0), (5.0, 5), (5.0, 3)]);
}

#[test]
fn a_negative_duration_and_a_full_server_fail_the_run() {
    let mut sim = fed!(Delay::<u8, _>::new(Normal::new(-9.0, 0.1).unwrap()), [(1.0, 0)]);
    assert!(sim.run_until(2.0).unwrap_err().to_string().contains("negative"));
    let server = Server::<u8, _>::new(1, Fixed::new(5.0).unwrap()).unwrap();
    let mut sim = fed!(server, [(1.0, 0), (2.0, 1)]);
    assert!(sim.run_until(9.0).unwrap_err().to_string().contains("every server was busy"));
}

fn lanes(rule: impl Route<usize>, jobs: usize) -> Vec<usize> {
    let mut sim = fed!(Router::<usize, _>::new(rule), (0..jobs).map(|job| (1.0, job)));
    let sent = drain(&mut sim, |out| out.lane.iter().map(|(lane, _)| lane).collect());
    sent.into_iter().map(|(_, lane)| lane).collect()
}

#[test]
fn routers_pick_lanes() {
    assert_eq!(lanes(RoundRobin::new(3).unwrap(), 5), [0, 1, 2, 0, 1]);
    assert_eq!(lanes(ByFunction(|job| job / 2), 5), [0, 0, 1, 1, 2]);
    let drawn = lanes(Weighted::new([0.0, 1.0, 0.0, 3.0, 0.0]).unwrap(), 10_000);
    let count = |lane| drawn.iter().filter(|&&other| other == lane).count();
    assert_eq!(count(1) + count(3), 10_000);
    // Three standard deviations of the binomial distribution.
    assert!(count(1).abs_diff(2500) < 130);
}

#[test]
fn batches_close_by_size_and_by_timeout() {
    let times = [0.0, 1.0, 2.0, 2.0, 6.0, 7.0, 20.0];
    let batcher = Batcher::<u8>::new(3).unwrap().timeout(5.0).unwrap();
    let sent = drain(&mut fed!(batcher, times.into_iter().zip(0..)), |out| out.batch.to_vec());
    let sent: Vec<_> = sent.iter().map(|(time, batch)| (*time, batch.to_vec())).collect();
    assert_eq!(sent, [(2.0, vec![0, 1, 2]), (7.0, vec![3, 4]), (12.0, vec![5]), (25.0, vec![6])]);
}

#[test]
fn sinks_ignore_the_warm_up() {
    let jobs = [1.0, 5.0, 8.0, 14.0].map(|time| (time, Job::new(0, 0.0)));
    let sink =
        Sink::<Job>::new().with_quantiles().with_histogram(Histogram::new(0.0..10.0, 2).unwrap());
    let mut sim = fed!(sink.warm_up(5.0).unwrap(), jobs);
    sim.run_until(20.0).unwrap();
    assert_eq!(sim.model().times().mean(), Some(9.0));
    assert_eq!(sim.model().quantiles().unwrap().quantile(0.5), Some(8.0));
    assert_eq!(sim.model().histogram().unwrap().above(), 1);
    let mut sim = fed!(Counter::<Job>::new().warm_up(5.0).unwrap(), jobs);
    sim.run_until(20.0).unwrap();
    assert_eq!(sim.model().count(), 3);
}

#[test]
fn bad_parameters_are_refused() {
    #[track_caller]
    fn refused<V: std::fmt::Debug>(result: Result<V, ParameterError>, parameter: &str) {
        assert_eq!(result.unwrap_err().parameter(), parameter);
    }
    for bad in [-1.0, f64::NAN, f64::INFINITY] {
        refused(Fixed::new(bad), "duration");
        refused(Exponential::with_mean(bad), "mean");
        refused(Generator::<u64>::poisson(bad), "rate");
        refused(Weighted::new([1.0, bad]), "weight");
        refused(Replay::new([(0.0, ()), (bad, ())]), "time");
        refused(Histogram::new(0.0..bad, 3), "range");
    }
    refused(Generator::<u64, _>::periodic(0.0), "period");
    refused(Weighted::new([]), "weight");
    refused(RoundRobin::new(0), "lanes");
    refused(Server::<Job, _>::new(0, ById), "servers");
    refused(Station::<Job, _>::new(0, ById), "servers");
    refused(Task::<Job, _>::new(0, ById), "units");
    refused(Pool::<f64>::new(0), "units");
    refused(ParallelSplit::<Job>::new(0), "lanes");
    refused(ParallelJoin::<Job>::new(0), "lanes");
    refused(Batcher::<u8>::new(0), "size");
    refused(Batcher::<u8>::new(1).unwrap().timeout(-1.0), "timeout");
    refused(Sink::<Job>::new().warm_up(f64::NAN), "warm_up");
    refused(Histogram::new(0.0..1.0, usize::MAX), "bins");
}
