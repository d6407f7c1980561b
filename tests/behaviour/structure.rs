//! Inspecting a model.

use devs_runtime::prelude::*;
use devs_runtime::structure::{Coupling, ModelKind};

use crate::models::*;

coupled! {
    struct Top { source: Shot, bank: Bank<Relay>, log: Log }
    inputs { inp: u32 }
    outputs { #[capacity(8)] lane[]: u32 }
    couplings {
        self.inp, source.out -> bank.inp;
        bank.out -> log.inp, self.lane[3];
    }
}

fn structure() -> Structure {
    let bank = Bank { items: relays(2) };
    Structure::of(&Top { source: shot(1.0, []), bank, log: Log::default() }).unwrap()
}

fn sorted(couplings: &[Coupling]) -> Vec<String> {
    let mut lines: Vec<String> = couplings.iter().map(ToString::to_string).collect();
    lines.sort();
    lines
}

#[test]
fn models_are_listed_depth_first() {
    let structure = structure();
    let models: Vec<_> = structure.models().iter().map(|m| (m.path(), m.parent())).collect();
    let expected = [
        ("", None),
        ("source", Some(0)),
        ("bank", Some(0)),
        ("bank.items[0]", Some(2)),
        ("bank.items[1]", Some(2)),
        ("log", Some(0)),
    ];
    assert_eq!(models, expected);
    let kinds = ["bank", "log", "nobody"].map(|path| structure.model(path).map(|m| m.kind()));
    assert_eq!(kinds, [Some(ModelKind::Coupled), Some(ModelKind::Atomic), None]);
}

#[test]
fn ports_are_described() {
    let structure = structure();
    let [port] = structure.models()[0].outputs() else { panic!("the root has one output") };
    let description = (port.name(), port.is_indexed(), port.capacity(), port.message_type());
    assert_eq!(description, ("lane", true, 8, "u32"));
}

#[test]
fn flattened_couplings_join_leaves_and_root_ports() {
    let expected = [
        "bank.items[0].out -> log.inp",
        "bank.items[0].out -> self.lane[3]",
        "bank.items[1].out -> log.inp",
        "bank.items[1].out -> self.lane[3]",
        "self.inp -> bank.items[0].inp",
        "self.inp -> bank.items[1].inp",
        "source.out -> bank.items[0].inp",
        "source.out -> bank.items[1].inp",
    ];
    assert_eq!(sorted(structure().couplings()), expected);
}

#[test]
fn declared_couplings_stop_at_boundaries() {
    let expected = [
        "bank.inp -> bank.items[0].inp",
        "bank.inp -> bank.items[1].inp",
        "bank.items[0].out -> bank.out",
        "bank.items[1].out -> bank.out",
        "bank.out -> log.inp",
        "bank.out -> self.lane[3]",
        "self.inp -> bank.inp",
        "source.out -> bank.inp",
    ];
    assert_eq!(sorted(structure().declared_couplings()), expected);
}

#[test]
fn influencers_and_influencees_are_leaves() {
    let structure = structure();
    assert_eq!(structure.influencees("source"), ["bank.items[0]", "bank.items[1]"]);
    assert_eq!(structure.influencers("bank.items[1]"), ["source"]);
    assert_eq!(structure.influencees("bank.items[1]"), ["log"]);
    assert!(structure.influencers("source").is_empty());
}

#[test]
fn a_wrong_coupling_gives_the_error_of_build() {
    assert_eq!(
        Structure::of(&chain(1.0, 0)).unwrap_err(),
        Simulation::new(chain(1.0, 0)).unwrap_err()
    );
}
