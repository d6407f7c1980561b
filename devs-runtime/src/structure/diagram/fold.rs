//! Gathers models into the groups that are drawn as one box each.

use alloc::collections::BTreeMap;
use alloc::string::String;
use alloc::vec::Vec;
use alloc::{format, vec};

use crate::description::ModelKind;
use crate::structure::ModelInfo;

pub(super) struct Group {
    /// Its step in a path: `stages[3]`, or `stages[..]` if it is folded.
    pub(super) name: String,
    pub(super) parent: Option<usize>,
    /// The positions of its models, which have one type.
    pub(super) members: Vec<usize>,
}

/// The groups, depth first in order of declaration.
pub(super) fn groups(models: &[ModelInfo], limit: usize) -> Vec<Group> {
    let mut children = vec![Vec::new(); models.len()];
    for (child, model) in models.iter().enumerate() {
        model.parent.into_iter().for_each(|parent| children[parent].push(child));
    }
    let root = Group { name: String::new(), parent: None, members: vec![0] };
    // With each group, the product of the lengths of the unfolded collections that it is in.
    let mut stack: Vec<(Group, usize)> = models.first().map(|_| (root, 1)).into_iter().collect();
    let mut groups = Vec::new();
    while let Some((group, copies)) = stack.pop() {
        let in_network = models[group.members[0]].kind == ModelKind::Network;
        let mut collections = BTreeMap::<_, Vec<usize>>::new();
        for &child in group.members.iter().flat_map(|&member| &children[member]) {
            let field = if in_network { None } else { name(models, child).split('[').next() };
            let ModelInfo { type_name, shared, .. } = models[child];
            collections.entry((field, type_name, shared)).or_default().push(child);
        }
        let (parent, first) = (Some(groups.len()), stack.len());
        for ((field, ..), members) in collections {
            if let Some(elements) = by_name(models, &members, (limit / copies).max(1)) {
                let copies = copies * elements.len();
                let group = |(name, members)| Group { name: String::from(name), parent, members };
                stack.extend(elements.into_iter().map(|element| (group(element), copies)));
            } else {
                let [first, last] = [0, members.len() - 1].map(|at| name(models, members[at]));
                let name = field
                    .map_or_else(|| format!("{first} … {last}"), |field| format!("{field}[..]"));
                stack.push((Group { name, parent, members }, copies));
            }
        }
        stack[first..].sort_by_key(|(group, _)| core::cmp::Reverse(group.members[0]));
        groups.push(group);
    }
    groups
}

/// The models that have each name, unless there are more than `limit` names.
fn by_name<'a>(
    models: &'a [ModelInfo],
    members: &[usize],
    limit: usize,
) -> Option<BTreeMap<&'a str, Vec<usize>>> {
    let mut elements = BTreeMap::<_, Vec<usize>>::new();
    for &member in members {
        elements.entry(name(models, member)).or_default().push(member);
        if elements.len() > limit {
            return None;
        }
    }
    Some(elements)
}

/// The last step of a model's path, which has no dot in it.
fn name(models: &[ModelInfo], model: usize) -> &str {
    models[model].path.rsplit('.').next().unwrap_or_default()
}
