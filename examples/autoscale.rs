//! Dynamic structure: a server farm that grows and shrinks with its queue.
//!
//! ```text
//! clients ──job──► dispatcher ──job[n]──► server_n ─┐
//!                   │      ▲                        │
//!          change   ▼      └──────── done[n] ───────┘
//!             (the network adds or removes server_n and its couplings)
//! ```

use std::collections::VecDeque;
use std::error::Error;

use devs_runtime::prelude::*;

const JOBS: u64 = 300;
const SERVICE: f64 = 4.0;
/// A server is added when more jobs than this wait for each of those that there are.
const BACKLOG: usize = 2;

/// Sends numbered jobs, with a rush in the middle.
#[atomic(outputs(job: u64))]
#[derive(Clone)]
struct Clients {
    sent: u64,
}

impl Atomic for Clients {
    fn time_advance(&self) -> f64 {
        match self.sent {
            JOBS => f64::INFINITY,
            20..280 => 0.5,
            _ => 5.0,
        }
    }
    fn output(&self, _: &Context, out: &mut Self::Output) {
        out.job.push(self.sent);
    }
    fn internal(&mut self, _: &mut Context) {
        self.sent += 1;
    }
}

#[atomic(inputs(job: u64), outputs(done: u64))]
#[derive(Clone)]
struct Server {
    job: Option<u64>,
}

impl Atomic for Server {
    fn time_advance(&self) -> f64 {
        if self.job.is_some() { SERVICE } else { f64::INFINITY }
    }
    fn output(&self, _: &Context, out: &mut Self::Output) {
        out.done.extend(self.job);
    }
    fn internal(&mut self, _: &mut Context) {
        self.job = None;
    }
    fn external(&mut self, _: &mut Context, input: &Self::Input) {
        self.job = Some(input.job[0]);
    }
}

/// Queues the jobs, and decides how many servers there are. Each server has a lane.
#[atomic(inputs(job: u64, done[]: u64), outputs(job[]: u64, change: Change))]
#[derive(Clone, Default)]
struct Dispatcher {
    queue: VecDeque<u64>,
    idle: Vec<usize>,
    servers: usize,
    next_lane: usize,
    finished: Vec<u64>,
}

enum Action {
    Assign { lane: usize, job: u64 },
    Grow,
    Shrink { lane: usize },
}

impl Dispatcher {
    fn action(&self) -> Option<Action> {
        match (self.queue.front(), self.idle.last()) {
            (Some(&job), Some(&lane)) => Some(Action::Assign { lane, job }),
            (Some(_), None) if self.queue.len() > BACKLOG * self.servers => Some(Action::Grow),
            (None, Some(&lane)) if self.idle.len() > 1 => Some(Action::Shrink { lane }),
            _ => None,
        }
    }
}

impl Atomic for Dispatcher {
    fn time_advance(&self) -> f64 {
        if self.action().is_some() { 0.0 } else { f64::INFINITY }
    }
    fn output(&self, _: &Context, out: &mut Self::Output) {
        match self.action() {
            Some(Action::Assign { lane, job }) => out.job.push(lane, job),
            Some(Action::Grow) => out.change.push(add_server(self.next_lane)),
            Some(Action::Shrink { lane }) => out.change.push(remove_server(lane)),
            None => {}
        }
    }
    fn internal(&mut self, _: &mut Context) {
        match self.action() {
            Some(Action::Assign { .. }) => {
                self.queue.pop_front();
                self.idle.pop();
            }
            // The server is there by the next round, which is the first that can send it a job.
            Some(Action::Grow) => {
                self.idle.push(self.next_lane);
                self.next_lane += 1;
                self.servers += 1;
            }
            Some(Action::Shrink { .. }) => {
                self.idle.pop();
                self.servers -= 1;
            }
            None => {}
        }
    }
    fn external(&mut self, _: &mut Context, input: &Self::Input) {
        self.queue.extend(input.job.iter());
        for (lane, &job) in input.done.iter() {
            self.idle.push(lane);
            self.finished.push(job);
        }
    }
}

fn add_server(lane: usize) -> Change {
    Change::new(move |farm| {
        let dispatcher = farm.find::<Dispatcher>("dispatcher")?;
        let server = farm.add(format!("server_{lane}"), Server { job: None })?;
        farm.couple(dispatcher.output(|p| p.job).lane(lane), server.input(|p| p.job))?;
        farm.couple(server.output(|p| p.done), dispatcher.input(|p| p.done).lane(lane))
    })
}

/// The server's couplings go with it.
fn remove_server(lane: usize) -> Change {
    Change::new(move |farm| farm.remove(farm.find::<Server>(&format!("server_{lane}"))?))
}

/// A farm without servers.
fn farm() -> Result<Network, NetworkError> {
    let mut farm = Network::new();
    let clients = farm.add("clients", Clients { sent: 0 })?;
    let dispatcher = farm.add("dispatcher", Dispatcher::default())?;
    farm.couple(clients.output(|p| p.job), dispatcher.input(|p| p.job))?;
    farm.couple(dispatcher.output(|p| p.change), farm.changes())?;
    Ok(farm)
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut sim = Simulation::new(farm()?)?;
    println!("time  waiting  finished  servers");
    for time in (0..=360).step_by(15) {
        sim.run_until(time.into())?;
        let Dispatcher { queue, finished, .. } = sim.state("dispatcher")?;
        let servers = "#".repeat(sim.model().models::<Server>().count());
        println!("{time:4}  {:7}  {:8}  {servers}", queue.len(), finished.len());
    }
    Ok(())
}

#[test]
fn after_every_round_each_job_is_in_exactly_one_place() -> Result<(), Box<dyn Error>> {
    let mut sim = Simulation::new(farm()?)?;
    while sim.step()?.is_some() {
        let Dispatcher { queue, finished, servers, .. } = sim.state("dispatcher")?;
        let mut jobs: Vec<u64> = queue.iter().chain(finished).copied().collect();
        jobs.extend(sim.model().models::<Server>().filter_map(|server| server.job));
        jobs.sort_unstable();
        assert_eq!(jobs, Vec::from_iter(0..sim.state::<Clients>("clients")?.sent));
        assert_eq!(sim.model().models::<Server>().count(), *servers);
    }
    assert_eq!(sim.state::<Dispatcher>("dispatcher")?.finished.len() as u64, JOBS);
    Ok(())
}

/// The servers that a load needs are the service time over the time between jobs, rounded up.
#[test]
fn the_farm_grows_to_the_load_and_shrinks_again() -> Result<(), Box<dyn Error>> {
    let mut sim = Simulation::new(farm()?)?;
    for (time, between) in [(99.0, 5.0), (229.0, 0.5), (329.0, 5.0)] {
        sim.run_until(time)?;
        let servers = sim.model().models::<Server>().count();
        assert_eq!(servers as f64, (SERVICE / between).ceil(), "at {time}");
    }
    Ok(())
}
