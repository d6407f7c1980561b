//! The textbook simulator itself agrees with the independent engines.

use crate::support::hashing::State;
use crate::support::textbook::{Behaviour, Moment, Plan, Textbook};
use crate::support::tree::Bags;
use crate::support::vectors::{Case, lines};

impl Behaviour<f64> for State {
    fn time_advance(&self) -> Option<f64> {
        self.advance()
    }
    fn output(&self, _: Moment<f64>) -> Bags {
        self.emit()
    }
    fn internal(&mut self, _: Moment<f64>) -> Plan<f64> {
        self.on_internal();
        Plan::Advance
    }
    fn external(&mut self, at: Moment<f64>, input: [&[u32]; 2]) -> Plan<f64> {
        self.on_external(at.elapsed, input);
        Plan::Advance
    }
    fn confluent(&mut self, _: Moment<f64>, input: [&[u32]; 2]) -> Option<Plan<f64>> {
        self.on_confluent(input);
        Some(Plan::Advance)
    }
}

#[test]
fn the_textbook_simulator_passes_the_vectors() {
    let text = include_str!("../vectors/pdevs.jsonl");
    assert_eq!(lines(text).count(), 40);
    for (_, line) in lines(text) {
        let case = Case::parse(line).unwrap();
        let mut book = Textbook::new(&case.model, 0.0, |leaf| (State::new(leaf), leaf.e0.into()));
        for (time, bags) in &case.inputs {
            book.inject(*time, bags.clone());
        }
        let rounds = book.run_until(Some(case.end));
        case.assert_matches(rounds, book.leaves().into_iter().map(State::result).collect());
    }
}
