//! Queues of ready-made parts. The runs are random, so they are checked against theory.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};
use std::hint::black_box;
use std::time::Duration;

use devs_models::discrete::{
    ByKey, Collector, Delay, Generator, Job, Router, Sink, Station, Weighted,
};
use devs_models::random::Exponential;
use devs_runtime::prelude::*;

use super::hold::next;
use super::{Case, Ratio, case, ratio, timed};

pub const CASES: &[Case] = &[
    case("queues/single", single),
    case("queues/single-plain", || plain(SINGLE)),
    case("queues/50-stations", stations),
    case("queues/50-stations-plain", || plain(STATIONS)),
    case("growth/delay-1k", || delay(1e3)),
    case("growth/delay-100k", || delay(1e5)),
    case("growth/priority-2k", || backlog(2_000)),
    case("growth/priority-200k", || backlog(ORDERS)),
];
pub const RATIOS: &[Ratio] = &[
    ratio("queues/single", "queues/single-plain", Some(1.5)),
    ratio("queues/50-stations", "queues/50-stations-plain", Some(2.0)),
    ratio("growth/delay-100k", "growth/delay-1k", Some(2.5)),
    ratio("growth/priority-200k", "growth/priority-2k", Some(2.5)),
];

/// A line of single servers with a mean service time of 1.
#[derive(Clone, Copy)]
pub struct Line {
    stations: usize,
    pub rate: f64,
    /// The chance that a job goes back to the station that it has left.
    rework: f64,
    pub end: f64,
    tolerance: f64,
}

pub const SINGLE: Line = Line { stations: 1, rate: 0.8, rework: 0.0, end: 1e6, tolerance: 0.05 };
const STATIONS: Line = Line { stations: 50, rate: 0.6, rework: 0.2, end: 3e4, tolerance: 0.1 };

impl Line {
    /// Checks the mean time in the line, which Jackson's theorem and Little's law give.
    pub fn check(self, mean: f64) {
        let expected = self.stations as f64 / (1.0 - self.rework - self.rate);
        assert!((mean / expected - 1.0).abs() < self.tolerance, "{mean} is not {expected}");
    }
}

fn run<M: Model<Time = f64>>(model: M, end: f64) -> (Duration, M) {
    let mut sim = Simulation::new(black_box(model)).unwrap();
    (timed(|| sim.run_until(end).unwrap()), sim.into_model())
}

fn exponential(mean: f64) -> Exponential {
    Exponential::with_mean(mean).unwrap()
}

coupled! {
    struct Single { door: Generator<Job>, desk: Station<Job>, exit: Sink<Job> }
    couplings {
        door.job -> desk.job;
        desk.done -> exit.job;
    }
}

fn single() -> Duration {
    let door = Generator::poisson(SINGLE.rate).unwrap();
    let desk = Station::new(1, exponential(1.0)).unwrap();
    let (time, model) = run(Single { door, desk, exit: Sink::new() }, SINGLE.end);
    SINGLE.check(model.exit.times().mean().unwrap());
    time
}

coupled! {
    struct Stations {
        door: Generator<Job>,
        desks: Vec<Station<Job>>,
        routers: Vec<Router<Job, Weighted>>,
        exit: Sink<Job>,
    }
    couplings {
        door.job -> desks[0].job;
        desks[i].done -> routers[i].job;
        routers[i].lane[0] -> desks[i + 1].job if i + 1 < self.desks.len();
        routers[i].lane[0] -> exit.job if i + 1 == self.desks.len();
        routers[i].lane[1] -> desks[i].job;
    }
}

fn stations() -> Duration {
    let Line { stations, rate, rework, end, .. } = STATIONS;
    let router = |_| Router::new(Weighted::new([1.0 - rework, rework]).unwrap());
    let model = Stations {
        door: Generator::poisson(rate).unwrap(),
        desks: (0..stations).map(|_| Station::new(1, exponential(1.0)).unwrap()).collect(),
        routers: (0..stations).map(router).collect(),
        exit: Sink::new(),
    };
    let (time, model) = run(model, end);
    STATIONS.check(model.exit.times().mean().unwrap());
    time
}

/// Welford's mean and sum of squared deviations.
#[derive(Clone, Default)]
struct Moments {
    count: f64,
    mean: f64,
    squares: f64,
}

impl Moments {
    fn record(&mut self, value: f64) {
        let deviation = value - self.mean;
        self.count += 1.0;
        self.mean += deviation / self.count;
        self.squares += deviation * (value - self.mean);
    }
}

/// A station of the plain loop. It keeps what the parts keep: waits, length and busy time.
#[derive(Clone, Default)]
struct Desk {
    /// When each job entered the line, and this station.
    jobs: VecDeque<(f64, f64)>,
    changed: f64,
    length_area: f64,
    busy_time: f64,
    waits: Moments,
}

