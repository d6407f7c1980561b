//! Reads a network by making the calls that would build it, each with its usual checks.

use std::fmt::{self, Display};
use std::marker::PhantomData;
use std::prelude::rust_2024::*;
use std::{format, vec};

use serde::de::{DeserializeSeed, Error, IgnoredAny, MapAccess, Visitor};
use serde::{Deserialize, Deserializer};

use super::catalogue::{Add, Carried, Catalogue, Contents, Form, Type};
use super::layout::{CHANGES_PORT, Coupling, Is, Level, Part, Saved};
use crate::base::suggest;
use crate::network::graph::Graph;
use crate::network::handle::ANY;
use crate::network::scope::{CHANGES, NONE, OWN, Point, Scope, Slot};
use crate::network::{Network, NetworkModel};
use crate::{PortInfo, Time, limits};

/// Past this, a counter could overflow in the rest of the run.
const MOST: u64 = 1 << 62;

impl<'de, P: Contents> Deserialize<'de> for Network<P>
where
    Self: NetworkModel<Time = P::Time>,
{
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let catalogue = Catalogue::of::<P>().checked().map_err(D::Error::custom)?;
        let (saved, mut network) = (Saved::<State<P>>::deserialize(deserializer)?, Self::new());
        let (graph, root) = (&mut network.graph, &Type::network::<P>(""));
        Loader { graph, catalogue: &catalogue, root }.replay(saved).map_err(D::Error::custom)?;
        Ok(network)
    }
}

/// A member that is ready to be added. Its type is the key, so it comes first in any order of keys.
struct State<P: Contents>(Add, PhantomData<P>);

impl<'de, P: Contents> Deserialize<'de> for State<P> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(StateVisitor(PhantomData))
    }
}

struct StateVisitor<P>(PhantomData<P>);

impl<'de, P: Contents> Visitor<'de> for StateVisitor<P> {
    type Value = State<P>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("one state, under the name of its type")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut access: A) -> Result<State<P>, A::Error> {
        let name = access.next_key::<String>()?.ok_or_else(|| Error::invalid_length(0, &self))?;
        let catalogue = Catalogue::of::<P>();
        let add = access.next_value_seed(catalogue.type_named(&name).map_err(A::Error::custom)?)?;
        match access.next_key::<IgnoredAny>()? {
            None => Ok(State(add, PhantomData)),
            Some(_) => Err(Error::invalid_length(2, &self)),
        }
    }
}

impl<'de> DeserializeSeed<'de> for &Type {
    type Value = Add;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Add, D::Error> {
        let Form::Model { read, .. } = self.form else {
            return Err(D::Error::custom(format_args!(
                "`{}` is a network, not a model",
                self.name
            )));
        };
        read(&mut <dyn erased_serde::Deserializer>::erase(deserializer)).map_err(D::Error::custom)
    }
}

pub(super) fn located(graph: &Graph, network: u32, problem: impl Display) -> String {
    match graph.path(network) {
        path if path.is_empty() => problem.to_string(),
        path => format!("in `{path}`: {problem}"),
    }
}

/// A network whose children are still coming.
struct Open {
    entry: u32,
    level: Level,
}

struct Loader<'a, T: Time> {
    /// Its root is the network that is being filled.
    graph: &'a mut Graph,
    catalogue: &'a Catalogue<T>,
    root: &'a Type,
}

/// The number of children of the root, and then of each part.
fn count_children<S>(parts: &[Part<S>]) -> Result<Vec<usize>, String> {
    let (mut counts, mut open) = (vec![0; parts.len() + 1], vec![0]);
    for (position, Part { name, depth, is, .. }) in (1..).zip(parts) {
        let parent = open.get(*depth).ok_or_else(|| {
            format!("`{name}` has depth {depth}, but no network before it holds that depth")
        })?;
        counts[*parent] += 1;
        open.truncate(depth + 1);
        open.extend(matches!(is, Is::Network { .. }).then_some(position));
    }
    Ok(counts)
}

