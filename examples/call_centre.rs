//! A call centre whose callers give up, compared with the Erlang A formula.
//!
//! ```text
//! ┌───────┐ job  ┌──────────────────────┐ done     ┌──────────┐
//! │ calls ├─────►│ agents: ▯▯▯▯ → ()()()├─────────►│ answered │
//! └───────┘      └──────────┬───────────┘          └──────────┘
//!                           ▼ reneged
//! ```
//!
//! Calls come at rate λ, each of c agents ends calls at rate μ, and each caller who waits hangs up
//! at rate θ. It shows a `Facility` with patience, and the measures that it keeps.

use std::error::Error;
use std::process::ExitCode;

use clap::Parser;
use devs_models::discrete::{Counter, Generator, Job};
use devs_models::operations::Facility;
use devs_models::random::Exponential;
use devs_runtime::prelude::*;

coupled! {
    struct CallCentre { calls: Generator<Job>, agents: Facility<Job>, answered: Counter<Job> }
    couplings {
        calls.job -> agents.job;
        agents.done -> answered.job;
    }
}

/// Simulates a call centre, and prints the share of callers who give up.
#[derive(Parser)]
#[command(allow_negative_numbers = true)]
struct Flags {
    /// Calls in a unit of time.
    #[arg(long, default_value_t = 10.0, value_parser = rate)]
    arrival_rate: f64,
    /// Calls that a busy agent ends in a unit of time.
    #[arg(long, default_value_t = 1.0, value_parser = rate)]
    service_rate: f64,
    /// The number of agents.
    #[arg(long, default_value_t = 10, value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    agents: u32,
    /// One over a caller's mean patience. At 0, nobody gives up.
    #[arg(long, default_value_t = 0.5, value_parser = rate_or_zero)]
    patience_rate: f64,
    /// The length of the run. Its first tenth is the warm-up.
    #[arg(long, default_value_t = 10_000.0, value_parser = length)]
    until: f64,
    /// The seed of the random numbers.
    #[arg(long, default_value_t = 0)]
    seed: u64,
}

/// The range bounds the number of terms in the formula.
fn rate(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|x| (1e-6..=1e6).contains(x)).ok_or("it must be from 1e-6 to 1e6")
}

fn rate_or_zero(text: &str) -> Result<f64, &'static str> {
    if text.parse() == Ok(0.0) {
        Ok(0.0)
    } else {
        rate(text).or(Err("it must be 0, or from 1e-6 to 1e6"))
    }
}

fn length(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|x| 0.0 < *x && *x < f64::INFINITY)
        .ok_or("it must be finite and above 0")
}

fn simulate(flags: &Flags) -> Result<Facility<Job>, Box<dyn Error>> {
    let service = Exponential::with_rate(flags.service_rate)?;
    let mut agents = Facility::new(flags.agents as usize, service).warm_up(flags.until / 10.0)?;
    if flags.patience_rate > 0.0 {
        agents = agents.patience(Exponential::with_rate(flags.patience_rate)?);
    }
    let calls = Generator::poisson(flags.arrival_rate)?;
    let centre = CallCentre { calls, agents, answered: Counter::new() };
    let mut sim = Simulation::builder(centre).seed(flags.seed).build()?;
    sim.run_until(flags.until)?;
    Ok(sim.into_model().agents)
}

/// Of the callers whose wait has ended, the share that gave up.
fn abandoned(agents: &Facility<Job>) -> Result<f64, &'static str> {
    match agents.reneged() + agents.waits().count() {
        0 => Err("no wait ended after the warm-up; raise --until"),
        callers => Ok(agents.reneged() as f64 / callers as f64),
    }
}

/// The share that gives up in the steady state: θ × the mean queue / λ.
///
/// Each state is weighed against the one with c calls, so no power or factorial overflows.
fn erlang_a(flags: &Flags) -> f64 {
    let Flags { arrival_rate, service_rate, agents, patience_rate, .. } = *flags;
    if patience_rate == 0.0 {
        return 0.0;
    }
    let (load, most_served) = (arrival_rate / service_rate, f64::from(agents) * service_rate);
    // The states up to c weigh the inverse of Erlang's B formula.
    let mut total = (1..=agents).fold(1.0, |inverse, n| 1.0 + inverse * f64::from(n) / load);
    let (mut weight, mut waiting, mut queue) = (1.0, 0.0, 0.0);
    while weight > 1e-20 {
        waiting += 1.0;
        weight *= arrival_rate / (most_served + waiting * patience_rate);
        if weight > 1e100 {
            // The agents are never idle, and all the other callers give up.
            return 1.0 - most_served / arrival_rate;
        }
        total += weight;
        queue += waiting * weight;
    }
    patience_rate * queue / total / arrival_rate
}

fn report(flags: &Flags) -> Result<(), Box<dyn Error>> {
    let agents = simulate(flags)?;
    println!("abandoned={:.6}", abandoned(&agents)?);
    println!("erlang_a={:.6}", erlang_a(flags));
    println!("utilisation={:.6}", agents.utilisation(flags.until).ok_or("no time was measured")?);
    Ok(())
}

fn main() -> ExitCode {
    if let Err(error) = report(&Flags::parse()) {
        eprintln!("error: {error}");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}

#[cfg(test)]
mod tests {
    use devs_models::statistics::Tally;

    use super::*;

    fn centre(arrival_rate: f64, agents: u32, patience_rate: f64) -> Flags {
        Flags { arrival_rate, service_rate: 1.0, agents, patience_rate, until: 500.0, seed: 0 }
    }

    /// The values are sums over the states of the birth-and-death process, in Python's decimal
    /// arithmetic with 60 digits.
    #[test]
    fn the_formula_holds_for_many_agents() {
        for (arrivals, agents, patience, expected) in [
            (1.0, 1, 1.0, (-1.0_f64).exp()),
            (10.0, 10, 0.5, 0.10391321232630818),
            (500.0, 500, 0.25, 0.011893175900087257),
            (700.0, 800, 2.0, 1.7891243841731391e-06),
            (900.0, 300, 0.01, 0.6666666666666666),
        ] {
            let found = erlang_a(&centre(arrivals, agents, patience));
            assert!((found / expected - 1.0).abs() < 1e-10, "{found} is not {expected}");
        }
        assert_eq!(erlang_a(&centre(1.0, 1000, 1.0)), 0.0);
    }

    #[test]
    fn the_interval_holds_the_formula() {
        let run = |seed| abandoned(&simulate(&Flags { seed, ..centre(10.0, 10, 0.5) }).unwrap());
        let shares: Tally = (0..16).map(|seed| run(seed).unwrap()).collect();
        let interval = shares.confidence_interval(0.999).unwrap();
        assert!(interval.contains(erlang_a(&centre(10.0, 10, 0.5))), "{interval:?}");
        assert!(interval.half_width < 0.02, "{interval:?} is too wide");
    }

    #[test]
    fn bad_flags_are_refused() {
        for flag in ["--agents=0", "--arrival-rate=0", "--patience-rate=-1", "--until=inf"] {
            assert!(Flags::try_parse_from(["call_centre", flag]).is_err(), "{flag}");
        }
        assert!(report(&Flags { until: 1e-9, ..centre(1.0, 1, 1.0) }).is_err());
    }
}
