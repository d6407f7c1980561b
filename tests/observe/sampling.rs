//! States at intervals.

use devs_runtime::Cause;
use devs_runtime::observe::{Probe, Sampler};
use devs_runtime::prelude::*;

use crate::errors::complaint;
use crate::models::*;
use crate::scenes::*;
use crate::trace::start;

fn sums(interval: f64) -> Sampler<Sum, u32> {
    Sampler::new("sum", interval, |sum: &Sum| sum.0)
}

#[test]
fn samples_keep_their_times_across_plain_and_observed_runs() {
    let (mut sim, mut sampler) = (start(tally()), sums(1.5));
    let mut probe = Probe::<u32>::output("counter.out");
    sim.run_sampling(1.5, &mut sampler).unwrap();
    sim.run_sampling(2.5, &mut sampler).unwrap();
    sim.observe(&mut probe).run_sampling(5.0, &mut sampler).unwrap();
    assert_eq!(sampler.values(), [(0.0, 0), (1.5, 7), (3.0, 24), (4.5, 34)]);
    assert_eq!((probe.values(), sim.now()), (&[(3.0, 9), (4.0, 10), (5.0, 11)][..], 5.0));
}

#[test]
fn a_sample_follows_every_round_at_its_time() {
    let mut sampler = Sampler::new("log", 1.0, Log::values);
    start(chain(1.0, 3)).run_sampling(NEVER, &mut sampler).unwrap();
    assert_eq!(sampler.into_values(), [(0.0, vec![]), (1.0, vec![7])]);
}

#[test]
fn times_do_not_drift() {
    let mut sampler = sums(0.1);
    start(tally()).run_sampling(100.0, &mut sampler).unwrap();
    assert_eq!((sampler.values().len(), sampler.values()[1000].0), (1001, 100.0));
}

#[test]
fn ticks_are_exact_to_the_end_of_their_range() {
    let interval = Ticks::new((1 << 62) + 1);
    let mut sampler = Sampler::new("", interval, |script: &Script<i32, Ticks>| script.0.len());
    start(script(interval, [1])).run_sampling(Ticks::new(i64::MAX - 1), &mut sampler).unwrap();
    assert_eq!(sampler.values(), [(Ticks::ZERO, 1), (interval, 0)]);
}

#[test]
fn a_stop_loses_no_sample() {
    let mut sim = start(Puppet { on_internal: |_, cx| cx.stop(), ..puppet(2.0) });
    let mut sampler = Sampler::new("", 1.0, |puppet: &Puppet| puppet.calls.len());
    assert_eq!(sim.run_sampling(3.0, &mut sampler), Ok(Outcome::Stopped));
    assert_eq!(sim.run_sampling(3.0, &mut sampler), Ok(Outcome::Finished));
    assert_eq!(sampler.values(), [(0.0, 0), (1.0, 0), (2.0, 1), (3.0, 1)]);
}

#[test]
fn mistakes_are_refused_and_the_simulation_stays_usable() {
    let mut sim = start(tally());
    for interval in [0.0, -1.0, NEVER, f64::NAN] {
        let expected =
            format!("cannot sample: the interval is {interval}; it must be positive and finite");
        assert_eq!(complaint(sim.run_sampling(1.0, &mut sums(interval))), expected);
    }
    for path in ["counter", "nowhere"] {
        let error =
            sim.run_sampling(1.0, &mut Sampler::new(path, 1.0, |sum: &Sum| sum.0)).unwrap_err();
        assert!(matches!(error.cause(), Cause::InvalidPath(_)) && error.path() == path, "{error}");
    }
    let mut sampler = sums(1.0);
    sim.run_sampling(0.5, &mut sampler).unwrap();
    sim.run_until(2.0).unwrap();
    assert!(
        complaint(sim.run_sampling(3.0, &mut sampler)).contains("the sample at 1 has been missed")
    );
    assert!(
        complaint(sim.run_sampling(3.0, &mut sums(1e-30))).contains("too small to move the clock")
    );
    assert_eq!(sim.step(), Ok(Some(3.0)));
}
