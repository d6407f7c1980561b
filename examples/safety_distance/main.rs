//! The distance from a fire front at which its radiation falls to 7 kW/m².
//!
//! **This is a reconstruction, and is not for safety decisions.** It has the kind of structure of
//! section 5.3 of Bisgambiglia and Bisgambiglia (2021), which gives no equations, and cannot claim
//! that model's numbers. It ignores convection, so its distances shrink in a strong wind.
//!
//! ```text
//!                                ┌ Spread ─────────────────┐
//! wind, slope, ──> Flame ──────> │ solver ── guess ──> law │ ── rate ──> Radiation ──> distance
//! air                ^           │   ^ └─┐              │  │
//!                    │           │   └───┼── better ────┘  │
//!                    └─ damping ─┼───────┘                 │
//!                                └─────────────────────────┘
//! ```
//!
//! It shows a fixed point found by a feedback loop of models at one instant, indexed ports and
//! injected input. With `--through-tilt` the loop also runs through the flame.

mod model;
mod physics;
#[cfg(test)]
mod tests;

use std::process::ExitCode;

use clap::Parser;
use devs_runtime::prelude::*;

use model::Front;

/// Estimates the safety distance from a fire. A reconstruction: not for safety decisions.
#[derive(Parser)]
#[command(name = "safety_distance", allow_negative_numbers = true)]
struct Flags {
    /// Wind in the direction of spread, in m/s
    #[arg(long, default_value_t = 3.0, value_parser = within(-100.0, 100.0))]
    wind: f64,
    /// Slope in degrees, positive uphill
    #[arg(long, default_value_t = 0.0, value_parser = within(-89.0, 89.0))]
    slope: f64,
    /// Temperature of the air, in kelvin
    #[arg(long, default_value_t = 300.0, value_parser = within(200.0, 400.0))]
    air: f64,
    /// Width of the front, in m
    #[arg(long, default_value_t = 20.0, value_parser = within(0.1, 1e6))]
    width: f64,
    /// Let the rate of spread act on the flame's temperature, and so on its tilt
    #[arg(long)]
    through_tilt: bool,
}

fn within(least: f64, most: f64) -> impl Fn(&str) -> Result<f64, String> + Clone {
    move |text| {
        let value = text.parse().ok().filter(|value| (least..=most).contains(value));
        value.ok_or_else(|| format!("it must be a number from {least} to {most}"))
    }
}

/// The model once it has settled.
fn solve(flags: &Flags) -> Result<Front, SimError> {
    let mut sim = Simulation::new(Front::new(flags.through_tilt))?;
    sim.inject(0.0, |input| {
        input.wind.push(flags.wind);
        input.slope.push(flags.slope.to_radians());
        input.air.push(flags.air);
        input.width.push(flags.width);
    })?;
    sim.run_until(0.0)?;
    Ok(sim.into_model())
}

fn main() -> ExitCode {
    let solved = solve(&Flags::parse()).inspect_err(|error| eprintln!("error: {error}"));
    let Ok(Front { flame, spread, radiation }) = solved else { return ExitCode::FAILURE };
    println!("A reconstruction: not for safety decisions.");
    println!("flame_temperature_k={:.6}", flame.heat.value);
    println!("tilt_degrees={:.6}", flame.lean.value.to_degrees());
    println!("spread_m_per_s={:.6}", spread.law.value);
    println!("iterations={}", spread.solver.iterations);
    println!("flame_length_m={:.6}", radiation.length.value);
    println!("distance_endless_m={:.6}", radiation.endless.value);
    println!("distance_m={:.6}", radiation.finite.value);
    ExitCode::SUCCESS
}
