//! The value of a network: all its levels in one arena, and all its states in pools by type.
//!
//! Nothing here is recursive, so depth costs no stack.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use alloc::{format, vec};
use core::any::{Any, TypeId, type_name};
use core::hash::{Hash, Hasher};

use super::edit::Edit;
use super::handle::{Id, Key};
use super::scope::{NONE, Scope, TypeInfo};
use super::store::AnyStore;
use super::{Boundary, Handle, NetworkError};
use crate::base::hash::Mixer;
use crate::model::path::Steps;

/// A model, a network or an occurrence.
#[derive(Clone)]
pub(super) struct Entry {
    pub(super) name: Box<str>,
    /// The entry of the network that holds it, and its slot there.
    pub(super) parent: u32,
    pub(super) slot: u32,
    pub(super) shared: bool,
    pub(super) role: Role,
}

#[derive(Clone)]
pub(super) enum Role {
    Vacant,
    /// Any model but a network.
    Member {
        pool: u32,
        position: u32,
    },
    Scope(Box<Scope>),
    Occurrence(Box<TypeInfo>),
}

#[derive(Clone)]
pub struct Graph {
    pub(super) entries: Vec<Entry>,
    pub(super) free: Vec<u32>,
    pub(super) pools: Vec<AnyStore>,
    /// The entry that calls apply to. During a change, it is the network that is being changed.
    pub(super) root: u32,
    /// During a change, what has been done so far.
    pub(super) journal: Option<Vec<Edit>>,
    /// The seed of the run, for the models that are added during it.
    pub(super) seed: u64,
}

impl Graph {
    /// The graph of a model that is a network, or else the model.
    #[cfg(feature = "serde")]
    pub(super) fn of<M: crate::Model>(model: M) -> Result<Self, M> {
        <M::Kind as crate::engine::Kind<M>>::dissolve(model)
            .map(|graph| *graph.downcast().expect("a network is its graph"))
    }

    pub(super) fn new<P: Boundary>() -> Self {
        let root = Entry {
            name: "".into(),
            parent: NONE,
            slot: 0,
            shared: false,
            role: Role::Scope(Box::new(Scope::new::<P>())),
        };
        Self { entries: vec![root], ..Self::void() }
    }

    /// Stands in for a graph that has been moved.
    pub(super) fn void() -> Self {
        Self {
            entries: Vec::new(),
            free: Vec::new(),
            pools: Vec::new(),
            root: 0,
            journal: None,
            seed: 0,
        }
    }

    #[inline]
    pub(super) fn entry(&self, entry: u32) -> &Entry {
        &self.entries[entry as usize]
    }

    pub(super) fn scope(&self) -> &Scope {
        self.scope_of(self.root)
    }

    #[inline]
    pub(super) fn scope_of(&self, entry: u32) -> &Scope {
        match &self.entry(entry).role {
            Role::Scope(scope) => scope,
            _ => unreachable!("only a network has children"),
        }
    }

    pub(super) fn info(&self, entry: u32) -> Option<TypeInfo> {
        match &self.entry(entry).role {
            Role::Vacant => None,
            Role::Member { pool, .. } => Some(self.pools[*pool as usize].info()),
            Role::Scope(scope) => Some(scope.info),
            Role::Occurrence(info) => Some(**info),
        }
    }

