//! The parts against closed forms.

use std::f64::consts::{E, TAU};

use devs_models::discrete::*;
use devs_models::operations::*;
use devs_models::random::{Durations, Exponential};
use devs_models::statistics::Tally;
use devs_runtime::prelude::*;

use crate::{fixed, sent};

const END: f64 = 2500.0;

fn rate(rate: f64) -> Exponential {
    Exponential::with_rate(rate).unwrap()
}

#[track_caller]
fn assert_mean(tally: &Tally, theory: f64) {
    let interval = tally.confidence_interval(0.999).unwrap();
    assert!(interval.contains(theory), "{theory} is not in {interval:?}");
    assert!(interval.half_width < 0.15 * theory, "{interval:?} is too wide to tell");
}

#[track_caller]
fn check<M: Model<Time = f64> + Clone, const N: usize>(
    model: M,
    measure: impl Fn(&M) -> [f64; N],
    theory: [f64; N],
) {
    let mut tallies = [(); N].map(|()| Tally::new());
    for run in 0..40 {
        let mut sim = Simulation::builder(model.clone()).seed(1).replication(run).build().unwrap();
        sim.run_until(END).unwrap();
        tallies.iter_mut().zip(measure(sim.model())).for_each(|(tally, x)| tally.record(x));
    }
    tallies.iter().zip(theory).for_each(|(tally, theory)| assert_mean(tally, theory));
}

coupled! {
    #[derive(Clone)]
    struct Shop<D: Durations<Job>> { door: Generator<Job>, desk: Facility<Job, D>, exit: Sink<Job> }
    couplings { door.job -> desk.job; desk.done -> exit.job; }
}

fn shop<D: Durations<Job>>(arrivals: f64, desk: Facility<Job, D>) -> Shop<D> {
    Shop { door: Generator::new(rate(arrivals)), desk, exit: Sink::new() }
}

/// Everyone leaves at rate 1, so the number present is Poisson with mean 1, and the server is idle
/// for 1/e of the time.
#[test]
fn a_share_of_one_in_e_gives_up() {
    let model = shop(1.0, Facility::new(1, rate(1.0)).patience(rate(1.0)));
    check(model, |it| [it.desk.reneged() as f64 / it.desk.arrived() as f64], [1.0 / E]);
}

/// A job that finds n present joins with the chance 1/(n + 1): the same Poisson distribution.
#[test]
fn discouraged_arrivals_balk() {
    let chances = (0..20).map(|waiting| 1.0 - 1.0 / f64::from(waiting + 2));
    let model = shop(1.0, Facility::new(1, rate(1.0)).balking(chances).unwrap());
    let measure = |it: &Shop<_>| {
        [it.desk.balked() as f64 / it.desk.arrived() as f64, it.desk.length().mean(END).unwrap()]
    };
    check(model, measure, [1.0 / E, 1.0 / E]);
}

#[test]
fn breakdowns_lengthen_the_stay() {
    let model = shop(0.5, Facility::new(1, rate(1.0)).breakdowns(rate(0.1), rate(1.0)));
    let measure =
        |it: &Shop<_>| [it.exit.times().mean().unwrap(), it.desk.down().mean(END).unwrap()];
    check(model, measure, [2.6465, 1.0 / 11.0]);
}

/// Work of d that failures at rate f restart, with repairs of mean r, takes (e^(fd) − 1)(1/f + r).
#[test]
fn restarted_work_takes_exponentially_longer() {
    let desk = Facility::new(1, fixed::<f64>(1.0)).breakdowns_when_busy(rate(1.0), rate(2.0));
    let model = shop(1.0, desk.after_breakdown(Interruption::Restart));
    check(model, |it| [END / it.desk.served() as f64], [(E - 1.0) * 1.5]);
}

const ROUTINE: u64 = 1 << 32;

coupled! {
    #[derive(Clone)]
    struct Clinic {
        doors: [Generator<Job>; 2],
        doctor: Facility<Job, Exponential, ByKey<Job, bool>>,
        exits: [Sink<Job>; 2],
    }
    couplings {
        doors[..].job -> doctor.job;
        doctor.done -> exits[0].job filter_map |job| (job.id < ROUTINE).then_some(job);
        doctor.done -> exits[1].job filter_map |job| (job.id >= ROUTINE).then_some(job);
    }
}

