//! Replications, points, failures and settings.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Barrier};

use devs_runtime::experiment::Experiment;
use devs_runtime::prelude::*;

use crate::clock;

#[test]
fn each_replication_is_the_run_with_its_seed_and_number() {
    let experiment = Experiment::sweep("clocks", 20.0, [1.0, 4.0]).parameter("period", |p| *p);
    let experiment = experiment.replications(5).seed(9).warm_up(8.0).threads(3);
    let results = experiment.run(["ticks", "draw"], |replication| {
        let mut sim = replication.builder(clock(*replication.parameters())).build()?;
        replication.run_until(&mut sim, replication.warm_up())?;
        let before = sim.model().ticks;
        replication.run_until(&mut sim, replication.end())?;
        Ok([(sim.model().ticks - before).into(), sim.model().draw()])
    });
    let results = results.unwrap();
    let alone = |number| Simulation::builder(clock(1.0)).seed(9).replication(number).build();
    let draws: Vec<_> = (0..5).map(|number| alone(number).unwrap().model().draw()).collect();
    assert_ne!(draws[0], draws[1]);
    assert_eq!(results.points().len(), 2);
    for point in results.points() {
        assert!(point.values("ticks").unwrap().eq([12.0 / point.parameters(); 5]));
        assert!(point.values("draw").unwrap().eq(draws.iter().copied()));
    }
    let error = results.points()[0].values("tick").err().unwrap();
    assert_eq!(error.to_string(), "there is no metric `tick`, only `ticks`, `draw`");
}

#[test]
fn replications_run_side_by_side() {
    let both = Barrier::new(2);
    let experiment = Experiment::new("pair", 1.0).replications(2).threads(2);
    let results = experiment.run(["leader"], |_| Ok([both.wait().is_leader().into()])).unwrap();
    assert_eq!(results.points()[0].values("leader").unwrap().sum::<f64>(), 1.0);
}

#[test]
fn a_failure_has_its_seed_and_loses_no_other() {
    let experiment = Experiment::sweep("faults", 3.0, ["a"]).parameter("kind", |kind| *kind);
    let results = experiment.replications(5).seed(7).run(["ticks"], |replication| {
        assert!(replication.number() != 1, "out of luck");
        let period = if replication.number() == 3 { -1.0 } else { 1.0 };
        Ok([replication.simulate(clock(period))?.model().ticks.into()])
    });
    let results = results.unwrap();
    assert!(results.points()[0].replications().eq([0, 2, 4]));
    let [panic, error] = results.failures() else { panic!("{:?}", results.failures()) };
    assert_eq!(panic.to_string(), "replication 1 (seed 7, kind = a): panicked: out of luck");
    assert_eq!((error.point(), error.seed(), error.replication()), (0, 7, 3));
    assert!(error.message().contains("the time advance is -1"));
}

#[test]
fn a_cancelled_replication_is_pending_and_not_a_result() {
    let flag = Arc::new(AtomicBool::new(false));
    let experiment = Experiment::new("endless", f64::INFINITY).replications(5).threads(1);
    let results = experiment.cancel_on(flag.clone()).run(["ticks"], |replication| {
        if replication.number() < 2 {
            return Ok([1.0]);
        }
        flag.store(true, Ordering::Release);
        Ok([replication.simulate(clock(1.0))?.model().ticks.into()])
    });
    let results = results.unwrap();
    assert!(results.points()[0].replications().eq([0, 1]));
    assert_eq!((results.pending(), results.failures().len()), (3, 0));
}

#[test]
fn bad_settings_are_refused() {
    let new = || Experiment::new("bad", 10.0);
    for (experiment, reason) in [
        (new().replications(0), "at least one"),
        (Experiment::sweep("bad", 1.0, []), "at least one"),
        (new().replications(u64::MAX), "over 10000000"),
        (new().threads(0), "0 threads"),
        (new().warm_up(10.0), "before the end"),
        (new().warm_up(f64::NAN), "must be finite"),
        (Experiment::new("bad", f64::NAN), "the end time is NaN"),
        (new().parameter("x", |()| 1), "named `x`"),
        (new().parameter("seed", |()| 1), "named `seed`"),
        (new().parameter("long", |()| "é".repeat(1001)), "longer than 2000 bytes"),
        (Experiment::sweep("bad", 1.0, [(), ()]), "points 0 and 1 are alike"),
    ] {
        let error = experiment.run(["x"], |_| Ok([0.0])).unwrap_err().to_string();
        assert!(error.contains(reason), "{error}");
    }
}