    /// The description of an entry that is a member.
    pub(super) fn described(&self, entry: u32) -> Option<crate::description::Described<'_>> {
        let Role::Member { pool, position } = self.entry(entry).role else { return None };
        Some(self.pools[pool as usize].describe(position))
    }

    /// An entry's place among its siblings.
    pub(super) fn serial(&self, entry: u32) -> u64 {
        let entry = self.entry(entry);
        self.scope_of(entry.parent).slots[entry.slot as usize].serial
    }

    /// Whether an entry's parent still has it.
    pub(super) fn is_child(&self, entry: u32) -> bool {
        let Entry { parent, slot, .. } = *self.entry(entry);
        parent == NONE || self.scope_of(parent).slots[slot as usize].entry == entry
    }

    /// Whether neither an entry nor any network around it has been removed.
    pub(super) fn is_attached(&self, entry: u32) -> bool {
        self.lineage(entry).all(|entry| self.is_child(entry))
    }

    /// An entry, its parent, and so on up to the top.
    pub(super) fn lineage(&self, entry: u32) -> impl Iterator<Item = u32> + Clone {
        core::iter::successors(Some(entry), |&entry| {
            Some(self.entry(entry).parent).filter(|&parent| parent != NONE)
        })
    }

    /// Appends the path of an entry from the top.
    pub(super) fn write_path(&self, entry: u32, path: &mut String) {
        // The names come last first. Each is written backwards, and the whole is then turned round.
        let mut bytes = core::mem::take(path).into_bytes();
        let start = bytes.len();
        for entry in
            self.lineage(entry).map(|entry| self.entry(entry)).filter(|entry| entry.parent != NONE)
        {
            bytes.extend(entry.name.bytes().rev().chain(*b"."));
        }
        if start == 0 {
            bytes.pop();
        }
        bytes[start..].reverse();
        *path = String::from_utf8(bytes).expect("names are reversed twice");
    }

    pub(super) fn path(&self, entry: u32) -> String {
        let mut path = String::new();
        self.write_path(entry, &mut path);
        path
    }

    /// An entry and all that is within it, depth first in order of declaration.
    pub(super) fn descendants(&self, entry: u32) -> Vec<u32> {
        let (mut order, mut stack) = (Vec::new(), vec![entry]);
        while let Some(entry) = stack.pop() {
            order.push(entry);
            if let Role::Scope(scope) = &self.entry(entry).role {
                stack.extend(scope.children().into_iter().rev());
            }
        }
        order
    }

    pub(super) fn child(&self, parent: u32, name: &str) -> Option<u32> {
        let scope = self.scope_of(parent);
        let entry = |slot: u32| scope.slots[slot as usize].entry;
        scope
            .names
            .find(Mixer::of(name), |&slot| *self.entry(entry(slot)).name == *name)
            .map(|&slot| entry(slot))
    }

    /// The shared instance with this name in the nearest network above a member, or above the own
    /// network of any other entry.
    pub(super) fn nearest_shared(&self, entry: u32, name: &str) -> Option<u32> {
        let is_user = matches!(self.entry(entry).role, Role::Member { .. });
        let owners = self.lineage(entry).skip(if is_user { 1 } else { 2 });
        owners.filter_map(|owner| self.child(owner, name)).find(|&child| self.entry(child).shared)
    }

    /// The order of declaration, depth first.
    pub(super) fn compare(&self, a: u32, b: u32) -> core::cmp::Ordering {
        let (depth_a, depth_b) = (self.lineage(a).count(), self.lineage(b).count());
        let pairs = (self.lineage(a).skip(depth_a.saturating_sub(depth_b)))
            .zip(self.lineage(b).skip(depth_b.saturating_sub(depth_a)));
        match pairs.take_while(|(a, b)| a != b).last() {
            Some((a, b)) => self.serial(a).cmp(&self.serial(b)),
            None => depth_a.cmp(&depth_b),
        }
    }

    pub(super) fn child_or_hint(&self, parent: u32, name: &str) -> Result<u32, String> {
        self.child(parent, name).ok_or_else(|| {
            let children = self.scope_of(parent).children();
            crate::base::suggest::unknown(
                "child",
                name,
                children.iter().map(|&entry| &*self.entry(entry).name),
            )
        })
    }

    /// Takes steps from a path until they have named a member, and gives its pool and position.
    pub(super) fn member_at(&self, steps: &mut Steps<'_>) -> Result<(usize, u32), String> {
        let mut entry = self.root;
        loop {
            match (&self.entry(entry).role, steps.clone().next()) {
                (&Role::Member { pool, position }, _) => return Ok((pool as usize, position)),
                (Role::Scope(_), Some(step)) => entry = self.child_or_hint(entry, step)?,
                _ => return Err(self.stateless(entry)),
            }
            steps.next();
        }
    }

    fn stateless(&self, entry: u32) -> String {
        let name = &self.entry(entry).name;
        match self.entry(entry).role {
            Role::Occurrence(_) => {
                format!("`{name}` is an occurrence; its state is that of the shared instance")
            }
            _ => format!(
                "`{name}` is a network that has been merged into this one; name a model within it"
            ),
        }
    }

    pub(super) fn id(&self, entry: u32) -> Id {
        Id { tag: self.scope().tag, slot: self.entry(entry).slot, serial: self.serial(entry) }
    }

    pub(super) fn find<M: 'static>(&self, name: &str) -> Result<Handle<M>, NetworkError> {
        let entry = self.child_or_hint(self.root, name).map_err(NetworkError::NotFound)?;
        match self.info(entry) {
            Some(info) if info.id != TypeId::of::<M>() => Err(NetworkError::NotFound(format!(
                "`{name}` is a `{}`, not a `{}`",
                info.name(),
                type_name::<M>()
            ))),
            _ => Ok(Handle::new(self.id(entry))),
        }
    }

    pub(super) fn entry_of(
        &self,
        Key(id, name): Key,
        type_id: TypeId,
    ) -> Result<u32, NetworkError> {
        let scope = self.scope();
        let slot = scope
            .slots
            .get(id.slot as usize)
            .filter(|_| id.tag == scope.tag)
            .ok_or(NetworkError::ForeignHandle(name))?;
        if slot.entry == NONE || slot.serial != id.serial {
            return Err(NetworkError::StaleHandle(name));
        }
        // A clone of this network may have given the same slot to a model of another type.
        self.info(slot.entry)
            .filter(|info| info.id == type_id)
            .map(|_| slot.entry)
            .ok_or(NetworkError::ForeignHandle(name))
    }

    pub(super) fn try_state<M: Any>(&self, entry: u32) -> Option<&M> {
        let Role::Member { pool, position } = self.entry(entry).role else { return None };
        (self.pools[pool as usize].reflect(position) as &dyn Any).downcast_ref()
    }

    pub(super) fn state<M: Any>(&self, entry: u32) -> Result<&M, NetworkError> {
        self.try_state(entry).ok_or_else(|| NetworkError::NotFound(self.stateless(entry)))
    }

    pub(super) fn state_mut<M: Any>(&mut self, entry: u32) -> Result<&mut M, NetworkError> {
        let Role::Member { pool, position } = self.entry(entry).role else {
            return Err(NetworkError::NotFound(self.stateless(entry)));
        };
        self.note(Edit::Touched(entry));
        let state = self.pools[pool as usize].reflect_mut(position) as &mut dyn Any;
        state.downcast_mut().ok_or(NetworkError::ForeignHandle(type_name::<M>()))
    }

    /// The same for graphs that flatten alike. It allocates nothing.
    pub(super) fn fingerprint(&self) -> u64 {
        let mut mixer = Mixer::default();
        self.root.hash(&mut mixer);
        self.pools.iter().for_each(|pool| pool.info().id.hash(&mut mixer));
        for entry in &self.entries {
            (entry.parent, entry.slot, entry.shared, core::mem::discriminant(&entry.role))
                .hash(&mut mixer);
            match &entry.role {
                Role::Member { pool, position } if !entry.shared => {
                    (pool, position).hash(&mut mixer)
                }
                Role::Member { pool, position } => (pool, position, &entry.name).hash(&mut mixer),
                Role::Occurrence(info) => (info.id, &entry.name).hash(&mut mixer),
                Role::Scope(scope) => {
                    (scope.info.id, &entry.name).hash(&mut mixer);
                    scope.slots.iter().for_each(|slot| slot.serial.hash(&mut mixer));
                    for (ends, link) in &scope.forward {
                        (
                            ends,
                            link.serial,
                            link.translation.as_ref().map(|translation| translation.id),
                        )
                            .hash(&mut mixer);
                    }
                }
                Role::Vacant => {}
            }
        }
        mixer.finish()
    }
}
