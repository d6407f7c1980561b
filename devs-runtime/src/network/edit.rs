//! The changes that can be made to a graph.

use alloc::boxed::Box;
use alloc::format;
use alloc::string::String;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::any::Any;
use core::mem;

use super::graph::{Entry, Graph, Role};
use super::handle::{ANY, End, Id, Owner, TOO_HIGH};
use super::scope::{CHANGES, Link, NONE, OWN, Point, Scope, Slot, Translation, TypeInfo};
use super::store::{AnyStore, ModelType};
use super::{Handle, NetworkError, NetworkModel};
use crate::base::hash::Mixer;
use crate::description::ModelKind;
use crate::engine::Kind;

/// What a running engine must be told.
#[derive(Clone, Copy, Debug)]
pub(super) enum Edit {
    Added(u32),
    /// The entry has left its parent. It is released once the engine has let go of it.
    Removed(u32),
    /// Its state has been lent out.
    Touched(u32),
    /// A coupling from this point, in the network that is being changed, has come or gone.
    Rewired(Point),
}

impl Graph {
    pub(super) fn note(&mut self, edit: Edit) {
        self.journal.iter_mut().for_each(|journal| journal.push(edit));
    }

    pub(super) fn scope_mut(entries: &mut [Entry], entry: u32) -> &mut Scope {
        match &mut entries[entry as usize].role {
            Role::Scope(scope) => scope,
            _ => unreachable!("only a network has children"),
        }
    }

    fn check_name(&self, name: &str) -> Result<(), NetworkError> {
        if name.is_empty() || name.contains('.') || name.trim() != name {
            return Err(NetworkError::InvalidName(name.into()));
        }
        self.child(self.root, name).map_or(Ok(()), |_| Err(NetworkError::NameTaken(name.into())))
    }

    #[inline]
    pub(super) fn add<M: NetworkModel>(
        &mut self,
        name: impl Into<String>,
        mut model: M,
        shared: bool,
    ) -> Result<Handle<M>, NetworkError> {
        if const { matches!(M::Kind::OUTLINE.kind, ModelKind::Network) } {
            match M::Kind::dissolve(model) {
                Ok(graph) => return self.add_graph(name.into(), shared, graph).map(Handle::new),
                Err(kept) => model = kept,
            }
        }
        match self.add_member(name, shared, const { &ModelType::of::<M>() }) {
            Ok((id, store, position)) => {
                store.put(position, model);
                Ok(Handle::new(id))
            }
            Err(error) => Err(error),
        }
    }

    fn add_graph(
        &mut self,
        name: String,
        shared: bool,
        graph: Box<dyn Any>,
    ) -> Result<Id, NetworkError> {
        self.check_name(&name)?;
        let graph: Self = *graph.downcast().expect("a network is its graph");
        if graph.journal.is_some() {
            return Err(NetworkError::ContainsItself(name));
        }
        let entry = self.merge(graph);
        Ok(self.attach(entry, name, shared))
    }

    /// Gives the pool and the position at which the caller is to put the model.
    #[inline(never)]
    fn add_member(
        &mut self,
        name: impl Into<String>,
        shared: bool,
        model_type: &'static ModelType,
    ) -> Result<(Id, &mut AnyStore, u32), NetworkError> {
        let name = name.into();
        self.check_name(&name)?;
        let pool = self.pool_for(model_type);
        let position = self.pools[pool as usize].take_position();
        let entry = self.insert(Role::Member { pool, position });
        Ok((self.attach(entry, name, shared), &mut self.pools[pool as usize], position))
    }

    pub(super) fn add_occurrence<M: NetworkModel>(
        &mut self,
        name: String,
    ) -> Result<Handle<M>, NetworkError> {
        self.check_name(&name)?;
        let entry = self.insert(Role::Occurrence(Box::new(TypeInfo::of::<M>())));
        Ok(Handle::new(self.attach(entry, name, false)))
    }

