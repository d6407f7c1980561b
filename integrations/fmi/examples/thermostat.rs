//! A DEVS thermostat controls a room that is an FMI unit, while a timetable lowers its set point.
//!
//! The room is compiled from `units/room.c`. To use a unit of your own with the same variables, give
//! its file as the argument.

#[path = "../units/mod.rs"]
mod units;

use std::error::Error;

use devs_fmi::import::{Fmu, ImportError, Unit};
use devs_runtime::prelude::*;

const HOUR: f64 = 3600.0;

#[interface(inputs(heating: bool), outputs(celsius: f64))]
struct Room;

/// Heats from one degree below the set point to one above. Its relay takes 5 s to switch.
#[atomic(inputs(celsius: f64, set_point: f64), outputs(heating: bool))]
struct Thermostat {
    set_point: f64,
    celsius: f64,
    is_heating: bool,
    is_switching: bool,
}

impl Atomic for Thermostat {
    fn time_advance(&self) -> f64 {
        if self.is_switching { 5.0 } else { f64::INFINITY }
    }

    fn output(&self, _: &Context, out: &mut Self::Output) {
        out.heating.push(!self.is_heating);
    }

    fn internal(&mut self, _: &mut Context) {
        (self.is_heating, self.is_switching) = (!self.is_heating, false);
    }

    fn external(&mut self, cx: &mut Context, input: &Self::Input) {
        self.celsius = *input.celsius.last().unwrap_or(&self.celsius);
        self.set_point = *input.set_point.last().unwrap_or(&self.set_point);
        let excess = self.celsius - self.set_point;
        self.is_switching |= if self.is_heating { excess > 1.0 } else { excess < -1.0 };
        cx.keep_schedule();
    }
}

coupled! {
    struct House { room: Unit<Room>, thermostat: Thermostat }
    inputs { set_point: f64 }
    outputs { heating: bool }
    couplings {
        self.set_point -> thermostat.set_point;
        room.celsius -> thermostat.celsius;
        thermostat.heating -> room.heating, self.heating;
    }
}

fn house(fmu: &Fmu) -> Result<House, ImportError> {
    let room = fmu
        .unit::<Room>()
        .step(60.0)
        .set("outside", 0.0)
        .input("heating", |ports| &ports.heating)
        .output("temperature", |ports| &mut ports.celsius)
        .build()?;
    let thermostat =
        Thermostat { set_point: 21.0, celsius: 21.0, is_heating: false, is_switching: false };
    Ok(House { room, thermostat })
}

fn main() -> Result<(), Box<dyn Error>> {
    let fmu = match std::env::args_os().nth(1) {
        Some(file) => Fmu::open(file)?,
        None => Fmu::open(units::Package::new("room", 3, &[]).pack())?,
    };
    let mut sim = Simulation::new(house(&fmu)?)?;
    sim.inject(2.0 * HOUR, |input| input.set_point.push(16.0))?;
    while sim.next_event_time().is_some_and(|time| time <= 4.0 * HOUR) {
        sim.step()?;
        if let Some(&is_on) = sim.output().heating.last() {
            let celsius: f64 = sim.model().room.get("temperature")?;
            println!(
                "{:5} s  {celsius:.2} °C  heating {}",
                sim.now(),
                if is_on { "on" } else { "off" }
            );
        }
    }
    Ok(())
}

#[test]
fn the_heating_first_stops_when_the_closed_form_says() -> Result<(), Box<dyn Error>> {
    // It cools towards 0 °C for the relay's 5 s, and then warms towards 30 °C.
    let lowest = 15.0 * (-5.0 / HOUR).exp();
    let crossing = 5.0 + HOUR * ((30.0 - lowest) / (30.0 - 22.0)).ln();
    let off = (crossing / 60.0).ceil() * 60.0 + 5.0;
    for version in [2, 3] {
        let fmu = Fmu::open(units::Package::new("room", version, &[]).pack())?;
        let (mut sim, mut switches) = (Simulation::new(house(&fmu)?)?, Vec::new());
        while switches.len() < 2 {
            let now = sim.step()?;
            switches.extend(sim.output().heating.iter().map(|&is_on| (now, is_on)));
        }
        assert_eq!(switches, [(Some(5.0), true), (Some(off), false)]);
        let expected = 30.0 - (30.0 - lowest) * ((5.0 - off) / HOUR).exp();
        assert!((sim.model().room.get::<f64>("temperature")? - expected).abs() < 1e-11);
    }
    Ok(())
}
