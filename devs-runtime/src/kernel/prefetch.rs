//! Asks the processor for the memory of leaves that are about to be imminent.
//!
//! In a model that outgrows the cache, each round would wait for one miss after another.

use devs_macros::hot;

use super::{Behaviour, Cursor, Kind, LeafNode, Updater};
use crate::Model;
use crate::queue::Agenda;

#[hot]
pub(crate) fn prefetch<T>(value: &T) {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse"))]
    safe_arch::prefetch_t0(value);
    let _ = value;
}

struct Prefetch(usize);

impl Cursor for Prefetch {
    const SCANS: bool = false;

    #[hot]
    fn next_leaf(&self) -> usize {
        self.0
    }
}

impl Updater for Prefetch {
    #[hot]
    fn leaf<M: Model, B: Behaviour<M>>(
        &mut self,
        model: &mut M,
        node: &mut LeafNode<M::Input, B::Engine>,
        _: usize,
    ) {
        prefetch(model);
        prefetch(node);
        self.0 = usize::MAX;
    }
}

#[hot]
pub(crate) fn upcoming<M: Model>(
    model: &mut M,
    node: &mut M::Node,
    agenda: &mut impl Agenda<M::Time>,
) {
    if const { !matches!(M::Kind::LEAVES, Some(..=crate::queue::CACHED)) } {
        agenda.upcoming(|leaf| M::Kind::update(model, node, 0, &mut Prefetch(leaf)));
    }
}
