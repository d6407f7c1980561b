//! How often the processes wait for each other, and how far they get apart.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use devs_runtime::prelude::*;
use devs_runtime::process::Processes;

use crate::parts::{Relay, pair, rally, ticker};

#[test]
fn idle_time_is_jumped_over() {
    let (mut processes, relay) = rally(1e-3);
    let rare = ticker(&mut processes, "rare", 1e9);
    let mut federation = processes.on_threads(2).unwrap();
    federation.run_until(0.0105).unwrap();
    assert_eq!(federation.gather(relay, |sim| sim.model().sum), Ok(1 + 3 + 5 + 7 + 9));
    assert_eq!(federation.gather(rare, |sim| sim.now()), Ok(0.0105));

    // A loop with a tiny lookahead, which only wakes ten times.
    let mut processes = Processes::portable();
    let rare = ticker(&mut processes, "rare", 1e9);
    let relay = processes.add("relay", || Simulation::builder(Relay::default())).unwrap();
    let idle = processes.add("idle", || Simulation::builder(Relay::default())).unwrap();
    processes.link(rare.output(|p| p.out), relay.input(|p| p.inp), 1e-3).unwrap();
    for to in [relay, idle] {
        processes.link(idle.output(|p| p.out), to.input(|p| p.inp), 1e-3).unwrap();
    }
    let mut federation = processes.on_threads(2).unwrap();
    federation.run_until(1.05e10).unwrap();
    assert_eq!(federation.gather(relay, |sim| sim.model().sum), Ok(45));
    assert!(federation.synchronisations() <= 25, "{}", federation.synchronisations());
}

#[test]
fn a_process_that_nothing_reaches_runs_freely_even_without_delay() {
    let (processes, relay) = pair(0.0, None);
    let mut federation = processes.on_threads(2).unwrap();
    federation.run_until(1000.0).unwrap();
    assert_eq!(federation.gather(relay, |sim| sim.model().sum), Ok(999 * 1000 / 2));
    assert!(federation.synchronisations() <= 3);
}

/// Counts the messages on their way in `.0`, and keeps the most in `.1`.
#[atomic(inputs(inp: ()), outputs(out: ()))]
struct Gauge(Arc<(AtomicU64, AtomicU64)>, f64, u64);

impl Atomic for Gauge {
    fn time_advance(&self) -> f64 {
        self.1
    }
    fn output(&self, _: &Context, out: &mut Self::Output) {
        out.out.extend((0..self.2).map(drop));
    }
    fn internal(&mut self, _: &mut Context) {
        self.0.1.fetch_max(self.0.0.fetch_add(self.2, Ordering::Relaxed), Ordering::Relaxed);
    }
    fn external(&mut self, cx: &mut Context, input: &Self::Input) {
        self.0.0.fetch_sub(input.inp.len() as u64, Ordering::Relaxed);
        cx.keep_schedule();
    }
}

#[test]
fn a_fast_sender_waits_for_a_slow_receiver() {
    let (mut processes, gauge) = (Processes::new(), Arc::<(AtomicU64, AtomicU64)>::default());
    let [fast, slow] = [("fast", 1.0, 1), ("slow", 0.25, 0)].map(|(name, period, burst)| {
        let model = Gauge(gauge.clone(), period, burst);
        processes.add(name, || Simulation::builder(model)).unwrap()
    });
    processes.link(fast.output(|p| p.out), slow.input(|p| p.inp), 1.0).unwrap();
    processes.on_threads(1).unwrap().run_until(330_000.0).unwrap();
    // Unchecked, about three quarters of them would pile up.
    assert!(gauge.1.load(Ordering::Relaxed) < 200_000, "{gauge:?}");
    assert_eq!(gauge.0.load(Ordering::Relaxed), 1);
}
