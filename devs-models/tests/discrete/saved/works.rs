//! Every part for real operations, with every option.

use std::error::Error;

use devs_models::discrete::{Counter, Priority};
use devs_models::operations::*;
use devs_models::random::{Empirical, Exponential, Normal, Truncated};
use devs_runtime::prelude::*;
use serde::{Deserialize, Serialize};

use super::plant::{Die, Order};

pub type Door<T> = Arrivals<Order<T>, Schedule<f64, T>, T>;
pub type Machine<T> = Facility<Order<T>, Die, Priority, T>;

/// Stops a facility for 1 in every 9, and lends it servers in every 7.
#[atomic(outputs(down: bool, servers: usize), time = T)]
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Foreman<T: Time>(Timers<Duty, T>);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
enum Duty {
    Stop,
    Go,
    Lend,
}

impl<T: Time> Atomic for Foreman<T> {
    fn start(&mut self, setup: &Setup<'_, T>) {
        self.0.start(setup);
    }
    fn time_advance(&self) -> T {
        self.0.time_advance()
    }
    fn output(&self, cx: &Context<T>, out: &mut Self::Output) {
        self.0.due(cx).for_each(|duty| match duty {
            Duty::Lend => out.servers.push(3),
            _ => out.down.push(*duty == Duty::Stop),
        });
    }
    fn internal(&mut self, cx: &mut Context<T>) {
        while let Some(duty) = self.0.pop_due(cx) {
            self.0.set(duty, cx.now() + T::from_f64(if duty == Duty::Lend { 7.0 } else { 9.0 }));
        }
        self.0.schedule(cx);
    }
}

coupled! {
    #[derive(Clone, Debug, Serialize, Deserialize)]
    pub struct Works<T: Time> {
        door: Door<T>,
        choice: ShortestQueue<Order<T>, T>,
        machines: [Machine<T>; 2],
        packing: Machine<T>,
        foreman: Foreman<T>,
        shipped: Counter<Order<T>, T>,
    }
    time = T;
    couplings {
        door.job -> choice.job;
        choice.lane[i] -> machines[i].job;
        machines[i].left -> choice.left[i];
        machines[i].done -> packing.offer[i];
        packing.taken[i] -> machines[i].release;
        foreman.down -> machines[0].down, packing.down;
        foreman.servers -> machines[1].servers;
        packing.done -> shipped.job;
    }
}

pub fn at_the_start<T: Time>() -> Result<Simulation<Works<T>>, Box<dyn Error>> {
    let time = T::from_f64;
    let rates = [(time(0.0), 3.0), (time(6.0), 0.0), (time(12.0), 2.0), (time(25.0), 0.0)];
    let shifts = Schedule::new([(time(0.0), 2), (time(4.0), 1)])?.repeat_every(time(6.5))?;
    let machine = Facility::with_discipline(shifts, Die(3.0), Priority)
        .patience(Truncated::new(Normal::new(2.0, 2.0)?, 0.0, f64::INFINITY)?)
        .balking([0.0, 0.3])?
        .capacity(2)
        .blocking();
    let (life, repair) = (Exponential::with_mean(4.0)?, Empirical::interpolated([0.2, 0.5, 2.0])?);
    let mut timers = Timers::new();
    for (duty, at) in [(Duty::Stop, 3.0), (Duty::Go, 4.0), (Duty::Lend, 5.0)] {
        timers.set(duty, time(at));
    }
    let works = Works {
        door: Arrivals::scheduled(Schedule::new(rates)?)?,
        choice: ShortestQueue::new(2)?,
        machines: [
            machine.clone().preemptive(Interruption::Resume)?.breakdowns(life, repair.clone()),
            machine.preemptive(Interruption::Redraw)?.breakdowns_when_busy(life, repair),
        ],
        packing: Facility::with_discipline(2, Die(3.0), Priority)
            .capacity(0)
            .after_breakdown(Interruption::Restart)
            .warm_up(time(2.0))?,
        foreman: Foreman(timers),
        shipped: Counter::new(),
    };
    Ok(Simulation::builder(works).seed(7).build()?)
}
