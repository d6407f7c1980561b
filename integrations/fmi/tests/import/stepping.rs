//! When a unit steps, and when it sends.

use super::*;

#[test]
fn it_steps_at_the_interval_and_up_to_each_input() -> Checked {
    for version in VERSIONS {
        let mut sim = start(tank(&open(probe(version))));
        sim.inject(1.25, |input| input.rate.push(5.0))?;
        sim.inject(2.0, |input| input.rate.extend([100.0, -1.0]))?;
        assert_eq!(levels(&mut sim, 3.5), [(0.0, 0.0), (1.0, 1.0), (2.0, 5.0), (3.0, 4.0)]);
        assert_eq!((sim.model().get::<i32>("steps")?, sim.model().time()), (4, Some(3.0)));
    }
    Ok(())
}

#[test]
fn a_unit_with_a_fixed_step_gets_an_input_at_its_next_point() -> Checked {
    for version in VERSIONS {
        let mut sim = start(tank(&open(fixed_step(version))).stop_time(4.5));
        for (time, rate) in [(1.0, 2.0), (1.25, 7.0), (1.5, 5.0), (2.5, 9.0), (3.0, -1.0)] {
            sim.inject(time, |input| input.rate.push(rate))?;
        }
        assert_eq!(
            levels(&mut sim, 9.0),
            [(0.0, 0.0), (1.0, 1.0), (2.0, 3.0), (3.0, 8.0), (4.0, 7.0)]
        );
    }
    Ok(())
}

#[test]
fn the_last_step_ends_at_the_stop_time() -> Checked {
    for version in VERSIONS {
        let mut sim = start(tank(&open(probe(version))).stop_time(1.5));
        sim.inject(2.0, |input| input.rate.push(5.0))?;
        assert_eq!(levels(&mut sim, f64::INFINITY), [(0.0, 0.0), (1.0, 1.0), (1.5, 1.5)]);
        assert_eq!(sim.model().time(), Some(1.5));
    }
    Ok(())
}

#[test]
fn rounding_neither_adds_a_step_nor_drops_one() -> Checked {
    for package in [probe(3), fixed_step(3)] {
        let fmu = open(package);
        // 3 × 0.1 is more than 0.3, and 3 × 0.3 is less than 0.9.
        for (step, stop) in [(0.1, 0.3), (0.3, 0.9)] {
            let mut sim = start(tank(&fmu).step(step).stop_time(stop));
            assert_eq!(levels(&mut sim, stop).last().unwrap().0, stop);
            assert_eq!(sim.model().get::<i32>("steps")?, 3);

            let mut sim = start(tank(&fmu).step(step));
            sim.inject(stop, |input| input.rate.push(0.0))?;
            sim.run_until(5.5 * step)?;
            assert_eq!(sim.model().get::<i32>("steps")?, 5);
            assert!((sim.model().get::<f64>("integral")? - stop).abs() < 1e-12);
        }
        assert_eq!(levels(&mut start(tank(&fmu).step(0.01)), 1.0).len(), 101);
    }
    Ok(())
}

#[test]
fn an_interval_far_longer_than_the_run_still_steps_to_inputs_and_the_stop() -> Checked {
    let mut sim = start(tank(&open(probe(3))).step(1e12).stop_time(3.0));
    sim.inject(1.0, |input| input.rate.push(5.0))?;
    assert_eq!(levels(&mut sim, 3.0), [(0.0, 0.0), (3.0, 11.0)]);
    Ok(())
}

#[test]
fn it_starts_when_the_simulation_does() -> Checked {
    let fmu = open(probe(2));
    let mut sim = Simulation::builder(tank(&fmu).build()?).start_time(-2.5).build()?;
    assert_eq!(levels(&mut sim, -1.0), [(-2.5, 0.0), (-1.5, 1.0)]);
    assert_eq!(sim.model().get::<f64>("time")?, -1.5);
    assert_refused(Simulation::new(tank(&fmu).stop_time(-1.0).build()?), "is before the start");
    assert_refused(Simulation::builder(tank(&fmu).build()?).start_time(1e30).build(), "too small");
    Ok(())
}

#[test]
fn ticks_are_seconds_and_stay_exact() -> Checked {
    #[interface(outputs(level: f64), time = Ticks)]
    struct Ticking;

    let unit = open(probe(3)).unit::<Ticking>().step(Ticks::from_millis(250)).set("real_in", 2.0);
    let unit = unit.output("integral", |ports| &mut ports.level).build()?;
    // No `f64` holds this many nanoseconds exactly.
    let (first, mut sent) = (Ticks::new((1 << 54) + 1), Vec::new());
    let mut sim = Simulation::builder(unit).start_time(first).build()?;
    let last = first + Ticks::from_secs(1);
    sim.run_until_with(last, |now, out| sent.push((now, out.level[0])))?;
    assert_eq!((sent.len(), sent[4].0), (5, last));
    assert!((sent[4].1 - 2.0).abs() < 1e-7);
    Ok(())
}

#[test]
fn the_default_experiment_gives_the_step_and_the_tolerance() -> Checked {
    use devs_runtime::network::NoPorts;
    for version in VERSIONS {
        let fmu = open(probe(version));
        assert_refused(fmu.unit::<NoPorts>().build(), "no default step");
        assert_eq!(start(tank(&fmu)).model().get::<f64>("tolerance")?, 1e-5);
        assert_eq!(start(tank(&fmu).tolerance(0.5)).model().get::<f64>("tolerance")?, 0.5);
        for bad in [0.0, -1.0, f64::NAN, f64::INFINITY] {
            assert_refused(tank(&fmu).step(bad).build(), "the step must be positive and finite");
        }
        let room = open(Package::new("room", version, &[])).unit::<NoPorts>().build()?;
        assert_eq!(Simulation::new(room)?.next_event_time(), Some(60.0));
    }
    Ok(())
}
