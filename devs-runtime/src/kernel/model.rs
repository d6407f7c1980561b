//! The trait that every kind of model has.

use super::Kind;
use super::reflect::Whole;
use crate::domain::Domains;
use crate::queue::Counted;
use crate::{Interface, Ports};

/// Anything that can be the root of a [`Simulation`](crate::Simulation) or a child of another model.
///
/// The macros implement it.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a model",
    note = "declare it with `#[atomic]` and `impl Atomic`, or with `coupled!`"
)]
pub trait Model: Interface<Input: Ports, Output: Ports> + Whole + Domains + Sized {
    /// The bags of one instance, in a tree that mirrors the model.
    #[doc(hidden)]
    type Node;
    /// Where outputs are written. The elements of a collection share one.
    #[doc(hidden)]
    type Scratch: Default;
    #[doc(hidden)]
    type Kind: Kind<Self>;
}

impl<M: Model> Counted for M {
    const LEAVES: Option<usize> = M::Kind::LEAVES;
}
