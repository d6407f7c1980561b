//! The examples that are written as routines.

#[path = "../../examples/gas_station.rs"]
#[allow(dead_code, reason = "its `main`")]
mod gas_station;
#[path = "../../examples/machine_shop.rs"]
#[allow(dead_code, reason = "its `main`")]
mod machine_shop;

use devs_models::statistics::Tally;

/// The shop is the machine-interference model with constant repairs, which Takács (1962) solves.
#[test]
fn the_machines_make_what_theory_says() {
    let (machines, load, minutes) = (10_u32, 30.0 / 300.0, 250_000.0);
    let (mut term, mut sum) = (1.0, 1.0);
    for n in 1..machines {
        term *= f64::from(machines - n) / f64::from(n) * f64::exp_m1(f64::from(n) * load);
        sum += term;
    }
    let idle = 1.0 / (1.0 + f64::from(machines) * load * sum);
    let parts = (1.0 - idle) / load * minutes / 10.0;
    let made = |seed| f64::from(machine_shop::run(minutes, seed).unwrap().iter().sum::<u32>());
    let interval = Tally::from_iter((0..8).map(made)).confidence_interval(0.999).unwrap();
    assert!(
        interval.contains(parts) && interval.half_width < 0.02 * parts,
        "{interval:?}, {parts}"
    );
}

/// A car comes every 165 s. It holds a pump while it waits for petrol, and for 17.5 s on average after that.
#[test]
fn the_gas_station_follows_littles_law() {
    let seconds = 400_000.0;
    let (pumps, tank) = gas_station::run(seconds).unwrap();
    let (cars, held) = (pumps.waits().count() as f64, tank.waits().mean().unwrap() + 17.5);
    assert!((cars * 165.0 / seconds - 1.0).abs() < 0.04, "{cars}");
    assert!((pumps.busy().mean(seconds).unwrap() / (cars / seconds * held) - 1.0).abs() < 0.02);
    assert!(tank.level().min() >= 0.0 && tank.level().max() == 200.0);
}
