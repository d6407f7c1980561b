//! The behaviour of a component.

use alloc::vec::Vec;

use devs_macros::hot;

use super::proposals::Proposals;
use super::propose::Propose;
use super::roles::Roles;
use super::view::{Params, View};
use crate::model::error::{Cause, Fault};
use crate::{Context, Setup, Time};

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

    /// As [`reaction`](Self::reaction), with the parameters that the component declares. Define one of
    /// the two.
    #[hot]
    fn reaction_with(
        &mut self,
        cx: &mut Context<Self::Time>,
        proposals: &Proposals<'_, Self>,
        params: &Params<'_, Self>,
    ) {
        let _ = params;
        self.reaction(cx, proposals);
    }
}
