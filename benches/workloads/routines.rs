//! The M/M/1 queue as routines, in two styles, and many routines that wait.

use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::time::Duration;

use devs_models::random::Exponential;
use devs_models::routines::{Env, Resource, Routines, Store};
use devs_models::statistics::Tally;
use devs_runtime::Simulation;

use super::queues::SINGLE;
use super::{Case, Ratio, case, ratio, timed};

pub const CASES: &[Case] = &[
    case("queues/routines-store", with_a_store),
    case("queues/routines-each", one_for_each),
    case("routines/hold-1k", || hold(1_000)),
    case("routines/hold-1m", || hold(MILLION)),
];
pub const RATIOS: &[Ratio] = &[
    ratio("queues/routines-store", "queues/single-plain", Some(1.5)),
    ratio("queues/routines-each", "queues/single-plain", Some(2.5)),
    ratio("routines/hold-1m", "routines/hold-1k", Some(4.0)),
];

pub const MILLION: usize = 1_000_000;

/// The times that jobs spend in the system.
type Times = Rc<RefCell<Tally>>;

/// Runs the routines that `spawn` starts. It is given the gaps between arrivals, and the service.
fn queue(spawn: fn(Env, [Exponential; 2], Times)) -> Duration {
    let (model, times) = (Routines::new(), Times::default());
    let durations = [SINGLE.rate, 1.0].map(|rate| Exponential::with_rate(rate).unwrap());
    spawn(model.env(), std::hint::black_box(durations), times.clone());
    let mut sim = Simulation::new(model).unwrap();
    let time = timed(|| sim.run_until(SINGLE.end).unwrap());
    SINGLE.check(times.borrow().mean().unwrap());
    time
}

fn with_a_store() -> Duration {
    async fn arrivals(env: Env, gaps: Exponential, jobs: Store<f64>) {
        loop {
            env.wait_random(&gaps).await;
            jobs.put(env.now()).await;
        }
    }
    async fn server(env: Env, service: Exponential, jobs: Store<f64>, times: Times) {
        loop {
            let came = jobs.take().await;
            env.wait_random(&service).await;
            times.borrow_mut().record(env.now() - came);
        }
    }
    queue(|env, [gaps, service], times| {
        let jobs = Store::new(&env, "jobs");
        env.spawn("arrivals", arrivals(env.clone(), gaps, jobs.clone()));
        env.spawn("server", server(env.clone(), service, jobs, times));
    })
}

fn one_for_each() -> Duration {
    async fn customer(env: Env, service: Exponential, desk: Resource, times: Times) {
        let came = env.now();
        let _unit = desk.request().await;
        env.wait_random(&service).await;
        times.borrow_mut().record(env.now() - came);
    }
    async fn door(env: Env, [gaps, service]: [Exponential; 2], times: Times) {
        let desk = Resource::new(&env, "desk", 1);
        loop {
            env.wait_random(&gaps).await;
            env.spawn("customer", customer(env.clone(), service, desk.clone(), times.clone()));
        }
    }
    queue(|env, durations, times| _ = env.spawn("door", door(env.clone(), durations, times)))
}

/// Two million events of routines that each wait again and again, with a mean of 1.
pub fn hold(routines: usize) -> Duration {
    async fn sleeper(env: Env, pause: Exponential, events: Rc<Cell<usize>>) {
        loop {
            env.wait_random(&pause).await;
            events.set(events.get() + 1);
        }
    }
    let (model, events) = (Routines::new(), Rc::new(Cell::new(0)));
    let (env, pause) = (model.env(), Exponential::with_mean(1.0).unwrap());
    for _ in 0..routines {
        env.spawn("sleeper", sleeper(env.clone(), pause, events.clone()));
    }
    let mut sim = Simulation::new(model).unwrap();
    sim.run_until(0.0).unwrap();
    let time = timed(|| sim.run_until((2 * MILLION) as f64 / routines as f64).unwrap());
    // The events are a Poisson process, and this is seven standard deviations.
    assert!(events.get().abs_diff(2 * MILLION) < 10_000, "{}", events.get());
    time
}
