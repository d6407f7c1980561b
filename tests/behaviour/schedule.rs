//! `keep_schedule`, `wake_at` and `elapsed` (rule 5).

use devs_runtime::prelude::*;

use crate::models::Call::{External, Internal};
use crate::models::*;

fn keeper(advance: f64) -> Puppet {
    Puppet { on_external: |_, cx| cx.keep_schedule(), ..puppet(advance) }
}

/// The next event after an input at `time`.
fn next_after_input(model: Puppet, time: f64) -> Option<f64> {
    let mut sim = Simulation::new(model).unwrap();
    sim.inject(time, |input| input.inp.push(0)).unwrap();
    sim.run_until(time).unwrap();
    sim.next_event_time()
}

#[test]
fn a_transition_starts_the_time_advance_anew() {
    assert_eq!(next_after_input(puppet(10.0), 3.0), Some(13.0));
}

#[test]
fn a_kept_event_fires_at_its_exact_time_after_a_thousand_interruptions() {
    let mut sim = Simulation::new(keeper(10.0)).unwrap();
    for count in 1..=1000 {
        sim.inject(f64::from(count) * 0.009_7, |input| input.inp.push(0)).unwrap();
    }
    sim.run_until(10.0).unwrap();
    assert_eq!(sim.model().calls[1000..], [Internal(10.0, 10.0 - 1000.0 * 0.009_7)]);
}

#[test]
fn elapsed_time_counts_from_a_transition_that_kept_the_schedule() {
    let mut sim = Simulation::new(keeper(10.0)).unwrap();
    sim.inject(3.0, |input| input.inp.push(1)).unwrap();
    sim.inject(4.0, |input| input.inp.push(2)).unwrap();
    sim.run_until(10.0).unwrap();
    let expected = [External(3.0, 3.0, vec![1]), External(4.0, 1.0, vec![2]), Internal(10.0, 6.0)];
    assert_eq!(sim.model().calls, expected);
}

#[test]
fn wake_at_names_the_exact_time() {
    let waker = Puppet { on_external: |_, cx| cx.wake_at(0.9), ..puppet(5.0) };
    assert_eq!(next_after_input(waker, 0.2), Some(0.9));
    let sleeper = Puppet { on_external: |_, cx| cx.wake_at(NEVER), ..puppet(5.0) };
    assert_eq!(next_after_input(sleeper, 0.2), None);
}

#[test]
fn the_default_confluent_keeps_what_the_internal_transition_set() {
    let on_external = |model: &mut Puppet, cx: &mut Context| {
        model.advance = 100.0;
        cx.keep_schedule();
    };
    let model = Puppet { on_internal: |model, _| model.advance = 2.0, on_external, ..puppet(5.0) };
    assert_eq!(next_after_input(model, 5.0), Some(7.0));
    let model = Puppet { on_internal: |_, cx| cx.wake_at(8.0), ..keeper(5.0) };
    assert_eq!(next_after_input(model, 5.0), Some(8.0));
}

#[test]
fn keeping_has_no_effect_where_nothing_is_pending() {
    let on_external = |model: &mut Puppet, cx: &mut Context| {
        assert_eq!(cx.pending(), None);
        model.advance = 2.0;
        cx.keep_schedule();
    };
    assert_eq!(next_after_input(Puppet { on_external, ..puppet(NEVER) }, 3.0), Some(5.0));
    let fired = Puppet { on_internal: |_, cx| cx.keep_schedule(), ..puppet(2.0) };
    let mut sim = Simulation::new(fired).unwrap();
    sim.step().unwrap();
    assert_eq!(sim.next_event_time(), Some(4.0));
}
