//! The benchmark workloads. Each run checks its checksum and returns the time that it took, build aside.

pub mod changes;
pub mod devstone;
pub mod files;
pub mod fire;
pub mod front;
pub mod grid;
pub mod heat;
pub mod hold;
pub mod memory;
pub mod network;
pub mod pipeline;
pub mod plain;
pub mod queues;
pub mod replications;
pub mod report;
pub mod ring;
pub mod routines;
pub mod shared;
pub mod stages;
pub mod threads;

use std::time::{Duration, Instant};

/// One way to run one workload.
#[derive(Clone, Copy)]
pub struct Case {
    pub name: &'static str,
    pub run: fn() -> Duration,
}

/// A ratio of two cases' times, and the most that it should be.
pub struct Ratio {
    pub ours: &'static str,
    pub against: &'static str,
    pub target: Option<f64>,
}

pub const fn case(name: &'static str, run: fn() -> Duration) -> Case {
    Case { name, run }
}

pub const fn ratio(ours: &'static str, against: &'static str, target: Option<f64>) -> Ratio {
    Ratio { ours, against, target }
}

pub fn cases() -> Vec<Case> {
    [
        plain::CASES,
        pipeline::CASES,
        stages::CASES,
        queues::CASES,
        routines::CASES,
        hold::CASES,
        ring::CASES,
        changes::CASES,
        heat::CASES,
        devstone::CASES,
        grid::CASES,
        fire::CASES,
        front::CASES,
        files::CASES,
        shared::CASES,
        threads::CASES,
        replications::CASES,
    ]
    .concat()
}

pub fn ratios() -> Vec<&'static Ratio> {
    [
        pipeline::RATIOS,
        stages::RATIOS,
        queues::RATIOS,
        routines::RATIOS,
        hold::RATIOS,
        ring::RATIOS,
        changes::RATIOS,
        heat::RATIOS,
        devstone::RATIOS,
        grid::RATIOS,
        fire::RATIOS,
        front::RATIOS,
        files::RATIOS,
        shared::RATIOS,
        threads::RATIOS,
        replications::RATIOS,
    ]
    .into_iter()
    .flatten()
    .collect()
}

pub fn timed<R>(work: impl FnOnce() -> R) -> Duration {
    let start = Instant::now();
    std::hint::black_box(work());
    start.elapsed()
}
