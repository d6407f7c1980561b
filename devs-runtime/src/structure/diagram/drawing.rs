//! The boxes and arrows of a diagram.

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::string::String;
use alloc::vec::Vec;
use alloc::{format, vec};
use core::fmt;

use super::Diagram;
use super::fold::{Group, groups};
use super::text::short_type;
use crate::description::ModelKind;
use crate::structure::{Coupling, Endpoint, Influence, ModelInfo, Structure};

pub(super) struct Drawing {
    /// Depth first.
    pub(super) nodes: Vec<Node>,
    pub(super) wires: Vec<Wire>,
    pub(super) roles: Vec<Role>,
}

/// A box, which stands for one model or for many.
pub(super) struct Node {
    parent: Option<usize>,
    /// Its name, and then lines that describe it.
    pub(super) caption: Vec<String>,
    pub(super) ports: Vec<Port>,
    pub(super) shared: bool,
    /// Whether there are boxes in it.
    pub(super) is_frame: bool,
}

pub(super) struct Port {
    name: &'static str,
    pub(super) label: String,
    pub(super) input: bool,
}

/// A node, and the position of one of its ports.
pub(super) type Pin = (usize, usize);

/// All the couplings between two pins.
pub(super) struct Wire {
    pub(super) from: Pin,
    pub(super) to: Pin,
    /// Their number, or the lanes of the only one. It may be empty.
    pub(super) label: String,
}

/// All the influences between two nodes through one role. It points the way that influence goes.
pub(super) struct Role {
    pub(super) from: usize,
    pub(super) to: usize,
    pub(super) both_ways: bool,
    pub(super) label: String,
}

impl Drawing {
    pub(super) fn new(diagram: &Diagram<'_>) -> Self {
        let Structure { models, couplings, declared, influences } = diagram.structure;
        let (mut nodes, node_of) = nodes(diagram, &groups(models, diagram.fold_above));
        let couplings = if diagram.flattened { couplings } else { declared };
        let mut wires = wires(&mut nodes, &node_of, couplings);
        wires.extend(component_wires(&mut nodes, &node_of, models));
        Self { nodes, wires, roles: roles(&node_of, influences) }
    }

