//! The behaviour of a component.

use alloc::vec::Vec;

use devs_macros::hot;

use super::{Proposals, Propose, View};
use crate::domain::Domains;
use crate::error::{Cause, Fault};
use crate::kernel::reflect::Whole;
use crate::{Context, Interface, Ports, Setup, Time};

/// The roles and the proposal type of a component. [`#[component]`](macro@crate::component) implements it.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a component",
    note = "put `#[component(..)]` on its definition; put `#[param]` on a field that holds plain data"
)]
pub trait Roles: Interface<Input: Ports, Output: Ports> + Whole + Domains + Sized {
    /// What is proposed to this component: its whole state, unless it declares `proposal = ..`.
    type Proposal: Clone;
    /// A struct with an [`Influencer`](super::Influencer) or [`Influencers`](super::Influencers) for each role that it reads.
    type Reads<'a>
    where
        Self: 'a;
    /// A struct with an [`Influencee`](super::Influencee) or [`Influencees`](super::Influencees) for each role that it writes.
    type Writes<'a>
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

/// The behaviour of a component declared with [`#[component]`](macro@crate::component).
///
/// Transitions take `&self` and only propose. [`reaction`](Self::reaction) alone changes the state.
#[diagnostic::on_unimplemented(
    message = "`{Self}` has roles but no behaviour",
    label = "`impl Component` is missing",
    note = "add `impl Component for {Self} {{}}`, with the functions that it needs"
)]
pub trait Component: Roles {
    /// Called once as the component starts, as [`Atomic::start`](crate::Atomic::start) is.
    #[inline]
    fn start(&mut self, setup: &Setup<'_, Self::Time>) {
        let _ = setup;
    }

    /// How long until the next internal transition (ta). By default, for ever.
    #[inline]
    fn time_advance(&self, view: &View<'_, Self>) -> Self::Time {
        let _ = view;
        Self::Time::INFINITY
    }

    /// Sends messages on the multicomponent's ports when this component is imminent (λ).
    #[inline]
    fn output(&self, view: &View<'_, Self>, out: &mut Self::Output) {
        let _ = (view, out);
    }

    /// The time advance has run out (δint). By default, nothing is proposed.
    ///
    /// If nobody proposes to this component, it keeps its state and its time advance starts anew.
    #[inline]
    fn internal(&self, view: &View<'_, Self>, propose: &mut Propose<'_, Self>) {
        let _ = (view, propose);
    }

    /// Input has arrived on a port that this component declares (δext). By default, this is an error.
    ///
    /// If nobody proposes to this component, it keeps its schedule and its elapsed time.
    #[inline]
    fn external(
        &self,
        view: &View<'_, Self>,
        input: &Self::Input,
        propose: &mut Propose<'_, Self>,
    ) {
        let _ = (view, input);
        propose.raise(Fault::new(Cause::NoExternal));
    }

    /// Input has arrived just as the time advance runs out (δcon).
    ///
    /// By default, it makes the proposals of `internal` and then of `external`, both from the present state.
    #[inline]
    fn confluent(
        &self,
        view: &View<'_, Self>,
        input: &Self::Input,
        propose: &mut Propose<'_, Self>,
    ) {
        self.internal(view, propose);
        self.external(view, input, propose);
    }

    /// Decides the new state from this round's proposals, of which there is at least one (δreac).
    ///
    /// By default a single whole state is adopted, and a collision is an error. A component that
    /// declares `proposal = ..` must define this function.
    #[hot]
    fn reaction(&mut self, cx: &mut Context<Self::Time>, proposals: &Proposals<'_, Self>) {
        let adopt = const {
            Self::__ADOPT.expect("a component that declares `proposal = ..` must define `reaction`")
        };
        match proposals.incoming.only() {
            Some(state) => adopt(self, state),
            None => cx.raise(Fault::new(Cause::Collision { proposers: Vec::new() })),
        }
    }
}

/// Which component of a multicomponent. Identities sort in order of declaration.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct ComponentId {
    field: u32,
    index: u32,
}

impl ComponentId {
    #[inline]
    pub(crate) fn new(field: usize, index: usize) -> Self {
        Self { field: field as u32, index: index as u32 }
    }

    /// The place of its field among those that hold components, from 0.
    #[inline]
    pub fn field(self) -> usize {
        self.field as usize
    }

    /// Its index in its collection, or 0 for a single component.
    #[inline]
    pub fn index(self) -> usize {
        self.index as usize
    }
}