/// Exponential work has no memory, so to draw it anew is to resume it.
#[test]
fn preemptive_classes_stay_as_long_as_theory_says() {
    for how in [Interruption::Resume, Interruption::Redraw] {
        let by_class = ByKey(|job: &Job| job.id >= ROUTINE);
        let clinic = Clinic {
            doors: [Generator::new(rate(0.3)), Generator::new(rate(0.4)).first_id(ROUTINE)],
            doctor: Facility::with_discipline(1, rate(1.0), by_class).preemptive(how).unwrap(),
            exits: Default::default(),
        };
        let stays = |it: &Clinic| it.exits.each_ref().map(|exit| exit.times().mean().unwrap());
        check(clinic, stays, [1.4286, 4.7619]);
    }
}

coupled! {
    #[derive(Clone)]
    struct Line { door: Generator<Job>, first: Facility<Job>, second: Facility<Job>, exit: Sink<Job> }
    couplings {
        door.job -> first.job;
        first.done -> second.offer[0];
        second.taken[0] -> first.release;
        second.done -> exit.job;
    }
}

/// With equal rates, a first stage that never starves and a buffer of b, the b + 3 states are
/// equally likely. One of them is blocked, and in another the second stage starves.
#[test]
fn blocking_limits_the_throughput() {
    for (buffer, states) in [(0, 3.0), (2, 5.0)] {
        let line = Line {
            door: Generator::new(rate(1000.0)).limit(2300),
            first: Facility::new(1, rate(1.0)).blocking(),
            second: Facility::new(1, rate(1.0)).capacity(buffer),
            exit: Sink::new(),
        };
        let measure =
            |it: &Line| [it.second.served() as f64 / END, it.first.blocked().mean(END).unwrap()];
        check(line, measure, [1.0 - 1.0 / states, 1.0 / states]);
    }
}

coupled! {
    #[derive(Clone)]
    struct Tills { door: Generator<u64>, choice: ShortestQueue<u64>, tills: [Facility<u64>; 3] }
    couplings {
        door.job -> choice.job;
        choice.lane[i] -> tills[i].job;
        tills[i].left -> choice.left[i];
    }
}

/// Without room to wait, the shortest queue is the first free server. So what passes the first k
/// servers is Erlang's B formula: at a load of 2, it is 2/3, 2/5 and 4/19.
#[test]
fn the_shortest_queue_without_room_is_a_loss_system() {
    let tills = Tills {
        door: Generator::new(rate(2.0)),
        choice: ShortestQueue::new(3).unwrap(),
        tills: [(); 3].map(|()| Facility::new(1, rate(1.0)).capacity(0)),
    };
    let shares = |it: &Tills| it.tills.each_ref().map(|till| till.served() as f64 / (2.0 * END));
    check(tills, shares, [1.0 / 3.0, 2.0 / 3.0 - 0.4, 0.4 - 4.0 / 19.0]);
}

/// The counts in each quarter of a period of 4 are Poisson, with the integral of the rate as their
/// mean and variance.
#[track_caller]
fn check_counts<R: Rate<T>, T: Time>(arrivals: Arrivals<u64, R, T>, means: [f64; 4]) {
    let mut sim = Simulation::builder(arrivals).seed(1).build().unwrap();
    let mut counts = vec![0.0; 40_000];
    for (time, _) in sent(&mut sim, 39_999.999, |out| out.job.to_vec()) {
        counts[time as usize] += 1.0;
    }
    for (quarter, mean) in means.into_iter().enumerate() {
        let counts = || counts.iter().copied().skip(quarter).step_by(4);
        if mean == 0.0 {
            assert_eq!(counts().sum::<f64>(), 0.0);
        } else {
            assert_mean(&counts().collect(), mean);
            assert!((counts().collect::<Tally>().variance().unwrap() / mean - 1.0).abs() < 0.07);
        }
    }
}

fn scheduled_counts<T: Time>() {
    let rows = [(0.0, 1.0), (1.0, 0.0), (2.5, 6.0)].map(|(time, rate)| (T::from_f64(time), rate));
    let rates = Schedule::new(rows).unwrap().repeat_every(T::from_f64(4.0)).unwrap();
    check_counts(Arrivals::scheduled(rates).unwrap(), [1.0, 0.0, 3.0, 6.0]);
}

#[test]
fn arrivals_follow_a_schedule() {
    scheduled_counts::<f64>();
    scheduled_counts::<Ticks>();
}

#[test]
fn arrivals_follow_a_function() {
    let wave = Arrivals::thinned(4.0, |time: f64| 2.0 + 2.0 * (TAU * time / 4.0).sin()).unwrap();
    let swing = 8.0 / TAU;
    check_counts(wave, [2.0 + swing, 2.0 + swing, 2.0 - swing, 2.0 - swing]);
}
