//! The threads that the library starts have the stack of a main thread.

use std::hint::black_box;

use devs_runtime::experiment::Experiment;
use devs_runtime::prelude::*;

/// Its transition needs more than the 2 MiB that Rust gives a thread.
#[atomic]
struct Hungry(usize);

impl Atomic for Hungry {
    fn time_advance(&self) -> f64 {
        1.0
    }
    fn internal(&mut self, _: &mut Context) {
        self.0 += black_box(&[black_box(1_u8); 3 << 20]).len();
    }
}

coupled! { struct Many { all: Vec<Hungry> } }

#[test]
fn in_a_round() {
    let run = || {
        let many = Many { all: (0..64).map(|_| Hungry(0)).collect() };
        let builder = Simulation::builder(many).threads(2);
        let mut sim = builder.thread_threshold(std::time::Duration::ZERO).build().unwrap();
        sim.run_until(3.0).unwrap();
        assert!(sim.model().all.iter().all(|hungry| hungry.0 == 9 << 20));
    };
    std::thread::Builder::new().stack_size(8 << 20).spawn(run).unwrap().join().unwrap();
}

#[test]
fn in_an_experiment() {
    let experiment = || Experiment::new("hungry", 2.0).replications(4);
    for experiment in [experiment(), experiment().threads(2)] {
        let results = experiment
            .run(["bytes"], |replication| Ok([replication.simulate(Hungry(0))?.model().0 as f64]));
        let results = results.unwrap();
        assert_eq!(
            results.points()[0].values("bytes").unwrap().collect::<Vec<_>>(),
            [f64::from(6 << 20); 4]
        );
    }
}
