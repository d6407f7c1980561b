//! A vector has one structure, whether it is a `Network` or is declared with `coupled!`.

use devs_runtime::prelude::*;
use devs_runtime::structure::{Coupling, ModelKind};

use crate::pdevs::Hasher;
use crate::support::hashing::State;
use crate::support::tree::{Coupled, Node};
use crate::support::vectors::{Parameters, field_name};
use crate::wiring::{Ends, add, couple};

pub fn network(model: &Coupled<Parameters>) -> Network<Hasher> {
    named(model, str::to_owned)
}

fn named(model: &Coupled<Parameters>, spell: fn(&str) -> String) -> Network<Hasher> {
    let mut network = Network::<Hasher>::new();
    let children = model.children.iter().map(|(name, child)| match child {
        Node::Atomic(leaf) => add!(network, spell(name), Hasher(State::new(leaf))),
        Node::Coupled(inner) => add!(network, spell(name), named(inner, spell)),
    });
    let children: Vec<Ends> = children.collect();
    couple!(network, model, children);
    network
}

fn listing(structure: &Structure) -> Vec<String> {
    let spelled = |couplings: &[Coupling]| {
        let mut lines: Vec<String> =
            couplings.iter().map(|coupling| format!("{coupling:?}")).collect();
        lines.sort();
        lines
    };
    let models = structure.models().iter().map(|model| {
        let (path, atomic) = (model.path(), model.kind() == ModelKind::Atomic);
        let around = [structure.influencers(path), structure.influencees(path)];
        format!("{path} {atomic} {:?} {around:?}", model.parent())
    });
    let lines =
        models.chain(spelled(structure.couplings())).chain(spelled(structure.declared_couplings()));
    lines.map(|line| line.replace("r#", "")).collect()
}

pub fn assert_same_structure(declared: &impl Model, model: &Coupled<Parameters>) {
    let built = Structure::of(&named(model, field_name)).unwrap();
    assert_eq!(listing(&built), listing(&Structure::of(declared).unwrap()));
}
