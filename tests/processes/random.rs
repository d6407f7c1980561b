//! Draws a model and a cut, and compares the processes with the sequential run.

use devs_runtime::prelude::*;
use devs_runtime::process::{Federation, Outlet, Portable, Process, Processes};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::models::{Actor, DelayLine, Site, Way, Whole, mix};

/// Delays whose sums often coincide.
pub const EXACT: [f64; 6] = [0.0, 0.0, 0.5, 1.0, 1.0, 4.0];
/// Delays whose sums round, or are lost in the clock.
pub const ROUNDING: [f64; 7] = [0.0, 1e-17, 0.1, 0.2, 0.3, 1.0, 1e16];
pub const SHORT: [i64; 5] = [0, 1, 1, 2, 7];

/// A time that can be in a file.
pub trait Clock: Time + Serialize + DeserializeOwned {}

impl<T: Time + Serialize + DeserializeOwned> Clock for T {}

/// Puts processes on threads or on ranks.
pub type Launch<'a, T> = dyn Fn(Processes<T, Portable>) -> Federation<T, Portable> + 'a;

pub fn threads<T: Time>(seed: u64) -> impl Fn(Processes<T, Portable>) -> Federation<T, Portable> {
    move |processes| processes.on_threads(1 + seed as usize % 4).unwrap()
}

struct Dice(u64);

impl Dice {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = mix(self.0, 1);
        (self.0 % bound as u64) as usize
    }

    fn pick<V: Copy>(&mut self, choices: &[V]) -> V {
        choices[self.below(choices.len())]
    }
}

pub struct Case<T: Time> {
    seed: u64,
    sites: Vec<Site<T>>,
    /// The sender, the receiver, the ports and the delay.
    links: Vec<(usize, usize, Way, T)>,
    /// The end of each stage, and the site and the time of the input that follows it.
    stages: Vec<(T, usize, T)>,
}

pub struct Running<T: Time> {
    pub federation: Federation<T, Portable>,
    pub sites: Vec<Process<Site<T>>>,
    pub outlet: Outlet<u64>,
}

impl<T: Clock> Running<T> {
    pub fn states(&mut self) -> Vec<Site<T>> {
        let state = |&site: &Process<Site<T>>| {
            self.federation.gather(site, |sim| sim.model().clone()).unwrap()
        };
        self.sites.iter().map(state).collect()
    }
}

/// Runs the reference, and gives its output.
pub fn run<T: Time>(whole: &mut Simulation<Whole<T>>, end: T) -> (Outcome, Vec<(T, u64)>) {
    let mut sent = Vec::new();
    let outcome =
        whole.run_until_with(end, |time, out| sent.extend(out.any.iter().map(|&any| (time, any))));
    (outcome.unwrap(), sent)
}

impl<T: Clock> Case<T> {
    pub fn draw(seed: u64, delays: &[T]) -> Self {
        let mut dice = Dice(seed);
        let mut sizes = vec![1; 1 + dice.below(4)];
        let count = sizes.len();
        for _ in 0..dice.below(9) {
            sizes[dice.below(count)] += 1;
        }
        let (life, fails_at, stops_at) = (5 + dice.below(30), None, None);
        let actor =
            Actor { state: 0, delays: delays.into(), life, fails_at, stops_at, trace: vec![] };
        let site = |&size: &usize| {
            let mut wires = |i| (0..size).filter(|&j| j != i && dice.below(3) == 0).collect();
            Site { actors: vec![actor.clone(); size], wires: (0..size).map(&mut wires).collect() }
        };
        let sites = sizes.iter().map(site).collect();
        let link = |dice: &mut Dice| {
            let (from, to) = (dice.below(count), dice.below(count));
            let lane = Way::Lane(dice.below(sizes[from]), dice.below(sizes[to]));
            (from, to, dice.pick(&[Way::Whole, lane, Way::Merged, Way::Plain]), dice.pick(delays))
        };
        let links = (0..dice.below(3 * count + 2)).map(|_| link(&mut dice)).collect();
        let mut end = T::ZERO;
        let mut stage = |dice: &mut Dice| {
            end = end + dice.pick(delays);
            (end, dice.below(count), end + dice.pick(delays))
        };
        let stages = (0..dice.below(6)).map(|_| stage(&mut dice)).collect();
        Self { seed, sites, links, stages }
    }

    pub fn sequential(&self) -> Simulation<Whole<T>> {
        let Self { sites, links, .. } = self;
        let line = |&(_, _, way, delay)| DelayLine { way, delay, waiting: Default::default() };
        let leaving = |site| (0..links.len()).filter(|&link| links[link].0 == site).collect();
        let whole = Whole {
            lines: links.iter().map(line).collect(),
            sites: sites.clone(),
            leaving: (0..sites.len()).map(leaving).collect(),
            targets: links.iter().map(|link| link.1).collect(),
        };
        Simulation::builder(whole).seed(self.seed).build().unwrap()
    }

