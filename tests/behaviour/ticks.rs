//! Exact time (rule 7).

use std::time::Duration;

use devs_runtime::Cause;
use devs_runtime::prelude::*;

#[atomic(outputs(tick: ()), time = T)]
struct Clock<T: Time>(T);

impl<T: Time> Atomic for Clock<T> {
    fn time_advance(&self) -> T {
        self.0
    }
    fn output(&self, _: &Context<T>, out: &mut Self::Output) {
        out.tick.push(());
    }
}

coupled! {
    struct Clocks { fast: Clock<Ticks>, slow: Clock<Ticks> }
    time = Ticks;
    outputs { fast: (), slow: () }
    couplings { fast.tick -> self.fast; slow.tick -> self.slow; }
}

#[test]
fn periods_of_100_and_300_milliseconds_always_coincide() {
    let [fast, slow] = [100, 300].map(|millis| Clock(Duration::from_millis(millis).into()));
    let mut sim = Simulation::new(Clocks { fast, slow }).unwrap();
    let mut together = 0;
    sim.run_until_with(Ticks::from_secs(3000), |_, out| {
        together += out.fast.len() * out.slow.len();
    })
    .unwrap();
    assert_eq!((together, sim.counts().rounds), (10_000, 30_000));
}

#[test]
fn one_model_serves_both_time_types() {
    assert_eq!(Simulation::new(Clock(0.5)).unwrap().step(), Ok(Some(0.5)));
    let mut sim =
        Simulation::builder(Clock(Ticks::new(3))).start_time(Ticks::new(-4)).build().unwrap();
    assert_eq!([sim.step(), sim.step()], [Ok(Some(Ticks::new(-1))), Ok(Some(Ticks::new(2)))]);
}

#[test]
fn overflow_of_the_clock_is_an_error() {
    let large = Ticks::new(i64::MAX / 2 + 1);
    let mut sim =
        Simulation::new(Clocks { fast: Clock(Ticks::INFINITY), slow: Clock(large) }).unwrap();
    let error = sim.run_until(Ticks::INFINITY).unwrap_err();
    assert_eq!((error.path(), error.cause()), ("slow", &Cause::TickOverflow));
    assert_eq!(error.time(), large);
}

#[test]
fn a_negative_or_overflowed_advance_is_refused() {
    let cause = |advance| Simulation::new(Clock(advance)).unwrap_err().cause().clone();
    assert_eq!(cause(Ticks::new(-1)), Cause::InvalidTimeAdvance(Ticks::new(-1).into()));
    assert_eq!(cause(Duration::MAX.into()), Cause::TickOverflow);
}

#[test]
fn arithmetic_neither_wraps_nor_panics() {
    let largest = Ticks::new(i64::MAX - 1);
    assert_eq!(largest + Ticks::new(1), Ticks::OVERFLOW);
    assert_eq!(largest * 2 - largest, Ticks::OVERFLOW);
    assert_eq!(Ticks::INFINITY - largest, Ticks::INFINITY);
}

#[test]
fn conversions_take_a_tick_to_be_a_nanosecond() {
    assert_eq!(Ticks::from_micros(2).to_duration(), Some(Duration::from_nanos(2000)));
    assert_eq!([Ticks::new(-1), Ticks::INFINITY].map(Ticks::to_duration), [None, None]);
    assert_eq!([1.6e-9, -1.6e-9].map(Ticks::from_f64), [Ticks::new(2), Ticks::new(-2)]);
    assert_eq!(Ticks::from_millis(1500).to_f64(), 1.5);
}
