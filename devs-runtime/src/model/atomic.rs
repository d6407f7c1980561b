//! The functions of an atomic model.

use devs_macros::hot;

use crate::model::error::{Cause, Fault};
use crate::{Context, Interface, Setup, Time};

/// The behaviour of a model declared with [`#[atomic]`](macro@crate::atomic).
///
/// Every function has a default, so a model writes only those that it needs.
#[diagnostic::on_unimplemented(
    message = "`{Self}` has ports but no behaviour",
    label = "`impl Atomic` is missing",
    note = "add `impl Atomic for {Self} {{}}`, with the functions that it needs"
)]
pub trait Atomic: Interface {
    /// Called once as the model starts, before its first time advance: the place to seed its random
    /// numbers. It is not called again when a run resumes from a snapshot.
    #[inline]
    fn start(&mut self, setup: &Setup<'_, Self::Time>) {
        let _ = setup;
    }

    /// How long the state lasts if no input arrives (ta). By default, for ever.
    #[inline]
    fn time_advance(&self) -> Self::Time {
        Self::Time::INFINITY
    }

    /// Sends messages just before an internal or confluent transition (λ). By default, none.
    #[inline]
    fn output(&self, cx: &Context<Self::Time>, out: &mut Self::Output) {
        let _ = (cx, out);
    }

    /// The time advance has run out (δint). By default, the state stays.
    #[inline]
    fn internal(&mut self, cx: &mut Context<Self::Time>) {
        let _ = cx;
    }

    /// Input has arrived before the time advance ran out (δext). By default, this is an error.
    #[hot]
    fn external(&mut self, cx: &mut Context<Self::Time>, input: &Self::Input) {
        let _ = input;
        cx.raise(Fault::new(Cause::NoExternal));
    }

    /// Input has arrived just as the time advance runs out (δcon).
    ///
    /// By default, `internal` and then `external` with an elapsed time of 0. There, the pending
    /// event is the one that `internal` has just set.
    #[hot]
    fn confluent(&mut self, cx: &mut Context<Self::Time>, input: &Self::Input) {
        self.internal(cx);
        cx.restart(|| self.time_advance());
        self.external(cx, input);
    }
}

/// Reports a model without `impl Atomic`.
pub const fn behaviour<A: Atomic>() -> bool {
    true
}
