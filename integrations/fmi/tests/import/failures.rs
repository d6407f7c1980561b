//! Errors of a unit, its request to end, and what is left behind.

use std::path::PathBuf;

use super::*;

coupled! { struct Plant { tanks: Vec<Unit<Tank>> } }

fn failing(fmu: &Fmu, status: i32) -> UnitBuilder<Tank> {
    tank(fmu).set("fail_at", 2.5).set("fail_status", status)
}

#[test]
fn an_error_has_the_path_the_time_and_the_log() -> Checked {
    for version in VERSIONS {
        for (status, name) in [(2, "discard"), (3, "error"), (4, "fatal")] {
            let fmu = open(probe(version));
            let tanks = vec![tank(&fmu).build()?, failing(&fmu, status).build()?];
            let error = Simulation::new(Plant { tanks })?.run_until(9.0).unwrap_err();
            assert!(error.path() == "tanks[1]" && error.time() == 3.0, "{error}");
            let text = format!(
                "in the step from 2: fmi{version}DoStep returned the status `{name}`; its log ends \
                 with:\n  {name}: the valve is stuck since 2.5"
            );
            assert_refused(Err::<(), _>(error), &text);
        }
    }
    Ok(())
}

#[test]
fn warnings_go_to_a_log_of_bounded_length() {
    for version in VERSIONS {
        let mut sim = start(failing(&open(probe(version)), 1));
        assert_eq!(levels(&mut sim, 500.0).last(), Some(&(500.0, 500.0)));
        assert_eq!(sim.model().log(), ["warning: the valve is stuck since 2.5"; 100]);
    }
}

#[test]
fn a_unit_that_does_not_start_fails_the_build_of_the_simulation() -> Checked {
    use devs_runtime::network::NoPorts;
    for version in VERSIONS {
        let room = open(Package::new("room", version, &[])).unit::<NoPorts>().set("lag", -1.0);
        assert_refused(
            Simulation::new(room.build()?),
            "error: the lag must be positive, and is -1",
        );
        let other = tank(&open(probe(version).edit("devs-probe", "other"))).build()?;
        assert_refused(
            Simulation::new(other),
            "made no instance; its log ends with:\n  error: the token",
        );
    }
    Ok(())
}

#[test]
fn a_request_to_end_stops_the_run_after_the_last_outputs() -> Checked {
    // It is found at the end of the interval, or at an input before that.
    for (version, input, found) in [(2, 7.0, 3.0), (3, 7.0, 3.0), (2, 2.75, 2.75), (3, 2.75, 2.75)]
    {
        let (mut sim, mut last) = (start(tank(&open(probe(version))).set("end_at", 2.5)), None);
        sim.inject(input, |input| input.rate.push(9.0))?;
        let outcome = sim.run_until_with(9.0, |now, out| last = Some((now, out.level[0])))?;
        assert_eq!((outcome, sim.now(), last), (Outcome::Stopped, found, Some((found, 2.5))));
        assert_eq!((sim.model().has_ended(), sim.model().time()), (true, Some(2.5)));
        assert_eq!(sim.model().log(), ["the tank is full at 2.5"]);
        assert_eq!(levels(&mut sim, 20.0), []);
    }
    Ok(())
}

#[test]
fn an_instance_is_ended_as_its_last_status_allows() -> Checked {
    for version in VERSIONS {
        for (status, calls) in [(1, "terminated\nfreed\n"), (3, "freed\n"), (4, "")] {
            let (fmu, report) = (open(probe(version)), tempfile::NamedTempFile::new()?);
            let mut sim =
                start(failing(&fmu, status).set_text("report", report.path().to_str().unwrap()));
            assert_eq!(sim.run_until(9.0).is_ok(), status == 1);
            drop(sim);
            assert_eq!(std::fs::read_to_string(&report)?, calls);
            if status == 4 {
                assert_refused(Simulation::new(tank(&fmu).build()?), "has had a fatal error");
            }
        }
    }
    Ok(())
}

#[test]
fn the_folder_lasts_as_long_as_its_last_user() -> Checked {
    for version in VERSIONS {
        let sim = start(tank(&open(probe(version))));
        let resources = PathBuf::from(sim.model().get::<String>("folder")?);
        let snapshot = sim.snapshot()?;
        drop(sim);
        assert!(resources.is_dir());
        drop(snapshot);
        assert!(!resources.parent().unwrap().exists());
    }
    Ok(())
}