impl<T: Time> Loader<'_, T> {
    fn scope(&mut self) -> &mut Scope {
        Graph::scope_mut(&mut self.graph.entries, self.graph.root)
    }

    fn replay<P: Contents<Time = T>>(&mut self, saved: Saved<State<P>>) -> Result<(), String> {
        let counts = count_children(&saved.parts)?;
        self.graph.seed = saved.seed;
        let mut open = vec![self.open(self.graph.root, saved.root, counts[0])];
        for (part, &children) in saved.parts.into_iter().zip(&counts[1..]) {
            self.close(&mut open, part.depth + 1)?;
            self.graph.root = open[part.depth].entry;
            let added =
                self.add(part).map_err(|problem| located(self.graph, self.graph.root, problem))?;
            open.extend(added.map(|Open { entry, level }| self.open(entry, level, children)));
        }
        self.close(&mut open, 0)
    }

    fn open(&mut self, entry: u32, level: Level, children: usize) -> Open {
        self.graph.root = entry;
        let scope = self.scope();
        scope.slots = vec![Slot { entry: NONE, serial: 0 }; children + level.free_slots.len()];
        scope.adopt_tag(level.tag);
        Open { entry, level }
    }

    /// Finishes the open networks but the first `keep`.
    fn close(&mut self, open: &mut Vec<Open>, keep: usize) -> Result<(), String> {
        open.drain(keep..).rev().try_for_each(|Open { entry, level }| {
            self.graph.root = entry;
            self.finish(level).map_err(|problem| located(self.graph, entry, problem))
        })
    }

    fn add<P: Contents<Time = T>>(&mut self, part: Part<State<P>>) -> Result<Option<Open>, String> {
        let (Part { name, slot, serial, shared, is, .. }, scope) = (part, self.scope());
        if scope.slots.get(slot as usize).is_none_or(|slot| slot.entry != NONE) {
            return Err(format!("the slot {slot} of `{name}` is taken or out of range"));
        }
        if !(scope.children_added..MOST).contains(&serial) {
            return Err(format!("the serial {serial} of `{name}` is out of order"));
        }
        // The next child takes this slot and this serial.
        (scope.free, scope.children_added) = (vec![slot], serial);
        let (added, level) = match is {
            Is::Model(State(add, PhantomData)) => (add(self.graph, name, shared), None),
            Is::Occurrence(_) if shared => {
                return Err(format!("the occurrence `{name}` cannot be shared"));
            }
            Is::Occurrence(ty) => ((self.catalogue.type_named(&ty)?.occur)(self.graph, name), None),
            Is::Network { r#type: ty, level } => match self.catalogue.type_named(&ty)?.form {
                Form::Network { empty, .. } => (empty()(self.graph, name, shared), Some(level)),
                Form::Model { .. } => return Err(format!("`{ty}` is a model, not a network")),
            },
        };
        added.map_err(|error| error.to_string())?;
        Ok(level.map(|level| Open { entry: self.scope().slots[slot as usize].entry, level }))
    }

    fn finish(&mut self, level: Level) -> Result<(), String> {
        let (scope, mut free) = (self.scope(), level.free_slots.clone());
        free.sort_unstable();
        let vacant = scope.slots.iter().zip(0..).filter(|(slot, _)| slot.entry == NONE);
        if !vacant.map(|(_, slot)| slot).eq(free) {
            return Err("`free_slots` are not the slots that the children leave".into());
        }
        if !(scope.children_added..=MOST).contains(&level.children_added) {
            return Err(format!("`children_added` must be above every serial, and at most {MOST}"));
        }
        (scope.free, scope.children_added) = (level.free_slots, level.children_added);
        level.couplings.iter().try_for_each(|coupling| self.couple(coupling))
    }

    fn couple(&mut self, Coupling { from, to, map }: &Coupling) -> Result<(), String> {
        let refuse = |problem: String| format!("in `{from} -> {to}`: {problem}");
        let (source, sent) = self.end(from, true).map_err(refuse)?;
        let (target, wanted) = self.end(to, false).map_err(refuse)?;
        let map = map.as_ref().map(|name| self.catalogue.function_named(name));
        let map = map.transpose().map_err(refuse)?;
        let joints =
            map.map_or([(sent, wanted); 2], |map| [(sent, map.takes), (map.gives, wanted)]);
        if let Some((given, taken)) = joints.iter().find(|(given, taken)| given.0 != taken.0) {
            return Err(refuse(format!(
                "a `{}` cannot go where a `{}` is taken",
                given.1, taken.1
            )));
        }
        if target.lane == ANY && source.lane != ANY {
            return Err(refuse(
                "only all the lanes of one port can go to all those of another".into(),
            ));
        }
        let translation = map.map(|map| map.translation.clone());
        self.graph.link(source, target, translation).map_err(|error| error.to_string())
    }

    fn end(&self, text: &str, is_source: bool) -> Result<(Point, Carried), String> {
        let graph = &*self.graph;
        let (entry, slot, port) =
            match text.split_once('.').filter(|(_, port)| !port.starts_with(".]")) {
                Some((child, port)) => {
                    let entry = graph.child_or_hint(graph.root, child)?;
                    (entry, graph.entry(entry).slot, port)
                }
                None => (graph.root, OWN, text),
            };
        let info = graph.info(entry).expect("a child is not vacant");
        // Everything but the top was made from the catalogue.
        let ty = self
            .catalogue
            .type_with(info.id)
            .filter(|_| graph.entry(entry).parent != NONE)
            .unwrap_or(self.root);
        if let (CHANGES_PORT, false, &Form::Network { change, .. }) = (text, is_source, &ty.form) {
            return Ok((Point { slot: CHANGES, port: 0, lane: 0 }, change));
        }
        let input = is_source == (slot == OWN);
        let (ports, side) =
            if input { (info.outline.inputs, "input") } else { (info.outline.outputs, "output") };
        let (name, index) = port.split_at(port.find('[').unwrap_or(port.len()));
        let port = ports.iter().position(|port| port.name() == name);
        let (port, carried) = port
            .and_then(|port| Some((port, (ty.message)(input, port)?)))
            .ok_or_else(|| suggest::unknown(side, name, ports.iter().map(PortInfo::name)))?;
        Ok((Point { slot, port: port as u32, lane: lane(&ports[port], index)? }, carried))
    }
}

fn lane(port: &PortInfo, index: &str) -> Result<u32, String> {
    let number = || index.strip_prefix('[')?.strip_suffix(']')?.parse::<u32>().ok();
    match (port.is_indexed(), index) {
        (false, "") => Ok(0),
        (false, _) => Err(format!("`{}` has no lanes", port.name())),
        (true, "[..]") => Ok(ANY),
        (true, _) => number().filter(|&lane| (lane as usize) < limits::LANES).ok_or_else(|| {
            format!("`{}` needs `[..]`, or a lane below {}", port.name(), limits::LANES)
        }),
    }
}
