//! The description of a network: its names, what it uses, and what is in it.

use alloc::boxed::Box;
use alloc::vec;
use alloc::vec::Vec;
use core::any::Any;

use super::graph::{Graph, Role};
use super::layout::Layout;
use super::levels::{translation_id, wide};
use super::scope::{CHANGES, Link, OWN, Point, Scope};
use super::{Boundary, Network};
use crate::description::{
    CompoundDescription, Detail, Directory, Listing, ModelKind, Recorder, Shape, sharing,
};
use crate::model::domain::Verdict;
use crate::structure::{Collector, Port};

impl<P: Boundary> CompoundDescription for Network<P> {
    /// Its members are checked as it is flattened.
    fn check(&self) -> Verdict {
        Ok(())
    }

    fn add_parts(&self, shape: &mut Shape, detail: Detail) {
        shape.directory = (detail == Detail::Full).then(|| Box::new(self.graph.directory()));
    }

    /// Its engine sees to that.
    fn fits(&self, _: &Shape) -> bool {
        true
    }

    fn list(&self, model: usize, recorder: &mut dyn Recorder) -> Verdict {
        <dyn Any>::downcast_mut(recorder)
            .map_or(Ok(()), |collector| self.graph.list(model, collector))
    }

    fn each_need(&self, need: &mut dyn FnMut(&str)) {
        self.graph.each_need(need);
    }
}

impl Scope {
    /// The couplings, in order of declaration.
    pub(super) fn couplings(&self) -> Vec<(&(Point, Point), &Link)> {
        let mut couplings: Vec<_> = self.forward.iter().collect();
        couplings.sort_unstable_by_key(|(_, link)| link.serial);
        couplings
    }
}

impl Graph {
    fn each_need(&self, need: &mut dyn FnMut(&str)) {
        for id in 0..self.entries.len() as u32 {
            self.needs_of(id, &mut |name| {
                if self.nearest_shared(id, name).is_none() {
                    need(name);
                }
            });
        }
    }

    /// Names each instance that an occurrence or a member uses.
    pub(super) fn needs_of(&self, id: u32, need: &mut dyn FnMut(&str)) {
        match self.entry(id).role {
            Role::Occurrence(_) => need(&self.entry(id).name),
            _ => self.described(id).into_iter().for_each(|member| member.each_need(need)),
        }
    }

    /// Checks that none of its own instances contains itself.
    fn check_cycles(&self, entries: &[u32]) -> Verdict {
        let (mut layout, mut result) = (Layout::default(), Ok(()));
        for &id in entries {
            self.needs_of(id, &mut |name| {
                if let (Some(instance), Ok(())) = (self.nearest_shared(id, name), &result) {
                    let held = layout.hold(self, id, name, instance);
                    result = held.map_err(|fault| fault.under(&self.path(id)));
                }
            });
        }
        result
    }

    /// `top` is the position of the network itself, which has been listed.
    fn list(&self, top: usize, collector: &mut Collector) -> Verdict {
        let (entries, mut positions) = (self.descendants(self.root), vec![top; self.entries.len()]);
        self.check_cycles(&entries)?;
        for &id in &entries[1..] {
            let entry = self.entry(id);
            let (parent, name) = (positions[entry.parent as usize], (&*entry.name, entry.shared));
            positions[id as usize] = match (&entry.role, self.described(id)) {
                (Role::Scope(scope), _) => {
                    collector.enter_child(&Shape::bare(scope.info.outline), parent, name)
                }
                (_, Some(member)) => collector.add_member(member, parent, name),
                _ => continue,
            };
        }
        for &id in &entries {
            let (entry, located) = (self.entry(id), |fault: Box<crate::model::error::Fault>| {
                fault.under(&self.path(id))
            });
            if let Role::Occurrence(wanted) = &entry.role {
                let (network, name) = (positions[entry.parent as usize], &entry.name);
                let instance = collector.use_instance(network, name);
                let found = instance.map(|instance| collector.outline(instance));
                sharing::check_owner(ModelKind::Network, name, wanted.name(), found)
                    .map_err(located)?;
                positions[id as usize] = instance.unwrap_or(top);
            } else if let Some(member) = self.described(id) {
                collector.list_member(member, positions[id as usize]).map_err(located)?;
            }
        }
        for id in entries {
            let Role::Scope(scope) = &self.entry(id).role else { continue };
            for (&(from, to), link) in scope.couplings() {
                let [from, to] = [(from, false), (to, true)].map(|(point, is_target)| {
                    let owner = if point.slot < CHANGES {
                        scope.slots[point.slot as usize].entry
                    } else {
                        id
                    };
                    let number = (point.slot != CHANGES).then_some(point.port as usize);
                    Port {
                        model: positions[owner as usize],
                        is_input: is_target != (point.slot == OWN),
                        number,
                        lane: wide(point.lane),
                    }
                });
                collector.declare(from, to, translation_id(link.translation.as_deref()));
            }
        }
        Ok(())
    }

    fn directory(&self) -> Directory<Shape> {
        let (mut directory, mut positions) = (Directory::new(), vec![0; self.entries.len()]);
        for (position, id) in self.descendants(self.root).into_iter().enumerate() {
            let entry = self.entry(id);
            positions[id as usize] = position;
            let place = match entry.role {
                Role::Member { pool, position } => {
                    directory
                        .members
                        .push(self.pools[pool as usize].describe(position).shape(Detail::Full));
                    Listing::Member(directory.members.len() - 1)
                }
                Role::Scope(_) => Listing::Network,
                _ => Listing::Occurrence,
            };
            let parent =
                (position != 0).then(|| (positions[entry.parent as usize], entry.name.clone()));
            directory.push(parent, place);
        }
        directory
    }
}
