//! Binding, setting and reading variables of every type.

use devs_fmi::import::Data;
use devs_runtime::network::NoPorts;

use super::*;

#[interface(inputs(given: T), outputs(echo: T))]
struct Echo<T: Message>(T);

/// Passes one value as a start value, and another through the ports.
fn echo<T: Data + PartialEq + Debug>(fmu: &Fmu, name: &str, first: T, second: T) -> Checked {
    let (input, output) = (format!("{name}_in"), format!("{name}_out"));
    let unit = fmu.unit::<Echo<T>>().step(1.0).set(&input, first.clone());
    let unit = unit.input(&input, |ports| &ports.given).output(&output, |ports| &mut ports.echo);
    let (mut sim, mut sent) = (Simulation::new(unit.build()?)?, Vec::new());
    sim.inject(0.5, |input| input.given.push(second.clone()))?;
    sim.run_until_with(1.0, |_, out| sent.extend(out.echo.iter().cloned()))?;
    assert_eq!(sim.model().get::<T>(&output)?, second);
    assert_eq!(sent, [first, second]);
    Ok(())
}

#[test]
fn every_type_goes_in_and_comes_out() -> Checked {
    for version in VERSIONS {
        let fmu = open(probe(version));
        echo(&fmu, "real", -1e-300, f64::MAX)?;
        echo(&fmu, "integer", i32::MIN, i32::MAX)?;
        echo(&fmu, "boolean", true, false)?;
        echo(&fmu, "string", "100 %s °C".to_owned(), String::new())?;
        echo(&fmu, "mode", 7i64, 2)?;
    }
    let fmu = open(probe(3));
    echo(&fmu, "float32", 0.1f32, f32::MIN)?;
    echo(&fmu, "int8", i8::MIN, i8::MAX)?;
    echo(&fmu, "uint8", u8::MAX, 1)?;
    echo(&fmu, "int16", i16::MIN, i16::MAX)?;
    echo(&fmu, "uint16", u16::MAX, 1)?;
    echo(&fmu, "uint32", u32::MAX, 1)?;
    echo(&fmu, "int64", i64::MIN, i64::MAX)?;
    echo(&fmu, "uint64", u64::MAX, 1)?;
    echo::<Box<[u8]>>(&fmu, "binary", Box::new([0, 255, 0]), Box::new([]))?;
    echo(&fmu, "vector", vec![1.0, 2.0], vec![3.0, 4.0])
}

#[test]
fn a_structural_parameter_sizes_an_array() -> Checked {
    let fmu = open(probe(3));
    let sized = |n: u64| {
        let unit = fmu.unit::<Echo<Vec<f64>>>().step(1.0).set("vector_in", vec![1.0, 2.0, 3.0]);
        let unit = unit.input("vector_in", |p| &p.given).output("vector_out", |p| &mut p.echo);
        unit.set("n", n).build()
    };
    assert_refused(sized(4), "`vector_in` has 4 elements, and is given 3");
    assert_refused(sized(u64::MAX), "`vector_in` has more than 67108864 elements");
    let mut sim = Simulation::new(sized(3)?)?;
    assert_eq!(sim.model().get::<Vec<f64>>("vector_out")?, [1.0, 2.0, 3.0]);
    sim.inject(0.5, |input| input.given.push(vec![1.0]))?;
    assert_refused(sim.run_until(1.0), "at time 0.5: `vector_in` has 3 elements, and is given 1");
    Ok(())
}

