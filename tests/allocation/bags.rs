//! Build reserves every bag.

use devs_runtime::prelude::*;

use crate::allocations;
use crate::models::{Pulse, Tally, run_without_allocating};

coupled! {
    struct Sources { pulses: Vec<Pulse>, bursts: Vec<Burst> }
    outputs { out: u64 }
    couplings { pulses[..].out, bursts[..].out -> self.out; }
}

coupled! {
    struct Funnel { sources: Sources, tally: Tally }
    outputs { out: u64 }
    couplings { sources.out -> tally.inp, self.out; }
}

fn funnel(pulses: Vec<Pulse>, bursts: usize) -> Funnel {
    Funnel { sources: Sources { pulses, bursts: vec![Burst; bursts] }, tally: Tally(0) }
}

#[test]
fn a_small_model() {
    coupled! {
        struct Small { a: Pulse, b: Pulse, tally: Tally }
        couplings { a.out, b.out -> tally.inp; a.out -> tally.inp map |id| id + 1; }
    }
    let small = Small { a: Pulse { burst: 1 }, b: Pulse { burst: 1 }, tally: Tally(0) };
    assert_eq!(run_without_allocating(small, 100.0).model().tally.0, 300);
}

#[test]
fn fan_in_to_a_leaf_and_to_a_root_output() {
    let mut sim = Simulation::new(funnel(vec![Pulse { burst: 1 }; 1000], 0)).unwrap();
    let mut seen = 0;
    let count = allocations(|| {
        seen += sim.peek_output().unwrap().unwrap().1.out.len();
        sim.step().unwrap();
        sim.run_until_with(10.0, |_, output| seen += output.out.len()).unwrap();
    });
    assert_eq!((count, seen, sim.model().tally.0), (0, 10_000, 10_000));
}

/// Fills the declared capacity of both its ports at each whole time.
#[atomic(outputs(#[capacity(8)] out: u64, #[capacity(8)] lane[]: u64))]
#[derive(Clone)]
struct Burst;

impl Atomic for Burst {
    fn time_advance(&self) -> f64 {
        1.0
    }
    fn output(&self, _: &Context, out: &mut Self::Output) {
        out.out.extend(0..8);
        out.lane.extend([(2, 0); 8]);
    }
}

#[test]
fn an_output_capacity_carries_over_to_the_receivers() {
    assert_eq!(run_without_allocating(funnel(vec![], 3), 10.0).model().tally.0, 240);
}

#[test]
fn any_lane_may_take_the_whole_capacity() {
    coupled! {
        struct Farm { burst: Burst, tallies: Vec<Tally> }
        couplings { burst.lane[i] -> tallies[i].inp; }
    }
    let farm = Farm { burst: Burst, tallies: vec![Tally(0); 4] };
    assert_eq!(run_without_allocating(farm, 10.0).model().tallies[2].0, 80);
}

#[test]
fn an_input_capacity_holds_injected_messages() {
    #[atomic(inputs(#[capacity(50)] inp: u64))]
    struct Roomy;
    impl Atomic for Roomy {
        fn external(&mut self, _: &mut Context, _: &Self::Input) {}
    }
    coupled! {
        struct Top { roomy: Roomy }
        inputs { inp: u64 }
        couplings { self.inp -> roomy.inp; }
    }
    let mut sim = Simulation::new(Top { roomy: Roomy }).unwrap();
    for time in 1..=100 {
        sim.inject(f64::from(time), |input| input.inp.extend(0..50)).unwrap();
    }
    assert_eq!(allocations(|| assert!(sim.run_until(100.0).is_ok())), 0);
    assert_eq!(sim.counts().messages, 5000);
}

#[test]
fn a_grown_bag_keeps_its_room() {
    let mut sim = Simulation::new(funnel(vec![Pulse { burst: 500 }], 0)).unwrap();
    assert!(allocations(|| assert!(sim.step().is_ok())) > 0);
    assert_eq!(allocations(|| assert!(sim.run_until(20.0).is_ok())), 0);
    assert_eq!(sim.model().tally.0, 10_000);
}
