//! Snapshots, forks and resets, for units with each capability.

use super::*;

fn once(version: u8, token: &str) -> Package {
    let flag = r#"<CoSimulation canBeInstantiatedOnlyOncePerProcess="true" "#;
    probe(version).edit("<CoSimulation ", flag).edit("devs-probe", token)
}

/// One that can serialise its state, one that can only save it, and one that has a single instance.
fn able(token: &str) -> impl Iterator<Item = Fmu> {
    let packages =
        |version| [probe(version), probe(version).edit("canSerialize", "no"), once(version, token)];
    VERSIONS.map(packages).into_iter().flatten().map(open)
}

#[test]
fn forks_and_snapshots_each_go_their_own_way() -> Checked {
    for fmu in able("devs-forks") {
        let mut sim = start(tank(&fmu));
        sim.inject(1.5, |input| input.rate.push(2.0))?;
        // The unit has not been given the new rate yet.
        sim.run_until(1.5)?;
        let (snapshot, mut fork) = (sim.snapshot()?, sim.fork()?);
        fork.inject(2.0, |input| input.rate.push(10.0))?;
        for (time, own, other) in [(2.0, 2.5, 2.5), (3.0, 4.5, 12.5), (4.0, 6.5, 22.5)] {
            assert_eq!(levels(&mut sim, time), [(time, own)]);
            assert_eq!(levels(&mut fork, time), [(time, other)]);
        }
        assert_eq!(snapshot.model().get::<f64>("integral")?, 1.5);
        sim.restore(snapshot.clone())?;
        assert_eq!(levels(&mut sim, 3.0), [(2.0, 2.5), (3.0, 4.5)]);
        drop((sim, fork));
        assert_eq!(levels(&mut Simulation::resume(snapshot)?, 2.0), [(2.0, 2.5)]);
    }
    Ok(())
}

#[test]
fn a_snapshot_can_be_taken_after_any_round() -> Checked {
    for fmu in able("devs-rounds") {
        let (mut sim, mut sent) = (start(tank(&fmu).set("end_at", 2.5)), Vec::new());
        while sim.step()?.is_some() {
            sent.extend(sim.output().level.iter().copied());
            sim = Simulation::resume(sim.snapshot()?)?;
        }
        assert_eq!(sent, [0.0, 1.0, 2.0, 2.5]);
    }
    Ok(())
}

#[test]
fn forks_run_on_other_threads() -> Checked {
    for fmu in able("devs-threads") {
        let sim = start(tank(&fmu));
        let spawn = |rate: f64| {
            let mut fork = sim.fork().unwrap();
            fork.inject(0.0, |input| input.rate.push(rate)).unwrap();
            std::thread::spawn(move || levels(&mut fork, 500.0)[500].1)
        };
        assert_eq!([2.0, 3.0].map(spawn).map(|thread| thread.join().unwrap()), [1000.0, 1500.0]);
    }
    Ok(())
}

#[test]
fn a_restore_undoes_an_error() -> Checked {
    for fmu in able("devs-errors") {
        let mut sim = start(tank(&fmu).set("fail_at", 2.5));
        let snapshot = sim.snapshot()?;
        assert_refused(sim.run_until(9.0), "stuck");
        sim.restore(snapshot)?;
        assert_eq!(levels(&mut sim, 1.0), [(0.0, 0.0), (1.0, 1.0)]);
    }
    Ok(())
}

#[test]
fn a_unit_that_cannot_save_its_state_refuses_and_runs_on() -> Checked {
    coupled! { #[derive(Clone)] struct Plant { tank: Unit<Tank> } }

    for version in VERSIONS {
        let stateless = || Package::new("probe", version, &["NO_STATE"]);
        let fmu = open(stateless().edit("canGetAndSet", "no").edit("canSerialize", "never"));
        let plant = Plant { tank: tank(&fmu).build()? };
        let mut sim = Simulation::new(plant.clone())?;
        sim.run_until(1.0)?;
        let refusal = "the unit `Probe` cannot save its state";
        assert_eq!(sim.snapshot().map(drop).unwrap_err().path(), "tank");
        assert_refused(sim.fork().map(drop), refusal);
        assert_refused(sim.model().tank.clone().get::<f64>("integral"), refusal);
        sim.run_until(2.0)?;

        let old = sim.reset(plant)?;
        sim.run_until(5.0)?;
        assert_eq!(
            [old.tank.get::<f64>("integral")?, sim.model().tank.get("integral")?],
            [2.0, 5.0]
        );

        assert_refused(start(tank(&open(stateless()))).snapshot(), "the binary has no function");
    }
    Ok(())
}

#[test]
fn a_unit_that_allows_one_instance_gets_no_second() -> Checked {
    for version in VERSIONS {
        let first = start(tank(&open(once(version, "devs-single"))));
        let second = tank(&open(once(version, "devs-single"))).build()?;
        assert_refused(Simulation::new(second.clone()), "allows one instance in a process");
        drop(first);
        assert_eq!(levels(&mut Simulation::new(second)?, 1.0), [(0.0, 0.0), (1.0, 1.0)]);
    }
    Ok(())
}

#[test]
fn a_used_unit_goes_on_only_from_its_own_time() -> Checked {
    let mut sim = start(tank(&open(probe(3))));
    sim.run_until(2.5)?;
    let used = sim.model().clone();
    assert_refused(Simulation::new(used.clone()), "has already run to the time 2");
    sim.replace("", used, sim.elapsed("")?)?;
    assert_eq!(levels(&mut sim, 3.0), [(3.0, 3.0)]);
    Ok(())
}
