//! Rounds, confluence and running (rules 1, 2 and 6).

use devs_runtime::prelude::*;

use crate::models::Call::{Confluent, External, Internal};
use crate::models::*;

coupled! {
    struct Forward { a: Spy, b: Spy }
    couplings { a.out -> b.inp; }
}

#[test]
fn input_at_the_due_time_gives_output_and_then_one_confluent_call() {
    let mut sim = Simulation::new(spy(5.0)).unwrap();
    sim.inject(5.0, |input| input.inp.push(7)).unwrap();
    sim.step().unwrap();
    assert_eq!(sim.output().out, [0], "the output is that of the state before");
    assert_eq!(sim.model().calls, [Confluent(5.0, 5.0, vec![7])]);
    assert_eq!(sim.next_event_time(), Some(10.0));
}

#[test]
fn the_default_confluent_is_internal_then_external_with_no_elapsed_time() {
    let mut sim = Simulation::new(puppet(5.0)).unwrap();
    sim.inject(5.0, |input| input.inp.push(7)).unwrap();
    sim.step().unwrap();
    assert_eq!(sim.model().calls, [Internal(5.0, 5.0), External(5.0, 0.0, vec![7])]);
}

#[test]
fn declaration_order_does_not_change_a_simultaneous_exchange() {
    coupled! {
        struct Backward { b: Spy, a: Spy }
        couplings { a.out -> b.inp; }
    }
    let mut forward = Simulation::new(Forward { a: spy(2.0), b: spy(2.0) }).unwrap();
    let mut backward = Simulation::new(Backward { a: spy(2.0), b: spy(2.0) }).unwrap();
    forward.run_until(4.0).unwrap();
    backward.run_until(4.0).unwrap();
    let expected = [Confluent(2.0, 2.0, vec![0]), Confluent(4.0, 2.0, vec![1])];
    assert_eq!(forward.model().b.calls, expected);
    assert_eq!(backward.model().b.calls, expected);
}

#[test]
fn an_empty_output_influences_nobody() {
    coupled! {
        struct Top { silent: Shot, spy: Spy }
        couplings { silent.out -> spy.inp; }
    }
    assert_eq!(finish(Top { silent: shot(1.0, []), spy: spy(NEVER) }).spy.calls, []);
}

#[test]
fn a_zero_time_chain_at_the_end_time_runs_whole() {
    let mut sim = Simulation::new(chain(10.0, 5)).unwrap();
    sim.run_until(10.0).unwrap();
    assert_eq!(sim.model().log.0, [(10.0, vec![7])]);
    assert_eq!(sim.counts().rounds, 6);
}

#[test]
fn a_run_leaves_the_clock_at_its_end_or_at_the_last_event() {
    let mut sim = Simulation::new(Group { items: vec![shot(9.0, []), shot(11.0, [])] }).unwrap();
    sim.run_until(10.0).unwrap();
    assert_eq!((sim.now(), sim.counts().internal, sim.next_event_time()), (10.0, 1, Some(11.0)));
    sim.run_until(NEVER).unwrap();
    assert_eq!((sim.now(), sim.counts().internal, sim.next_event_time()), (11.0, 2, None));
}

#[test]
fn a_run_to_a_past_end_does_nothing() {
    let mut sim = Simulation::new(spy(4.0)).unwrap();
    sim.run_until(5.0).unwrap();
    assert_eq!(sim.run_until(2.0), Ok(Outcome::Finished));
    assert_eq!((sim.now(), sim.counts().rounds), (5.0, 1));
}

#[test]
fn any_split_into_steps_and_runs_gives_one_trace() {
    let drivers: [fn(&mut Simulation<Forward>); 3] = [
        |sim| assert_eq!(sim.run_until(10.0), Ok(Outcome::Finished)),
        |sim| assert!(sim.run_until(5.0).is_ok() && sim.run_until(10.0).is_ok()),
        |sim| (0..4).for_each(|_| assert!(sim.step().unwrap().is_some())),
    ];
    for drive in drivers {
        let mut sim = Simulation::new(Forward { a: spy(5.0), b: spy(3.0) }).unwrap();
        drive(&mut sim);
        let expected = [
            Internal(3.0, 3.0),
            External(5.0, 2.0, vec![0]),
            Internal(8.0, 3.0),
            External(10.0, 2.0, vec![1]),
        ];
        assert_eq!(sim.model().b.calls, expected);
    }
}

#[test]
fn a_passive_model_resumes_on_input() {
    let mut sim = Simulation::new(spy(NEVER)).unwrap();
    sim.run_until(NEVER).unwrap();
    assert_eq!((sim.step(), sim.counts().rounds), (Ok(None), 0), "nothing fires at infinity");
    sim.run_until(20.0).unwrap();
    sim.inject(50.0, |input| input.inp.push(7)).unwrap();
    sim.run_until(NEVER).unwrap();
    assert_eq!(sim.model().calls, [External(50.0, 50.0, vec![7])]);
}

#[test]
fn input_joins_the_first_round_not_yet_run() {
    let mut sim = Simulation::new(spy(5.0)).unwrap();
    sim.run_until(5.0).unwrap();
    sim.inject(5.0, |input| input.inp.push(7)).unwrap();
    sim.run_until(5.0).unwrap();
    assert_eq!(sim.model().calls, [Internal(5.0, 5.0), External(5.0, 0.0, vec![7])]);
}

#[test]
fn stop_ends_the_run_after_the_round_and_it_can_go_on() {
    let items = vec![Puppet { on_internal: |_, cx| cx.stop(), ..puppet(3.0) }, puppet(3.0)];
    let mut sim = Simulation::new(Group { items }).unwrap();
    assert_eq!(sim.run_until(10.0), Ok(Outcome::Stopped));
    assert_eq!((sim.now(), sim.counts().internal), (3.0, 2));
    assert_eq!(sim.run_until(5.0), Ok(Outcome::Finished));
    assert_eq!(sim.run_until(10.0), Ok(Outcome::Stopped));
    assert_eq!(sim.now(), 6.0);
}

#[test]
fn a_stop_in_a_step_can_be_asked_for_until_the_next_round() {
    let items = || vec![Puppet { on_internal: |_, cx| cx.stop(), ..puppet(3.0) }, puppet(2.0)];
    let mut sim = Simulation::new(Group { items: items() }).unwrap();
    for (time, stops) in [(2.0, false), (3.0, true), (4.0, false), (6.0, true)] {
        assert_eq!((sim.step(), sim.stop_requested()), (Ok(Some(time)), stops));
        sim.peek_output().unwrap();
        assert_eq!(sim.stop_requested(), stops);
    }
    sim.reset(Group { items: items() }).unwrap();
    assert!(!sim.stop_requested());
}
