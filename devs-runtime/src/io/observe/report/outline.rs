//! The structure as the page needs it: a tree with a node for each collection, and bounded in size.

use alloc::collections::BTreeSet;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::{self, Display};
use std::collections::{HashMap, HashSet};

use super::json::{List, Position, Quoted};
use super::text::counted;
use crate::description::ModelKind;
use crate::structure::{Coupling, ModelInfo, Structure};

/// Past these, a model is listed only once it has an event.
const MAX_ELEMENTS: usize = 1000;
const MAX_NODES: usize = 50_000;

const MAX_LINKS: usize = 100_000;

/// The longest collection whose elements are drawn one by one.
const UNFOLDED: usize = 4;

struct Node {
    path: String,
    parent: Option<usize>,
    kind: &'static str,
    /// The model, or the first element of the collection.
    info: Option<ModelInfo>,
    /// The length of a collection.
    length: usize,
}

impl Display for Node {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { path, parent, kind, info, length } = self;
        let info = info.as_ref();
        let [inputs, outputs] = [info.map(ModelInfo::inputs), info.map(ModelInfo::outputs)]
            .map(|ports| List(ports.unwrap_or_default().iter().map(|port| Quoted(port.name()))));
        write!(
            f,
            r#"{{"path":{},"parent":{},"kind":"{kind}","type":{},"shared":{},"length":{length},"inputs":{inputs},"outputs":{outputs}}}"#,
            Quoted(path),
            Position(*parent),
            Quoted(info.map_or("", ModelInfo::type_name)),
            info.is_some_and(ModelInfo::is_shared),
        )
    }
}

/// A coupling or an influence, in the picture of the node `scope`.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Link {
    scope: usize,
    from: usize,
    to: usize,
    /// The ports of a coupling, or the role of an influence and nothing.
    names: (String, String),
}

impl Display for Link {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { scope, from, to, names } = self;
        write!(f, "[{scope},{from},{to},{},{}]", Quoted(&names.0), Quoted(&names.1))
    }
}

#[derive(Default)]
pub(super) struct Outline {
    nodes: Vec<Node>,
    by_path: HashMap<String, usize>,
    links: BTreeSet<Link>,
    /// The models for which there was no room, until they have an event.
    left_out: HashSet<String>,
    lacks_links: bool,
}

/// The path of the collection that a model is an element of.
pub(super) fn collection(path: &str) -> Option<&str> {
    let step = path.rfind('.').unwrap_or(0);
    path[step..].find('[').filter(|_| path.ends_with(']')).map(|bracket| &path[..step + bracket])
}

impl Outline {
    /// `is_mapped` tells the paths of the cells that are on a map, and so are not listed.
    pub(super) fn of(structure: &Structure, is_mapped: impl Fn(&str) -> bool) -> Self {
        let (mut outline, models) = (Self::default(), structure.models());
        // For each model, its node, or else that of its collection if that is listed.
        let mut places: Vec<Option<usize>> = Vec::with_capacity(models.len());
        for model in models {
            let parent = model.parent().map(|parent| outline.by_path.get(models[parent].path()));
            let is_mapped = is_mapped(model.path());
            places.push(match parent {
                Some(None) => None,
                _ => outline.list(model, parent.flatten().copied(), is_mapped),
            });
            if !is_mapped && !outline.by_path.contains_key(model.path()) {
                outline.left_out.insert(model.path().into());
            }
        }
        let couplings = structure.declared_couplings().iter().map(|coupling| {
            let (from, to) = (coupling.from(), coupling.to());
            (owner(coupling, models), from.model(), to.model(), (from.port(), to.port()))
        });
        let influences = structure.influences().iter().map(|influence| {
            let holder = influence.holder();
            (models[holder].parent(), holder, influence.target(), (influence.role(), ""))
        });
        // Most of a large grid's links repeat the one before.
        let mut last = None;
        for (scope, from, to, names) in couplings.chain(influences) {
            let scope = scope.and_then(|scope| places[scope]);
            if let (Some(scope), Some(from), Some(to)) = (scope, places[from], places[to])
                && last.replace((scope, from, to, names)) != Some((scope, from, to, names))
            {
                outline.link(Link { scope, from, to, names: (names.0.into(), names.1.into()) });
            }
        }
        outline
    }

