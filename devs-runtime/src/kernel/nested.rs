//! Where inlining stops.
//!
//! A level that is inlined is copied once more for each level above it, so the time to compile
//! would grow with the square of the depth. A bulky child is therefore visited through a call.

use devs_macros::hot;

use super::{Kind, Link, Place, Sender, Updater};
use crate::Model;
use crate::queue::FEW;

/// What a field adds to the code that is inline in its parent.
pub const fn bulk<L: Link>() -> usize {
    if L::Child::APART { 1 } else { <L::Child as Model>::Kind::BULK }
}

/// Visits a child. The compiler puts a provided method in the codegen unit of `Self`.
pub(super) trait Nested: Model {
    const APART: bool = Self::Kind::BULK > FEW;

    #[hot]
    fn send<P: Place<Model = Self>, V: Sender<P::Root>>(
        place: P,
        scratch: &mut Self::Scratch,
        base: usize,
        visitor: &mut V,
    ) {
        if const { Self::APART } {
            Self::send_apart(place, scratch, base, visitor)
        } else {
            Self::Kind::send(place, scratch, base, visitor)
        }
    }

    #[inline(never)]
    fn send_apart<P: Place<Model = Self>, V: Sender<P::Root>>(
        place: P,
        scratch: &mut Self::Scratch,
        base: usize,
        visitor: &mut V,
    ) {
        Self::Kind::send(place, scratch, base, visitor);
    }

    #[hot]
    fn update<V: Updater>(model: &mut Self, node: &mut Self::Node, base: usize, visitor: &mut V) {
        if const { Self::APART } {
            Self::update_apart(model, node, base, visitor)
        } else {
            Self::Kind::update(model, node, base, visitor)
        }
    }

    #[inline(never)]
    fn update_apart<V: Updater>(
        model: &mut Self,
        node: &mut Self::Node,
        base: usize,
        visitor: &mut V,
    ) {
        Self::Kind::update(model, node, base, visitor);
    }
}

impl<M: Model> Nested for M {}