    /// Calls `node` for each node in turn, and writes `close` after the last one in each frame.
    pub(super) fn write_nodes(
        &self,
        f: &mut fmt::Formatter<'_>,
        close: &str,
        mut node: impl FnMut(&mut fmt::Formatter<'_>, usize, &Node) -> fmt::Result,
    ) -> fmt::Result {
        let mut open = Vec::new();
        for (id, next) in self.nodes.iter().enumerate() {
            while open.pop_if(|frame| Some(*frame) != next.parent).is_some() {
                writeln!(f, "  {close}")?;
            }
            node(f, id, next)?;
            open.extend(next.is_frame.then_some(id));
        }
        open.iter().try_for_each(|_| writeln!(f, "  {close}"))
    }
}

impl Node {
    /// Finds a port. A network's `changes()` is added once something is coupled to it.
    fn port(&mut self, name: &'static str, input: bool) -> usize {
        let found = self.ports.iter().position(|port| port.name == name && port.input == input);
        found.unwrap_or_else(|| {
            self.ports.push(Port { name, label: name.into(), input });
            self.ports.len() - 1
        })
    }
}

/// The nodes, and for each model its own or the nearest around it.
fn nodes(diagram: &Diagram<'_>, groups: &[Group]) -> (Vec<Node>, Vec<usize>) {
    let models = &diagram.structure.models;
    let (mut nodes, mut node_of) = (Vec::<Node>::new(), vec![0; models.len()]);
    // For each group: what the names in it start with, and whether it is hidden but shared.
    let mut inherited: Vec<(String, bool)> = Vec::new();
    for group in groups {
        let model = &models[group.members[0]];
        let parent = model.parent.map(|parent| node_of[parent]);
        let (prefix, in_shared) = group.parent.map(|up| inherited[up].clone()).unwrap_or_default();
        let (name, shared) = (prefix + &group.name, in_shared || model.shared);
        let hidden = diagram.flattened
            && parent.is_some()
            && matches!(model.kind, ModelKind::Coupled | ModelKind::Network);
        let node = parent.filter(|_| hidden).unwrap_or(nodes.len());
        group.members.iter().for_each(|&member| node_of[member] = node);
        if hidden {
            inherited.push((name + ".", shared));
            continue;
        }
        inherited.push(Default::default());
        parent.into_iter().for_each(|parent| nodes[parent].is_frame = true);
        let caption = caption(models, group, name, shared);
        nodes.push(Node { parent, caption, ports: ports(model), shared, is_frame: false });
    }
    (nodes, node_of)
}

fn caption(models: &[ModelInfo], group: &Group, name: String, shared: bool) -> Vec<String> {
    let mut kind = short_type(models[group.members[0]].type_name);
    if group.members.len() > 1 {
        kind += &format!(" ×{}", group.members.len());
    }
    let used = group.members.iter().flat_map(|&member| &models[member].uses);
    let used: BTreeSet<&str> = used.filter_map(|&at| models[at].path.rsplit('.').next()).collect();
    let lines = [name, kind].into_iter().filter(|line| !line.is_empty());
    lines
        .chain(shared.then(|| "shared".into()))
        .chain(used.iter().map(|name| format!("uses {name}")))
        .collect()
}

fn ports(model: &ModelInfo) -> Vec<Port> {
    let port = |(info, input): (&crate::PortInfo, bool)| {
        let lanes = if info.is_indexed() { "[]" } else { "" };
        Port { name: info.name(), label: format!("{}{lanes}", info.name()), input }
    };
    model.ports().map(port).collect()
}

fn wires(nodes: &mut [Node], node_of: &[usize], couplings: &[Coupling]) -> Vec<Wire> {
    let mut pin = |end: &Endpoint| {
        let node = node_of[end.model];
        (node, nodes[node].port(end.port, end.input))
    };
    let mut merged = BTreeMap::new();
    for Coupling { from, to } in couplings {
        merged.entry((pin(from), pin(to))).or_insert((0_usize, from.lane, to.lane)).0 += 1;
    }
    let label = |merged| match merged {
        (1, None, None) => String::new(),
        (1, Some(from), None) => format!("from lane {from}"),
        (1, None, Some(to)) => format!("to lane {to}"),
        (1, Some(from), Some(to)) => format!("lane {from} to {to}"),
        (count, ..) => format!("×{count}"),
    };
    merged.into_iter().map(|((from, to), all)| Wire { from, to, label: label(all) }).collect()
}

/// A component has the ports of its multicomponent that it names.
fn component_wires(nodes: &mut [Node], node_of: &[usize], models: &[ModelInfo]) -> Vec<Wire> {
    let mut pins = BTreeSet::new();
    for (model, &inner) in models.iter().zip(node_of) {
        let (ModelKind::Component, Some(outer)) = (model.kind, nodes[inner].parent) else {
            continue;
        };
        for (port, input) in model.ports() {
            let ends = if input { [outer, inner] } else { [inner, outer] };
            pins.insert(ends.map(|node| (node, nodes[node].port(port.name(), input))));
        }
    }
    pins.into_iter().map(|[from, to]| Wire { from, to, label: String::new() }).collect()
}

fn roles(node_of: &[usize], influences: &[Influence]) -> Vec<Role> {
    let mut merged = BTreeMap::<_, usize>::new();
    for &Influence { holder, target, role, reads, writes } in influences {
        *merged.entry((node_of[holder], node_of[target], role, reads, writes)).or_default() += 1;
    }
    let role = |((holder, target, name, reads, writes), count)| {
        let (from, to, access) = match (reads, writes) {
            (true, true) => (holder, target, "read and written"),
            (false, true) => (holder, target, "written"),
            (_, false) => (target, holder, "read"),
        };
        let times = if count > 1 { format!(" ×{count}") } else { String::new() };
        Role { from, to, both_ways: reads && writes, label: format!("{name}, {access}{times}") }
    };
    merged.into_iter().map(role).collect()
}
