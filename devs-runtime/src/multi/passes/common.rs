//! What the steps share.

use alloc::boxed::Box;

use devs_macros::hot;

use crate::engine::CompoundReport;
use crate::model::error::Fault;
use crate::model::panic::{self, Function};
use crate::multi::glue::{Bound, Member, Multi, ReadContext, ReadVisitor, WriteVisitor};
use crate::multi::id::ComponentId;
use crate::multi::propose::Influencees;
use crate::multi::roles::Roles;
use crate::multi::state::{FieldBuffers, Outputs, PassContext};
use crate::multi::view::{Influencers, View};
use crate::multi::wiring::Wiring;
use crate::{Interface, Time};

/// The steps of a round, as constant parameters.
pub(super) const PROPOSE: u8 = 0;
pub(super) const REACT: u8 = 1;
pub(super) const SCHEDULE: u8 = 2;

// The types that belong to the field `F`.
pub(super) type TimeOf<F> = <<F as Member>::Parent as Interface>::Time;
pub(super) type BuffersOf<F> = <<F as Member>::Parent as Multi>::Buffers;
pub(super) type ProposalOf<F> = <<F as Member>::Component as Roles>::Proposal;
pub(super) type InputOf<F> = <<F as Member>::Component as Interface>::Input;
pub(super) type ContextOf<'a, F> = ReadContext<'a, <F as Member>::Parent, TimeOf<F>>;
pub(super) type OutputsOf<'a, F> = Outputs<'a, <F as Member>::Parent, BuffersOf<F>>;
pub(super) type RoundOf<'a, 'r, F> = PassContext<'a, 'r, <F as Member>::Parent, BuffersOf<F>>;

/// The view of the component at `index`. One view serves a whole pass: [`seek`] and [`move_to`]
/// take it to later components.
#[hot]
pub(super) fn view<'a, F: Member<Component: Bound<F>> + 'a>(
    context: &ContextOf<'a, F>,
    index: usize,
) -> View<'a, F::Component> {
    let clocks = &context.clocks[context.wiring.range(F::INDEX)];
    View {
        reads: F::Component::reads(context, index),
        now: context.now,
        clocks,
        id: ComponentId::new(F::INDEX, index),
    }
}

/// Looks up the rows of the component at `index`, and returns the end of the components that share
/// them all. `is_run` says that several of those will be visited.
#[hot]
pub(super) fn seek<'a, F: Member<Component: Bound<F>> + 'a>(
    view: &mut View<'a, F::Component>,
    index: usize,
    is_run: bool,
) -> usize {
    let mut seek = Seek { holder: index, is_run, until: usize::MAX };
    F::Component::visit_reads(&mut view.reads, &mut seek);
    seek.until
}

/// Moves a view to a component before the end that the last [`seek`] returned.
#[hot]
pub(super) fn move_to<'a, F: Member<Component: Bound<F>> + 'a>(
    view: &mut View<'a, F::Component>,
    index: usize,
) {
    F::Component::visit_reads(&mut view.reads, &mut MoveTo(index));
    view.id = ComponentId::new(F::INDEX, index);
}

/// Looks up each role's row for `holder`, and lowers `until` to the end of the holders that share it.
pub(super) struct Seek {
    pub(super) holder: usize,
    pub(super) is_run: bool,
    pub(super) until: usize,
}

impl ReadVisitor for Seek {
    #[hot]
    fn role<C, T: Time>(&mut self, role: &mut Influencers<'_, C, T>) {
        self.until = self.until.min(role.seek(self.holder, self.is_run));
    }
}

impl WriteVisitor for Seek {
    #[hot]
    fn role<C: Roles>(&mut self, role: &mut Influencees<'_, C::Proposal>, _: &mut FieldBuffers<C>) {
        self.until = self.until.min(role.seek(self.holder));
    }
}

/// Moves each role to a holder that shares its row.
pub(super) struct MoveTo(pub(super) usize);

impl ReadVisitor for MoveTo {
    #[hot]
    fn role<C, T: Time>(&mut self, role: &mut Influencers<'_, C, T>) {
        role.move_to(self.0);
    }
}

impl WriteVisitor for MoveTo {
    #[hot]
    fn role<C: Roles>(&mut self, role: &mut Influencees<'_, C::Proposal>, _: &mut FieldBuffers<C>) {
        role.move_to(self.0);
    }
}

/// As [`panic::Call`], for the component with this number.
pub(super) struct Call<'a>(pub(super) &'a Wiring, pub(super) usize, pub(super) Function);

impl Call<'_> {
    #[hot]
    pub(super) fn end(self) {
        core::mem::forget(self);
    }
}

impl Drop for Call<'_> {
    #[inline(always)]
    fn drop(&mut self) {
        if panic::GUARDS {
            blame(self.0, self.1, self.2);
        }
    }
}

#[cold]
#[inline(never)]
fn blame(wiring: &Wiring, component: usize, function: Function) {
    panic::blame(wiring.path(component), false, function);
}

/// Keeps the first fault of a round, with the path of its component.
#[cold]
#[inline(never)]
pub(super) fn report_fault(
    report: &mut CompoundReport<'_>,
    wiring: &Wiring,
    component: usize,
    fault: Box<Fault>,
) {
    report.fault.get_or_insert_with(|| fault.under(&wiring.path(component)));
}
