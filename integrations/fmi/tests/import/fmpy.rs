//! The values that FMPy gets from the same units. `FMPY_PYTHON` names a Python that has it.

use std::process::Command;

use super::*;

/// The rows that `simulate.py` prints.
fn fmpy(package: &Package, arguments: &str) -> Vec<Vec<f64>> {
    let python = std::env::var_os("FMPY_PYTHON").unwrap_or("python3".into());
    let (script, file) = (include_str!("simulate.py"), package.pack());
    let mut command = Command::new(python);
    let output =
        command.args(["-c", script]).arg(&file).args(arguments.split(' ')).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let text = String::from_utf8(output.stdout).unwrap();
    let rows = text.lines().filter_map(|line| line.strip_prefix("row "));
    rows.map(|row| row.split(' ').map(|number| number.parse().unwrap()).collect()).collect()
}

#[test]
#[ignore = "needs FMPy"]
fn a_room_with_a_wall_has_the_same_bits_at_every_step() -> Checked {
    #[interface(inputs(heating: bool), outputs(celsius: f64))]
    struct Room;

    for version in VERSIONS {
        let package = Package::new("room", version, &["LAYERS=9", "SUBSTEPS=2"]);
        let mut expected = fmpy(
            &package,
            "10.05 0.1 lag=0.7 outside=-3 heating@0.25=1 heating@4=0 heating@7.77=1",
        );
        // FMPy also records at an input.
        expected.retain(|row| ![0.25, 7.77].contains(&row[0]));

        let room = (open(package).unit::<Room>().step(0.1).stop_time(10.05))
            .set("lag", 0.7)
            .set("outside", -3.0)
            .input("heating", |ports| &ports.heating)
            .output("temperature", |ports| &mut ports.celsius);
        let (mut sim, mut rows) = (Simulation::new(room.build()?)?, Vec::new());
        for (time, is_on) in [(0.25, true), (4.0, false), (7.77, true)] {
            sim.inject(time, |input| input.heating.push(is_on))?;
        }
        sim.run_until_with(11.0, |now, out| rows.push(vec![now, out.celsius[0]]))?;
        assert_eq!((rows.len(), rows), (102, expected));
    }
    Ok(())
}

#[test]
#[ignore = "needs FMPy"]
fn the_example_prints_the_same_last_values() -> Checked {
    let common = "real_in=0.7 gain=1.1 integer_in=-9 boolean_in=true mode_in=7";
    let wide =
        "float32_in=0.25 int8_in=-128 uint16_in=65535 uint32_in=4000000000 int64_in=-5000000000";
    for version in VERSIONS {
        for (package, extra) in [
            (probe(version), "end_at=9"),
            (probe(version), "end_at=1.95"),
            (fixed_step(version), "end_at=9"),
        ] {
            let values = format!("{common} {extra} {}", if version == 3 { wide } else { "" });
            let rows = fmpy(&package, &format!("2.625 0.25 {}", values.trim()));
            let options: String =
                values.split_whitespace().map(|it| format!(" --set {it}")).collect();
            let (out, _) = command::run(package, &format!("--until 2.625 --step 0.25{options}"))?;
            let out = out.replace("true", "1");
            let words = out.lines().flat_map(|line| line.split(['=', ' ']).skip(1));
            let numbers: Vec<f64> = words.filter_map(|word| word.parse().ok()).collect();
            assert_eq!(numbers, rows.last().unwrap()[1..], "{values}");
        }
    }
    Ok(())
}
