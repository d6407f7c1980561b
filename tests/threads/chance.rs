//! Components' seeds and parameters, on any number of threads and after a snapshot.

use std::collections::HashSet;

use devs_runtime::multi::Params;
use devs_runtime::prelude::*;

use crate::{assert_same, eager};

/// Keeps every seed that it gets. It has `rounds` rounds at each whole time.
#[component(proposal = [u64; 2], params(rounds: usize))]
#[derive(Clone, Debug, Default, PartialEq)]
struct Gambler {
    seeds: Vec<u64>,
    rounds_left: usize,
}

impl Component for Gambler {
    fn time_advance(&self, _: &View<Self>) -> f64 {
        if self.rounds_left > 0 { 0.0 } else { 1.0 }
    }
    fn internal(&self, view: &View<Self>, propose: &mut Propose<Self>) {
        assert!(self.rounds_left < *view.rounds);
        let seeds = [propose.seed(), propose.seed()];
        propose.to_self(seeds);
    }
    fn reaction_with(
        &mut self,
        _: &mut Context,
        proposals: &Proposals<Self>,
        params: &Params<Self>,
    ) {
        self.seeds.extend(proposals.own().unwrap());
        self.seeds.push(proposals.seed());
        self.rounds_left = self.rounds_left.checked_sub(1).unwrap_or(params.rounds - 1);
    }
}

multicomponent! {
    #[derive(Clone, Debug, PartialEq)]
    struct Table {
        gamblers: Vec<Gambler>,
        dealer: Gambler,
        #[param] rounds: usize,
        #[cfg(any())]
        #[param] absent: Unknown,
    }
}

coupled! {
    #[derive(Clone, Debug, PartialEq)]
    struct Casino { tables: Vec<Table> }
}

coupled! {
    #[derive(Clone, Debug)]
    struct Town { network: Network }
}

fn table(gamblers: usize) -> Table {
    Table { gamblers: vec![Gambler::default(); gamblers], dealer: Gambler::default(), rounds: 3 }
}

fn seeds(table: &Table) -> impl Iterator<Item = u64> {
    table.gamblers.iter().chain([&table.dealer]).flat_map(|gambler| gambler.seeds.clone())
}

fn run<M: Model<Time = f64>>(model: M, threads: usize, seed: u64) -> M {
    let mut sim = eager(model, threads).seed(seed).replication(3).build().unwrap();
    sim.run_until(2.0).unwrap();
    sim.into_model()
}

/// The numbers are from the same hash, written in Python.
#[test]
fn a_seed_is_the_same_in_every_release() {
    assert_eq!(
        run(table(3), 1, 7).gamblers[2].seeds[..3],
        [0x301eadbec25c5d44, 0xdcafe37590239144, 0xfa57831c1905d24]
    );
}

#[test]
fn no_two_calls_rounds_components_models_or_runs_share_a_seed() {
    let casinos = [0, 1].map(|seed| run(Casino { tables: vec![table(4); 20] }, 3, seed));
    let all: HashSet<_> =
        casinos.iter().flat_map(|casino| &casino.tables).flat_map(seeds).collect();
    // Runs, tables, components, times, rounds and calls.
    assert_eq!(all.len(), 2 * 20 * 5 * 2 * 3 * 3);
}

#[test]
fn threads_change_no_seed() {
    assert_same(&table(200), 2.0, |_| {}).unwrap();
    assert_same(&Casino { tables: vec![table(2); 40] }, 2.0, |_| {}).unwrap();
}

#[test]
fn a_network_gives_the_seeds_of_a_coupled_model() {
    coupled! { struct Fixed { table0: Table } }
    coupled! { struct Above { network: Fixed } }
    let mut network: Network = Network::new();
    let tables = (0..40).map(|index| network.add(format!("table{index}"), table(2)).unwrap());
    let first = tables.collect::<Vec<_>>()[0];
    for threads in [1, 3] {
        let expected = run(Fixed { table0: table(2) }, 1, 0).table0;
        assert_eq!(run(network.clone(), threads, 0).get(first), Ok(&expected));
        let expected = run(Above { network: Fixed { table0: table(2) } }, 1, 0).network.table0;
        assert_eq!(
            run(Town { network: network.clone() }, threads, 0).network.get(first),
            Ok(&expected)
        );
    }
}

#[test]
fn a_snapshot_between_any_two_rounds_goes_on_with_the_same_seeds() {
    let casino = Casino { tables: vec![table(2); 2] };
    let mut sim = Simulation::builder(casino.clone()).seed(7).replication(3).build().unwrap();
    let mut other = sim.fork().unwrap();
    let expected = run(casino, 1, 7);
    for _ in 0..6 {
        let snapshot = sim.snapshot().unwrap();
        other.restore(snapshot.clone()).unwrap();
        for resumed in [&mut Simulation::resume(snapshot).unwrap(), &mut other] {
            resumed.run_until(2.0).unwrap();
            assert_eq!(*resumed.model(), expected);
        }
        sim.step().unwrap();
    }
}
