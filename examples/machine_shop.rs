//! Machines that break down, and a fitter who leaves other work to mend them.
//!
//! ```text
//! wear ──interrupts──► machine ──asks, with priority──► fitter ◄──asks── chores
//! ```
//!
//! It shows [routines](devs_models::routines) that are interrupted, and a preemptive resource. Times are minutes.

use std::cell::Cell;
use std::error::Error;
use std::rc::Rc;

use devs_models::random::{Exponential, Normal};
use devs_models::routines::{Env, Resource, Routine, Routines};
use devs_runtime::Simulation;

const MACHINES: usize = 10;
const PART: (f64, f64) = (10.0, 2.0);
const TIME_TO_FAILURE: f64 = 300.0;
const REPAIR: f64 = 30.0;
const CHORE: f64 = 30.0;

/// What a machine's wear, and the report, know of it.
#[derive(Default)]
struct Machine {
    parts: Cell<u32>,
    is_broken: Cell<bool>,
}

async fn produce(env: Env, machine: Rc<Machine>, fitter: Resource, part: Normal) {
    loop {
        let mut done = env.now() + env.draw(&part).max(0.0);
        while env.interruptible(env.wait_until(done)).await.is_err() {
            let left = done - env.now();
            machine.is_broken.set(true);
            let _fitter = fitter.request_with_priority(1).await;
            env.wait(REPAIR).await;
            machine.is_broken.set(false);
            done = env.now() + left;
        }
        machine.parts.update(|parts| parts + 1);
    }
}

async fn wear(env: Env, machine: Rc<Machine>, production: Routine, life: Exponential) {
    loop {
        env.wait_random(&life).await;
        if !machine.is_broken.get() {
            production.interrupt("breakdown");
        }
    }
}

async fn chores(env: Env, fitter: Resource) {
    let mut left = CHORE;
    loop {
        let _fitter = fitter.request_with_priority(2).await;
        let done = env.now() + left;
        let outcome = env.interruptible(env.wait_until(done)).await;
        left = if outcome.is_ok() { CHORE } else { done - env.now() };
    }
}

/// The parts that each machine makes.
pub fn run(minutes: f64, seed: u64) -> Result<Vec<u32>, Box<dyn Error>> {
    let (part, life) = (Normal::new(PART.0, PART.1)?, Exponential::with_mean(TIME_TO_FAILURE)?);
    let shop = Routines::new();
    let (env, fitter) = (shop.env(), Resource::preemptive(&shop.env(), "fitter", 1));
    let machines: [Rc<Machine>; MACHINES] = Default::default();
    for machine in &machines {
        let work = produce(env.clone(), machine.clone(), fitter.clone(), part);
        let production = env.spawn("machine", work);
        env.spawn("wear", wear(env.clone(), machine.clone(), production, life));
    }
    env.spawn("chores", chores(env.clone(), fitter));
    Simulation::builder(shop).seed(seed).build()?.run_until(minutes)?;
    Ok(machines.iter().map(|machine| machine.parts.get()).collect())
}

fn main() -> Result<(), Box<dyn Error>> {
    for (number, parts) in run(4.0 * 7.0 * 24.0 * 60.0, 0)?.iter().enumerate() {
        println!("machine {number} has made {parts} parts in four weeks");
    }
    Ok(())
}
