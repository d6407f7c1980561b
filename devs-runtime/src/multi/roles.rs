//! What a component declares.

use crate::description::reflect::Whole;
use crate::model::domain::Domains;
use crate::{Interface, Ports};

/// The roles and the proposal type of a component. [`#[component]`](macro@crate::component) implements it.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a component",
    note = "put `#[component(..)]` on its definition; put `#[param]` on a field that holds plain data"
)]
pub trait Roles: Interface<Input: Ports, Output: Ports> + Whole + Domains + Sized {
    /// What is proposed to this component: its whole state, unless it declares `proposal = ..`.
    type Proposal: Clone;
    /// A struct with an [`Influencer`](super::Influencer) or [`Influencers`](super::Influencers) for each role that it reads,
    /// and a reference to each parameter.
    type Reads<'a>
    where
        Self: 'a;
    /// A struct with an [`Influencee`](super::Influencee) or [`Influencees`](super::Influencees) for each role that it writes.
    type Writes<'a>
    where
        Self: 'a;
    /// A struct with a reference to each parameter that it declares.
    type Params<'a>
    where
        Self: 'a;

    #[doc(hidden)]
    const __WAKES: bool;
    /// How a proposal becomes the state, if it is a whole state.
    #[doc(hidden)]
    const __ADOPT: Option<fn(&mut Self, &Self::Proposal)>;

    #[doc(hidden)]
    fn __show(_: &Self::Proposal) -> Option<&dyn core::fmt::Debug> {
        None
    }
}
