//! Lists what is in a network, for a [`Structure`](crate::Structure).

use alloc::collections::BTreeSet;
use alloc::vec;
use alloc::vec::Vec;

use super::Network;
use super::engine::Engine;
use super::graph::{Graph, Role};
use super::handle::ANY;
use super::scope::{CHANGES, Link, OWN, Point, Scope, TypeInfo};
use crate::Time;
use crate::domain::Verdict;
use crate::kernel::coupling::ANY_LANE;
use crate::shape::{Detail, Directory, Place};
use crate::shape::{ModelKind, Shape};
use crate::structure::Collector;

impl Scope {
    /// The couplings, in order of declaration.
    pub(super) fn couplings(&self) -> Vec<(&(Point, Point), &Link)> {
        let mut couplings: Vec<_> = self.forward.iter().collect();
        couplings.sort_unstable_by_key(|(_, link)| link.serial);
        couplings
    }
}

impl<T: Time> Graph<T> {
    /// `top` is the position of the network itself, which has been listed.
    pub(super) fn describe(&self, top: usize, collector: &mut Collector) -> Verdict {
        let (engine, entries) = (Engine::new(self)?, self.descendants(self.root));
        let mut positions = vec![top; self.entries.len()];
        for &id in &entries[1..] {
            let entry = self.entry(id);
            let parent = positions[entry.parent as usize];
            let path = collector.path(parent, &entry.name);
            positions[id as usize] = match &entry.role {
                &Role::Member { pool, position } => self.pools[pool as usize]
                    .describe(position, collector, path, parent, entry.shared)
                    .map_err(|fault| fault.under(&self.path(id)))?,
                Role::Scope(scope) => {
                    let TypeInfo { name: type_name, inputs, outputs, .. } = scope.info;
                    let shape = Shape {
                        type_name,
                        inputs,
                        outputs,
                        ..Shape::leaf::<Network>(ModelKind::Network)
                    };
                    collector.enter(&shape, &path, Some(parent), entry.shared)
                }
                _ => continue,
            };
        }
        let mut between_shared = BTreeSet::new();
        for id in entries {
            let scope = match &self.entry(id).role {
                Role::Scope(scope) => scope,
                Role::Occurrence(_) => {
                    let [network, instance] = [self.entry(id).parent, engine.layout.instance(id)];
                    collector.occurrence(positions[network as usize], positions[instance as usize]);
                    continue;
                }
                _ => continue,
            };
            let owner = |point: Point| match point.slot {
                OWN | CHANGES => id,
                slot => engine.layout.instance(scope.slots[slot as usize].entry),
            };
            for (&(from, to), link) in scope.couplings() {
                let [start, end] = [(from, false), (to, true)].map(|(point, target)| {
                    let (model, input) =
                        (positions[owner(point) as usize], target != (point.slot == OWN));
                    match self.info(owner(point)).filter(|_| point.slot != CHANGES) {
                        Some(info) => {
                            let port =
                                if input { info.inputs } else { info.outputs }[point.port as usize];
                            let lane =
                                if point.lane == ANY { ANY_LANE } else { point.lane as usize };
                            collector.endpoint(model, input, port.id, lane)
                        }
                        None => collector.changes(model),
                    }
                });
                // Couplings form a set, so one between two shared instances counts once.
                let is_shared =
                    |point: Point| point.slot < CHANGES && self.entry(owner(point)).shared;
                let ends = [from, to].map(|point| (owner(point), point.port, point.lane));
                let translation = link.translation.as_ref().map(|translation| translation.id);
                let repeated =
                    is_shared(from) && is_shared(to) && !between_shared.insert((ends, translation));
                collector.coupling(start, end, to.slot != CHANGES && !repeated);
            }
        }
        Ok(())
    }
}

impl<T: Time> Graph<T> {
    pub(super) fn directory(&self) -> Directory {
        let (mut directory, mut positions) =
            (Directory::default(), alloc::vec![0; self.entries.len()]);
        for (position, id) in self.descendants(self.root).into_iter().enumerate() {
            let entry = self.entry(id);
            positions[id as usize] = position;
            let place = match entry.role {
                Role::Member { pool, position } => {
                    directory.members.push(self.pools[pool as usize].shape(position, Detail::Full));
                    Place::Member(directory.members.len() - 1)
                }
                Role::Scope(_) => Place::Network,
                _ => Place::Occurrence,
            };
            let parent =
                (position != 0).then(|| (positions[entry.parent as usize], entry.name.clone()));
            directory.push(parent, place);
        }
        directory
    }
}
