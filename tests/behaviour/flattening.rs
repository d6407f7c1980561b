//! Delivery is once for each coupling path, whatever the hierarchy (rule 3).

use devs_runtime::prelude::*;

use crate::models::*;

coupled! {
    struct TwoOut { source: Shot }
    outputs { a: u32, b: u32, unused: u32 }
    couplings { source.out -> self.a, self.b; }
}

coupled! {
    struct TwoIn { log: Log }
    inputs { a: u32, b: u32, unused: u32 }
    couplings { self.a, self.b -> log.inp; }
}

#[test]
fn two_paths_deliver_twice() {
    coupled! {
        struct Top { from: TwoOut, to: TwoIn }
        couplings { from.a -> to.a; from.b -> to.b; }
    }
    let from = TwoOut { source: shot(1.0, [7]) };
    let top = finish(Top { from, to: TwoIn { log: Log::default() } });
    assert_eq!(top.to.log.0, [(1.0, vec![7, 7])]);
}

#[test]
fn paths_multiply_and_keep_the_order_of_sending() {
    coupled! {
        struct Top { from: TwoOut, to: TwoIn }
        couplings { from.a, from.b -> to.a, to.b; }
    }
    let from = TwoOut { source: shot(1.0, [1, 2]) };
    let top = finish(Top { from, to: TwoIn { log: Log::default() } });
    assert_eq!(top.to.log.values(), [1, 1, 1, 1, 2, 2, 2, 2]);
}

#[test]
fn a_path_that_ends_at_a_boundary_delivers_nothing() {
    coupled! {
        struct Top { from: TwoOut, to: TwoIn }
        couplings { from.a -> to.unused; from.unused -> to.a; }
    }
    let from = TwoOut { source: shot(1.0, [7]) };
    assert!(finish(Top { from, to: TwoIn { log: Log::default() } }).to.log.0.is_empty());
}

#[test]
fn one_input_feeds_an_atomic_and_a_nested_model_once_each() {
    coupled! {
        struct Top { log: Log, nested: TwoIn }
        inputs { inp: u32 }
        couplings { self.inp -> log.inp, nested.a; }
    }
    let top = Top { log: Log::default(), nested: TwoIn { log: Log::default() } };
    let mut sim = Simulation::new(top).unwrap();
    sim.inject(2.0, |input| input.inp.push(7)).unwrap();
    sim.run_until(NEVER).unwrap();
    assert_eq!(sim.model().log.0, [(2.0, vec![7])]);
    assert_eq!(sim.model().nested.log.0, [(2.0, vec![7])]);
}

#[test]
fn depth_adds_no_round() {
    let deep = Bank { items: vec![Bank { items: vec![Bank { items: relays(1) }] }] };
    let mut sim = Simulation::new(deep).unwrap();
    sim.inject(1.0, |input| input.inp.push(7)).unwrap();
    sim.step().unwrap();
    sim.step().unwrap();
    assert_eq!(sim.output().out, [7]);
    assert_eq!(sim.next_event_time(), None);
}

#[test]
fn nested_collections_may_differ_in_length_or_be_empty() {
    let items = [0, 3, 0, 1, 70, 0].map(|len| Bank { items: vec![spy(NEVER); len] }).to_vec();
    let mut sim = Simulation::new(Bank { items }).unwrap();
    sim.inject(1.0, |input| input.inp.push(7)).unwrap();
    sim.run_until(NEVER).unwrap();
    assert_eq!(sim.counts().transitions(), 74);
    for leaf in sim.model().items.iter().flat_map(|bank| &bank.items) {
        assert_eq!(leaf.calls, [Call::External(1.0, 1.0, vec![7])]);
    }
}

#[test]
fn each_leaf_of_uneven_collections_keeps_its_own_schedule() {
    let bank = |periods: &[f64]| Bank { items: periods.iter().copied().map(spy).collect() };
    let items = vec![bank(&[]), bank(&[1.0, 2.0]), bank(&[]), bank(&[3.0]), bank(&[4.0, 6.0])];
    let mut sim = Simulation::new(Bank { items }).unwrap();
    sim.run_until(12.0).unwrap();
    let leaves = sim.model().items.iter().flat_map(|bank| &bank.items);
    assert_eq!(leaves.map(|leaf| leaf.calls.len()).collect::<Vec<_>>(), [12, 6, 4, 3, 2]);
}

#[test]
fn a_model_with_no_leaf_runs() {
    let mut sim = Simulation::new(Bank { items: relays(0) }).unwrap();
    sim.inject(1.0, |input| input.inp.push(7)).unwrap();
    assert_eq!(sim.run_until(5.0), Ok(Outcome::Finished));
    assert_eq!((sim.now(), sim.counts().transitions()), (5.0, 0));
}
