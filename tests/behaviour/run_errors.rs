//! Errors during a run (rule 8).

use std::panic::{AssertUnwindSafe, catch_unwind};

use devs_runtime::Cause;
use devs_runtime::prelude::*;

use crate::models::*;

/// The middle one of three models does this at time 2.
fn misbehaving(on_internal: fn(&mut Puppet, &mut Context)) -> Simulation<Group<Puppet>> {
    let items = vec![puppet(2.0), Puppet { on_internal, ..puppet(2.0) }, puppet(2.0)];
    Simulation::new(Group { items }).unwrap()
}

fn cause_of(on_internal: fn(&mut Puppet, &mut Context)) -> Cause {
    let error = misbehaving(on_internal).run_until(10.0).unwrap_err();
    assert_eq!((error.path(), error.time().to_f64()), ("items[1]", 2.0));
    error.cause().clone()
}

#[test]
fn a_time_advance_that_turns_negative_or_nan() {
    let negative = cause_of(|model, _| model.advance = -1.0);
    assert_eq!(negative, Cause::InvalidTimeAdvance((-1.0).into()));
    let nan = cause_of(|model, _| model.advance = f64::NAN);
    assert!(matches!(nan, Cause::InvalidTimeAdvance(time) if time.to_f64().is_nan()));
}

#[test]
fn waking_in_the_past_or_at_nan() {
    assert_eq!(cause_of(|_, cx| cx.wake_at(1.0)), Cause::InvalidWakeTime(1.0.into()));
    assert!(matches!(cause_of(|_, cx| cx.wake_at(f64::NAN)), Cause::InvalidWakeTime(_)));
}

#[test]
fn after_a_failure_the_state_is_readable_and_running_fails() {
    let mut sim = misbehaving(|_, cx| cx.fail("out of fuel"));
    let error = sim.run_until(10.0).unwrap_err();
    assert_eq!(error.to_string(), "`items[1]`, at time 2: out of fuel");
    assert_eq!(sim.error(), Some(&error));
    assert_eq!(sim.step(), Err(error.clone()));
    assert_eq!(sim.inject(20.0, |_| {}), Err(error.clone()));
    assert_eq!(sim.run_until(20.0), Err(error));
    assert!(sim.model().items.iter().all(|item| item.calls.len() == 1), "the round is whole");
}

#[test]
fn a_message_to_a_model_without_external() {
    #[atomic(inputs(inp: u32))]
    struct Deaf;
    impl Atomic for Deaf {}
    coupled! {
        struct Top { from: Shot, deaf: Deaf }
        couplings { from.out -> deaf.inp; }
    }
    let mut sim = Simulation::new(Top { from: shot(3.0, [7]), deaf: Deaf }).unwrap();
    let error = sim.run_until(NEVER).unwrap_err();
    assert_eq!((error.path(), error.cause()), ("deaf", &Cause::NoExternal));
    assert_eq!(error.time(), 3.0);
}

#[test]
fn a_refused_time_leaves_the_simulation_usable() {
    let mut sim = Simulation::new(Log::default()).unwrap();
    sim.run_until(5.0).unwrap();
    let error = sim.inject(4.0, |input| input.inp.push(1)).unwrap_err();
    assert_eq!((error.cause(), error.time().to_f64()), (&Cause::InputInThePast(4.0.into()), 5.0));
    for time in [f64::NAN, NEVER, f64::NEG_INFINITY] {
        let error = sim.inject(time, |input| input.inp.push(2)).unwrap_err();
        assert!(matches!(error.cause(), Cause::InvalidTime(_)), "{error}");
    }
    assert!(matches!(sim.run_until(f64::NAN).unwrap_err().cause(), Cause::InvalidTime(_)));
    sim.inject(5.0, |input| input.inp.push(3)).unwrap();
    sim.run_until(NEVER).unwrap();
    assert_eq!(sim.model().values(), [3]);
}

#[test]
fn a_round_that_panicked_is_not_resumed() {
    let mut sim = misbehaving(|_, _| panic!("a fault in the model"));
    assert!(catch_unwind(AssertUnwindSafe(|| sim.step())).is_err());
    assert_eq!(sim.step().unwrap_err().cause(), &Cause::Panicked);
}
