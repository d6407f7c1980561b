//! A room that loses heat to the outside, with a heater that is off from 21 °C down to 19 °C.
//!
//! The temperature x follows x' = (10 - x) / 10 + 2.5 while the heater is on, so it tends to 35 °C
//! with the heater and to 10 °C without.

use devs_models::continuous::{Comparator, Qss3, Source, Sum};
use devs_models::polynomial::Polynomial;
use devs_runtime::prelude::*;
use serde::{Deserialize, Serialize};

use crate::Fallible;

const QUANTUM: f64 = 1e-6;

coupled! {
    #[derive(Clone, Debug, Serialize, Deserialize)]
    pub struct Room { air: Qss3, supply: Source<3>, balance: Sum<3>, thermostat: Comparator<3> }
    outputs { off: bool }
    couplings {
        air.output -> balance.input[0], thermostat.input;
        supply.output -> balance.input[1];
        thermostat.above -> balance.input[2] map level;
        balance.output -> air.derivative;
        thermostat.above -> self.off;
    }
}

/// The weights of the temperature, the supply and the thermostat in x'.
pub const WEIGHTS: [f64; 3] = [-0.1, 3.5, -2.5];

pub fn level(high: bool) -> Polynomial<3> {
    Polynomial::constant(high.into())
}

pub fn air() -> Fallible<Qss3> {
    Ok(Qss3::new(15.0, QUANTUM)?)
}

pub fn room() -> Fallible<Room> {
    Ok(Room {
        air: air()?,
        supply: Source::constant(1.0)?,
        balance: Sum::new(WEIGHTS)?,
        thermostat: Comparator::with_hysteresis(19.0, 21.0)?,
    })
}

/// The times at which the heater goes off (`true`) and on, up to time 10.
pub fn switches() -> [(f64, bool); 4] {
    let [first, cool, heat] = [20.0 / 14.0, 11.0 / 9.0, 16.0 / 14.0].map(|r: f64| 10.0 * r.ln());
    let period = cool + heat;
    [(first, true), (first + cool, false), (first + period, true), (first + period + cool, false)]
}

/// Each crossing is off by up to two quanta over a slope of at least 0.9, and so is what follows.
pub const TOLERANCE: f64 = 20.0 * QUANTUM;

#[test]
fn the_heater_switches_at_the_times_of_the_closed_form() -> Fallible {
    let mut bench = devs_runtime::testing::TestBench::new(room()?);
    bench.run_until(10.0);
    bench.output(|p| p.off).within(TOLERANCE).assert_eq(switches());
    Ok(())
}

#[test]
fn the_room_warms_exponentially() -> Fallible {
    let mut sim = Simulation::new(room()?)?;
    for time in [0.5, 1.0, 2.0, 3.5] {
        sim.run_until(time)?;
        let exact = 35.0 - 20.0 * (-time / 10.0).exp();
        assert!((sim.model().air.at(time) - exact).abs() <= QUANTUM);
    }
    Ok(())
}
