//! PHOLD, the usual synthetic load for parallel simulators.
//!
//! ```text
//! ┌ process regions[0] ───────────┐             ┌ process regions[1] ───────────┐
//! │ gate ──> entities ──┬── far ──┼─ lookahead ─┼─> gate ──> entities ──┬── far │
//! │  ^          ^─ near ┘         │             │               ^─ near ┘    │  │
//! └──┼────────────────────────────┘             └────────────────────────────┼──┘
//!    └──────────────────────────── lookahead ────────────────────────────────┘
//! ```
//!
//! A fixed number of events hop among entities. Each is due one lookahead plus an exponential time
//! of mean 1 after the last. It shows logical processes with indexed ports, and that one program
//! gives the same bits in one simulation, on threads and on MPI ranks:
//!
//! ```sh
//! cargo run --release --example phold -- --sequential
//! cargo run --release --example phold -- --threads 2
//! cargo build --release --example phold --features mpi
//! mpirun -n 2 target/release/examples/phold --mpi
//! ```

#[path = "../common/launch.rs"]
mod launch;
mod model;

use std::error::Error;
use std::process::ExitCode;

use clap::{Parser, value_parser};
use devs_runtime::prelude::*;

use model::{NEIGHBOURS, Parameters, Tally, World};

const MOST_EVENTS: u64 = 1 << 28;

/// Events that hop among the entities of several regions.
#[derive(Parser)]
struct Flags {
    /// The number of regions, each of which is a logical process.
    #[arg(long, default_value_t = 4, value_parser = value_parser!(u64).range(1..=1024))]
    regions: u64,
    /// The entities in each region.
    #[arg(long, default_value_t = 1024)]
    #[arg(value_parser = value_parser!(u64).range(NEIGHBOURS as u64 + 1..=1 << 20))]
    entities: u64,
    /// The events that each entity starts with.
    #[arg(long, default_value_t = 8, value_parser = value_parser!(u64).range(1..=1 << 20))]
    population: u64,
    /// The percentage of events that go to another region.
    #[arg(long, default_value_t = 10, value_parser = value_parser!(u8).range(0..=100))]
    remote: u8,
    /// The least time from one event to the next.
    #[arg(long, default_value_t = 1.0)]
    lookahead: f64,
    /// The simulated time to run until.
    #[arg(long, default_value_t = 100.0)]
    end: f64,
    /// Runs all regions in one simulation.
    #[arg(long, conflicts_with_all = ["threads", "mpi"])]
    sequential: bool,
    #[command(flatten)]
    launch: launch::Launch,
}

/// Gives nothing on a rank that does not report.
fn simulate(flags: &Flags) -> Result<Option<Vec<Tally>>, Box<dyn Error>> {
    if !(0.0..f64::INFINITY).contains(&flags.lookahead) {
        return Err("--lookahead must be finite, and 0 or more".into());
    }
    if flags.regions * flags.entities * flags.population > MOST_EVENTS {
        return Err(format!("there would be more than {MOST_EVENTS} events at a time").into());
    }
    let parameters = Parameters {
        regions: flags.regions as usize,
        entities: flags.entities as usize,
        population: flags.population as usize,
        remote: f64::from(flags.remote) / 100.0,
        lookahead: flags.lookahead,
    };
    if flags.sequential {
        let mut sim = Simulation::new(World::new(parameters))?;
        sim.run_until(flags.end)?;
        return Ok(Some(sim.model().tallies()));
    }
    let (processes, regions) = model::processes(parameters)?;
    let (mut federation, reports) = flags.launch.start(processes)?;
    federation.run_until(flags.end)?;
    let tallies = model::tallies(&mut federation, &regions)?;
    Ok(reports.then_some(tallies))
}

fn main() -> ExitCode {
    launch::exit(simulate(&Flags::parse()).map(|tallies| {
        for (region, (handled, checksum)) in tallies.iter().flatten().enumerate() {
            println!("region {region}: {handled} events, checksum {checksum:016x}");
        }
    }))
}

#[test]
fn threads_give_the_bits_of_one_simulation_at_the_rate_of_a_renewal_process() {
    let run = |more: &str| {
        let line = format!("phold --entities 16 --end 100 {more}");
        simulate(&Flags::parse_from(line.split(' '))).unwrap().unwrap()
    };
    let sequential = run("--sequential");
    assert_eq!([run("--threads 1"), run("--threads 3")], [&sequential[..]; 2]);
    // Each of 512 events recurs with mean 2 and variance 1: 100/2 + (1 - 4)/8 times, give or take 3.5.
    let mean = sequential.iter().map(|tally| tally.0).sum::<u64>() as f64 / 512.0;
    assert!((mean - 49.625).abs() < 0.6, "{mean}");
}
