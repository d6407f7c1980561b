//! The message counts of `docs/decpdevs.md`.

#[path = "../../examples/devstone/model.rs"]
#[allow(dead_code, reason = "the example uses the rest")]
mod devstone;

use devs_runtime::prelude::*;

use crate::comparison::{Messages, Twin, compare};
use crate::inspection::network;
use crate::support::hashing::State;
use crate::support::protocol::{Leaf, Mail};
use crate::support::vectors::{Case, lines};
use devstone::{Kind, Level};

fn mail<V: Clone>(ports: [(&str, &[V]); 2]) -> Mail<V> {
    let each = |(port, values): (&str, &[V])| {
        values.iter().map(|value| (port.into(), value.clone())).collect::<Mail<V>>()
    };
    ports.into_iter().flat_map(each).collect()
}

#[derive(Default)]
struct Relay {
    due: bool,
    events: u64,
}

impl Leaf<u64> for Relay {
    fn time_advance(&self) -> f64 {
        if self.due { 0.0 } else { f64::INFINITY }
    }
    fn output(&self) -> Mail<u64> {
        vec![("out".into(), self.events)]
    }
    fn transition(&mut self, _: bool, _: f64, input: &Mail<u64>) {
        (self.due, self.events) = (!input.is_empty(), self.events + input.len() as u64);
    }
}

impl Leaf<u32> for (State, f64) {
    fn elapsed(&self) -> f64 {
        self.1
    }
    fn time_advance(&self) -> f64 {
        self.0.advance().unwrap_or(f64::INFINITY)
    }
    fn output(&self) -> Mail<u32> {
        let [first, second] = self.0.emit();
        mail([("o0", &first), ("o1", &second)])
    }
    fn transition(&mut self, imminent: bool, elapsed: f64, input: &Mail<u32>) {
        let on = |port| input.iter().filter(|x| x.0 == port).map(|x| x.1).collect::<Vec<_>>();
        match (imminent, input.is_empty()) {
            (_, true) => self.0.on_internal(),
            (false, _) => self.0.on_external(elapsed, [&on("i0"), &on("i1")]),
            _ => self.0.on_confluent([&on("i0"), &on("i1")]),
        }
    }
}

fn of_devstone(kind: Kind, depth: usize, width: usize, second: &[u64]) -> Messages {
    let twin = Twin::<Level, u64> {
        leaf: &|_| Box::new(Relay::default()),
        put: |x, port, value| if port == "in1" { &mut x.in1 } else { &mut x.in2 }.push(value),
        take: |y| mail([("out1", &y.out1), ("out2", &y.out2)]),
    };
    let sim = Simulation::new(devstone::build(kind, depth, width).unwrap()).unwrap();
    compare(sim, twin, &[(0.0, mail([("in1", &[0]), ("in2", second)]))], 1.0)
}

fn of_vector(case: &Case) -> Messages {
    let leaves = case.model.leaves();
    let leaf = |path: &str| {
        let (_, leaf) = leaves.iter().find(|leaf| leaf.0.join(".") == path).unwrap();
        Box::new((State::new(leaf), f64::from(leaf.e0))) as Box<dyn Leaf<u32>>
    };
    let mut builder = Simulation::builder(network(&case.model));
    for (path, leaf) in &leaves {
        builder = builder.elapsed(path.join("."), leaf.e0.into());
    }
    let twin = Twin::<Network<crate::pdevs::Hasher>, u32> {
        leaf: &leaf,
        put: |x, port, value| if port == "i0" { &mut x.i0 } else { &mut x.i1 }.push(value),
        take: |y| mail([("o0", &y.o0), ("o1", &y.o1)]),
    };
    let inputs =
        case.inputs.iter().map(|(time, bags)| (*time, mail([("i0", &bags[0]), ("i1", &bags[1])])));
    compare(builder.build().unwrap(), twin, &inputs.collect::<Vec<_>>(), case.end)
}

/// One value goes in to a relay two levels down, and comes out in the next round.
#[test]
fn the_rule_gives_the_counts_that_the_manual_works_out() {
    // In the order @, y, x, *, done.
    let sum = |first: [u64; 5], second: [u64; 5]| first.iter().chain(&second).sum();
    let expected = Messages {
        hierarchical: sum([1, 0, 3, 3, 4], [3, 3, 0, 3, 6]),
        flat: sum([1, 0, 2, 2, 3], [2, 2, 0, 2, 4]),
        direct: sum([1, 0, 2, 2, 0], [2, 1, 0, 2, 0]),
    };
    assert_eq!(of_devstone(Kind::Li, 2, 1, &[]), expected);
}

#[test]
fn direct_coupling_sends_the_fewest_messages_and_the_manual_has_the_counts() {
    let kinds = [("LI", Kind::Li), ("HI", Kind::Hi), ("HO", Kind::Ho), ("HOmod", Kind::HoMod)];
    let mut rows = Vec::new();
    for (depth, width) in [(6, 6), (30, 3)] {
        for (name, kind) in kinds {
            rows.push((
                format!("{name}, depth {depth}, width {width}"),
                of_devstone(kind, depth, width, &[0]),
            ));
        }
    }
    let mut total = Messages::default();
    for (_, line) in lines(include_str!("../vectors/pdevs.jsonl")) {
        let Messages { hierarchical, flat, direct } = of_vector(&Case::parse(line).unwrap());
        assert!(direct <= flat && flat <= hierarchical);
        total.hierarchical += hierarchical;
        total.flat += flat;
        total.direct += direct;
    }
    rows.push(("The 40 PDEVS vectors together".into(), total));
    assert!(rows.iter().all(|(_, row)| row.direct < row.flat && row.flat < row.hierarchical));
    let table: String = rows.iter().map(|(name, row)| format!("| {name} | {row} |\n")).collect();
    println!("{table}");
    let manual = include_str!("../../docs/decpdevs.md");
    assert!(table.lines().all(|row| manual.contains(row)), "the manual's table is out of date");
}
