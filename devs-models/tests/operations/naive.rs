//! A facility with random options against a simulator that steps through whole units of time,
//! counts work down, and searches plain lists.

use devs_models::discrete::Discipline;
use devs_models::operations::{Facility, Interruption, Schedule};
use devs_models::random::{Durations, Stream};
use devs_runtime::prelude::*;

use crate::{Order, Work, fixed, sent};

const END: u32 = 150;

#[derive(Clone, Copy, Debug)]
enum Rule {
    Class,
    Latest,
}

impl Discipline<Order> for Rule {
    fn overtakes(&self, arriving: &Order, waiting: &Order) -> bool {
        matches!(self, Self::Latest) || arriving.class < waiting.class
    }
}

struct Patience;

impl<T: Time> Durations<Order, T> for Patience {
    fn draw(&self, order: &Order, _: &mut Stream) -> T {
        T::from_f64(order.patience.into())
    }
}

#[derive(Debug)]
struct Options {
    rule: Rule,
    /// The servers in each of three shifts of 7.
    shifts: [usize; 3],
    capacity: Option<usize>,
    balks_from: Option<usize>,
    impatient: bool,
    /// Whether preempted work restarts.
    preemption: Option<bool>,
    /// The times to failure and repair, and whether it fails when idle.
    breakdowns: Option<(u32, u32, bool)>,
    breakdown_restarts: bool,
    blocking: bool,
}

#[derive(Clone, Default)]
struct Input {
    jobs: Vec<Order>,
    offers: Vec<Order>,
    release: usize,
    servers: Option<usize>,
    down: Option<bool>,
}

#[derive(Clone, Copy)]
struct Held {
    order: Order,
    place: (i64, i64),
    since: u32,
    left: u32,
    begun: bool,
}