impl Desk {
    fn advance(&mut self, now: f64) {
        let (span, jobs) = (now - self.changed, self.jobs.len());
        self.length_area += span * jobs.saturating_sub(1) as f64;
        self.busy_time += span * jobs.min(1) as f64;
        self.changed = now;
    }
}

fn uniform(state: &mut u64) -> f64 {
    (next(state) >> 11) as f64 / (1u64 << 53) as f64
}

#[inline(never)]
fn plain(line: Line) -> Duration {
    let Line { stations, rate, rework, end, .. } = line;
    let (mut desks, mut random, mut times) =
        (vec![Desk::default(); stations], 1, Moments::default());
    // An event is the bits of its time, and a station. The one past the last is the door.
    let mut events = BinaryHeap::from([Reverse((0, stations))]);
    let event = |now: f64, mean: f64, at: usize, random: &mut u64| {
        Reverse(((now - mean * (1.0 - uniform(random)).ln()).to_bits(), at))
    };
    let time = timed(|| {
        while let Some(Reverse((bits, at))) = events.pop() {
            let now = f64::from_bits(bits);
            if now > end {
                break;
            }
            let (entered, to) = if let Some(desk) = desks.get_mut(at) {
                desk.advance(now);
                let (entered, _) = desk.jobs.pop_front().unwrap();
                if let Some(&(_, came)) = desk.jobs.front() {
                    desk.waits.record(now - came);
                    events.push(event(now, 1.0, at, &mut random));
                }
                (entered, if rework > 0.0 && uniform(&mut random) < rework { at } else { at + 1 })
            } else {
                events.push(event(now, 1.0 / rate, at, &mut random));
                (now, 0)
            };
            let Some(desk) = desks.get_mut(to) else {
                times.record(now - entered);
                continue;
            };
            desk.advance(now);
            desk.jobs.push_back((entered, now));
            if desk.jobs.len() == 1 {
                desk.waits.record(0.0);
                events.push(event(now, 1.0, to, &mut random));
            }
        }
    });
    black_box((&desks, &times));
    line.check(times.mean);
    time
}

coupled! {
    struct Transit { door: Generator<Job>, road: Delay<Job, Exponential>, exit: Sink<Job> }
    couplings {
        door.job -> road.job;
        road.done -> exit.job;
    }
}

/// The same number of arrivals, with up to about `mean` jobs under way.
fn delay(mean: f64) -> Duration {
    const END: f64 = 3e5;
    let (door, road) = (Generator::poisson(1.0).unwrap(), Delay::new(exponential(mean)));
    let (time, model) = run(Transit { door, road, exit: Sink::new() }, END);
    let under_way = model.road.busy().value();
    assert_eq!(model.door.sent(), model.exit.times().count() + under_way as u64);
    // Their number has a Poisson distribution.
    let expected = mean * (1.0 - (-END / mean).exp());
    assert!((under_way - expected).abs() < 5.0 * expected.sqrt(), "{under_way} is not {expected}");
    time
}

const ORDERS: u32 = 200_000;

/// A due date, which is uniform over the range of its type.
#[derive(Clone, Debug)]
struct Order(u64);

impl From<Job> for Order {
    fn from(job: Job) -> Self {
        Self(next(&mut u64::from(job)))
    }
}

coupled! {
    struct Backlog {
        door: Generator<Order>,
        desk: Station<Order, Exponential, ByKey<Order, u64>>,
        exit: Collector<Order>,
    }
    couplings {
        door.job -> desk.job;
        desk.done -> exit.job;
    }
}

/// A station serves a tenth of its orders, by due date. It starts anew after about `orders`, so
/// the number of arrivals is the same for any length of queue.
fn backlog(orders: u32) -> Duration {
    let once = |_| {
        let due: fn(&Order) -> u64 = |order| order.0;
        let desk = Station::with_discipline(1, exponential(10.0), ByKey(due)).unwrap();
        let door = Generator::poisson(1.0).unwrap();
        let (time, model) = run(Backlog { door, desk, exit: Collector::new() }, f64::from(orders));
        let served = model.exit.jobs();
        assert_eq!(model.door.sent() as usize, served.len() + model.desk.waiting().len() + 1);
        // In the long run it serves the earliest tenth, whose mean is 0.05 of the range.
        let sum: f64 = served.iter().map(|(_, order)| order.0 as f64 / u64::MAX as f64).sum();
        assert!((sum / served.len() as f64 - 0.05).abs() < 0.03);
        time
    };
    (0..ORDERS / orders).map(once).sum()
}
