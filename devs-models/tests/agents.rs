//! Agents on a grid: what is conserved, what is fair, and what a run does not depend on.

use std::collections::BTreeMap;

use devs_models::agents::{Patch, Rules, Sight, Turn, Way, World};
use devs_models::random::Stream;
use devs_runtime::prelude::*;

/// Each agent has a name. It goes to a random neighbour with the highest ground.
#[derive(Clone, Debug)]
struct Climb {
    capacity: Option<usize>,
}

impl Rules for Climb {
    type Agent = u32;
    type Ground = u8;

    fn choose(&self, _: &u32, sight: &mut Sight<Self>) -> Option<Way> {
        sight.best(|patch| Some(patch.ground))
    }
    fn capacity(&self) -> Option<usize> {
        self.capacity
    }
}

/// `count` gives the number of agents for each position. They are named from 0.
fn climbers(
    capacity: Option<usize>,
    shape: [usize; 2],
    neighbourhood: Neighbourhood,
    mut count: impl FnMut([usize; 2]) -> usize,
) -> World<Climb> {
    let mut names = 0..;
    let patches = Grid::from_fn(shape, |at| {
        let mut patch = Patch::new(0);
        patch.agents.extend(names.by_ref().take(count(at)));
        patch
    });
    World::new(Climb { capacity }, patches, neighbourhood)
}

fn places<R: Rules<Agent = u32>>(world: &World<R>) -> BTreeMap<u32, usize> {
    let patches = world.patches.iter().enumerate();
    let places: BTreeMap<_, _> = patches
        .flat_map(|(index, patch)| patch.agents.iter().map(move |&name| (name, index)))
        .collect();
    assert_eq!(places.len(), world.agents().count(), "an agent has been copied");
    places
}

#[test]
fn after_every_round_each_agent_is_on_one_patch_within_reach() {
    let shapes = [[1, 1], [2, 2], [7, 5]];
    let neighbourhoods = [von_neumann(1), moore(2).torus(), offsets(&[[1, 0], [1, 1]]).torus()];
    for (shape, neighbourhood) in
        shapes.iter().flat_map(|shape| neighbourhoods.iter().map(move |n| (*shape, n)))
    {
        for (capacity, most) in [(None, 200), (Some(1), 1), (Some(3), 3), (Some(150), 150)] {
            let mut random = Stream::from_seed(1);
            let mut world =
                climbers(capacity, shape, neighbourhood.clone(), |_| random.below(most + 1));
            world.patches.iter_mut().for_each(|patch| patch.ground = random.below(2) as u8);
            let mut before = places(&world);
            let mut sim = Simulation::new(world).unwrap();
            for _ in 0..30 {
                sim.step().unwrap();
                let (world, after) = (sim.model(), places(sim.model()));
                assert!(after.keys().eq(before.keys()), "an agent has been lost");
                for (&from, &to) in before.values().zip(after.values()) {
                    assert!(
                        from == to
                            || world.patches.neighbours(from, neighbourhood).any(|near| near == to)
                    );
                }
                assert!(
                    world
                        .patches
                        .iter()
                        .all(|patch| capacity.is_none_or(|most| patch.agents.len() <= most))
                );
                before = after;
            }
        }
    }
}

/// Cars that move up whenever the next cell is free are Wolfram's rule 184.
#[test]
fn a_queue_of_cars_is_rule_184() {
    let mut random = Stream::from_seed(2);
    let mut road: Vec<bool> = (0..50).map(|_| random.chance(0.6)).collect();
    let world = climbers(Some(1), [50, 1], offsets(&[[1, 0]]).torus(), |[x, _]| road[x].into());
    let mut sim = Simulation::new(world).unwrap();
    for turn in 1..=40 {
        let next = |x: usize| {
            184 >> [49, 0, 1].iter().fold(0, |bits, d| bits * 2 + u8::from(road[(x + d) % 50])) & 1
                == 1
        };
        road = (0..50).map(next).collect();
        sim.run_until(turn.into()).unwrap();
        assert!(
            sim.model()
                .patches
                .iter()
                .map(|patch| patch.agents.len() == 1)
                .eq(road.iter().copied())
        );
    }
}

