//! Where the steps of a round are compiled.

use alloc::vec::Vec;
use core::ops::Range;

use super::{PROPOSE, REACT, Round, propose, react, schedule};
use crate::Interface;
use crate::kernel::Report;
use crate::multi::glue::{Bound, Member, Post};
use crate::queue::Walk;

/// The compiler puts a provided method in the codegen unit of `Self`. A pass that runs from here
/// is thus compiled with the component's own functions, and can inline them without LTO. One thread
/// and many use the same loops, since a function with one caller is inlined whatever its size.
pub(super) trait Home {
    #[inline(never)]
    fn pass<F: Member<Component: Bound<F>>, const STEP: u8>(round: &mut Round<'_, '_, F::Parent>) {
        match STEP {
            PROPOSE => propose::field::<F>(round),
            REACT => react::field::<F>(round),
            _ => schedule::field::<F>(round),
        }
    }

    #[inline(never)]
    fn propose<F: Member<Component: Bound<F>>>(
        world: &propose::WorldOf<'_, F>,
        post: &mut Post<'_, F::Parent>,
        components: Range<usize>,
        walk: &mut Walk,
        own: &mut [Option<propose::ProposalOf<F>>],
        input: Option<&<F::Component as Interface>::Input>,
        report: &mut Report<'_>,
    ) {
        propose::transitions::<F>(world, post, components, walk, own, input, report);
    }

    #[inline(never)]
    fn react<F: Member<Component: Bound<F>>>(
        mail: &mut react::Mail<'_, propose::ProposalOf<F>>,
        receivers: &mut react::Receivers<'_, F::Component>,
        run: Range<usize>,
        fired: u64,
        now: <F::Parent as Interface>::Time,
        report: &mut Report<'_>,
    ) -> react::Reacted {
        react::reactions::<F>(mail, receivers, run, fired, now, report)
    }

    #[inline(never)]
    fn advance<F: Member<Component: Bound<F>>>(
        world: &propose::WorldOf<'_, F>,
        run: Range<usize>,
        plans: u64,
        times: &mut [<F::Parent as Interface>::Time; 64],
        woken: &mut Vec<u32>,
        report: &mut Report<'_>,
    ) {
        schedule::advances::<F>(world, run, plans, times, woken, report);
    }
}

impl<C> Home for C {}
