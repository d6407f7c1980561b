//! The M/M/1 queue, replicated and compared with theory.
//!
//! ```text
//! ┌──────────┐ job  ┌────────────────────┐ done  ┌──────┐
//! │ arrivals ├─────►│ station: ▯▯▯▯ → () ├──────►│ sink │
//! └──────────┘      └────────────────────┘       └──────┘
//! ```
//!
//! It shows an experiment: replications on all cores, a warm-up, and a confidence interval. With
//! arrivals at rate λ and service at rate μ, a job's mean time in the system is 1 / (μ − λ).

use std::error::Error;
use std::process::ExitCode;

use clap::Parser;
use devs_models::discrete::{Generator, Job, Sink, Station};
use devs_models::random::Exponential;
use devs_models::statistics::Tally;
use devs_runtime::experiment::Experiment;
use devs_runtime::prelude::*;

coupled! {
    struct Shop { arrivals: Generator<Job>, station: Station<Job>, sink: Sink<Job> }
    couplings {
        arrivals.job -> station.job;
        station.done -> sink.job;
    }
}

/// Replicates an M/M/1 queue, and prints the mean time in the system.
#[derive(Parser)]
#[command(allow_negative_numbers = true)]
struct Flags {
    /// Arrivals in a unit of time.
    #[arg(long, default_value_t = 0.5, value_parser = positive)]
    arrival_rate: f64,
    /// Jobs that the busy server finishes in a unit of time.
    #[arg(long, default_value_t = 1.0, value_parser = positive)]
    service_rate: f64,
    /// Independent runs. An interval needs two.
    #[arg(long, default_value_t = 20)]
    replications: u64,
    /// The length of a run. Its first tenth is the warm-up.
    #[arg(long, default_value_t = 10_000.0, value_parser = positive)]
    until: f64,
    /// The seed of the random numbers.
    #[arg(long, default_value_t = 0)]
    seed: u64,
}

fn positive(text: &str) -> Result<f64, &'static str> {
    let number = text.parse().ok().filter(|&number: &f64| number > 0.0 && number.is_finite());
    number.ok_or("it must be a positive, finite number")
}

/// Each replication's mean time in the system, and the number of replications that failed.
fn measure(flags: &Flags) -> Result<(Tally, usize), Box<dyn Error>> {
    let results = Experiment::new("queue", flags.until)
        .warm_up(flags.until / 10.0)
        .replications(flags.replications)
        .seed(flags.seed)
        .run(["time_in_system"], |replication| {
            let sim = replication.simulate(Shop {
                arrivals: Generator::poisson(flags.arrival_rate)?,
                station: Station::new(1, Exponential::with_rate(flags.service_rate)?)?,
                sink: Sink::new().warm_up(replication.warm_up())?,
            })?;
            let mean = sim.model().sink.times().mean();
            Ok([mean.ok_or("no job left after the warm-up; raise --until")?])
        })?;
    for failure in results.failures() {
        eprintln!("error: {failure}");
    }
    Ok((results.points()[0].values("time_in_system")?.collect(), results.failures().len()))
}

fn report(flags: &Flags) -> Result<(), Box<dyn Error>> {
    let (times, failures) = measure(flags)?;
    println!("mean_time_in_system={:.6}", times.mean().ok_or("every replication failed")?);
    match times.confidence_interval(0.95) {
        Some(interval) => {
            let (mean, half) = (interval.mean, interval.half_width);
            println!("confidence_interval_95=[{:.6},{:.6}]", mean - half, mean + half);
        }
        None => eprintln!("warning: an interval needs at least two replications"),
    }
    let spare = flags.service_rate - flags.arrival_rate;
    if spare <= 0.0 {
        eprintln!("warning: service is no faster than arrivals, so there is no steady state");
    }
    println!("theoretical={:.6}", 1.0 / spare.max(0.0));
    if failures > 0 { Err(format!("{failures} of the replications failed").into()) } else { Ok(()) }
}

fn main() -> ExitCode {
    let reported = report(&Flags::parse()).inspect_err(|error| eprintln!("error: {error}"));
    if reported.is_ok() { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn flags(line: &str) -> Result<Flags, clap::Error> {
        Flags::try_parse_from(["queue"].into_iter().chain(line.split(' ')))
    }

    #[test]
    fn the_interval_holds_the_theoretical_value() {
        for (arrival, service) in [(0.5, 1.0), (2.0, 5.0)] {
            let rates = format!("--arrival-rate {arrival} --service-rate {service}");
            let flags = flags(&format!("{rates} --replications 16 --until 3000 --seed 1")).unwrap();
            let (times, failures) = measure(&flags).unwrap();
            let (interval, theory) =
                (times.confidence_interval(0.999).unwrap(), 1.0 / (service - arrival));
            assert_eq!((times.count(), failures), (16, 0));
            assert!(interval.contains(theory), "{interval:?} misses {theory}");
            assert!(interval.half_width < 0.15 * theory, "{interval:?} is too wide");
        }
    }

    #[test]
    fn bad_flags_are_refused() {
        for line in ["--arrival-rate 0", "--service-rate -1", "--until inf", "--until NaN"] {
            assert!(flags(line).is_err(), "{line}");
        }
        assert!(report(&flags("--replications 0").unwrap()).is_err());
        assert!(report(&flags("--until 1e-9").unwrap()).is_err());
    }
}
