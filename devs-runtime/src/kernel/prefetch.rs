//! Asks the processor for the memory of leaves that are about to be imminent.
//!
//! In a model that outgrows the cache, each round would wait for one miss after another. The leaves
//! that follow in memory are fetched too: a state may straddle two cache lines, and in chains,
//! rings and grids the next leaf is a receiver.

use core::ops::Range;

use devs_macros::hot;

use super::{Behaviour, Cursor, Kind, LeafNode, Updater};
use crate::Model;
use crate::cache::prefetch;
use crate::queue::Agenda;

struct Prefetch(Range<usize>);

impl Cursor for Prefetch {
    const SCANS: bool = false;

    #[hot]
    fn next_leaf(&self) -> usize {
        if self.0.is_empty() { usize::MAX } else { self.0.start }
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
        self.0.start += 1;
    }
}

#[hot]
pub(crate) fn upcoming<M: Model>(
    model: &mut M,
    node: &mut M::Node,
    agenda: &mut impl Agenda<M::Time>,
) {
    if const { !matches!(M::Kind::LEAVES, Some(..=crate::queue::CACHED)) } {
        agenda.upcoming(|leaves| M::Kind::update(model, node, 0, &mut Prefetch(leaves)));
    }
}
