//! Plain loops that do one workload each and nothing else. The targets are ratios to these.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::hint::black_box;
use std::time::Duration;

use super::hold::{self, Size, draw};
use super::{Case, case, pipeline, timed};

pub const CASES: &[Case] = &[
    case("pipeline/plain", pipeline),
    case("hold-1k/plain", || hold(hold::THOUSAND)),
    case("hold-100k/plain", || hold(hold::HUNDRED_THOUSAND)),
    case("hold-1m/plain", || hold(hold::MILLION)),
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
