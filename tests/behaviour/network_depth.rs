//! Deep networks, DEVStone, exact time and threads.

use devs_runtime::prelude::*;

use crate::models::*;
use crate::network_errors::{Net, around};

#[path = "../../examples/devstone/model.rs"]
mod devstone;

use devstone::Kind;

/// The numbers of atomic models, and of transitions of each kind.
fn stone(kind: Kind, depth: usize, width: usize) -> (u64, u64) {
    let mut sim = Simulation::new(devstone::build(kind, depth, width).unwrap()).unwrap();
    devstone::seed(&mut sim).unwrap();
    sim.run_until(NEVER).unwrap();
    let counts = sim.counts();
    assert_eq!(counts.internal, counts.external);
    assert_eq!(counts.internal + counts.confluent, kind.transitions(depth, width));
    (sim.model().models::<devstone::Relay>().count() as u64, counts.internal + counts.confluent)
}

fn on_a_small_stack(work: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(2 << 20).spawn(work).unwrap().join().unwrap();
}

#[test]
fn devstone_has_the_counts_of_its_closed_forms() {
    on_a_small_stack(|| {
        for (depth, width) in [(1, 1), (1, 5), (5, 1), (2, 2), (7, 9), (10_000, 3)] {
            let (levels, w) = (depth as u64 - 1, width as u64 - 1);
            let (atomics, chained) = (w * levels + 1, w * (w + 1) / 2 * levels + 1);
            assert_eq!(stone(Kind::Li, depth, width), (atomics, atomics));
            assert_eq!(stone(Kind::Hi, depth, width), (atomics, chained));
            assert_eq!(stone(Kind::Ho, depth, width), (atomics, chained));
        }
    });
    assert_eq!(stone(Kind::HoMod, 20, 4), (172, 4_960));
    assert_eq!(stone(Kind::HoMod, 4, 20), (628, 13_624));
}

#[test]
fn ten_thousand_levels_need_no_stack() {
    let net = (1..10_000).fold(around!("n", spy(2.0)), |inner, _| around!("n", inner));
    let path = ["n"; 10_000].join(".");
    let mut sim = Simulation::builder(net.clone()).elapsed(&path, 0.5).build().unwrap();
    on_a_small_stack(move || {
        sim.inject(1.0, |input| input.inp.push(7)).unwrap();
        sim.step().unwrap();
        let mut copy = Simulation::resume(sim.snapshot().unwrap().clone()).unwrap();
        assert_eq!((copy.step(), &copy.output().out[..]), (Ok(Some(3.0)), &[1][..]));
        let calls = copy.replace(&path, spy(1.0), 0.0).unwrap().calls;
        assert_eq!(calls, [Call::External(1.0, 1.5, vec![7]), Call::Internal(3.0, 2.0)]);
        sim.reset(net.clone()).unwrap();
        assert_eq!(sim.step(), Ok(Some(2.0)));
    });
}

#[test]
fn ticks_are_exact_and_their_overflow_has_a_path() {
    #[interface(time = Ticks)]
    struct Exact;
    #[atomic(time = Ticks)]
    #[derive(Clone)]
    struct Slow;
    const PERIOD: i64 = (1 << 62) + 1;
    impl Atomic for Slow {
        fn time_advance(&self) -> Ticks {
            Ticks::new(PERIOD)
        }
    }
    let mut net = Network::<Exact>::new();
    net.add("slow", Slow).unwrap();
    let mut sim = Simulation::new(net).unwrap();
    assert_eq!(sim.next_event_time(), Some(Ticks::new(PERIOD)));
    let error = sim.step().unwrap_err();
    assert_eq!((error.path(), error.cause()), ("slow", &devs_runtime::Cause::TickOverflow));
}
