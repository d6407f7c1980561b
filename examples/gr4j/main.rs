//! GR4J (Perrin, Michel and Andréassian 2003) turns daily rain into the flow of a river.
//!
//! ```text
//!             ┌ Production ─────────────────────┐   ┌ Routing ──────────────────────────┐
//! weather ──> │ interception ─> soil ─> runoff ─┼─> │ ┬─> to_store ───> store ──┐       │
//!             │                 ^  v      ^     │   │ ├─> exchange <────┘ ^     v       │
//!             │              percolation ─┘     │   │ │       └───────────┤   outlet ───┼──> flow
//!             └─────────────────────────────────┘   │ │                   v     ^       │
//!                                                   │ └─> to_direct ──> direct ─┘       │
//!                                                   └───────────────────────────────────┘
//! ```
//!
//! It shows 11 atomic models in 3 coupled ones, as in section 5.2 of Bisgambiglia and Bisgambiglia
//! (2021), driven by a measured series. A day's water passes through them all at one instant.

mod model;
#[path = "../common/plot.rs"]
mod plot;
#[cfg(test)]
mod tests;
mod weather;

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Duration;

use clap::{Parser, ValueEnum};
use devs_models::table::{DateOrder, DecimalMark, Reader};
use devs_runtime::prelude::*;

use model::{Catchment, Parameters};

/// Simulates the daily flow of a catchment with GR4J.
#[derive(Parser)]
#[command(name = "gr4j")]
struct Flags {
    /// A CSV file with the columns date, precip_mm and pet_mm [default: a generated year]
    #[arg(long, value_name = "FILE")]
    forcing: Option<PathBuf>,
    /// Size of the production store, in mm
    #[arg(long, allow_hyphen_values = true, default_value_t = Parameters::DEFAULT.x1)]
    x1: f64,
    /// Groundwater exchange, in mm a day; negative for a loss
    #[arg(long, allow_hyphen_values = true, default_value_t = Parameters::DEFAULT.x2)]
    x2: f64,
    /// Reference size of the routing store, in mm
    #[arg(long, allow_hyphen_values = true, default_value_t = Parameters::DEFAULT.x3)]
    x3: f64,
    /// Time base of the unit hydrographs, in days
    #[arg(long, allow_hyphen_values = true, default_value_t = Parameters::DEFAULT.x4)]
    x4: f64,
    /// How to read 01/02/2024, if the file does not show it
    #[arg(long, value_enum)]
    date_order: Option<Order>,
    /// How to read 1,234 and 1.234, if the file does not show it
    #[arg(long, value_enum)]
    decimal_mark: Option<Mark>,
    /// Where to write the daily flows, as CSV
    #[arg(long, value_name = "FILE")]
    flows: Option<PathBuf>,
    /// Where to draw them, as SVG
    #[arg(long, value_name = "FILE", default_value = "gr4j.svg")]
    out: PathBuf,
}

#[derive(Clone, Copy, ValueEnum)]
#[allow(clippy::enum_variant_names, reason = "they are the values of a flag")]
enum Order {
    DayFirst,
    MonthFirst,
    YearFirst,
}

#[derive(Clone, Copy, ValueEnum)]
enum Mark {
    Point,
    Comma,
}

fn reader(flags: &Flags) -> Reader<2> {
    Reader::new(["precip_mm", "pet_mm"])
        .dates("date")
        .step(Duration::from_secs(24 * 60 * 60))
        .minimum(0.0)
        .date_order(flags.date_order.map(|order| match order {
            Order::DayFirst => DateOrder::DayFirst,
            Order::MonthFirst => DateOrder::MonthFirst,
            Order::YearFirst => DateOrder::YearFirst,
        }))
        .decimal_mark(flags.decimal_mark.map(|mark| match mark {
            Mark::Point => DecimalMark::Point,
            Mark::Comma => DecimalMark::Comma,
        }))
}

/// The flow of each day.
fn simulate(parameters: Parameters, days: &[[f64; 2]]) -> Result<Vec<f64>, Box<dyn Error>> {
    let mut flows = Vec::new();
    let mut sim = Simulation::new(Catchment::new(parameters, days)?)?;
    sim.run_until_with(f64::INFINITY, |_, output| flows.extend(output.flow.iter()))?;
    Ok(flows)
}

/// Refuses to write one of the run's files over another.
fn check_distinct(flags: &Flags) -> Result<(), String> {
    let real = |path: &PathBuf| path.canonicalize().or_else(|_| std::path::absolute(path)).ok();
    let paths = flags.forcing.iter().chain(&flags.flows).chain([&flags.out]);
    let paths: Vec<_> = paths.filter_map(real).collect();
    match (1..paths.len()).find(|&i| paths[..i].contains(&paths[i])) {
        Some(i) => Err(format!("{} is named twice, and would be overwritten", paths[i].display())),
        None => Ok(()),
    }
}

fn write_flows(path: &Path, dates: &[String], flows: &[f64]) -> Result<(), String> {
    let mut text = String::from(if dates.is_empty() { "day,flow_mm\n" } else { "date,flow_mm\n" });
    for (day, flow) in flows.iter().enumerate() {
        let label = dates.get(day).cloned().unwrap_or_else(|| (day + 1).to_string());
        text += &format!("{label},{flow:.9}\n");
    }
    std::fs::write(path, text).map_err(|error| format!("{}: {error}", path.display()))
}

fn run(flags: &Flags) -> Result<(), Box<dyn Error>> {
    check_distinct(flags)?;
    let (days, dates) = match &flags.forcing {
        Some(path) => {
            let table = reader(flags).read(path)?;
            let dates = table.dates().iter().map(|date| date.date().to_string());
            (table.rows().to_vec(), dates.collect())
        }
        None => (weather::generate(365), Vec::new()),
    };
    let &Flags { x1, x2, x3, x4, .. } = flags;
    let flows = simulate(Parameters { x1, x2, x3, x4 }, &days)?;
    println!("days={}", flows.len());
    println!("total_flow_mm={:.6}", flows.iter().sum::<f64>());

    if let Some(path) = &flags.flows {
        write_flows(path, &dates, &flows)?;
    }
    let points: Vec<_> = (1..).map(f64::from).zip(flows).collect();
    plot::lines(&flags.out, "GR4J", "day", "flow (mm a day)", &[("flow", &points)])
}

fn main() -> ExitCode {
    let outcome = run(&Flags::parse()).inspect_err(|error| eprintln!("error: {error}"));
    outcome.map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}