#[derive(Default)]
struct Naive {
    queue: Vec<Held>,
    serving: Vec<Held>,
    offers: Vec<Order>,
    admitted: i64,
    servers: usize,
    blocked: usize,
    held_down: bool,
    down: bool,
    wear: u32,
    repair_left: u32,
    log: Vec<(f64, (&'static str, u32))>,
    /// The sums over time of the length, and of the busy, blocked and set servers, and time down.
    areas: [usize; 5],
    preempted: u64,
    failures: u64,
    waited: u32,
}

impl Naive {
    fn idle(&self) -> usize {
        if self.down { 0 } else { self.servers.saturating_sub(self.serving.len() + self.blocked) }
    }

    fn is_full(&self, limit: Option<usize>) -> bool {
        limit.is_some_and(|limit| self.queue.len() >= limit + self.idle())
    }

    fn hold(&mut self, options: &Options, now: u32, order: Order) -> Held {
        self.admitted += 1;
        let place = match options.rule {
            Rule::Class => (order.class.into(), self.admitted),
            Rule::Latest => (-self.admitted, 0),
        };
        Held { order, place, since: now, left: order.work, begun: false }
    }

    /// The jobs in service and those that wait, if servers were given out now.
    fn assigned(&self, options: &Options, mut queue: Vec<Held>) -> (Vec<Held>, Vec<Held>) {
        let (mut serving, places) = (self.serving.clone(), self.serving.len() + self.idle());
        let overtime = self.serving.len() + self.blocked > self.servers;
        if options.preemption.is_some() && !self.down && !overtime {
            queue.append(&mut serving);
        }
        queue.sort_by_key(|held| held.place);
        serving.extend(queue.drain(..queue.len().min(places - serving.len())));
        (serving, queue)
    }

    fn round(&mut self, options: &Options, now: u32, jobs: &[Order]) {
        let time = f64::from(now);
        while !self.offers.is_empty() && !self.is_full(options.capacity) {
            let order = self.offers.remove(0);
            let held = self.hold(options, now, order);
            self.queue.push(held);
            self.log.push((time, ("taken", 0)));
        }
        for &order in jobs {
            let held = self.hold(options, now, order);
            let (serving, _) = self.assigned(options, [&self.queue[..], &[held]].concat());
            let preempts = options.preemption.is_some() && has(&serving, &held);
            if !preempts && self.is_full(options.balks_from) {
                self.log.push((time, ("balked", order.id)));
            } else if !preempts && self.is_full(options.capacity) {
                self.log.push((time, ("overflow", order.id)));
            } else {
                self.queue.push(held);
            }
        }
        let (mut serving, mut queue) = self.assigned(options, self.queue.clone());
        for held in queue.iter_mut().filter(|held| has(&self.serving, held)) {
            self.preempted += 1;
            if options.preemption == Some(true) {
                held.left = held.order.work;
            }
        }
        for held in serving.iter_mut().filter(|held| !held.begun) {
            self.waited += now - held.since;
            held.begun = true;
        }
        let gives_up = |held: &Held| {
            options.impatient && !held.begun && now - held.since >= held.order.patience
        };
        let (gone, stay): (Vec<_>, _) = queue.into_iter().partition(gives_up);
        (self.serving, self.queue) = (serving, stay);
        self.log.extend(gone.iter().map(|held| (time, ("reneged", held.order.id))));
        if !gone.is_empty() {
            self.round(options, now, &[]);
        }
    }

    fn step(&mut self, options: &Options, now: u32, input: &Input) {
        for held in self.serving.extract_if(.., |held| held.left == 0) {
            self.log.push((now.into(), ("done", held.order.id)));
            self.blocked += usize::from(options.blocking);
        }
        self.blocked -= input.release;
        if let Some((life, repair, _)) = options.breakdowns
            && self.wear == life
        {
            (self.wear, self.repair_left) = (0, repair);
        }
        self.held_down = input.down.unwrap_or(self.held_down);
        let down = self.held_down || self.repair_left > 0;
        self.failures += u64::from(down && !self.down);
        self.down = down;
        if down && options.breakdown_restarts {
            self.serving.iter_mut().for_each(|held| held.left = held.order.work);
        }
        if now.is_multiple_of(7) {
            self.servers = options.shifts[now as usize / 7 % 3];
        }
        self.servers = input.servers.unwrap_or(self.servers);
        self.offers.extend(&input.offers);
        self.round(options, now, &input.jobs);

        let busy = if down { 0 } else { self.serving.len() };
        self.serving.iter_mut().take(busy).for_each(|held| held.left -= 1);
        if self.repair_left > 0 {
            self.repair_left -= 1;
        } else if options.breakdowns.is_some_and(|(_, _, when_idle)| when_idle || busy > 0) {
            self.wear += 1;
        }
        let levels = [self.queue.len(), busy, self.blocked, self.servers, down.into()];
        self.areas.iter_mut().zip(levels).for_each(|(area, level)| *area += level);
    }
}

fn has(list: &[Held], held: &Held) -> bool {
    list.iter().any(|other| other.order.id == held.order.id)
}

fn build<T: Time>(options: &Options) -> Facility<Order, Work, Rule, T, Patience> {
    let how = |restarts| if restarts { Interruption::Restart } else { Interruption::Resume };
    let rows = [0.0, 7.0, 14.0].map(T::from_f64).into_iter().zip(options.shifts);
    let shifts = Schedule::new(rows).unwrap().repeat_every(T::from_f64(21.0)).unwrap();
    let mut it = Facility::with_discipline(shifts, Work, options.rule)
        .after_breakdown(how(options.breakdown_restarts));
    if let Some(jobs) = options.capacity {
        it = it.capacity(jobs);
    }
    if let Some(length) = options.balks_from {
        it = it.balking(std::iter::repeat_n(0.0, length).chain([1.0])).unwrap();
    }
    if let Some(restarts) = options.preemption {
        it = it.preemptive(how(restarts)).unwrap();
    }
    it = match options.breakdowns.map(|(a, b, idle)| (fixed(a.into()), fixed(b.into()), idle)) {
        Some((life, repair, true)) => it.breakdowns(life, repair),
        Some((life, repair, false)) => it.breakdowns_when_busy(life, repair),
        None => it,
    };
    it = if options.impatient { it.patience(Patience) } else { it };
    if options.blocking { it.blocking() } else { it }
}

fn compare<T: Time>(seed: u64) -> Naive {
    let mut stream = Stream::from_seed(seed);
    let mut below = |limit: u32| (stream.uniform() * f64::from(limit)) as u32;
    let options = Options {
        rule: if below(4) == 0 { Rule::Latest } else { Rule::Class },
        shifts: [(); 3].map(|()| below(6) as usize),
        capacity: (below(2) == 0).then_some(below(4) as usize),
        balks_from: (below(3) == 0).then_some(below(5) as usize),
        impatient: below(2) == 0,
        preemption: (below(3) > 0).then_some(below(2) == 0),
        breakdowns: (below(2) == 0).then_some((1 + below(15), 1 + below(4), below(2) == 0)),
        breakdown_restarts: below(2) == 0,
        blocking: below(3) == 0,
    };
    let mut sim = Simulation::new(build::<T>(&options)).unwrap();
    let (mut naive, mut made) = (Naive::default(), 0);
    for now in 0..END {
        let counts = [below(4) * below(2), u32::from(below(6) == 0)];
        let [jobs, offers] = counts.map(|count| {
            made += count;
            let order = |id| Order { id, class: below(3), work: 1 + below(5), patience: below(8) };
            (made - count..made).map(order).collect()
        });
        let input = Input {
            jobs,
            offers,
            release: below(naive.blocked as u32 + 1) as usize,
            servers: (below(15) == 0).then_some(below(5) as usize),
            down: (below(8) == 0).then_some(below(4) == 0),
        };
        naive.step(&options, now, &input);
        sim.inject(T::from_f64(now.into()), |ports| {
            ports.job.extend(input.jobs);
            ports.offer.extend(input.offers.into_iter().map(|order| (0, order)));
            ports.release.extend((input.release > 0).then_some(input.release));
            ports.servers.extend(input.servers);
            ports.down.extend(input.down);
        })
        .unwrap();
    }

    let mut log = sent(&mut sim, f64::from(END - 1), |out| {
        let ports = [&out.done, &out.overflow, &out.balked, &out.reneged];
        let named = ["done", "overflow", "balked", "reneged"].into_iter().zip(ports);
        let jobs = named.flat_map(|(name, port)| port.iter().map(move |order| (name, order.id)));
        let taken = out.taken.iter().map(|_| ("taken", 0));
        jobs.chain(taken).chain(out.left.iter().map(|&count| ("left", count as u32))).collect()
    });
    let left: u32 = log.extract_if(.., |(_, (name, _))| *name == "left").map(|(_, it)| it.1).sum();
    for log in [&mut log, &mut naive.log] {
        log.sort_by(|a, b| a.partial_cmp(b).unwrap());
    }
    assert_eq!(log, naive.log, "seed {seed}: {options:?}");

    let it = sim.model();
    let inside = it.waiting().len() + it.in_service().len();
    assert_eq!(left as usize + inside + naive.blocked + it.offered().len(), made as usize);
    let gone = it.served() + it.overflowed() + it.balked() + it.reneged();
    assert_eq!(it.arrived(), gone + inside as u64);
    assert_eq!((it.preempted(), it.failures()), (naive.preempted, naive.failures));
    let areas = [it.length(), it.busy(), it.blocked(), it.servers(), it.down()]
        .map(|level| level.mean(T::from_f64(END.into())).unwrap() * f64::from(END));
    assert_eq!(areas.map(|area| area.round() as usize), naive.areas);
    let waited = it.waits().mean().unwrap_or(0.0) * it.waits().count() as f64;
    assert_eq!(waited.round(), f64::from(naive.waited));
    naive
}

#[test]
fn any_options_together_give_the_times_of_a_naive_simulator() {
    let runs: Vec<_> =
        (0..150).flat_map(|seed| [compare::<f64>(seed), compare::<Ticks>(1000 + seed)]).collect();
    for name in ["done", "overflow", "balked", "reneged", "taken"] {
        let events = runs.iter().flat_map(|run| &run.log).filter(|(_, event)| event.0 == name);
        assert!(events.count() > 1000, "{name}");
    }
    assert!(runs.iter().map(|run| run.preempted).sum::<u64>() > 1000);
}
