//! The traits that every kind of model has.

use crate::kernel::Kind;
use crate::state::domain::Domains;
use crate::state::reflect::Whole;
use crate::{Ports, Time};

/// The ports and the time type of a model. The macros implement it.
#[diagnostic::on_unimplemented(
    message = "`{Self}` declares no ports",
    note = "put `#[atomic(inputs(..), outputs(..))]` on its definition"
)]
pub trait Interface {
    /// `f64`, unless the model declares `time = ..`.
    type Time: Time;
    /// A struct with a [`Bag`](crate::Bag) or [`Lanes`](crate::Lanes) for each input port (X).
    type Input;
    /// The same for the output ports (Y).
    type Output;
}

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
