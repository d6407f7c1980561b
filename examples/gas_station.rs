//! Cars share two pumps and a tank, which a lorry fills when it runs low.
//!
//! ```text
//! road ──spawns──► car ──► pumps, tank ◄──fills── lorry
//! ```
//!
//! It shows [routines](devs_models::routines) with a resource and a container, in seconds and litres.

use std::error::Error;

use devs_models::routines::{Container, Env, Resource, Routines};
use devs_runtime::Simulation;

const TANK: f64 = 200.0;
const RESERVE: f64 = 50.0;
const LITRES_A_SECOND: f64 = 2.0;
const DELIVERY: f64 = 300.0;

async fn car(env: Env, pumps: Resource, tank: Container) {
    let (came, litres) = (env.now(), (25.0 + 21.0 * env.uniform()).floor());
    let _pump = pumps.request().await;
    tank.get(litres).await;
    env.wait(litres / LITRES_A_SECOND).await;
    println!("{:6.1} s: {} came at {came} and leaves with {litres} l", env.now(), env.name());
}

async fn road(env: Env, pumps: Resource, tank: Container) {
    loop {
        env.wait((30.0 + 271.0 * env.uniform()).floor()).await;
        env.spawn("car", car(env.clone(), pumps.clone(), tank.clone()));
    }
}

async fn lorry(env: Env, tank: Container) {
    loop {
        env.wait(10.0).await;
        if tank.amount() < RESERVE {
            println!("{:6.1} s: the lorry is called", env.now());
            env.wait(DELIVERY).await;
            println!("{:6.1} s: the lorry brings {} l", env.now(), TANK - tank.amount());
            tank.put(TANK - tank.amount()).await;
        }
    }
}

/// Gives the pumps and the tank, which have the statistics.
pub fn run(seconds: f64) -> Result<(Resource, Container), Box<dyn Error>> {
    let station = Routines::new();
    let env = station.env();
    let (pumps, tank) =
        (Resource::new(&env, "pumps", 2), Container::new(&env, "tank", TANK, TANK)?);
    env.spawn("road", road(env.clone(), pumps.clone(), tank.clone()));
    env.spawn("lorry", lorry(env.clone(), tank.clone()));
    Simulation::new(station)?.run_until(seconds)?;
    Ok((pumps, tank))
}

fn main() -> Result<(), Box<dyn Error>> {
    let (pumps, tank) = run(1500.0)?;
    println!("{} cars came to a pump, and {} l are left", pumps.waits().count(), tank.amount());
    Ok(())
}