    fn pool_for(&mut self, model_type: &'static ModelType) -> u32 {
        let id = model_type.id();
        self.pools.iter().position(|pool| pool.info().id == id).unwrap_or_else(|| {
            self.pools.push(AnyStore::new(model_type));
            self.pools.len() - 1
        }) as u32
    }

    fn insert(&mut self, role: Role) -> u32 {
        let entry = Entry { name: "".into(), parent: NONE, slot: 0, shared: false, role };
        let Some(index) = self.free.pop() else {
            self.entries.push(entry);
            return self.entries.len() as u32 - 1;
        };
        self.entries[index as usize] = entry;
        index
    }

    /// Makes an entry a child of the root.
    fn attach(&mut self, entry: u32, name: String, shared: bool) -> Id {
        let (parent, hash) = (self.root, Mixer::of(&name));
        let scope = Self::scope_mut(&mut self.entries, parent);
        let slot = scope.free.pop().unwrap_or(scope.slots.len() as u32);
        scope.slots.resize(scope.slots.len().max(slot as usize + 1), Slot { entry, serial: 0 });
        scope.slots[slot as usize] = Slot { entry, serial: scope.children_added };
        scope.children_added += 1;
        let mut names = mem::take(&mut scope.names);
        let attached = &mut self.entries[entry as usize];
        (attached.name, attached.parent, attached.slot, attached.shared) =
            (name.into(), parent, slot, shared);
        names.insert_unique(hash, slot, |&slot| {
            Mixer::of(&self.entry(self.scope().slots[slot as usize].entry).name)
        });
        Self::scope_mut(&mut self.entries, parent).names = names;
        self.note(Edit::Added(entry));
        self.id(entry)
    }

    /// Brings another graph in, and gives the entry of its root. The smaller of the two is the one
    /// that moves, so building from the bottom up is not quadratic in the depth.
    fn merge(&mut self, mut other: Self) -> u32 {
        if self.journal.is_some() || other.entries.len() <= self.entries.len() {
            return self.absorb(other);
        }
        mem::swap(self, &mut other);
        let root = self.absorb(other);
        mem::replace(&mut self.root, root)
    }

    fn absorb(&mut self, other: Self) -> u32 {
        let mut pools = Vec::new();
        for store in other.pools {
            let pool = self.pool_for(store.model_type);
            pools.push((pool, store.move_to(&mut self.pools[pool as usize])));
        }
        let moved: Vec<u32> = other.entries.iter().map(|_| self.insert(Role::Vacant)).collect();
        let new = |entry: u32| moved.get(entry as usize).copied().unwrap_or(NONE);
        for (mut entry, &index) in other.entries.into_iter().zip(&moved) {
            entry.parent = new(entry.parent);
            match &mut entry.role {
                Role::Member { pool, position } => {
                    (*pool, *position) =
                        (pools[*pool as usize].0, pools[*pool as usize].1[*position as usize])
                }
                Role::Scope(scope) => {
                    scope.slots.iter_mut().for_each(|slot| slot.entry = new(slot.entry))
                }
                Role::Vacant => self.free.push(index),
                Role::Occurrence(_) => {}
            }
            self.entries[index as usize] = entry;
        }
        new(other.root)
    }

    pub(super) fn remove(&mut self, entry: u32) {
        let (slot, hash) = (self.entry(entry).slot, Mixer::of(&self.entry(entry).name));
        let outgoing = self.scope().forward.range(Point::all_of(slot)).map(|(&ends, _)| ends);
        let incoming =
            self.scope().backward.range(Point::all_of(slot)).map(|&(to, from)| (from, to));
        for (from, to) in outgoing.chain(incoming).collect::<Vec<_>>() {
            self.unlink(from, to);
        }
        let scope = Self::scope_mut(&mut self.entries, self.root);
        if let Ok(name) = scope.names.find_entry(hash, |&other| other == slot) {
            name.remove();
        }
        scope.slots[slot as usize].entry = NONE;
        scope.free.push(slot);
        match self.journal {
            Some(_) => self.note(Edit::Removed(entry)),
            None => self.release(entry),
        }
    }

