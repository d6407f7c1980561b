//! A bank of elevators that take calls in turn, and write in one shared log.
//!
//! ```text
//! calls -> dispatch -> shafts[i] (queue <-> car) -> log
//! ```

use devs_models::discrete::{Collector, Fifo, Queue, Replay, RoundRobin, Router};
use devs_runtime::prelude::*;
use serde::{Deserialize, Serialize};

use crate::Fallible;

const SECONDS_PER_FLOOR: f64 = 2.0;
const SECONDS_PER_STOP: f64 = 3.0;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Trip {
    from: u32,
    to: u32,
}

/// Fetches one passenger at a time, and waits where it set the last one down.
#[atomic(inputs(trip: Trip), outputs(arrived: Trip, ready: usize))]
#[derive(Clone, Debug, Serialize, Deserialize)]
enum Car {
    Starting,
    Idle { floor: u32 },
    Serving { floor: u32, trip: Trip },
}

impl Atomic for Car {
    fn time_advance(&self) -> f64 {
        match *self {
            Self::Starting => 0.0,
            Self::Idle { .. } => f64::INFINITY,
            Self::Serving { floor, trip } => {
                let floors = floor.abs_diff(trip.from) + trip.from.abs_diff(trip.to);
                f64::from(floors) * SECONDS_PER_FLOOR + 2.0 * SECONDS_PER_STOP
            }
        }
    }

    fn output(&self, _: &Context, out: &mut Self::Output) {
        if let Self::Serving { trip, .. } = *self {
            out.arrived.push(trip);
        }
        out.ready.push(1);
    }

    fn internal(&mut self, _: &mut Context) {
        let floor = if let Self::Serving { trip, .. } = *self { trip.to } else { 0 };
        *self = Self::Idle { floor };
    }

    fn external(&mut self, cx: &mut Context, input: &Self::Input) {
        match (&*self, &input.trip[..]) {
            (&Self::Idle { floor }, &[trip]) => *self = Self::Serving { floor, trip },
            _ => cx.fail("a car takes one trip at a time"),
        }
    }
}

coupled! {
    #[derive(Clone, Debug, Serialize, Deserialize)]
    pub struct Shaft { queue: Queue<Trip>, car: Car }
    inputs { call: Trip }
    uses { log: Collector<Trip> }
    couplings {
        self.call -> queue.job;
        queue.next -> car.trip;
        car.ready -> queue.ready;
        car.arrived -> log.job;
    }
}

coupled! {
    #[derive(Clone, Debug, Serialize, Deserialize)]
    pub struct Bank {
        calls: Replay<Trip>,
        dispatch: Router<Trip>,
        shafts: Vec<Shaft>,
        #[shared] pub log: Collector<Trip>,
    }
    couplings {
        calls.job -> dispatch.job;
        dispatch.lane[i] -> shafts[i].call;
    }
}

const CALLS: [(f64, Trip); 4] = [
    (0.0, Trip { from: 0, to: 5 }),
    (1.0, Trip { from: 3, to: 0 }),
    (2.0, Trip { from: 2, to: 4 }),
    (40.0, Trip { from: 0, to: 1 }),
];

/// With two cars, the trips cover 5, 3 + 3, 3 + 2 and 1 floors. The third waits until time 16.
pub const TWO_CARS: [(f64, Trip); 4] =
    [(16.0, CALLS[0].1), (19.0, CALLS[1].1), (32.0, CALLS[2].1), (48.0, CALLS[3].1)];

pub fn bank(cars: usize) -> Fallible<Bank> {
    Ok(Bank {
        calls: Replay::new(CALLS)?,
        dispatch: Router::new(RoundRobin::new(cars)?),
        shafts: vec![Shaft { queue: Queue::new(Fifo), car: Car::Starting }; cars],
        log: Collector::new(),
    })
}

#[test]
fn two_cars_keep_the_schedule() -> Fallible {
    let mut sim = Simulation::new(bank(2)?)?;
    sim.run_until(f64::INFINITY)?;
    assert_eq!(sim.model().log.jobs(), TWO_CARS);
    let waits: Vec<_> = sim.model().shafts.iter().map(|s| s.queue.waits().mean()).collect();
    assert_eq!(waits, [Some(7.0), Some(0.0)]);
    Ok(())
}

#[test]
fn one_car_makes_the_trips_back_to_back() -> Fallible {
    let mut sim = Simulation::new(bank(1)?)?;
    sim.run_until(f64::INFINITY)?;
    // 5, 2 + 3, 2 + 2 and 4 + 1 floors.
    let times: Vec<_> = sim.model().log.jobs().iter().map(|&(time, _)| time).collect();
    assert_eq!(times, [16.0, 32.0, 46.0, 62.0]);
    Ok(())
}

#[test]
fn a_call_for_a_missing_shaft_names_the_dispatcher() -> Fallible {
    let mut bank = bank(2)?;
    bank.shafts.pop();
    let error = Simulation::new(bank)?.run_until(f64::INFINITY).unwrap_err();
    assert_eq!(error.time(), 1.0);
    assert!(error.to_string().contains("dispatch"), "{error}");
    Ok(())
}
