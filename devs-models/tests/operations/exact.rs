//! Cases that are worked out by hand from the rules.

use devs_models::discrete::*;
use devs_models::operations::*;
use devs_models::random::{Durations, Exponential, FromJob, Normal, Stream};
use devs_runtime::prelude::*;

use crate::{Order, Work, fixed, sent};

type Ranked<T> = Facility<Order, Work, ByKey<Order, u32>, T>;

fn ranked<T: Time>(servers: usize) -> Ranked<T> {
    Facility::with_discipline(servers, Work, ByKey(|order| order.class))
}

/// When each job ends, from rows of `(arrival, class, work)`.
fn ends<T: Time>(facility: Ranked<T>, rows: &[(f64, u32, u32)]) -> Vec<(f64, u32)> {
    let mut sim = Simulation::new(facility).unwrap();
    for (id, &(time, class, work)) in (0..).zip(rows) {
        sim.inject(T::from_f64(time), |input| input.job.push(Order::new(id, class, work))).unwrap();
    }
    sent(&mut sim, 100.0, |out| out.done.iter().map(|order| order.id).collect())
}

fn urgent_work<T: Time>() {
    let run = |how| ends(ranked::<T>(1).preemptive(how).unwrap(), &[(0.0, 1, 10), (2.0, 0, 3)]);
    assert_eq!(run(Interruption::Resume), [(5.0, 1), (13.0, 0)]);
    assert_eq!(run(Interruption::Restart), [(5.0, 1), (15.0, 0)]);
}

#[test]
fn urgent_work_interrupts() {
    urgent_work::<f64>();
    urgent_work::<Ticks>();
}

fn shifts<T: Time>() {
    let rows = [(0.0, 2), (5.0, 0), (20.0, 1)].map(|(time, count)| (T::from_f64(time), count));
    for (servers, by_port) in [(Schedule::new(rows).unwrap(), &rows[..0]), (0.into(), &rows[..])] {
        let facility = Facility::<u8, _, Fifo, T>::new(servers, fixed::<T>(3.0));
        let mut sim = Simulation::new(facility).unwrap();
        for &(time, count) in by_port {
            sim.inject(time, |input| input.servers.push(count)).unwrap();
        }
        sim.inject(T::from_f64(1.0), |input| input.job.extend(0..6)).unwrap();
        let done = sent(&mut sim, 100.0, |out| out.done.to_vec());
        assert_eq!(done, [(4.0, 0), (4.0, 1), (7.0, 2), (7.0, 3), (23.0, 4), (26.0, 5)]);
        // 18 units of work, in 2 × 5 + 10 on duty.
        assert!((sim.model().utilisation(T::from_f64(30.0)).unwrap() - 0.9).abs() < 1e-12);
    }
}

#[test]
fn work_under_way_is_finished_after_a_shift() {
    shifts::<f64>();
    shifts::<Ticks>();
}

#[test]
fn a_breakdown_delays_or_restarts_work() {
    let rows = [(3.0, 0, 4)];
    let idle_too = || ranked::<f64>(1).breakdowns(fixed(5.0), fixed(2.0));
    assert_eq!(ends(idle_too(), &rows), [(9.0, 0)]);
    assert_eq!(ends(idle_too().after_breakdown(Interruption::Restart), &rows), [(11.0, 0)]);
    let worn = ranked::<f64>(1).breakdowns_when_busy(fixed(5.0), fixed(2.0));
    assert_eq!(ends(worn, &[(3.0, 0, 4), (20.0, 0, 4)]), [(7.0, 0), (26.0, 1)]);
}

#[test]
fn a_redraw_takes_the_next_number_of_the_stream() {
    let service = Exponential::with_mean(1.0).unwrap();
    let mut station = Simulation::new(Station::<u8>::new(1, service).unwrap()).unwrap();
    station.inject(0.0, |input| input.job.extend([0, 1])).unwrap();
    let plain = sent(&mut station, 100.0, |out| out.done.to_vec());

    let facility = Facility::<u8>::new(1, service).after_breakdown(Interruption::Redraw);
    let mut sim = Simulation::new(facility).unwrap();
    sim.inject(0.0, |input| input.job.push(1)).unwrap();
    sim.inject(plain[0].0 / 2.0, |input| input.down.push(true)).unwrap();
    sim.inject(plain[0].0, |input| input.down.push(false)).unwrap();
    assert_eq!(sent(&mut sim, 100.0, |out| out.done.to_vec()), plain[1..]);
}

