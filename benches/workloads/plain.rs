//! Plain loops that do one workload each and nothing else. The targets are ratios to these.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::hint::black_box;
use std::time::{Duration, Instant};

use super::hold::{self, Size, draw};
use super::{Case, case, grid, pipeline, timed};

pub const CASES: &[Case] = &[
    case("pipeline/plain", pipeline),
    case("hold-1k/plain", || hold(hold::THOUSAND)),
    case("hold-100k/plain", || hold(hold::HUNDRED_THOUSAND)),
    case("hold-1m/plain", || hold(hold::MILLION)),
    case("grid-50/plain", || grid(grid::SMALL)),
    case("grid-500/plain", || grid(grid::LARGE)),
    case("grid-1581/plain", || grid(grid::HUGE)),
];

#[inline(never)]
fn pipeline() -> Duration {
    let (period, service, end) = black_box((1.0, 2.5, pipeline::END));
    timed(|| {
        let (mut arrival, mut departure, mut id, mut job, mut sum) =
            (0.0, f64::INFINITY, 0u64, 0, 0u64);
        loop {
            let now = if departure < arrival { departure } else { arrival };
            if now >= end {
                break;
            }
            if departure == now {
                sum += job;
                departure = f64::INFINITY;
            }
            if arrival == now {
                if departure == f64::INFINITY {
                    job = id;
                    departure = now + service;
                }
                id += 1;
                arrival = now + period;
            }
        }
        assert_eq!(sum, pipeline::SUM);
    })
}

#[inline(never)]
fn hold(Size { nodes: n, end, sum, .. }: Size) -> Duration {
    let mut nodes: Vec<(u64, u64)> = (0..n as u64).map(|i| (i, 0)).collect();
    let mut heap: BinaryHeap<_> =
        (0..n).map(|i| Reverse((draw(&mut nodes[i].0).to_bits(), i))).collect();
    let time = timed(|| {
        while let Some(mut top) = heap.peek_mut().filter(|top| f64::from_bits(top.0.0) <= end) {
            let Reverse((now, i)) = *top;
            nodes[if i + 1 == n { 0 } else { i + 1 }].1 += i as u64;
            *top = Reverse(((f64::from_bits(now) + draw(&mut nodes[i].0)).to_bits(), i));
        }
    });
    assert_eq!(nodes.iter().map(|node| node.1).sum::<u64>(), sum);
    time
}

pub fn grid(size: grid::Size) -> Duration {
    let (time, sum) = grid_sum(size);
    grid::check(size, sum);
    time
}

#[inline(never)]
pub fn grid_sum(grid::Size { side: n, steps, .. }: grid::Size) -> (Duration, f64) {
    let width = n + 2;
    let mut old = vec![27.0; width * width];
    old[(n / 2 + 1) * width + n / 2 + 1] = 500.0;
    let mut new = old.clone();
    let mut ignited = vec![f64::INFINITY; width * width];
    ignited[(n / 2 + 1) * width + n / 2 + 1] = 0.0;
    let start = Instant::now();
    for step in 1..=steps {
        let now = 0.01 * f64::from(step);
        for y in 1..=n {
            let [up, row, down] = [y - 1, y, y + 1].map(|y| &old[y * width..][..width]);
            let new = &mut new[y * width..][..width];
            let ignited = &mut ignited[y * width..][..width];
            for x in 1..width - 1 {
                let around = up[x - 1]
                    + up[x]
                    + up[x + 1]
                    + row[x - 1]
                    + row[x + 1]
                    + down[x - 1]
                    + down[x]
                    + down[x + 1];
                new[x] = 0.98689 * row[x] + 0.0031 * around + 0.213;
                if row[x] >= 300.0 {
                    ignited[x] = ignited[x].min(now);
                    new[x] += 2.74 * (-0.19 * (now - ignited[x])).exp();
                }
            }
        }
        std::mem::swap(&mut old, &mut new);
    }
    (start.elapsed(), (1..=n).flat_map(|y| &old[y * width + 1..][..n]).sum())
}
