//! A reset to the same shape, and the run after it.

use devs_runtime::prelude::*;

use crate::allocations;
use crate::models::{Pulse, Tally};
use crate::multi::{Givers, SIDES, givers};

/// Breaks off a run, and then resets and runs twice.
#[track_caller]
pub fn reset_without_allocating<M: Model<Time = f64>>(make: impl Fn() -> M, path: &str) {
    let mut sim = Simulation::new(make()).unwrap();
    sim.run_until(3.5).unwrap();
    sim.peek_output().unwrap();
    for (state, first) in [
        (make().into(), 1.0),
        (TotalState::new(make()).start_time(-2.0).elapsed(path, 0.25), -1.25),
    ] {
        assert_eq!(allocations(|| assert!(sim.reset(state).is_ok())), 0, "the reset");
        assert_eq!(sim.next_event_time(), Some(first));
        assert_eq!(
            allocations(|| assert_eq!(sim.run_until(5.0), Ok(Outcome::Finished))),
            0,
            "the run"
        );
    }
}

coupled! {
    struct Fan { sources: Vec<Pulse>, tallies: [Tally; 2] }
    couplings { sources[i].out -> tallies[i % 2].inp; }
}

fn fan(len: usize) -> Fan {
    Fan { sources: vec![Pulse { burst: 1 }; len], tallies: Default::default() }
}

#[test]
fn an_atomic_model() {
    reset_without_allocating(|| Pulse { burst: 1 }, "");
}

#[test]
fn nested_collections_of_differing_lengths() {
    coupled! { struct Fans { fans: Vec<Fan> } }
    for side in SIDES {
        reset_without_allocating(|| fan(side), "sources[2]");
        reset_without_allocating(
            || Fans { fans: (0..side).map(fan).collect() },
            "fans[2].sources[1]",
        );
    }
}

#[test]
fn a_grid_and_an_adjacency_list() {
    for side in SIDES {
        reset_without_allocating(|| givers(side), "cells[[1, 2]]");
    }
}

#[test]
fn a_multicomponent_between_atomics() {
    coupled! {
        struct Driven { source: Pulse, givers: Givers, tally: Tally }
        couplings { source.out -> givers.inp; givers.out -> tally.inp; }
    }
    for side in SIDES {
        let make = || Driven { source: Pulse { burst: 1 }, givers: givers(side), tally: Tally(0) };
        reset_without_allocating(make, "givers.star[1]");
    }
}
