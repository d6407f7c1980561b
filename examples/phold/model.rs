//! The entities and regions of PHOLD, as logical processes and as one coupled model.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use devs_models::random::Stream;
use devs_models::random::rand_distr::Exp1;
use devs_runtime::prelude::*;
use devs_runtime::process::{Federation, Portable, Process, ProcessError, Processes};
use serde::{Deserialize, Serialize};

/// An event that stays in its region goes to one of so many next entities.
pub const NEIGHBOURS: usize = 8;

#[derive(Clone, Copy)]
pub struct Parameters {
    pub regions: usize,
    /// In each region.
    pub entities: usize,
    /// The events that each entity starts with.
    pub population: usize,
    /// The share of events that go to another region.
    pub remote: f64,
    pub lookahead: f64,
}

/// An event for another region: its entity there, and its due time.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Parcel(usize, f64);

/// Holds events until they are due. For each, it sends a new one, which is its due time.
#[atomic(inputs(event: f64), outputs(near[]: f64, far[]: Parcel))]
pub struct Entity {
    parameters: Parameters,
    region: usize,
    stream: Stream,
    /// The bits of positive times sort as the times do.
    due: BinaryHeap<Reverse<u64>>,
    /// Output cannot change the state, so the next event's fate is drawn ahead.
    next: (Destination, f64),
    handled: u64,
    checksum: u64,
}

#[derive(Clone, Copy)]
enum Destination {
    Neighbour(usize),
    Remote { region: usize, entity: usize },
}

impl Entity {
    fn below(&mut self, bound: usize) -> usize {
        (self.stream.uniform() * bound as f64) as usize
    }

    fn draw_next(&mut self) {
        let Parameters { regions, entities, remote, .. } = self.parameters;
        let destination = if self.stream.uniform() < remote && regions > 1 {
            let region = (self.region + 1 + self.below(regions - 1)) % regions;
            Destination::Remote { region, entity: self.below(entities) }
        } else {
            Destination::Neighbour(self.below(NEIGHBOURS))
        };
        self.next = (destination, self.stream.draw(&Exp1));
    }

    fn first_due(&self) -> f64 {
        self.due.peek().map_or(f64::INFINITY, |first| f64::from_bits(first.0))
    }
}

impl Atomic for Entity {
    fn start(&mut self, setup: &Setup<'_>) {
        self.stream = Stream::new(setup);
        for _ in 0..self.parameters.population {
            let due = self.parameters.lookahead + self.stream.draw::<f64>(&Exp1);
            self.due.push(Reverse(due.to_bits()));
        }
        self.draw_next();
    }
    /// It is asked at time 0 only.
    fn time_advance(&self) -> f64 {
        self.first_due()
    }
    fn output(&self, cx: &Context, out: &mut Self::Output) {
        let due = cx.now() + self.parameters.lookahead + self.next.1;
        match self.next.0 {
            Destination::Neighbour(step) => out.near.push(step, due),
            Destination::Remote { region, entity } => out.far.push(region, Parcel(entity, due)),
        }
    }
    fn internal(&mut self, cx: &mut Context) {
        self.due.pop();
        self.handled += 1;
        self.checksum = self.checksum.rotate_left(1) ^ cx.now().to_bits();
        self.draw_next();
        cx.wake_at(self.first_due());
    }
    fn external(&mut self, cx: &mut Context, input: &Self::Input) {
        self.due.extend(input.event.iter().map(|due| Reverse(due.to_bits())));
        cx.wake_at(self.first_due());
    }
}

/// Hands each parcel from another region to its entity.
#[atomic(inputs(parcel: Parcel), outputs(event[]: f64))]
pub struct Gate(Vec<Parcel>);

impl Atomic for Gate {
    fn time_advance(&self) -> f64 {
        if self.0.is_empty() { f64::INFINITY } else { 0.0 }
    }
    fn output(&self, _: &Context, out: &mut Self::Output) {
        out.event.extend(self.0.iter().map(|&Parcel(entity, due)| (entity, due)));
    }
    fn internal(&mut self, _: &mut Context) {
        self.0.clear();
    }
    fn external(&mut self, _: &mut Context, input: &Self::Input) {
        self.0.extend(&input.parcel);
    }
}

coupled! {
    pub struct Region { gate: Gate, entities: Vec<Entity> }
    inputs { parcel: Parcel }
    outputs { far[]: Parcel }
    couplings {
        self.parcel -> gate.parcel;
        gate.event[i] -> entities[i].event;
        entities[i].near[k] -> entities[(i + 1 + k) % self.entities.len()].event if k < NEIGHBOURS;
        entities[..].far[r] -> self.far[r];
    }
}

/// The events that a region has handled, and a checksum of their times.
pub type Tally = (u64, u64);

impl Region {
    fn new(parameters: Parameters, region: usize) -> Self {
        let entity = |_| Entity {
            parameters,
            region,
            stream: Stream::default(),
            due: BinaryHeap::new(),
            next: (Destination::Neighbour(0), 0.0),
            handled: 0,
            checksum: 0,
        };
        Self { gate: Gate(Vec::new()), entities: (0..parameters.entities).map(entity).collect() }
    }

    fn tally(&self) -> Tally {
        self.entities.iter().fold((0, 0), |(handled, checksum), entity| {
            (handled + entity.handled, checksum ^ entity.checksum)
        })
    }
}

type Regions = Vec<Process<Region>>;

/// A process for each region, and a link from each to each other.
pub fn processes(
    parameters: Parameters,
) -> Result<(Processes<f64, Portable>, Regions), ProcessError> {
    let mut processes = Processes::portable();
    let add = |number| {
        let build = move || Simulation::builder(Region::new(parameters, number));
        processes.add(format!("regions[{number}]"), build)
    };
    let regions = (0..parameters.regions).map(add).collect::<Result<Vec<_>, _>>()?;
    for (i, from) in regions.iter().enumerate() {
        for (j, to) in regions.iter().enumerate().filter(|&(j, _)| j != i) {
            let far = from.output(|p| p.far).lane(j);
            processes.link(far, to.input(|p| p.parcel), parameters.lookahead)?;
        }
    }
    Ok((processes, regions))
}

pub fn tallies(
    federation: &mut Federation<f64, Portable>,
    regions: &[Process<Region>],
) -> Result<Vec<Tally>, ProcessError> {
    regions.iter().map(|&region| federation.gather(region, |sim| sim.model().tally())).collect()
}

coupled! {
    /// The same in one simulation. A parcel carries its due time, so it needs no delay line.
    pub struct World { regions: Vec<Region> }
    couplings {
        regions[i].far[j] -> regions[j].parcel if j < self.regions.len() if j != i;
    }
}

impl World {
    pub fn new(parameters: Parameters) -> Self {
        Self { regions: (0..parameters.regions).map(|n| Region::new(parameters, n)).collect() }
    }

    pub fn tallies(&self) -> Vec<Tally> {
        self.regions.iter().map(Region::tally).collect()
    }
}
