//! Writes a network as a flat list.

use std::prelude::rust_2024::*;
use std::{format, vec};

use serde::ser::Error;
use serde::{Serialize, Serializer};

use super::catalogue::{Catalogue, Contents, Form};
use super::layout::{CHANGES_PORT, Coupling, Is, Level, Part, Saved};
use crate::Time;
use crate::base::exact::packed;
use crate::network::Network;
use crate::network::graph::{Graph, Role};
use crate::network::scope::{CHANGES, OWN, Point};

/// Fails if the network holds a type or a translation that `P` has not registered, or a model that
/// would not load as it is.
impl<P: Contents> Serialize for Network<P> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let saved = Catalogue::of::<P>().checked().and_then(|names| saved(&self.graph, &names));
        saved.map_err(S::Error::custom)?.serialize(serializer)
    }
}

struct State<'a>(&'static str, &'a dyn erased_serde::Serialize);

impl Serialize for State<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map([(self.0, self.1)])
    }
}

fn saved<'a, T: Time>(
    graph: &'a Graph,
    catalogue: &Catalogue<T>,
) -> Result<Saved<State<'a>>, String> {
    let (mut parts, mut depths) = (Vec::new(), vec![0; graph.entries.len()]);
    for id in graph.descendants(graph.root).into_iter().skip(1) {
        let (entry, Some(info)) = (graph.entry(id), graph.info(id)) else { continue };
        let unregistered = || {
            let method = if matches!(entry.role, Role::Scope(_)) { "network" } else { "model" };
            format!(
                "`{}` is a `{}`, which is not registered; call `Catalogue::{method}` in `Contents::register`",
                graph.path(id),
                info.name()
            )
        };
        let ty = catalogue.type_with(info.id).ok_or_else(unregistered)?;
        let is = match (&entry.role, &ty.form) {
            (&Role::Member { pool, position }, Form::Model { write, reload, .. }) => {
                let state =
                    write(graph.pools[pool as usize].reflect(position)).ok_or_else(unregistered)?;
                packed::verified(state, *reload)
                    .map_err(|problem| format!("in `{}`: {problem}", graph.path(id)))?;
                Is::Model(State(ty.name, state))
            }
            (Role::Scope(_), Form::Network { .. }) => {
                Is::Network { r#type: ty.name.into(), level: level(graph, id, catalogue)? }
            }
            (Role::Occurrence(_), _) => Is::Occurrence(ty.name.into()),
            _ => return Err(unregistered()),
        };
        let depth = depths[entry.parent as usize];
        depths[id as usize] = depth + 1;
        let (name, serial) = (entry.name.to_string(), graph.serial(id));
        parts.push(Part { name, depth, slot: entry.slot, serial, shared: entry.shared, is });
    }
    Ok(Saved { seed: graph.seed, root: level(graph, graph.root, catalogue)?, parts })
}

fn level<T: Time>(graph: &Graph, network: u32, catalogue: &Catalogue<T>) -> Result<Level, String> {
    let scope = graph.scope_of(network);
    // A child may be called `self`, so the network's own ports go without a name.
    let spell = |point: Point, is_source| match point.slot {
        CHANGES => CHANGES_PORT.into(),
        OWN => graph.spell(network, point, is_source).replacen("self.", "", 1),
        _ => graph.spell(network, point, is_source),
    };
    let mut couplings = Vec::new();
    for (&(from, to), link) in scope.couplings() {
        let (from, to) = (spell(from, true), spell(to, false));
        let map = link.translation.as_ref().map(|translation| {
            catalogue.function_with(translation.id).map(|map| map.name.into()).ok_or_else(|| {
                let problem = format!(
                    "the translation of `{from} -> {to}` is not registered; couple with a named function, and give it to `Catalogue::map` or `filter_map`"
                );
                super::load::located(graph, network, problem)
            })
        });
        couplings.push(Coupling { map: map.transpose()?, from, to });
    }
    let (tag, children_added) = (scope.tag, scope.children_added);
    Ok(Level { tag, children_added, free_slots: scope.free.clone(), couplings })
}
