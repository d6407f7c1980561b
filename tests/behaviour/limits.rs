//! The limit on rounds at one instant, and the limits of size.

use devs_runtime::prelude::*;
use devs_runtime::{Cause, limits};

use crate::models::*;

#[test]
fn two_models_that_answer_each_other_at_once_are_named() {
    coupled! {
        struct Rally { serve: Shot, idle: Log, ping: Relay, pong: Relay }
        couplings { serve.out, pong.out -> ping.inp; ping.out -> pong.inp; }
    }
    let (ping, pong) = Default::default();
    let rally = Rally { serve: shot(3.0, [0]), idle: Log::default(), ping, pong };
    let error = Simulation::new(rally).unwrap().run_until(10.0).unwrap_err();
    let Cause::RoundLimit { limit, active, .. } = error.cause() else { panic!("{error}") };
    assert_eq!((*limit, error.time().to_f64()), (1_000_004, 3.0));
    let named = |path: &str| active.iter().any(|name| name == path);
    assert!(named("ping") && named("pong") && !named("idle"), "{error}");
}

#[test]
fn a_cascade_through_a_million_leaves_passes_on_a_small_stack() {
    let thread = std::thread::Builder::new().stack_size(2 << 20);
    let log = thread.spawn(|| finish(chain(1.0, 1_000_001)).log).unwrap().join().unwrap();
    assert_eq!(log.0, [(1.0, vec![7])]);
}

#[test]
fn the_round_limit_is_exact_for_runs_and_for_steps() {
    // A shot and four relays take five rounds.
    let build = |limit| Simulation::builder(chain(1.0, 4)).round_limit(limit).build().unwrap();
    assert!(build(5).run_until(NEVER).is_ok());
    assert!(build(4).run_until(NEVER).is_err());
    let mut sim = build(4);
    assert_eq!([(); 5].map(|()| sim.step().is_ok()), [true, true, true, true, false]);
}

#[test]
fn the_round_limit_starts_anew_at_each_instant() {
    let mut sim = Simulation::builder(spy(1.0)).round_limit(1).build().unwrap();
    sim.run_until(50.0).unwrap();
    assert_eq!(sim.counts().rounds, 50);
}

#[test]
fn a_fan_in_past_the_limit_is_refused() {
    #[atomic(outputs(#[capacity(1 << 16)] out: ()))]
    #[derive(Clone)]
    struct Wide;
    impl Atomic for Wide {}
    coupled! {
        struct Top { many: Vec<Wide> }
        outputs { out: () }
        couplings { many[..].out -> self.out; }
    }
    let build = |count| Simulation::new(Top { many: vec![Wide; count] });
    assert!(build(limits::FAN_IN >> 16).is_ok());
    let error = build((limits::FAN_IN >> 16) + 1).unwrap_err();
    assert!(matches!(error.cause(), Cause::TooLarge { limit: limits::FAN_IN, .. }), "{error}");
}
