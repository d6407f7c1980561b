//! Partners of a supply chain, each with a simulation of its own.
//!
//! ```text
//!            orders, 1 day            orders, 1 day
//!   shop ───────────────────> depot ───────────────────> factory
//!    │   <───────────────────   │   <───────────────────    │
//!    │       goods, 2 days      │       goods, 4 days       │
//!    └──────────────────────────┼───────────────────────────┘
//!                               v  tag readings, without delay
//!                            tracker ──> reports
//! ```
//!
//! Zacharewicz (2018, section 6.3) federates such partners with a database of RFID readings, through
//! HLA. The paper gives no equations, so the models and the numbers here are our own.
//!
//! It shows processes of different types, links with and without delay, an outlet, and a checkpoint
//! that is saved on threads or ranks and resumed on either:
//!
//! ```sh
//! cargo run --release --example supply_chain -- --days 100 --save chain.devs
//! cargo build --release --example supply_chain --features mpi
//! mpirun -n 2 target/release/examples/supply_chain --mpi --resume chain.devs
//! ```

mod chain;
#[path = "../common/launch.rs"]
mod launch;
mod model;

use std::error::Error;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;
use devs_runtime::process::Checkpoint;

use chain::{Chain, chain};

/// A shop, a depot, a factory and a tracker, as logical processes.
#[derive(Parser)]
struct Flags {
    /// The day to run until, counted from the very start.
    #[arg(long, default_value_t = 360, value_parser = clap::value_parser!(u32).range(..=10_000_000))]
    days: u32,
    /// The pallets that the shop starts with. The depot has twice as many.
    #[arg(long, default_value_t = 18, conflicts_with = "resume")]
    stock: u32,
    /// Writes a checkpoint at the end.
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
    /// Goes on from a checkpoint.
    #[arg(long, value_name = "FILE")]
    resume: Option<PathBuf>,
    #[command(flatten)]
    launch: launch::Launch,
}

fn simulate(flags: &Flags) -> Result<(), Box<dyn Error>> {
    let Chain { processes, shop, reports } = chain(flags.stock.into())?;
    let (mut federation, is_first) = flags.launch.start(processes)?;
    if let Some(file) = &flags.resume {
        federation.restore(&Checkpoint::load(file)?)?;
    }
    federation.run_until(flags.days.into())?;

    // Every rank makes these calls, and one writes the results.
    let checkpoint = flags.save.as_ref().map(|_| federation.checkpoint()).transpose()?;
    let reports = federation.take(reports)?;
    let store = federation.gather(shop, |sim| sim.model().store.clone())?;
    if is_first {
        println!("  day     made  shipped     sold");
        for (day, [made, shipped, sold]) in reports {
            println!("{day:5} {made:8} {shipped:8} {sold:8}");
        }
        let day = federation.now();
        println!("on day {day} the shop has {} pallets and owes {}", store.stock, store.owed);
        if let Some((checkpoint, file)) = checkpoint.zip(flags.save.as_ref()) {
            checkpoint.save(file)?;
        }
    }
    Ok(())
}

fn main() -> ExitCode {
    launch::exit(simulate(&Flags::parse()))
}

/// With a depot that never runs out, the shop lacks just the demand of the last three days.
#[test]
fn the_stock_is_that_of_a_base_stock_policy() {
    let Chain { processes, shop, reports } = chain(100).unwrap();
    let mut federation = processes.on_threads(4).unwrap();
    let mut demands = Vec::new();
    for day in 3..=60 {
        federation.run_until(day as f64).unwrap();
        let read = |sim: &devs_runtime::Simulation<model::Shop>| {
            (sim.model().store.stock, sim.model().customers.demands.clone())
        };
        let stock;
        (stock, demands) = federation.gather(shop, read).unwrap();
        assert_eq!(stock, 100 - demands[day - 3..day].iter().sum::<u64>());
    }
    // A report leaves out its own day. The depot is a day behind the shop, and the factory two more.
    let total = |days| demands[..days].iter().sum::<u64>();
    let expected =
        [30, 60].map(|day| (day as f64, [total(day - 3), total(day - 2), total(day - 1)]));
    assert_eq!(federation.take(reports).unwrap(), expected);
}