#[test]
fn without_options_it_serves_as_a_station() {
    let service = Exponential::with_mean(4.0).unwrap();
    let station = Station::<u32, _, _>::with_discipline(3, service, Priority).unwrap().capacity(2);
    let facility = Facility::<u32, _, _>::with_discipline(3, service, Priority).capacity(2);
    let mut station = Simulation::new(station).unwrap();
    let mut facility = Simulation::new(facility).unwrap();
    for id in 0..500 {
        let (time, job) = (f64::from(id / 3 * 3), id * id % 101);
        station.inject(time, |input| input.job.push(job)).unwrap();
        facility.inject(time, |input| input.job.push(job)).unwrap();
    }
    assert_eq!(
        sent(&mut facility, 1e3, |out| vec![(out.done.to_vec(), out.overflow.to_vec())]),
        sent(&mut station, 1e3, |out| vec![(out.done.to_vec(), out.overflow.to_vec())]),
    );
    assert_eq!(facility.model().waits(), station.model().waits());
    assert!(facility.model().overflowed() > 50);
}

#[test]
fn a_job_is_served_if_a_server_comes_free_as_its_patience_ends() {
    let facility = Facility::<f64, _, Fifo, f64, FromJob<f64>>::new(1, fixed::<f64>(3.0));
    let mut sim = Simulation::new(facility.patience(FromJob(|&limit| limit))).unwrap();
    sim.inject(0.0, |input| input.job.extend([0.0, 3.0, 0.0, 5.0, f64::INFINITY])).unwrap();
    assert_eq!(sent(&mut sim, 100.0, |out| out.reneged.to_vec()), [(0.0, 0.0), (5.0, 5.0)]);
    assert_eq!((sim.model().served(), sim.model().reneged_waits().mean()), (3, Some(2.5)));
}

#[test]
fn keys_of_nan_lose_no_job() {
    let key = ByKey(|&id: &u32| if id % 3 == 0 { f64::NAN } else { f64::from(id * 7 % 11) });
    let facility = Facility::<u32, _, _>::with_discipline(3, fixed::<f64>(5.0), key);
    let facility = facility.preemptive(Interruption::Resume).unwrap().patience(fixed(9.0));
    let mut sim = Simulation::new(facility).unwrap();
    (0..300).for_each(|id| sim.inject(f64::from(id / 2), |input| input.job.push(id)).unwrap());
    let gone = sent(&mut sim, 1e4, |out| [out.done.to_vec(), out.reneged.to_vec()].concat());
    let mut ids: Vec<_> = gone.into_iter().map(|(_, id)| id).collect();
    ids.sort_unstable();
    assert!(ids.into_iter().eq(0..300));
}

/// A duration for each job, by its number.
#[derive(Clone)]
struct Listed(Vec<f64>);

impl Durations<usize> for Listed {
    fn draw(&self, &job: &usize, _: &mut Stream) -> f64 {
        self.0[job]
    }
}

coupled! {
    struct Tandem { stages: [Facility<usize, Listed>; 3] }
    inputs { job: usize }
    outputs { done: usize }
    couplings {
        self.job -> stages[0].job;
        stages[i].done -> stages[i + 1].offer[0] if i < 2;
        stages[i].taken[0] -> stages[i - 1].release if i > 0;
        stages[2].done -> self.done;
    }
}

/// Job n leaves stage s at max(max(D[s−1][n], D[s][n−1]) + S[s][n], D[s+1][n − buffer − 1]).
#[test]
fn a_blocked_line_follows_the_recursion_of_its_departures() {
    const JOBS: usize = 200;
    for buffer in [0, 1, 3] {
        let mut stream = Stream::from_seed(buffer as u64);
        let work = [(); 3].map(|()| [(); JOBS].map(|()| (stream.uniform() * 6.0).floor()));
        let mut leaves = [[0.0_f64; JOBS]; 4];
        for (n, s) in (0..JOBS).flat_map(|n| (0..3).map(move |s| (n, s))) {
            let before = |s: usize, back| n.checked_sub(back).map_or(0.0, |n: usize| leaves[s][n]);
            let comes = if s > 0 { leaves[s - 1][n] } else { 0.0 };
            leaves[s][n] = (comes.max(before(s, 1)) + work[s][n]).max(before(s + 1, buffer + 1));
        }
        let [a, b, c] = work.map(|times| Facility::new(1, Listed(times.to_vec())));
        let stages = [a.blocking(), b.capacity(buffer).blocking(), c.capacity(buffer)];
        let mut sim = Simulation::new(Tandem { stages }).unwrap();
        sim.inject(0.0, |input| input.job.extend(0..JOBS)).unwrap();
        let expected: Vec<_> = leaves[2].into_iter().zip(0..).collect();
        assert_eq!(sent(&mut sim, 1e4, |out| out.done.to_vec()), expected);
    }
}

