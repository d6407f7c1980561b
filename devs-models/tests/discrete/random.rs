//! Seeds and streams. The pinned numbers are from a separate implementation in Python.

use std::collections::BTreeSet;

use devs_models::random::{Exponential, Stream};
use devs_runtime::prelude::*;
use rand_xoshiro::rand_core::Rng;

type Drawn = (u64, [f64; 3]);

const FIRST: Drawn =
    (9897647365448778654, [0.45155601072290386, 0.49189012280421696, 0.21479141838921978]);
const NESTED: Drawn =
    (1194255739723098945, [0.15729111145649433, 0.5599530033107978, 0.9322863864371693]);

fn draw(setup: &Setup<'_>) -> Drawn {
    let mut stream = Stream::new(setup);
    (setup.seed(), [(); 3].map(|()| stream.uniform()))
}

#[atomic]
#[derive(Clone, Default)]
struct Die(Drawn);

impl Atomic for Die {
    fn start(&mut self, setup: &Setup<'_>) {
        self.0 = draw(setup);
    }
}

#[component]
#[derive(Clone, Default)]
struct Cell {
    drawn: Drawn,
}

impl Component for Cell {
    fn start(&mut self, setup: &Setup<'_>) {
        self.drawn = draw(setup);
    }
}

coupled! { #[derive(Clone)] struct Table { others: Vec<Die>, dice: Vec<Die> } }
multicomponent! { #[derive(Clone)] struct Board { others: Vec<Cell>, dice: Vec<Cell> } }
coupled! { struct Outer<M> { inner: M } }

fn started<M: Model>(model: M, replication: u64) -> M {
    Simulation::builder(model).seed(42).replication(replication).build().unwrap().into_model()
}

fn table(others: usize) -> Table {
    Table { others: vec![Die::default(); others], dice: vec![Die::default(); 2 + others] }
}

fn board(others: usize) -> Board {
    Board { others: vec![Cell::default(); others], dice: vec![Cell::default(); 2 + others] }
}

/// What `dice[0]` draws in each kind of model, among some other components.
fn first_die(others: usize, replication: u64) -> [Drawn; 3] {
    let mut network: Network = Network::new();
    for other in 0..others {
        network.add(format!("other_{other}"), Die::default()).unwrap();
    }
    let die = network.add("dice[0]", Die::default()).unwrap();
    [
        started(table(others), replication).dice[0].0,
        started(board(others), replication).dice[0].drawn,
        started(network, replication).get(die).unwrap().0,
    ]
}

#[test]
fn seeds_and_first_numbers_are_pinned() {
    let root = Simulation::new(Die::default()).unwrap().model().0;
    assert_eq!(
        root,
        (1105816836403779906, [0.5137337195444976, 0.9263519452495507, 0.6566430056655272])
    );
}

#[test]
fn adding_components_leaves_the_numbers_of_the_others() {
    for others in [0, 1, 5] {
        assert_eq!(first_die(others, 7), [FIRST; 3]);
        assert_eq!(started(Outer { inner: table(others) }, 7).inner.dice[1].0, NESTED);
        assert_eq!(started(Outer { inner: board(others) }, 7).inner.dice[1].drawn, NESTED);
        let mut network: Network = Network::new();
        let inner = network.add("inner", table(others)).unwrap();
        assert_eq!(started(network, 7).get(inner).unwrap().dice[1].0, NESTED);
    }
}

#[test]
fn a_hundred_replications_differ_and_each_repeats_alone() {
    let all: Vec<_> = (0..100).map(|replication| first_die(0, replication)).collect();
    for kind in 0..3 {
        let firsts: BTreeSet<_> = all.iter().map(|drawn| drawn[kind].1[0].to_bits()).collect();
        assert_eq!(firsts.len(), 100);
    }
    for replication in (0..100).rev() {
        assert_eq!(first_die(0, replication), all[replication as usize]);
    }
}

#[atomic]
#[derive(Clone, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Forgetful {
    stream: Stream,
}

impl Atomic for Forgetful {
    fn time_advance(&self) -> f64 {
        1.0
    }
    fn internal(&mut self, _: &mut Context) {
        self.stream.uniform();
    }
}

#[test]
fn every_way_to_draw_from_an_unseeded_stream_says_how_to_seed_it() {
    let draws: [fn(&mut Stream); 7] = [
        |stream| _ = stream.uniform(),
        |stream| _ = stream.split(),
        |stream| _ = stream.draw(&Exponential::with_rate(1.0).unwrap()),
        |stream| _ = stream.draw::<f64>(&devs_models::random::rand_distr::StandardNormal),
        |stream| _ = stream.next_u32(),
        |stream| _ = stream.next_u64(),
        |stream| stream.fill_bytes(&mut [0; 3]),
    ];
    for draw in draws {
        let panic = std::panic::catch_unwind(|| draw(&mut Stream::default())).unwrap_err();
        let message = panic.downcast_ref::<&str>().unwrap();
        assert!(message.contains("Stream::new(setup)") && message.contains("Stream::from_seed"));
        draw(&mut Stream::from_seed(0));
    }
}

#[test]
#[should_panic = "never seeded"]
fn a_model_that_forgets_to_seed_its_stream_fails() {
    Simulation::new(Forgetful::default()).unwrap().step().unwrap();
}

#[cfg(feature = "serde")]
#[test]
#[should_panic = "never seeded"]
fn an_unseeded_stream_loads_and_stays_unseeded() {
    let file = std::env::temp_dir().join(format!("unseeded-{}.json", std::process::id()));
    Simulation::new(Forgetful::default()).unwrap().save(&file).unwrap();
    let snapshot = Snapshot::<Forgetful>::load(&file).unwrap();
    std::fs::remove_file(file).unwrap();
    Simulation::resume(snapshot).unwrap().step().unwrap();
}
