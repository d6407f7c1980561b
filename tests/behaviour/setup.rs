//! What a model can ask for as it starts.

use devs_runtime::Cause;
use devs_runtime::prelude::*;

/// Its time advance is always 0.
#[atomic]
struct Starter(fn(&Setup<'_>));

impl Atomic for Starter {
    fn start(&mut self, setup: &Setup<'_>) {
        self.0(setup);
    }
    fn time_advance(&self) -> f64 {
        0.0
    }
}

coupled! { struct Row { starters: Vec<Starter> } }

fn start(calls: &[fn(&Setup<'_>)]) -> Result<Simulation<Row>, SimError> {
    let starters = calls.iter().copied().map(Starter).collect();
    Simulation::builder(Row { starters }).start_time(5.0).round_limit(100).build()
}

#[test]
fn waking_sets_the_first_event_of_that_model_alone() {
    assert_eq!(start(&[|setup| setup.wake_at(7.0)]).unwrap().next_event_time(), Some(7.0));
    assert_eq!(start(&[|setup| setup.wake_at(7.0), |_| {}]).unwrap().next_event_time(), Some(5.0));
    assert_eq!(start(&[|setup| setup.wake_at(f64::INFINITY)]).unwrap().next_event_time(), None);
}

#[test]
fn waking_in_the_past_or_at_nan_is_an_error() {
    for call in
        [|setup: &Setup<'_>| setup.wake_at(4.0), |setup: &Setup<'_>| setup.wake_at(f64::NAN)]
    {
        assert_eq!(start(&[|_| {}, call]).err().unwrap().path(), "starters[1]");
    }
}

#[test]
fn the_first_refusal_is_the_error() {
    let refuse = |setup: &Setup<'_>| ["no fuel", "no oil"].iter().for_each(|why| setup.fail(why));
    let error = start(&[|_| {}, refuse, refuse]).err().unwrap();
    assert_eq!((error.path(), error.cause()), ("starters[1]", &Cause::Failed("no fuel".into())));
}

#[test]
fn a_stall_of_one_model_points_to_its_internal_transition() {
    let stall = |calls| start(calls).unwrap().run_until(9.0).unwrap_err().to_string();
    assert!(stall(&[|_| {}]).contains("its `internal`"));
    assert!(stall(&[|_| {}, |_| {}]).contains("Break the loop"));
}

#[component]
#[derive(Clone)]
struct Member(fn(&Setup<'_>));

impl Component for Member {
    fn start(&mut self, setup: &Setup<'_>) {
        self.0(setup);
    }
}

multicomponent! { struct Team { members: Vec<Member> } }

#[test]
fn a_component_can_refuse_but_cannot_wake() {
    for call in [|setup: &Setup<'_>| setup.fail("no"), |setup: &Setup<'_>| setup.wake_at(1.0)] {
        let team = Team { members: vec![Member(|_| {}), Member(call)] };
        assert_eq!(Simulation::new(team).err().unwrap().path(), "members[1]");
    }
}
