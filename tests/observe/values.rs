//! Values with and without `Debug`, generic models, and times in ticks.

use devs_runtime::observe::{Event, EventKind, Probe};
use devs_runtime::prelude::*;

use crate::scenes::*;
use crate::trace::{Trace, start, trace};

#[derive(Clone, PartialEq)]
pub struct Secret(pub u8);

/// Neither its state nor its message has `Debug`.
#[atomic(outputs(out: Secret))]
pub struct Mute(pub u8);

impl Atomic for Mute {
    fn time_advance(&self) -> f64 {
        1.0
    }
    fn output(&self, _: &Context, out: &mut Self::Output) {
        out.out.push(Secret(self.0));
    }
}

#[test]
fn types_without_debug_are_traced_without_text() {
    let mut seen = Vec::new();
    let mut observer = |event: &Event<'_>| {
        let value = event.value();
        assert!(value.debug().is_none());
        seen.push((
            format!("{value:?}"),
            value.get::<Secret>().map(|s| s.0),
            value.get::<Mute>().map(|m| m.0),
        ));
    };
    start(Mute(3)).observe(&mut observer).run_until(1.0).unwrap();
    assert_eq!(
        seen,
        [("_".into(), None, None), ("_".into(), Some(3), None), ("_".into(), None, Some(3))]
    );
}

#[test]
fn a_probe_needs_no_debug() {
    let mut probe = Probe::<Secret>::output("self.out");
    start(Mute(3)).observe(&mut probe).run_until(2.0).unwrap();
    assert!(probe.values() == [(1.0, Secret(3)), (2.0, Secret(3))]);
}

#[test]
fn a_transition_shows_the_state_after_the_round() {
    let mut states = Vec::new();
    let mut observer = |event: &Event<'_>| {
        if let EventKind::Transition { .. } = event.kind() {
            states.push(format!("{:?}", event.value()));
        }
    };
    start(tally()).observe(&mut observer).run_until(2.0).unwrap();
    assert_eq!(states, ["Counter(8)", "Sum(7)", "Counter(9)", "Sum(15)"]);
}

#[test]
fn a_generic_port_shows_the_types_that_are_named() {
    let (mut hidden, mut shown) = (Trace::default(), Trace::default());
    start(script(1.0, [(1, 'a')])).observe(&mut hidden).run_until(1.0).unwrap();
    start(script(1.0, [(1, 'a')]))
        .observe(&mut shown)
        .show::<(i32, char)>()
        .run_until(1.0)
        .unwrap();
    hidden.assert_is(&[(1.0, ">out _ (); Internal 1 inf")]);
    shown.assert_is(&[(1.0, ">out (1, 'a') (); Internal 1 inf")]);
}

#[test]
fn ticks_are_exact() {
    let late = Ticks::new((1 << 53) + 1);
    trace(start(script(late, [1, 2])), late, |script| script.0.len())
        .assert_is(&[(late.to_f64(), ">out 1 (); Internal 9007199254740993 18014398509481986")]);
    let mut probe = Probe::<i32, Ticks>::output("self.out");
    start(script(late, [1, 2])).observe(&mut probe).run_until(Ticks::INFINITY).unwrap();
    assert_eq!(probe.values(), [(late, 1), (late * 2, 2)]);
}
