//! What a model or a component shows to the outside.

use crate::Time;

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
