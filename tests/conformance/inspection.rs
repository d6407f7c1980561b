//! A vector has one structure, whether it is a `Network` or is declared with `coupled!`.

use devs_runtime::prelude::*;
use devs_runtime::structure::{Coupling, ModelKind};

use crate::pdevs::Hasher;
use crate::support::hashing::State;
use crate::support::tree::{Coupled, Node};
use crate::support::vectors::{Parameters, field_name};

pub fn network(model: &Coupled<Parameters>) -> Network<Hasher> {
    named(model, str::to_owned)
}

fn named(model: &Coupled<Parameters>, spell: fn(&str) -> String) -> Network<Hasher> {
    let mut network = Network::<Hasher>::new();
    macro_rules! add {
        ($name:expr, $model:expr) => {{
            let child = network.add(spell($name), $model).unwrap();
            (
                [child.output(|p| p.o0), child.output(|p| p.o1)],
                [child.input(|p| p.i0), child.input(|p| p.i1)],
            )
        }};
    }
    let children = model.children.iter().map(|(name, child)| match child {
        Node::Atomic(leaf) => add!(name, Hasher(State::new(leaf))),
        Node::Coupled(inner) => add!(name, named(inner, spell)),
    });
    let children: Vec<_> = children.collect();
    let own = (
        [network.input(|p| p.i0), network.input(|p| p.i1)],
        [network.output(|p| p.o0), network.output(|p| p.o1)],
    );
    let ports = |child: Option<usize>| child.map_or(own, |child| children[child]);
    for [from, to] in &model.links {
        network.couple(ports(from.child).0[from.port], ports(to.child).1[to.port]).unwrap();
    }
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