#[test]
fn jobs_that_come_together_are_spread_over_the_shortest_queues() {
    let mut sim = Simulation::new(ShortestQueue::<u8>::new(3).unwrap()).unwrap();
    sim.inject(0.0, |input| input.job.extend(0..4)).unwrap();
    sim.inject(1.0, |input| {
        input.job.extend(0..3);
        input.left.push(0, 2);
        input.joined.push(1, 5);
    })
    .unwrap();
    let lanes = sent(&mut sim, 9.0, |out| out.lane.iter().map(|(lane, _)| lane).collect());
    assert_eq!(lanes, [(0.0, 0), (0.0, 1), (0.0, 2), (0.0, 0), (1.0, 0), (1.0, 0), (1.0, 2)]);
    assert_eq!(sim.model().jobs(), [2, 6, 2]);
}

#[test]
fn measures_begin_after_the_warm_up() {
    let facility = ranked::<f64>(1).patience(fixed(3.0)).warm_up(10.0).unwrap();
    let mut sim = Simulation::new(facility).unwrap();
    for time in [0.0, 8.0] {
        sim.inject(time, |input| input.job.extend([Order::new(0, 0, 4); 2])).unwrap();
    }
    sim.run_until(20.0).unwrap();
    let it = sim.model();
    assert_eq!((it.arrived(), it.served(), it.reneged()), (0, 1, 1));
    assert_eq!((it.length().mean(20.0), it.utilisation(20.0)), (Some(0.1), Some(0.2)));
}

#[test]
fn a_used_facility_takes_another_clock_only_if_it_is_empty() {
    let used = |work| {
        let facility = ranked::<f64>(1).breakdowns(fixed(200.0), fixed(1.0));
        let mut sim = Simulation::new(facility).unwrap();
        sim.inject(100.0, |input| input.job.push(Order::new(0, 0, work))).unwrap();
        sim.run_until(104.0).unwrap();
        sim.into_model()
    };
    for start in [0.0, 111.0] {
        let error = Simulation::builder(used(10)).start_time(start).build().err().unwrap();
        assert!(error.to_string().contains("`start_time`"), "{error}");
    }
    for start in [-50.0, 300.0] {
        let sim = Simulation::builder(used(1)).start_time(start).build().unwrap();
        assert_eq!(sim.next_event_time(), Some(start + 200.0));
    }
}

#[track_caller]
fn fails_with<M: Model<Time = f64>>(words: &str, part: M, feed: impl FnOnce(&mut M::Input)) {
    let run = Simulation::new(part).and_then(|mut sim| {
        sim.inject(0.0, feed)?;
        sim.run_until(100.0)
    });
    let message = run.err().unwrap().to_string();
    assert!(message.contains(words), "{message}");
}

#[test]
fn misuse_fails_the_run_and_says_why() {
    let (negative, order) = (Normal::new(-1.0, 0.0).unwrap(), Order::new(0, 0, 1));
    fails_with("patience of -1", ranked(1).patience(negative), |input| input.job.push(order));
    fails_with("time to failure of -1", ranked(1).breakdowns(negative, fixed(1.0)), |_| ());
    fails_with("time to repair of -1", ranked(1).breakdowns(fixed(1.0), negative), |_| ());
    fails_with("duration of -1", Facility::<u8, _>::new(1, negative), |input| input.job.push(0));
    fails_with("`.blocking()`", ranked(1), |input| input.release.push(1));
    fails_with("`joined`", ShortestQueue::<u8>::new(1).unwrap(), |input| input.left.push(0, 1));
    fails_with("bound of 2", Arrivals::<u64, _>::thinned(2.0, |time| time).unwrap(), |_| ());
}

#[test]
fn bad_parameters_are_named() {
    let plain = || Facility::<u8, _>::new(1, fixed::<f64>(1.0));
    let rates = |rate| Schedule::new([(0.0, 1.0), (8.0, rate)]).unwrap();
    for (error, name) in [
        (plain().balking([0.0, 1.5]).err(), "chance"),
        (plain().balking([]).err(), "chances"),
        (plain().preemptive(Interruption::Resume).err(), "discipline"),
        (plain().warm_up(f64::NAN).err(), "warm_up"),
        (Schedule::<u8>::new([]).err(), "rows"),
        (Schedule::new([(1.0, 1)]).err(), "time"),
        (Schedule::new([(0.0, 1), (0.0, 2)]).err(), "time"),
        (Schedule::new([(0.0, 1), (f64::NAN, 2)]).err(), "time"),
        (rates(1.0).repeat_every(8.0).err(), "period"),
        (Arrivals::<u64>::scheduled(rates(-1.0)).err(), "rate"),
        (Arrivals::<u64, _>::thinned(0.0, |_| 0.0).err(), "max"),
        (ShortestQueue::<u8>::new(0).err(), "lanes"),
    ] {
        assert_eq!(error.unwrap().parameter(), name);
    }
}
