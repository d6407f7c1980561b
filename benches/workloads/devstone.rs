//! The twelve DEVStone models, as networks.

use std::time::Duration;

use devs_runtime::prelude::*;

use super::{Case, Ratio, case, ratio, timed};

#[path = "../../examples/devstone/model.rs"]
pub mod model;

pub use model::Kind;

pub const CASES: &[Case] = &[
    case("devstone/run", || all().1),
    case("devstone/build", || all().0),
    case("devstone-ho-40x200/run", || one(Kind::Ho, 40, 200).1),
    case("devstone-ho-40x200/build", || one(Kind::Ho, 40, 200).0),
    case("devstone-ho-400x200/run", || one(Kind::Ho, 400, 200).1),
    case("devstone-ho-400x200/build", || one(Kind::Ho, 400, 200).0),
];
pub const RATIOS: &[Ratio] = &[
    ratio("devstone/build", "devstone/run", None),
    ratio("devstone-ho-400x200/run", "devstone-ho-40x200/run", None),
    ratio("devstone-ho-400x200/build", "devstone-ho-40x200/build", None),
];

/// The kind, the depth and the width of each.
pub fn twelve() -> impl Iterator<Item = (Kind, usize, usize)> {
    [Kind::Li, Kind::Hi, Kind::Ho, Kind::HoMod].into_iter().flat_map(|kind| {
        let (large, small) = if kind == Kind::HoMod { (20, 4) } else { (200, 40) };
        [(kind, large, large), (kind, large, small), (kind, small, large)]
    })
}

/// The times to build them all and to run them all.
fn all() -> (Duration, Duration) {
    let times = twelve().map(|(kind, depth, width)| one(kind, depth, width));
    times.fold(Default::default(), |(built, ran), (build, run)| (built + build, ran + run))
}

fn one(kind: Kind, depth: usize, width: usize) -> (Duration, Duration) {
    let mut sim = None;
    let build =
        timed(|| sim = Some(Simulation::new(model::build(kind, depth, width).unwrap()).unwrap()));
    let mut sim = sim.unwrap();
    model::seed(&mut sim).unwrap();
    let run = timed(|| sim.run_until(f64::INFINITY).unwrap());
    let (counts, expected) = (sim.counts(), kind.transitions(depth, width));
    assert_eq!(
        (counts.internal + counts.confluent, counts.external + counts.confluent),
        (expected, expected)
    );
    (build, run)
}