    pub fn start(&self, launch: &Launch<'_, T>) -> Running<T> {
        let (mut processes, seed) = (Processes::portable(), self.seed);
        let add = |(number, site)| {
            let build = move || Simulation::builder(site).seed(seed);
            processes.add_saveable(format!("sites[{number}]"), build).unwrap()
        };
        let sites: Vec<Process<Site<T>>> =
            self.sites.iter().cloned().enumerate().map(add).collect();
        for &(from, to, way, delay) in &self.links {
            let (from, to) = (sites[from], sites[to]);
            let (exit, door) = (from.output(|p| p.exit), to.input(|p| p.door));
            let linked = match way {
                Way::Whole => processes.link(exit, door, delay),
                Way::Lane(from, to) => processes.link(exit.lane(from), door.lane(to), delay),
                Way::Merged => processes.link(exit.all_lanes(), to.input(|p| p.left), delay),
                Way::Plain => processes.link(from.output(|p| p.any), to.input(|p| p.right), delay),
            };
            linked.unwrap();
        }
        let outlet = processes.outlet(sites.iter().map(|site| site.output(|p| p.any))).unwrap();
        Running { federation: launch(processes), sites, outlet }
    }

    /// Runs in stages with input between them, and after every second stage goes on from a
    /// checkpoint in new processes. Returns the number of transitions.
    pub fn check(&self, launch: &Launch<'_, T>) -> usize {
        let (mut whole, mut running, seed) = (self.sequential(), self.start(launch), self.seed);
        let stages = self.stages.iter().map(|&(end, site, time)| (end, Some((site, time))));
        for (stage, (end, input)) in stages.chain([(T::INFINITY, None)]).enumerate() {
            let (outcome, sent) = run(&mut whole, end);
            assert_eq!(running.federation.run_until(end), Ok(outcome), "seed {seed}");
            if let Some((site, time)) = input {
                whole.inject(time, |input| input.right.push(site, seed)).unwrap();
                let Running { federation, sites, .. } = &mut running;
                federation.inject(sites[site], time, |input| input.right.push(seed)).unwrap();
                assert_eq!(federation.now(), end, "seed {seed}");
            }
            if stage % 2 == 1 {
                let checkpoint = running.federation.checkpoint().unwrap();
                running = self.start(launch);
                running.federation.restore(&checkpoint).unwrap();
            }
            assert_eq!(running.states(), whole.model().sites, "seed {seed}, until {end}");
            assert_eq!(running.federation.take(running.outlet), Ok(sent), "seed {seed}");
        }
        let actors = whole.model().sites.iter().flat_map(|site| &site.actors);
        actors.map(|actor| actor.trace.len()).sum()
    }

    /// Gives the first actor of each site a transition at which it does something.
    fn plant(&mut self, plant: fn(&mut Actor<T>, usize)) {
        let mut dice = Dice(!self.seed);
        self.sites.iter_mut().for_each(|site| plant(&mut site.actors[0], 1 + dice.below(12)));
    }

    /// Returns whether the run failed.
    pub fn check_failure(mut self, launch: &Launch<'_, T>) -> bool {
        self.plant(|actor, at| actor.fails_at = Some(at));
        let expected = self.sequential().run_until(T::INFINITY).map_err(|error| {
            let (process, path) = error.path().split_once('.').unwrap();
            format!("process `{process}`: `{path}`, at time {}: {}", error.time(), error.cause())
        });
        let mut federation = self.start(launch).federation;
        for _ in 0..2 {
            let found = federation.run_until(T::INFINITY).map_err(|error| error.to_string());
            assert_eq!(found, expected, "seed {}", self.seed);
        }
        expected.is_err()
    }

    /// Returns how often the run stopped.
    pub fn check_stops(mut self, launch: &Launch<'_, T>) -> usize {
        self.plant(|actor, at| actor.stops_at = Some(at));
        let (mut whole, mut running, seed) = (self.sequential(), self.start(launch), self.seed);
        let mut stops = 0;
        loop {
            let (outcome, sent) = run(&mut whole, T::INFINITY);
            assert_eq!(running.federation.run_until(T::INFINITY), Ok(outcome), "seed {seed}");
            assert_eq!(running.federation.take(running.outlet), Ok(sent), "seed {seed}");
            if outcome == Outcome::Finished {
                assert_eq!(running.states(), whole.model().sites, "seed {seed}");
                return stops;
            }
            assert_eq!(running.federation.now(), whole.now(), "seed {seed}");
            let checkpoint = running.federation.checkpoint().unwrap();
            running = self.start(launch);
            running.federation.restore(&checkpoint).unwrap();
            stops += 1;
        }
    }
}
