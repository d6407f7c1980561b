//! Atomic models, and the one definition of their transition.

use alloc::boxed::Box;

use devs_macros::hot;

use crate::domain::Verdict;
use crate::error::{Cause, Fault};
use crate::kernel::{Behaviour, Event, Report, Start};
use crate::queue::Clock;
use crate::{Context, Interface, Model, Setup, Time, Transition};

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
    #[inline]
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

/// Runs an [`Atomic`] as a leaf.
pub struct AtomicBehaviour;

impl<A: Atomic + Model> Behaviour<A> for AtomicBehaviour {
    type Engine = ();
    const ATOMIC: bool = true;

    #[inline]
    fn start(
        model: &mut A,
        (): &mut (),
        _: &A::Input,
        start: &Start<'_, A::Time>,
    ) -> Result<Clock<A::Time>, Box<Fault>> {
        start.timing.first_clock(start.now, || {
            model.start(&Setup(start));
            model.time_advance()
        })
    }

    #[hot]
    fn atomic_output(model: &A, now: A::Time, last: A::Time, out: &mut A::Output) {
        model.output(&Context::new(now, last, A::Time::INFINITY), out);
    }

    #[hot]
    fn output<const MODE: u8>(
        model: &A,
        (): &mut (),
        now: A::Time,
        last: A::Time,
        out: &mut A::Output,
        _: &mut crate::kernel::round::Halt,
    ) -> Verdict {
        Self::atomic_output(model, now, last, out);
        Ok(())
    }

    #[hot]
    fn transition<const MODE: u8>(
        model: &mut A,
        (): &mut (),
        input: &A::Input,
        event: Event<A::Time>,
        report: &mut Report<'_>,
    ) -> A::Time {
        let Event { now, clock, transition } = event;
        let pending =
            if transition == Transition::External { clock.next } else { A::Time::INFINITY };
        let mut cx = Context::new(now, clock.last, pending);
        report.counts.add(transition, input);
        match transition {
            Transition::Internal => model.internal(&mut cx),
            Transition::External => model.external(&mut cx, input),
            Transition::Confluent => model.confluent(&mut cx, input),
        }
        if let Err(fault) = report.check(model) {
            cx.raise(fault);
        }
        let next = cx.next_time(|| model.time_advance());
        report.absorb(cx);
        next
    }
}
