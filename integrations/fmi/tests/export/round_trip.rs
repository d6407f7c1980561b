//! An exported unit as a model again.

use devs_fmi::import::Fmu;
use devs_runtime::prelude::*;

use crate::UNITS;

#[interface(inputs(rain: f64), outputs(tips: u64, last_tip: f64))]
struct Gauge;

#[interface(inputs(command: String), outputs(ticks: u64), time = Ticks)]
struct Echo;

#[test]
fn the_gauge_follows_the_rain_and_a_snapshot_takes_it_back() {
    let gauge = Fmu::open(UNITS.join("rain_gauge.fmu")).unwrap().unit::<Gauge>();
    let gauge = gauge
        .step(1.0)
        .set("bucket", 0.5)
        .input("rain", |ports| &ports.rain)
        .output("tips", |ports| &mut ports.tips)
        .output("last_tip", |ports| &mut ports.last_tip);
    let mut sim = Simulation::builder(gauge.build().unwrap()).start_time(-2.0).build().unwrap();
    // From a time between two steps on, a bucket fills in 2.
    sim.inject(0.25, |input| input.rain.push(0.25)).unwrap();
    sim.run_until(5.0).unwrap();
    let snapshot = sim.snapshot().unwrap();
    let expected: Vec<_> = (6..=12_u32)
        .map(|time| (time, (time - 1) / 2))
        .map(|(time, tips)| (f64::from(time), u64::from(tips), 0.25 + 2.0 * f64::from(tips)))
        .collect();
    for _ in 0..2 {
        let mut sent = Vec::new();
        sim.run_until_with(12.0, |time, out| sent.push((time, out.tips[0], out.last_tip[0])))
            .unwrap();
        assert_eq!(sent, expected);
        sim.restore(snapshot.clone()).unwrap();
    }
}

#[test]
fn a_stop_and_an_error_come_through() {
    let fmu = Fmu::open(UNITS.join("test_echo.fmu")).unwrap();
    let start = || {
        let echo = fmu.unit::<Echo>().step(Ticks::from_secs(1)).set("last_tick", 25_u64);
        let echo = echo.input("command", |ports| &ports.command);
        Simulation::new(echo.output("ticks", |ports| &mut ports.ticks).build().unwrap()).unwrap()
    };
    let mut sim = start();
    assert_eq!(sim.run_until(Ticks::from_secs(9)).unwrap(), Outcome::Stopped);
    assert_eq!((sim.model().time(), sim.model().get::<u64>("ticks").unwrap()), (Some(2.5), 25));

    let mut sim = start();
    sim.inject(Ticks::from_secs(1), |input| input.command.push("fail".into())).unwrap();
    let error = sim.run_until(Ticks::from_secs(9)).unwrap_err().to_string();
    assert!(error.contains("`clock`") && error.contains("100% out of order"), "{error}");
}
