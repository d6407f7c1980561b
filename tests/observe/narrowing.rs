//! Patterns, time windows, pairs of observers and probes.

use devs_runtime::observe::{Observer, Pattern, Probe};
use devs_runtime::prelude::*;

use crate::models::*;
use crate::scenes::*;
use crate::trace::{Trace, start};

#[test]
fn patterns() {
    let cases: [(&str, &[&str], &[&str]); 9] = [
        ("", &["", "a", "a.b[1]"], &[]),
        ("line", &["line", "line.a", "line[3]"], &["", "lines", "lin", "a.line"]),
        ("line.stages[1]", &["line.stages[1]", "line.stages[1].a"], &["line.stages[10]", "line"]),
        (
            "line.stages[*]",
            &["line.stages[0]", "line.stages[12].a"],
            &["line.stages", "line.other[0]"],
        ),
        ("*.radio", &["a.radio", "cars[1].radio.x"], &["radio", "a.b.radio", "a.radios"]),
        ("**.radio", &["a.radio", "a.b[2].radio"], &["radio", "a.b.radios"]),
        ("s*r", &["sr", "server", "server.a"], &["s.r", "servers"]),
        ("cells[[1,*]]", &["cells[[1, 0]]"], &["cells[[0, 1]]", "cells[[11, 0]]"]),
        ("雪*", &["雪", "雪だ.a"], &["a雪"]),
    ];
    for (pattern, matched, others) in cases {
        for path in matched.iter().chain(others) {
            assert_eq!(
                Pattern::from(pattern).matches(path),
                matched.contains(path),
                "{pattern} on {path}"
            );
        }
    }
}

#[test]
fn a_pattern_does_not_backtrack() {
    assert!(!Pattern::from("*a".repeat(100) + "b").matches(&"a".repeat(1000)));
}

#[test]
fn patterns_add_up_and_keep_the_rounds() {
    let mut trace = Trace::default().only("log").only("start");
    start(chain(1.0, 2)).observe(&mut trace).run_until(9.0).unwrap();
    trace.into_inner().assert_is(&[
        (1.0, "start>out 7 (start); start Internal 1 inf"),
        (1.0, ""),
        (1.0, "log<inp 7 (links[1]); log External 1 inf"),
    ]);
}

#[test]
fn a_window_includes_both_ends_and_changes_no_result() {
    let (mut sim, mut trace) = (start(tally()), Trace::default().between(2.0, 3.0).only("sum"));
    sim.observe(&mut trace).run_until(5.0).unwrap();
    trace.get_ref().assert_is(&[
        (2.0, "sum<from[2] 8 (counter); sum External 1 inf"),
        (3.0, "sum<from[2] 9 (counter); sum External 1 inf"),
    ]);
    assert_eq!((sim.model().sum.0, sim.counts().rounds), (7 + 8 + 9 + 10 + 11, 5));
}

#[test]
fn a_step_outside_the_window_is_one_round() {
    let (mut sim, mut trace) = (start(chain(1.0, 2)), Trace::default().between(5.0, 6.0));
    sim.observe(&mut trace).step().unwrap();
    assert_eq!((sim.counts().rounds, trace.get_ref().0.len()), (1, 0));
}

#[test]
fn a_window_of_ticks_is_exact() {
    let late = Ticks::new(1 << 60);
    let model = Script([(late, 0), (Ticks::new(1), 1), (Ticks::new(1), 2)].into());
    let middle = late + Ticks::new(1);
    let mut probe = Probe::<i32, Ticks>::output("self.out").between(middle, middle);
    start(model).observe(&mut probe).run_until(Ticks::INFINITY).unwrap();
    assert_eq!(probe.get_ref().values(), [(middle, 1)]);
}

#[test]
fn each_of_a_pair_keeps_its_own_window() {
    let early = Probe::<u32>::output("counter.out").between(0.0, 2.0);
    let mut both = (early, Probe::<u32>::input("sum.from").between(2.0, 3.0));
    start(tally()).observe(&mut both).run_until(5.0).unwrap();
    assert_eq!(both.0.get_ref().values(), [(1.0, 7), (2.0, 8)]);
    assert_eq!(both.1.get_ref().values(), [(2.0, 8), (3.0, 9)]);
}

#[test]
fn a_probe_watches_a_port_that_is_flattened_away() {
    let mut sim = start(Bank { items: vec![Bank { items: relays(2) }] });
    let mut probes = (Probe::<u32>::input("items[0].inp"), Probe::<u32>::output("items[0].out"));
    let mut observed = sim.observe(&mut probes);
    observed.inject(1.0, |input| input.inp.push(4)).unwrap();
    observed.run_until(1.0).unwrap();
    assert_eq!(probes.0.values(), [(1.0, 4)]);
    assert_eq!(probes.1.values(), [(1.0, 4), (1.0, 4)]);
}

#[test]
fn a_probe_watches_a_component() {
    let mut probe = Probe::<u32>::output("cells[[1,0]].fell");
    start(pile([2, 1])).observe(&mut probe).run_until(9.0).unwrap();
    assert_eq!(probe.values(), [(2.0, 2)]);
}