    fn link(&mut self, mut link: Link) {
        // The page draws a long collection as one box, so its many like links count as one.
        for end in [&mut link.from, &mut link.to].into_iter().filter(|end| **end != link.scope) {
            *end = self.nodes[*end]
                .parent
                .filter(|&parent| self.nodes[parent].length > UNFOLDED)
                .unwrap_or(*end);
        }
        if self.links.len() < MAX_LINKS {
            self.links.insert(link);
        } else {
            self.lacks_links |= !self.links.contains(&link);
        }
    }

    /// Lists a model if there is room, and gives the node that stands for it.
    fn list(
        &mut self,
        model: &ModelInfo,
        mut parent: Option<usize>,
        is_mapped: bool,
    ) -> Option<usize> {
        let has_room = self.nodes.len() < MAX_NODES;
        if let Some(path) = collection(model.path()) {
            let known = self.by_path.get(path).copied();
            let node = known
                .or_else(|| has_room.then(|| self.add(path, parent, "collection", Some(model))))?;
            if self.nodes[node].kind == "collection" {
                self.nodes[node].length += 1;
                parent = Some(node);
                if self.nodes[node].length > MAX_ELEMENTS || !has_room || is_mapped {
                    return parent;
                }
            }
        }
        let kind = match model.kind() {
            ModelKind::Atomic => "atomic",
            ModelKind::Coupled => "coupled",
            ModelKind::Multicomponent => "multicomponent",
            ModelKind::Component => "component",
            ModelKind::Network => "network",
        };
        has_room.then(|| self.add(model.path(), parent, kind, Some(model)))
    }

    fn add(
        &mut self,
        path: &str,
        parent: Option<usize>,
        kind: &'static str,
        info: Option<&ModelInfo>,
    ) -> usize {
        self.by_path.insert(path.into(), self.nodes.len());
        self.nodes.push(Node { path: path.into(), parent, kind, info: info.cloned(), length: 0 });
        self.nodes.len() - 1
    }

    /// The node at a path. One that was left out, or that a network has added since, is listed now.
    pub(super) fn node(&mut self, path: &str) -> usize {
        self.by_path.get(path).copied().unwrap_or_else(|| {
            let mut ancestors =
                path.rmatch_indices(['.', '[']).map(|(at, _)| &path[..at]).chain([""]);
            let parent = ancestors.find_map(|ancestor| self.by_path.get(ancestor).copied());
            self.left_out.remove(path);
            self.add(path, parent, "model", None)
        })
    }

    /// The node and the path of each atomic model and component.
    pub(super) fn leaves(&self) -> impl Iterator<Item = (usize, &str)> {
        let nodes = self.nodes.iter().enumerate();
        let leaves = nodes.filter(|(_, node)| matches!(node.kind, "atomic" | "component"));
        leaves.map(|(position, node)| (position, &*node.path))
    }

    pub(super) fn is_empty(&self) -> bool {
        self.nodes.is_empty()
    }

    pub(super) fn omissions(&self) -> Vec<String> {
        let count = self.left_out.len();
        let models = (count > 0).then(|| {
            let verbs = if count == 1 { "had no event and is" } else { "had no event and are" };
            format!("{} {verbs} not shown.", counted(count, "model"))
        });
        let links = self.lacks_links.then(|| {
            format!("The structure shows only the first {}.", counted(MAX_LINKS, "coupling"))
        });
        models.into_iter().chain(links).collect()
    }
}

/// The model in whose picture a coupling belongs.
fn owner(coupling: &Coupling, models: &[ModelInfo]) -> Option<usize> {
    let (from, to) = (coupling.from(), coupling.to());
    match (from.is_input(), to.is_input()) {
        (true, _) => Some(from.model()),
        (_, false) => Some(to.model()),
        // A shared instance belongs to an ancestor, which is listed earlier.
        _ => models[from.model()].parent().max(models[to.model()].parent()),
    }
}

impl Display for Outline {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            r#""unfolded":{UNFOLDED},"nodes":{},"links":{}"#,
            List(self.nodes.iter()),
            List(self.links.iter())
        )
    }
}
