//! Wolves, sheep and grass on a torus, after Wilensky (1997), with the parameters of Mesa's example.
//!
//! A step has two turns. In the first, each sheep moves to a patch without wolves, with grass if it can,
//! and grazes. In the second, each wolf moves, to sheep if it can, and eats one. A move costs energy.
//! An animal dies when it has none, and may split what it has with a newborn.
//!
//! It shows agents, random choices that do not depend on the threads, and a map in the report.

use std::error::Error;
use std::path::PathBuf;

use clap::Parser;
use devs_models::agents::{Patch, Rules, Sight, Turn, Way, World};
use devs_models::random::Stream;
use devs_runtime::observe::Report;
use devs_runtime::prelude::*;

/// Wolves, sheep and grass on a grid.
#[derive(Parser)]
struct Flags {
    /// The cells along each side.
    #[arg(long, default_value_t = 200, value_parser = clap::value_parser!(u16).range(1..=10_000))]
    size: u16,
    #[arg(long, default_value_t = 100)]
    steps: u32,
    #[arg(long, default_value_t = 0)]
    seed: u64,
    #[arg(long, default_value_t = 1)]
    threads: usize,
    /// Writes the run as an HTML page.
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    Sheep,
    Wolf,
}
use Kind::{Sheep, Wolf};

#[derive(Clone, Copy, Debug)]
struct Animal {
    kind: Kind,
    energy: f64,
}

#[derive(Clone, Copy, Debug)]
struct Grass {
    grown_at: u64,
}

/// Each array has the value for sheep, and then that for wolves.
struct Ecology {
    gain_from_food: [f64; 2],
    birth_chance: [f64; 2],
    regrowth_turns: u64,
}

const TURNS_A_STEP: u64 = 2;

fn whose_turn(turn: u64) -> Kind {
    if turn % 2 == 1 { Sheep } else { Wolf }
}

fn has(patch: &Patch<Ecology>, kind: Kind) -> bool {
    patch.agents.iter().any(|animal| animal.kind == kind)
}

impl Rules for Ecology {
    type Agent = Animal;
    type Ground = Grass;

    fn next_turn(&self, animal: &Animal, turn: u64) -> u64 {
        if whose_turn(turn + 1) == animal.kind { turn + 1 } else { turn + 2 }
    }

    fn choose(&self, animal: &Animal, sight: &mut Sight<Self>) -> Option<Way> {
        let now = sight.turn();
        match animal.kind {
            Sheep => {
                sight.best(|patch| (!has(patch, Wolf)).then_some(patch.ground.grown_at <= now))
            }
            Wolf => sight.best(|patch| Some(has(patch, Sheep))),
        }
    }

    fn settle(&self, grass: &mut Grass, animals: &mut Vec<Animal>, turn: &mut Turn) {
        let kind = whose_turn(turn.number());
        let mut meals = 0;
        if kind == Wolf {
            let wolves = animals.iter().filter(|animal| animal.kind == Wolf).count();
            meals = animals.extract_if(.., |animal| animal.kind == Sheep).take(wolves).count();
        } else if grass.grown_at <= turn.number()
            && animals.iter().any(|animal| animal.kind == Sheep)
        {
            (meals, grass.grown_at) = (1, turn.number() + self.regrowth_turns);
        }
        let mut newborn = Vec::new();
        for (index, animal) in animals.iter_mut().filter(|animal| animal.kind == kind).enumerate() {
            animal.energy +=
                if index < meals { self.gain_from_food[kind as usize] } else { 0.0 } - 1.0;
            if animal.energy >= 0.0 && turn.random().chance(self.birth_chance[kind as usize]) {
                animal.energy /= 2.0;
                newborn.push(*animal);
            }
        }
        animals.retain(|animal| animal.energy >= 0.0);
        animals.append(&mut newborn);
    }
}

/// Half the grass is grown. There is a sheep for every 4 patches, and a wolf for every 8.
fn meadow(size: usize, seed: u64) -> World<Ecology> {
    let regrowth_turns = 30 * TURNS_A_STEP;
    let rules = Ecology { gain_from_food: [4.0, 20.0], birth_chance: [0.04, 0.05], regrowth_turns };
    let mut random = Stream::from_seed(seed);
    let mut patches = Grid::from_fn([size; 2], |_| {
        let grown_at =
            if random.chance(0.5) { 0 } else { random.below(regrowth_turns as usize) as u64 };
        Patch::new(Grass { grown_at })
    });
    for (kind, count) in [(Sheep, size * size / 4), (Wolf, size * size / 8)] {
        for _ in 0..count {
            let energy = random.uniform() * 2.0 * rules.gain_from_food[kind as usize];
            patches[random.below(size * size)].agents.push(Animal { kind, energy });
        }
    }
    World::new(rules, patches, von_neumann(1).torus())
}

const LEGEND: [(&str, &str); 4] =
    [("bare", "#d9c8a0"), ("grass", "#7cb342"), ("sheep", "#ffffff"), ("wolf", "#37474f")];

/// The place of a patch in the legend.
fn look(patch: &Patch<Ecology>, time: f64) -> usize {
    let grass = usize::from(patch.ground.grown_at as f64 <= time);
    patch.agents.iter().map(|animal| 2 + animal.kind as usize).max().unwrap_or(grass)
}

fn main() -> Result<(), Box<dyn Error>> {
    let flags = Flags::parse();
    let world = meadow(flags.size.into(), flags.seed);
    let mut sim = Simulation::builder(world).seed(flags.seed).threads(flags.threads).build()?;
    let end = (u64::from(flags.steps) * TURNS_A_STEP) as f64;
    if let Some(file) = flags.report {
        let mut report = Report::create(file)?.title("Wolves and sheep");
        report = report.map_categories("patches", TURNS_A_STEP as f64, LEGEND, look);
        sim.observe(&mut report).run_until(end)?;
        report.finish()?;
    } else {
        sim.run_until(end)?;
    }
    let count = |kind| sim.model().agents().filter(|animal| animal.kind == kind).count();
    println!("wolves={} sheep={}", count(Wolf), count(Sheep));
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn run(world: World<Ecology>, threads: usize, turns: f64) -> World<Ecology> {
        let builder =
            Simulation::builder(world).threads(threads).thread_threshold(Default::default());
        let mut sim = builder.build().unwrap();
        sim.run_until(turns).unwrap();
        sim.into_model()
    }

    #[test]
    fn a_wolf_eats_a_sheep_that_has_fled_to_the_only_grass() {
        let mut world = meadow(3, 0);
        world.rules.birth_chance = [0.0; 2];
        world.patches = Grid::from_fn([3, 3], |at| {
            Patch::new(Grass { grown_at: if at == [1, 0] { 0 } else { 9 } })
        });
        world.patches[[0, 0]].agents.push(Animal { kind: Sheep, energy: 1.0 });
        world.patches[[1, 1]].agents.push(Animal { kind: Wolf, energy: 1.0 });
        let world = run(world, 1, 2.0);
        let Patch { ground, agents, .. } = &world.patches[[1, 0]];
        assert_eq!((world.agents().count(), agents[0].energy, ground.grown_at), (1, 20.0, 61));
    }

    #[test]
    fn threads_change_nothing() {
        let [one, three] =
            [1, 3].map(|threads| format!("{:?}", run(meadow(30, 1), threads, 40.0).patches));
        assert!(one == three && one.contains("Wolf"));
    }
}
