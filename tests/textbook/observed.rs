//! Observed rounds among plain ones. An observer is told just what the textbook's leaves have seen.

use std::collections::BTreeMap;
use std::sync::Arc;

use devs_runtime::Transition;
use devs_runtime::observe::{Event, EventKind};
use devs_runtime::prelude::*;

use crate::actor::Seen;
use crate::dice::{Climate, Dice};
use crate::lockstep::{Pair, compare_with};
use crate::models::{Mixed, Subject, TickSmall, Town};
use crate::runs::{floats, ticks};
use crate::support::tree::{Bags, Node};

/// What one actor or component has seen in one round.
#[derive(Debug, Default, PartialEq)]
struct Experience {
    input: Bags,
    proposals: Vec<u32>,
    /// An actor's transition or a component's reaction, with its elapsed time.
    changes: Vec<(Option<Transition>, f64)>,
}

fn recall<T: Time>(diary: &[Seen<T>]) -> Experience {
    let (kind, at, input, proposals) = match diary {
        [] => return Experience::default(),
        [Seen::Internal(at)] => (Some(Transition::Internal), at, None, &[][..]),
        [Seen::External(at, bags)] => (Some(Transition::External), at, Some(bags), &[][..]),
        [Seen::Confluent(at, bags)] | [Seen::Internal(at), Seen::External(_, bags)] => {
            (Some(Transition::Confluent), at, Some(bags), &[][..])
        }
        [Seen::Reaction(at, proposals)] => (None, at, None, &proposals[..]),
        _ => panic!("more than one round: {diary:?}"),
    };
    Experience {
        input: input.cloned().unwrap_or_default(),
        proposals: proposals.iter().map(|proposal| proposal.1).collect(),
        changes: vec![(kind, at.elapsed.to_f64())],
    }
}

fn diaries<T: Time, M: Subject<T>>(pair: &Pair<T, M>) -> Vec<(String, Vec<Seen<T>>)> {
    let Node::Coupled(tree) = pair.first.describe() else { panic!("the root is a leaf") };
    let mut diaries = Vec::new();
    for ((path, _), leaf) in tree.leaves().into_iter().zip(pair.book.leaves()) {
        for (name, _, diary) in leaf.parts() {
            let path = format!("{}.{name}", path.join("."));
            diaries.push((path.trim_end_matches('.').into(), diary.to_vec()));
        }
    }
    diaries
}

fn observe_a_round<T: Time, M: Subject<T> + 'static>(
    pair: &mut Pair<T, M>,
    _: &mut Dice,
    _: &Arc<Climate<T>>,
    _: usize,
) {
    let (before, counts) = (diaries(pair), pair.sim.counts());
    let (mut told, mut output, mut transitions) =
        (BTreeMap::<_, Experience>::new(), Bags::default(), 0);
    let mut observer = |event: &Event<'_>| {
        let seen = told.entry(event.path().to_owned()).or_default();
        match event.kind() {
            EventKind::Message { port, is_input, .. } if is_input || event.path().is_empty() => {
                let bags = if is_input { &mut seen.input } else { &mut output };
                bags[usize::from(port.name().ends_with('1'))].push(*event.value().get().unwrap());
            }
            EventKind::Transition { kind, elapsed, next, .. } => {
                transitions += 1;
                seen.changes.extend(next.map(|_| (Some(kind), elapsed.to_f64())));
            }
            EventKind::Proposal { .. } => {
                seen.proposals.push(format!("{:?}", event.value()).parse().unwrap())
            }
            EventKind::Reaction { elapsed, .. } => seen.changes.push((None, elapsed.to_f64())),
            _ => {}
        }
    };
    let time = pair.sim.observe(&mut observer).step().expect(&pair.label);
    assert_eq!(time.map(|time| (time, output)), pair.book.step(), "{}", pair.label);
    assert_eq!(
        transitions,
        pair.sim.counts().transitions() - counts.transitions(),
        "{}",
        pair.label
    );
    for ((path, old), (_, new)) in before.into_iter().zip(diaries(pair)) {
        let told = told.remove(&path).unwrap_or_default();
        assert_eq!(told, recall(&new[old.len()..]), "{path}: {}", pair.label);
    }
    assert!(told.values().all(|rest| rest.changes.is_empty()), "{told:?}: {}", pair.label);
}

#[test]
fn a_few_static_leaves() {
    compare_with::<_, TickSmall>(&ticks(), &[0], 0..20, observe_a_round);
}

#[test]
fn nested_vectors() {
    compare_with::<_, Mixed>(&floats(), &[0, 1, 4, 20], 0..4, observe_a_round);
}

#[test]
fn a_multicomponent_between_atomics() {
    compare_with::<_, Town>(&floats(), &[1, 6, 17, 70], 0..4, observe_a_round);
}
