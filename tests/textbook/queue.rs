//! The event queue, through the public API. It changes its method after 16 and after 128 leaves.

use devs_runtime::prelude::*;

use crate::dice::{Climate, Dice};
use crate::lockstep::compare;
use crate::models::{Team, TickTeam};

const SIZES: [usize; 9] = [1, 2, 16, 17, 64, 65, 128, 129, 200];

fn in_floats(climate: Climate<f64>) {
    compare::<_, Team>(&climate, &SIZES, 0..3);
}

fn in_ticks(climate: Climate<Ticks>) {
    compare::<_, TickTeam>(&climate, &SIZES, 0..3);
}

fn sparse<T: Time>(starts: &[T], delays: &[T]) -> Climate<T> {
    Climate { life: 6, fan_out: 2, ..Climate::new(starts, delays) }
}

#[test]
fn ties_and_zero_delays() {
    in_floats(Climate::new(&[0.0, -2.0], &[0.0, 0.0, 1.0, 2.0]));
    in_ticks(Climate::new(&[0, -2].map(Ticks::new), &[0, 0, 1, 2].map(Ticks::new)));
}

#[test]
fn times_that_seldom_tie() {
    let mut dice = Dice(1);
    let delays: Vec<f64> = (0..200).map(|_| f64::from(dice.roll()) / 1e9).collect();
    in_floats(sparse(&[0.0, -3.0, 1e6], &delays));
}

#[test]
fn huge_and_tiny_floats() {
    let delays = [0.0, 5e-324, 1e-300, 1e-17, 1e-9, 1.0, 1e9, 1e17, 1e300];
    in_floats(sparse(&[0.0, -1e-300, -1.0, -1e300, 1e16], &delays));
    in_floats(sparse(&[-2e-323], &[0.0, 5e-324, 1e-323, 2e-323]));
}

#[test]
fn ticks_of_every_magnitude() {
    let delays: Vec<_> =
        (0..48).flat_map(|bit| [1 << bit, (1 << bit) - 1]).map(Ticks::new).collect();
    in_ticks(sparse(&[0, -1, -(1 << 62), (1 << 61) - 1].map(Ticks::new), &delays));
}

/// Inputs move far more events than ever fire, which fills the queue with stale entries.
#[test]
fn constant_rescheduling() {
    let delays: Vec<_> = (0..40).map(|n| Some(Ticks::new(100_000 + 977 * n))).collect();
    let leads = [0, 1, 2].map(Ticks::new);
    let base = Climate::new(&[0, -100_000].map(Ticks::new), &leads);
    let climate = Climate { first: delays.clone(), delays, life: 40, fan_out: 0, ..base };
    for size in [16, 17, 128, 129, 200] {
        compare::<_, TickTeam>(
            &Climate { inward: 2 * size, calls: 150, ..climate.clone() },
            &[size],
            0..2,
        );
    }
}

/// The queue has already looked at a distant event when input schedules nearer ones.
#[test]
fn activity_before_a_distant_event() {
    let near = Climate::new(&[0.0, -5.0], &[0.0, 0.25, 1.0, 1.5, 7.0]);
    let first = vec![Some(1e12), Some(2e12), None];
    in_floats(Climate { first, inward: 30, life: 8, calls: 80, ..near });
}

#[test]
fn runs_of_adjacent_leaves_due_together() {
    let base = Climate::new(&[Ticks::new(-2)], &[0, 1, 4].map(Ticks::new));
    for stragglers in [&[][..], &[1, 3]] {
        let delays = [2; 30].iter().chain(stragglers).map(|&delay| Some(Ticks::new(delay)));
        let delays: Vec<_> = delays.collect();
        let climate =
            Climate { first: delays.clone(), delays, life: 5, fan_out: 1, ..base.clone() };
        in_ticks(climate.clone());
        compare::<_, TickTeam>(&Climate { fan_out: 0, ..climate }, &[1000, 4097], 0..1);
    }
}
