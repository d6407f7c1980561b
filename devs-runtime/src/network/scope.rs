//! One level of a network: its children, by slot, and the couplings among them.
//!
//! Handles and couplings refer to slots, so merging one graph into another leaves them as they are.

use alloc::boxed::Box;
use alloc::collections::{BTreeMap, BTreeSet};
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::any::{Any, TypeId};
use core::ops::RangeInclusive;
use core::sync::atomic::{AtomicUsize, Ordering};

use hashbrown::HashTable;

use super::handle::ANY;
use super::{Boundary, Network};
use crate::description::Outline;
use crate::engine::Kind;
use crate::model::ports;
use crate::{Message, Model, Ports};

/// In place of a slot: the network's own ports.
pub(super) const OWN: u32 = u32::MAX;
/// In place of a slot: where the network takes changes.
pub(super) const CHANGES: u32 = u32::MAX - 1;
/// In place of an entry.
pub(super) const NONE: u32 = u32::MAX;

/// What is known of a model's type.
#[derive(Clone, Copy, Debug)]
pub(super) struct TypeInfo {
    pub(super) id: TypeId,
    pub(super) outline: &'static Outline,
}

impl TypeInfo {
    pub(super) fn of<M: Model + 'static>() -> Self {
        Self { id: TypeId::of::<M>(), outline: M::Kind::OUTLINE }
    }

    pub(super) fn name(&self) -> &'static str {
        (self.outline.type_name)()
    }
}

/// One end of a coupling. Its side of the coupling says whether the port is an input.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Point {
    pub(super) slot: u32,
    pub(super) port: u32,
    /// 0 on a plain port.
    pub(super) lane: u32,
}

impl Point {
    const FIRST: Self = Self { slot: 0, port: 0, lane: 0 };
    const LAST: Self = Self { slot: u32::MAX, port: u32::MAX, lane: u32::MAX };

    /// The couplings whose first end is on one of these lanes of this port.
    pub(super) fn lanes(self, first: u32, last: u32) -> RangeInclusive<(Self, Self)> {
        (Self { lane: first, ..self }, Self::FIRST)..=(Self { lane: last, ..self }, Self::LAST)
    }

    /// The couplings whose first end is on a slot.
    pub(super) fn all_of(slot: u32) -> RangeInclusive<(Self, Self)> {
        (Self { slot, ..Self::FIRST }, Self::FIRST)
            ..=(Self { slot, port: u32::MAX, lane: ANY }, Self::LAST)
    }
}

type Unwrap = fn(&dyn Any, &mut dyn FnMut(&dyn Any));
type Apply = dyn Fn(&dyn Any, &mut dyn FnMut(&dyn Any)) + Send + Sync;

/// A translation function, without its types.
pub(super) struct Translation {
    /// The type of the user's function, which tells translations apart.
    pub(super) id: TypeId,
    /// Passes the translated message on, unless it is filtered out.
    pub(super) apply: Box<Apply>,
}

impl Translation {
    pub(super) fn map<A: Message, B: Message, F: Fn(A) -> B + Send + Sync + 'static>(
        map: F,
    ) -> Self {
        Self { id: TypeId::of::<F>(), ..Self::filter_map(move |message| Some(map(message))) }
    }

    pub(super) fn filter_map<
        A: Message,
        B: Message,
        F: Fn(A) -> Option<B> + Send + Sync + 'static,
    >(
        map: F,
    ) -> Self {
        let apply = move |message: &dyn Any, next: &mut dyn FnMut(&dyn Any)| {
            if let Some(translated) = message.downcast_ref::<A>().cloned().and_then(&map) {
                next(&translated);
            }
        };
        Self { id: TypeId::of::<F>(), apply: Box::new(apply) }
    }
}

#[derive(Clone)]
pub(super) struct Link {
    /// Its place in the order of declaration.
    pub(super) serial: u64,
    pub(super) translation: Option<Arc<Translation>>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Slot {
    /// [`NONE`] if the slot is free.
    pub(super) entry: u32,
    pub(super) serial: u64,
}

#[derive(Clone)]
pub(super) struct Scope {
    pub(super) info: TypeInfo,
    /// For its outputs and for its inputs, the check of their domains, if they have any.
    pub(super) domains: [Option<ports::Check>; 2],
    pub(super) unwrap_change: Unwrap,
    /// Whether any coupling has ever started at all the lanes of a port.
    pub(super) has_whole_ports: bool,
    /// Tells this network's handles from those of others.
    pub(super) tag: u64,
    pub(super) slots: Vec<Slot>,
    pub(super) free: Vec<u32>,
    /// Slots, by the names of their entries.
    pub(super) names: HashTable<u32>,
    /// How many children, and how many couplings, have ever been added.
    pub(super) children_added: u64,
    pub(super) couplings_added: u64,
    /// By source and then target.
    pub(super) forward: BTreeMap<(Point, Point), Link>,
    /// By target and then source.
    pub(super) backward: BTreeSet<(Point, Point)>,
}

static TAGS: AtomicUsize = AtomicUsize::new(0);

impl Scope {
    /// Takes a saved tag, and keeps it from the networks that are made later.
    #[cfg(feature = "serde")]
    pub(super) fn adopt_tag(&mut self, tag: u64) {
        self.tag = tag;
        TAGS.fetch_max((tag as usize).saturating_add(1).min(usize::MAX / 2), Ordering::Relaxed);
    }

    pub(super) fn new<P: Boundary>() -> Self {
        Self {
            info: TypeInfo::of::<Network<P>>(),
            domains: [
                P::Output::__DOMAINS.then_some(ports::checker::<P::Output>()),
                P::Input::__DOMAINS.then_some(ports::checker::<P::Input>()),
            ],
            unwrap_change: super::change::unwrap::<P>,
            has_whole_ports: false,
            tag: TAGS.fetch_add(1, Ordering::Relaxed) as u64,
            slots: Vec::new(),
            free: Vec::new(),
            names: HashTable::new(),
            children_added: 0,
            couplings_added: 0,
            forward: BTreeMap::new(),
            backward: BTreeSet::new(),
        }
    }

    pub(super) fn len(&self) -> usize {
        self.slots.len() - self.free.len()
    }

    /// The entries of the children, in order of declaration.
    pub(super) fn children(&self) -> Vec<u32> {
        let mut slots: Vec<Slot> =
            self.slots.iter().copied().filter(|slot| slot.entry != NONE).collect();
        slots.sort_unstable_by_key(|slot| slot.serial);
        slots.into_iter().map(|slot| slot.entry).collect()
    }
}
