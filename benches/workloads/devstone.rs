//! The twelve DEVStone models, as networks.

use std::time::Duration;

use devs_runtime::prelude::*;

use super::{Case, Ratio, case, timed};

#[path = "../../examples/devstone/model.rs"]
pub mod model;

pub use model::Kind;

pub const CASES: &[Case] = &[case("devstone/run", || all().1), case("devstone/build", || all().0)];
pub const RATIOS: &[Ratio] = &[super::ratio("devstone/build", "devstone/run", None)];

/// The kind, the depth and the width of each.
pub fn twelve() -> impl Iterator<Item = (Kind, usize, usize)> {
    [Kind::Li, Kind::Hi, Kind::Ho, Kind::HoMod].into_iter().flat_map(|kind| {
        let (large, small) = if kind == Kind::HoMod { (20, 4) } else { (200, 40) };
        [(kind, large, large), (kind, large, small), (kind, small, large)]
    })
}

/// The times to build them all and to run them all.
fn all() -> (Duration, Duration) {
    twelve().fold(Default::default(), |(built, ran), (kind, depth, width)| {
        let mut sim = None;
        let build = timed(|| {
            sim = Some(Simulation::new(model::build(kind, depth, width).unwrap()).unwrap())
        });
        let mut sim = sim.unwrap();
        model::seed(&mut sim).unwrap();
        let run = timed(|| sim.run_until(f64::INFINITY).unwrap());
        let (counts, expected) = (sim.counts(), kind.transitions(depth, width));
        assert_eq!(
            (counts.internal + counts.confluent, counts.external + counts.confluent),
            (expected, expected)
        );
        (built + build, ran + run)
    })
}
