//! Checks a run that may have stopped early, and scales its time to the whole workload.

use std::time::Duration;

use crate::workloads::{grid, hold, pipeline};

/// Every third job is served, and job `3 k` leaves at `3 k + 2.5`.
pub fn pipeline(end: f64, sum: u64, time: Duration) -> Duration {
    let served = ((end - 2.5) / 3.0).ceil() as u64;
    assert_eq!(sum, 3 * served * (served - 1) / 2);
    time.mul_f64(pipeline::END / end)
}

pub fn hold(size: hold::Size, end: f64, sum: u64, time: Duration) -> Duration {
    let (whole, part) = (hold_events(size.nodes, size.end), hold_events(size.nodes, end));
    assert_eq!((whole.1, part.1), (size.sum, sum));
    time.mul_f64(whole.0 as f64 / part.0 as f64)
}

/// The number of events and the checksum. No node's schedule depends on another, so it needs no queue.
fn hold_events(nodes: usize, end: f64) -> (u64, u64) {
    let (mut events, mut sum) = (0, 0);
    for index in 0..nodes as u64 {
        let mut random = index;
        let mut due = hold::draw(&mut random);
        while due < end {
            (events, sum) = (events + 1, sum + index);
            due += hold::draw(&mut random);
        }
    }
    (events, sum)
}

pub fn grid(size: grid::Size, steps: u32, sum: f64, time: Duration) -> Duration {
    grid::check(grid::Size { steps, sum: None, ..size }, sum);
    time * size.steps / steps
}
