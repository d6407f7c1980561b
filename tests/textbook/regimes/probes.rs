//! A probe collects just what a closure that is told of everything sees on that port.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

use devs_runtime::observe::{Event, EventKind, Probe};
use devs_runtime::prelude::*;

use super::crossing;
use super::lanes::{LanedAtomics, PASSED_ON, TO_SENDER};
use super::layout::{EXITS, SMALL, SOURCES};
use super::networks::{CHANGING, Mixed};
use super::plain::{Duos, EVERY, NEAR, Pods};
use crate::actor::Seen;
use crate::dense::marching;
use crate::dice::Dice;
use crate::lockstep::tree;
use crate::models::Subject;

/// Whether it is an input, the path of its model, and its name.
type Port = (bool, String, &'static str);

fn probe((is_input, path, name): &Port) -> Probe<u32> {
    let port = format!("{}.{name}", if path.is_empty() { "self" } else { path });
    if *is_input { Probe::input(&port) } else { Probe::output(&port) }
}

fn diaries<M: Subject<f64>>(sim: &Simulation<M>) -> Vec<Vec<Seen<f64>>> {
    tree(sim.model()).leaves().iter().map(|(_, leaf)| leaf.parts()[0].2.to_vec()).collect()
}

/// Probes the busiest port of each sort that `wanted` accepts. A sort is a port's full name without
/// the digits of its path, such as `in cells[[, ]].first.i0`. Returns how many sorts there were.
fn check<M: Subject<f64> + 'static>(size: usize, end: f64, wanted: fn(&str) -> bool) -> usize {
    check_model(M::draw(&mut Dice(size as u32), &Arc::new(crossing(1)), size), end, wanted)
}

fn check_model<M: Subject<f64> + 'static>(model: M, end: f64, wanted: fn(&str) -> bool) -> usize {
    let start = |threads| {
        let builder = Simulation::builder(model.clone()).threads(threads);
        let mut sim = builder.thread_threshold(Duration::ZERO).build().unwrap();
        for time in [1.0, 2.5, 3.0] {
            let fill =
                |input: &mut _| M::inputs(input).into_iter().for_each(|bag| bag.extend([7, 8]));
            sim.inject(time, fill).unwrap();
        }
        sim
    };
    let mut unobserved = start(1);
    unobserved.run_until(end).unwrap();
    let expected = (unobserved.counts(), diaries(&unobserved));

    let mut seen = BTreeMap::<Port, Vec<(f64, u32)>>::new();
    let mut note = |event: &Event<'_>| {
        if let EventKind::Message { port, is_input, .. } = event.kind() {
            let values = seen.entry((is_input, event.path().into(), port.name())).or_default();
            values.push((event.time().to_f64(), *event.value().get().unwrap()));
        }
    };
    start(1).observe(&mut note).run_until(end).unwrap();

    let (structure, mut sorts) = (Structure::of(&model).unwrap(), BTreeMap::new());
    let known: Vec<_> = structure.models().iter().map(|model| model.path()).collect();
    for (port @ (is_input, path, name), values) in &seen {
        let level = path.replace(|letter: char| letter.is_ascii_digit(), "");
        let sort = format!("{} {level}.{name}", if *is_input { "in" } else { "out" });
        if wanted(&sort) && known.contains(&&**path) {
            let busiest = sorts.entry(sort).or_insert(port);
            *busiest = if values.len() > seen[*busiest].len() { port } else { busiest };
        }
    }

    // One run has a lone probe, and the next a pair of them and two threads.
    let ports: Vec<_> = sorts.into_values().collect();
    for (number, ports) in ports.chunks(3).flat_map(|three| [&three[..1], &three[1..]]).enumerate()
    {
        let mut sim = start(1 + number % 2);
        let probes = match ports.iter().map(|port| probe(port)).collect::<Vec<_>>().as_slice() {
            [lone] => {
                let mut lone = lone.clone();
                sim.observe(&mut lone).step().unwrap();
                sim.observe(&mut lone).run_until(end).unwrap();
                vec![lone]
            }
            [first, second] => {
                let mut pair = (first.clone(), second.clone());
                sim.observe(&mut pair).run_until(end).unwrap();
                vec![pair.0, pair.1]
            }
            _ => continue,
        };
        for (port, probe) in ports.iter().zip(probes) {
            assert_eq!(probe.values(), seen[*port], "{port:?}");
        }
        assert!((sim.counts(), diaries(&sim)) == expected, "probing {ports:?} changed the run");
    }
    ports.len()
}

// Every model here has four ports.

#[test]
fn every_level_of_a_coupled_model() {
    // The root, `before`, `after`, a cell and its two leaves.
    assert_eq!(check::<Duos>(EVERY | SMALL, 4.0, |_| true), 6 * 4);
    // In a pod, one port of the first leaf has no source.
    assert_eq!(check::<Pods>(EVERY | SMALL, 4.0, |sort| sort.contains("cells")), 3 * 4 - 1);
}

#[test]
fn every_level_of_a_network() {
    // The root, two atomic members, the six levels of the grid, and a pod with its two leaves.
    assert!(check::<Mixed>(EVERY | SMALL, 4.0, |_| true) >= 12 * 4 - 4);
}

#[test]
fn within_large_grids() {
    let wanted =
        |sort: &str| sort.contains("cells") && !sort.contains("second") && sort.ends_with('0');
    assert_eq!(check::<Duos>(NEAR | SOURCES, 5.0, wanted), 4);
    let wanted = |sort: &str| sort.contains("cells") && sort.ends_with('1');
    assert_eq!(check::<LanedAtomics>(TO_SENDER | PASSED_ON | EXITS, 5.0, wanted), 2);
}

#[test]
fn a_dense_round_within_a_member() {
    let model = Mixed::draw(&mut Dice(3), &Arc::new(marching()), NEAR);
    assert_eq!(check_model(model, 1.0, |sort| sort == "in grid.cells[[, ]].first.i0"), 1);
}

#[test]
fn across_a_change() {
    let wanted =
        |sort: &str| ["in plain.i0", "out custom.o0", "in team.members[].i0"].contains(&sort);
    assert_eq!(check::<Mixed>(CHANGING, 7.0, wanted), 3);
}