/// Whether a count out of `trials` is within four standard deviations of a binomial's mean.
fn is_binomial(count: usize, trials: usize, p: f64) -> bool {
    (count as f64 - trials as f64 * p).abs() < 4.0 * (trials as f64 * p * (1.0 - p)).sqrt()
}

#[test]
fn the_last_place_goes_to_each_rival_equally_often() {
    let mut wins = [0; 4];
    for seed in 0..2000 {
        let mut world = climbers(Some(1), [3, 3], von_neumann(1), |[x, y]| (x + y) % 2);
        world.patches[[1, 1]].ground = 1;
        let mut sim = Simulation::builder(world).seed(seed).build().unwrap();
        sim.run_until(1.0).unwrap();
        let [winner] = sim.model().patches[[1, 1]].agents[..] else { panic!("not one winner") };
        wins[winner as usize] += 1;
    }
    assert!(wins.iter().all(|&count| is_binomial(count, 2000, 0.25)), "{wins:?}");
}

/// In coordinates turned by 45 degrees, a walk on the square lattice is two independent fair walks.
#[test]
fn walkers_spread_as_the_binomial_distribution() {
    let world = climbers(None, [9, 9], von_neumann(1), |at| if at == [4, 4] { 20_000 } else { 0 });
    let mut sim = Simulation::new(world).unwrap();
    sim.run_until(4.0).unwrap();
    let ways = [1.0, 4.0, 6.0, 4.0, 1.0];
    for (u, v) in (0..5).flat_map(|u| (0..5).map(move |v| (u, v))) {
        let count = sim.model().patches[[u + v, 4 + u - v]].agents.len();
        assert!(is_binomial(count, 20_000, ways[u] * ways[v] / 256.0), "{count} at {u}, {v}");
    }
}

/// An agent has a child at the ages 1 and 2, and then dies. Weeds grow up to a height of 5.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Breed(Option<usize>);

impl Rules for Breed {
    type Agent = u32;
    type Ground = u8;

    fn choose(&self, _: &u32, sight: &mut Sight<Self>) -> Option<Way> {
        sight.any(|_| true)
    }
    fn settle(&self, weeds: &mut u8, ages: &mut Vec<u32>, _: &mut Turn) {
        *weeds += u8::from(*weeds < 5);
        let parents = ages.len();
        ages.iter_mut().for_each(|age| *age += 1);
        ages.retain(|&age| age < 2);
        ages.extend(std::iter::repeat_n(0, parents));
    }
    fn capacity(&self) -> Option<usize> {
        self.0
    }
    fn is_changing(&self, weeds: &u8) -> bool {
        *weeds < 5
    }
}

fn breeders(capacity: Option<usize>) -> World<Breed> {
    let mut patches = Grid::new([6, 5], Patch::new(0));
    patches[0].agents.push(0);
    World::new(Breed(capacity), patches, moore(1))
}

#[test]
fn births_and_deaths_give_the_fibonacci_numbers_and_empty_patches_settle_once_a_turn() {
    for capacity in [None, Some(2)] {
        let mut sim = Simulation::new(breeders(capacity)).unwrap();
        for (turn, count) in (1..).zip([2, 3, 5, 8, 13, 21, 34, 55, 89, 144]) {
            sim.run_until(turn.into()).unwrap();
            assert_eq!(sim.model().agents().count(), count);
            assert!(sim.model().patches.iter().all(|patch| patch.ground == turn.min(5u8)));
        }
    }
}

