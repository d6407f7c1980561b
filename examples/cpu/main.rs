//! The queue and time-sliced processor of Bisgambiglia and Bisgambiglia (2021), section 4.4.
//!
//! ```text
//! arrivals ── job ──> queue ── next ──> processor ──> finished
//!                       ^                   │
//!                       └────── done ───────┘
//! ```
//!
//! It shows round-robin scheduling: a handshake between two models, and events that coincide.

mod model;

use std::num::NonZeroU32;

use clap::{Parser, value_parser};
use devs_runtime::prelude::*;

use model::{Computer, Job};

/// Simulates a processor that shares its time between random jobs.
#[derive(Parser)]
#[command(name = "cpu")]
struct Flags {
    /// How many jobs arrive, from 1 to 10000000
    #[arg(long, default_value_t = 72, value_parser = value_parser!(u32).range(1..=10_000_000))]
    jobs: u32,
    /// The longest turn of a job, in whole time units
    #[arg(long, default_value = "2")]
    quantum: NonZeroU32,
}

/// Each job, with the time at which it finishes.
fn schedule(jobs: Vec<Job>, quantum: NonZeroU32) -> Result<Vec<(f64, Job)>, SimError> {
    let mut finished = Vec::new();
    Simulation::new(Computer::new(jobs, quantum))?.run_until_with(f64::INFINITY, |time, out| {
        finished.extend(out.finished.iter().map(|&job| (time, job)));
    })?;
    Ok(finished)
}

fn main() -> Result<(), SimError> {
    let flags = Flags::parse();
    let finished = schedule(model::workload(flags.jobs as usize), flags.quantum)?;
    let turnaround: f64 = finished.iter().map(|(time, job)| time - job.arrival).sum();
    println!("finished={}", finished.len());
    println!("last_finish={}", finished.last().map_or(0.0, |last| last.0));
    println!("mean_turnaround={:.3}", turnaround / finished.len() as f64);
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn finishes(jobs: Vec<Job>, quantum: u32) -> Vec<(usize, f64)> {
        let finished = schedule(jobs, quantum.try_into().unwrap()).unwrap();
        finished.iter().map(|(time, job)| (job.id, *time)).collect()
    }

    /// Job 2 arrives as job 0's first turn ends, and goes ahead of it.
    ///
    /// ```text
    /// time  0   2   4   5   7   8   9      12  14  16
    /// job   | 0 | 1 | 2 | 0 | 1 | 0 | idle | 3 | 3 |
    /// ```
    #[test]
    fn a_schedule_worked_out_on_paper() {
        let jobs = [(0, 0.0, 5.0), (1, 1.0, 3.0), (2, 2.0, 1.0), (3, 12.0, 4.0)];
        let jobs = jobs.map(|(id, arrival, work)| Job { id, arrival, work });
        assert_eq!(finishes(jobs.into(), 2), [(2, 5.0), (1, 8.0), (0, 9.0), (3, 16.0)]);
    }

    #[test]
    fn a_long_quantum_is_first_come_first_served_and_none_wastes_time() {
        let (jobs, mut free) = (model::workload(200), 0.0_f64);
        let serve = |job: &Job| {
            free = free.max(job.arrival) + job.work;
            (job.id, free)
        };
        let in_order: Vec<_> = jobs.iter().map(serve).collect();
        assert_eq!(finishes(jobs.clone(), 7), in_order);
        let sliced = finishes(jobs, 1);
        assert_eq!((sliced.len(), sliced[199].1), (200, free));
    }
}