    /// Frees an entry that has left its parent, and all that is within it.
    pub(super) fn release(&mut self, entry: u32) {
        for entry in self.descendants(entry) {
            if let Role::Member { pool, position } =
                mem::replace(&mut self.entries[entry as usize].role, Role::Vacant)
            {
                self.pools[pool as usize].release(position);
            }
            self.free.push(entry);
        }
    }

    fn point(&self, End { owner, port, lane }: End) -> Result<Point, NetworkError> {
        let scope = self.scope();
        let slot = match owner {
            Owner::Child(key, type_id) => self.entry_of(key, type_id).map(|_| key.0.slot)?,
            Owner::Own(tag) if tag == scope.tag => OWN,
            Owner::Changes(tag) if tag == scope.tag => CHANGES,
            _ => return Err(NetworkError::ForeignHandle("Network")),
        };
        Ok(Point { slot, port, lane })
    }

    /// An end of a coupling in the network `parent`, as `coupled!` would spell it.
    pub(super) fn spell(&self, parent: u32, point: Point, is_source: bool) -> String {
        let scope = self.scope_of(parent);
        let (name, info) = match point.slot {
            CHANGES => return "changes".into(),
            OWN => ("self", Some(scope.info)),
            slot => (
                &*self.entry(scope.slots[slot as usize].entry).name,
                self.info(scope.slots[slot as usize].entry),
            ),
        };
        let ports = info.map_or(&[][..], |info| {
            if is_source == (point.slot == OWN) {
                info.outline.inputs
            } else {
                info.outline.outputs
            }
        });
        match (ports.get(point.port as usize), point.lane) {
            (Some(port), ANY | TOO_HIGH) => format!("{name}.{}[..]", port.name()),
            (Some(port), lane) if port.is_indexed() => format!("{name}.{}[{lane}]", port.name()),
            (port, _) => format!("{name}.{}", port.map_or("", |port| port.name())),
        }
    }

    fn refusal(&self, from: Point, to: Point, problem: &'static str) -> NetworkError {
        let coupling = format!(
            "{} -> {}",
            self.spell(self.root, from, true),
            self.spell(self.root, to, false)
        );
        NetworkError::InvalidCoupling { coupling, problem }
    }

    pub(super) fn couple(
        &mut self,
        from: End,
        to: End,
        translation: Option<Arc<Translation>>,
    ) -> Result<(), NetworkError> {
        self.link(self.point(from)?, self.point(to)?, translation)
    }

    pub(super) fn link(
        &mut self,
        from: Point,
        to: Point,
        translation: Option<Arc<Translation>>,
    ) -> Result<(), NetworkError> {
        let scope = Self::scope_mut(&mut self.entries, self.root);
        let problem = if from.slot == OWN && to.slot >= CHANGES {
            "an input cannot go straight to an output or to `changes`; pass it through a child"
        } else if from.slot == to.slot {
            "a model cannot be coupled to itself"
        } else if from.lane == TOO_HIGH || to.lane == TOO_HIGH {
            "a lane is past `limits::LANES`"
        } else if !scope.backward.insert((to, from)) {
            "these ports are already coupled"
        } else {
            scope.forward.insert((from, to), Link { serial: scope.couplings_added, translation });
            scope.couplings_added += 1;
            scope.has_whole_ports |= from.lane == ANY;
            self.note(Edit::Rewired(from));
            return Ok(());
        };
        Err(self.refusal(from, to, problem))
    }

    pub(super) fn uncouple(&mut self, from: End, to: End) -> Result<(), NetworkError> {
        let (from, to) = (self.point(from)?, self.point(to)?);
        if self.unlink(from, to) {
            Ok(())
        } else {
            Err(self.refusal(from, to, "these ports are not coupled"))
        }
    }

    fn unlink(&mut self, from: Point, to: Point) -> bool {
        let scope = Self::scope_mut(&mut self.entries, self.root);
        let existed =
            scope.forward.remove(&(from, to)).is_some() && scope.backward.remove(&(to, from));
        if existed {
            self.note(Edit::Rewired(from));
        }
        existed
    }
}