#[test]
fn an_agent_moves_only_in_its_own_turns() {
    /// An agent is the number of turns between its steps.
    struct Paces;
    impl Rules for Paces {
        type Agent = u32;
        type Ground = ();
        fn choose(&self, _: &u32, sight: &mut Sight<Self>) -> Option<Way> {
            sight.any(|_| true)
        }
        fn next_turn(&self, &pace: &u32, turn: u64) -> u64 {
            (turn + 1).next_multiple_of(pace.into())
        }
    }
    for start in [0.0, 0.3] {
        let mut patches = Grid::new([100, 1], Patch::new(()));
        patches[0].agents.extend([2, 3, 7]);
        let world = World::new(Paces, patches, offsets(&[[1, 0]]));
        let mut sim = Simulation::builder(world).start_time(start).build().unwrap();
        sim.run_until(42.0).unwrap();
        assert_eq!(places(sim.model()), [(2, 21), (3, 14), (7, 6)].into());
        // 12 of the 42 turns are a multiple of none of them.
        assert_eq!(sim.counts().rounds, 30);
    }
}

#[test]
fn a_wide_neighbourhood_is_chosen_from_evenly() {
    let world = climbers(None, [7, 7], moore(3), |at| if at == [3, 3] { 48_000 } else { 0 });
    let mut sim = Simulation::new(world).unwrap();
    sim.run_until(1.0).unwrap();
    let counts = sim.model().patches.iter().map(|patch| patch.agents.len());
    assert_eq!(counts.filter(|&count| is_binomial(count, 48_000, 1.0 / 48.0)).count(), 48);
}

#[test]
fn a_world_without_agents_has_no_events() {
    let sim = Simulation::new(climbers(None, [5, 5], moore(1), |_| 0)).unwrap();
    assert_eq!(sim.next_event_time(), None);
}

#[test]
fn nor_has_one_whose_agents_never_move() {
    struct Trees;
    impl Rules for Trees {
        type Agent = ();
        type Ground = ();
        fn choose(&self, _: &(), _: &mut Sight<Self>) -> Option<Way> {
            None
        }
        fn next_turn(&self, _: &(), _: u64) -> u64 {
            u64::MAX
        }
    }
    let mut patches = Grid::new([2, 2], Patch::new(()));
    patches[0].agents.push(());
    let sim = Simulation::new(World::new(Trees, patches, moore(1))).unwrap();
    assert_eq!(sim.next_event_time(), None);
}

#[test]
fn a_way_that_a_patch_lacks_is_an_error_and_the_agent_stays() {
    /// It keeps the first way that it ever saw.
    struct Stubborn(std::sync::OnceLock<Way>);
    impl Rules for Stubborn {
        type Agent = u32;
        type Ground = ();
        fn choose(&self, _: &u32, sight: &mut Sight<Self>) -> Option<Way> {
            Some(*self.0.get_or_init(|| sight.any(|_| true).unwrap()))
        }
    }
    let mut patches = Grid::new([2, 1], Patch::new(()));
    patches[0].agents.push(7);
    let mut sim =
        Simulation::new(World::new(Stubborn(Default::default()), patches, moore(1))).unwrap();
    let error = sim.run_until(5.0).unwrap_err();
    assert_eq!((error.path(), error.time().to_f64()), ("patches[[1, 0]]", 2.0));
    assert_eq!(places(sim.model()), [(7, 1)].into());
}

/// The fixture was saved between a round of asking and a round of moving. It must never be written again.
#[cfg(feature = "serde")]
#[test]
fn a_saved_world_goes_on_as_the_run_that_saved_it() {
    let mut sim = Simulation::builder(breeders(Some(2))).seed(5).build().unwrap();
    sim.run_until(6.0).unwrap();
    sim.step().unwrap();
    let fixture = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/world.devs");
    let mut resumed = Simulation::<World<Breed>>::resume(Snapshot::load(fixture).unwrap()).unwrap();
    sim.run_until(10.0).unwrap();
    resumed.run_until(10.0).unwrap();
    assert_eq!(format!("{:?}", resumed.model()), format!("{:?}", sim.model()));
}
