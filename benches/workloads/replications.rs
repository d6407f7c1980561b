//! Replications, which two threads should run at least 1.7 times as fast as one.

use std::time::Duration;

use devs_models::discrete::{Counter, Generator, Job, Station};
use devs_models::random::Exponential;
use devs_runtime::experiment::Experiment;
use devs_runtime::prelude::*;

use super::{Case, Ratio, case, ratio, timed};

pub const CASES: &[Case] = &[
    case("replications/one-thread", || replicate(1)),
    case("replications/two-threads", || replicate(2)),
];
pub const RATIOS: &[Ratio] =
    &[ratio("replications/two-threads", "replications/one-thread", Some(1.0 / 1.7))];

const REPLICATIONS: u64 = 64;
const JOBS: u64 = 50_000;

coupled! {
    pub struct Shop { arrivals: Generator<Job>, station: Station<Job>, served: Counter<Job> }
    couplings {
        arrivals.job -> station.job;
        station.done -> served.job;
    }
}

/// An M/M/1 queue at a load of 0.8, run until it is empty.
fn replicate(threads: usize) -> Duration {
    let experiment = Experiment::new("queue", f64::INFINITY).replications(REPLICATIONS);
    timed(|| {
        let results = experiment.threads(threads).progress(false).run(["served"], |replication| {
            let sim = replication.simulate(Shop {
                arrivals: Generator::poisson(0.8)?.limit(JOBS),
                station: Station::new(1, Exponential::with_rate(1.0)?)?,
                served: Counter::new(),
            })?;
            Ok([sim.model().served.count() as f64])
        });
        let served: f64 = results.unwrap().points()[0].values("served").unwrap().sum();
        assert_eq!(served, (REPLICATIONS * JOBS) as f64);
    })
}