#[test]
fn lanes_bind_many_variables_and_a_tunable_parameter() -> Checked {
    #[interface(inputs(reals[]: f64), outputs(reals[]: f64, steps: i32))]
    struct Many;

    for version in VERSIONS {
        let unit = (open(probe(version)).unit::<Many>().step(1.0))
            .input_lane("real_in", |ports| &ports.reals, 0)
            .input_lane("gain", |ports| &ports.reals, 1)
            .output_lane("resource", |ports| &mut ports.reals, 4)
            .output("steps", |ports| &mut ports.steps)
            .output_lane("tank.level", |ports| &mut ports.reals, 2);
        let (mut sim, mut last) = (Simulation::new(unit.build()?)?, (vec![], 0));
        sim.inject(0.0, |input| input.reals.extend([(1, 3.0), (0, 2.0)]))?;
        sim.run_until_with(2.0, |_, out| {
            last = (out.reals.iter().map(|(lane, &value)| (lane, value)).collect(), out.steps[0]);
        })?;
        assert_eq!(last, (vec![(4, 42.5), (2, 12.0)], 2));
    }
    Ok(())
}

#[test]
fn build_finds_each_mistake() {
    for version in VERSIONS {
        let fmu = open(probe(version));
        let refused = |unit: UnitBuilder<Tank>, part| assert_refused(unit.build(), part);
        let bare = || fmu.unit::<Tank>().step(1.0);
        refused(
            tank(&fmu).set("gian", 2.0),
            "`Probe`: there is no variable `gian`; did you mean `gain`?",
        );
        refused(bare().input("Real_In", |p| &p.rate), "did you mean `real_in`?");
        refused(bare().output("level", |p| &mut p.level), "did you mean `tank.level`?");
        refused(bare().output("steps", |p| &mut p.level), "`steps` has the type `i32`, not `f64`");
        refused(tank(&fmu).set("gain", vec![1.0]), "has the type `f64`, not `Vec<f64>`");
        refused(bare().input("end_at", |p| &p.rate), "no input and no tunable parameter");
        refused(tank(&fmu).input("real_in", |p| &p.rate), "`real_in` is bound to two inputs");
        refused(bare().input("gain", |p| &p.rate), "binds 0 of the outputs `level`");
        refused(tank(&fmu).set("real_out", 1.0), "`real_out` cannot be set");
        refused(
            tank(&fmu).set_text("gain", "1,5"),
            "`gain` takes a number of the type `f64`, not `1,5`",
        );
        refused(tank(&fmu).set_text("integer_in", "3000000000"), "of the type `i32`");
        refused(tank(&fmu).set_text("boolean_in", "yes"), "`true` or `false`");
        refused(tank(&fmu).set_text("mode_in", "fats"), "did you mean `fast`?");
        refused(tank(&fmu).set_text("mode_in", "3"), "`3` is no item");
        let far = tank(&fmu).set("humidity", 1.0).build().unwrap_err().to_string();
        assert!(far.ends_with("there is no variable `humidity`"), "{far}");
    }
}

#[test]
fn values_that_c_cannot_hold_are_refused() -> Checked {
    let fmu = open(probe(2));
    let started = |unit: UnitBuilder<Tank>| Simulation::new(unit.build().unwrap());
    assert_refused(started(tank(&fmu).set_text("string_in", "a\0b")), "has a zero byte");
    assert_refused(
        started(tank(&fmu).set("mode_in", 1i64 << 40)),
        "setting `mode_in`: 1099511627776 is too",
    );
    assert_refused(tank(&fmu).build()?.get::<f64>("gain"), "no value yet");
    assert_refused(start(tank(&fmu)).model().get::<f32>("gain"), "has the type `f64`, not `f32`");
    Ok(())
}

#[test]
fn clocks_do_not_stop_a_unit_but_cannot_be_used() -> Checked {
    let clocked = r#"<Clock name="tick" valueReference="50" causality="output"/>
        <Int32 name="count" valueReference="51" clocks="50"/></ModelVariables>"#;
    let fmu = open(probe(3).edit("</ModelVariables>", clocked));
    let names: Vec<_> =
        fmu.variables().iter().filter(|it| it.is_clocked()).map(|it| it.name()).collect();
    assert_eq!(names, ["tick", "count"]);
    let sim = Simulation::new(fmu.unit::<NoPorts>().step(1.0).build()?)?;
    assert_refused(sim.model().get_text("count"), "clocks are not supported");
    Ok(())
}
