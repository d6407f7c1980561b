//! The vectors of process-oriented models. Each process of a case is a routine.

#![allow(dead_code, reason = "a folder of vectors may have no such case")]

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

use devs_models::routines::{Container, Env, Resource, Routine, Routines, Store};
use devs_runtime::Simulation;
use serde::Deserialize;

include!(concat!(env!("OUT_DIR"), "/processes.rs"));

#[derive(Deserialize)]
struct Case {
    resources: Vec<ResourceCase>,
    containers: Vec<ContainerCase>,
    stores: Vec<StoreCase>,
    processes: Vec<Vec<Step>>,
    expect: Results,
}

#[derive(Deserialize)]
struct ResourceCase {
    units: usize,
    preemptive: bool,
}

#[derive(Deserialize)]
struct ContainerCase {
    capacity: Option<f64>,
    level: f64,
}

#[derive(Deserialize)]
struct StoreCase {
    capacity: Option<usize>,
}

#[derive(Deserialize)]
struct Step {
    #[serde(flatten)]
    action: Action,
    patience: Option<f64>,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(tag = "do", rename_all = "lowercase")]
enum Action {
    Wait { time: f64 },
    Use { resource: usize, priority: i64, hold: f64 },
    Put { container: usize, amount: f64 },
    Get { container: usize, amount: f64 },
    Send { store: usize, item: i64 },
    Take { store: usize },
    Interrupt { process: usize },
    Join { process: usize },
}

#[derive(Debug, Deserialize, PartialEq)]
struct Results {
    logs: Vec<Vec<(f64, String)>>,
    levels: Vec<f64>,
    items: Vec<Vec<i64>>,
}

struct World {
    env: Env,
    resources: Vec<Resource>,
    containers: Vec<Container>,
    stores: Vec<Store<i64>>,
    routines: OnceCell<Vec<Routine>>,
    logs: RefCell<Vec<Vec<(f64, String)>>>,
}

impl World {
    /// The outcome of a step, unless it gives up.
    async fn take(&self, step: &Step) -> Option<String> {
        let (env, patience) = (&self.env, step.patience.unwrap_or(f64::INFINITY));
        let routines = self.routines.get().unwrap();
        match step.action {
            Action::Wait { time } => env.wait(time).await,
            Action::Use { resource, priority, hold } => {
                let request = self.resources[resource].request_with_priority(priority);
                let _unit = env.timeout(patience, request).await?;
                env.wait(hold).await;
            }
            Action::Put { container, amount } => {
                env.timeout(patience, self.containers[container].put(amount)).await?
            }
            Action::Get { container, amount } => {
                env.timeout(patience, self.containers[container].get(amount)).await?
            }
            Action::Send { store, item } => {
                env.timeout(patience, self.stores[store].put(item)).await?
            }
            Action::Take { store } => {
                let item = env.timeout(patience, self.stores[store].take()).await?;
                return Some(format!("item {item}"));
            }
            Action::Interrupt { process } if routines[process].interrupt(()) => {}
            Action::Interrupt { .. } => return Some("ended".into()),
            Action::Join { process } => env.timeout(patience, routines[process].join()).await?,
        }
        Some("done".into())
    }
}

async fn process(world: Rc<World>, index: usize, steps: Vec<Step>) {
    for step in steps {
        let outcome = match world.env.interruptible(world.take(&step)).await {
            Ok(outcome) => outcome.unwrap_or("gave up".into()),
            Err(interrupt) if interrupt.preempted().is_some() => "preempted".into(),
            Err(_) => "interrupted".into(),
        };
        world.logs.borrow_mut()[index].push((world.env.now(), outcome));
    }
}

fn check(line: &str) {
    let case: Case = serde_json::from_str(line).unwrap();
    let model = Routines::new();
    let env = &model.env();
    let resource = |&ResourceCase { units, preemptive }| {
        (if preemptive { Resource::preemptive } else { Resource::new })(env, "resource", units)
    };
    let container = |&ContainerCase { capacity, level }| {
        Container::new(env, "container", capacity.unwrap_or(f64::INFINITY), level).unwrap()
    };
    let store = |case: &StoreCase| {
        Store::new(env, "store").with_capacity(case.capacity.unwrap_or(usize::MAX))
    };
    let world = Rc::new(World {
        env: env.clone(),
        resources: case.resources.iter().map(resource).collect(),
        containers: case.containers.iter().map(container).collect(),
        stores: case.stores.iter().map(store).collect(),
        routines: OnceCell::new(),
        logs: RefCell::new(vec![Vec::new(); case.processes.len()]),
    });
    let spawn = |(index, steps)| env.spawn("process", process(world.clone(), index, steps));
    world.routines.set(case.processes.into_iter().enumerate().map(spawn).collect()).unwrap();
    Simulation::new(model).unwrap().run_until(f64::INFINITY).unwrap();
    let results = Results {
        logs: world.logs.take(),
        levels: world.containers.iter().map(Container::amount).collect(),
        items: world.stores.iter().map(Store::items).collect(),
    };
    assert_eq!(results, case.expect);
}
