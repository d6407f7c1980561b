//! Follows couplings through the levels of a hierarchy, with a stack of its own.
//!
//! This is algorithm 1 of Bisgambiglia and Bisgambiglia (2021), taken one source at a time, so that
//! a change of structure repeats it only for the sources that the change concerns. It gives the
//! fan-in of a `coupled!` model, the routes of a network, and the couplings of a `Structure`.

use alloc::string::String;
use alloc::vec::Vec;

use super::sharing::{Arrival, Reached};
use crate::model::domain::Verdict;
use crate::model::error::{Cause, Fault};

/// A port of a model, with the lane of a message on it. That is `ANY_LANE` until a coupling names one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Junction {
    /// The hierarchy's number for the model.
    pub(crate) model: usize,
    pub(crate) is_input: bool,
    pub(crate) port: usize,
    pub(crate) lane: usize,
}

/// One coupling on a path.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Step<Note> {
    pub(crate) to: Junction,
    /// Whether the path ends there, at a leaf or at the root's boundary.
    pub(crate) is_last: bool,
    /// What else the hierarchy has to say of it.
    pub(crate) note: Note,
}

/// Is given a step, and its identity if it leads from one shared instance straight to another.
pub(crate) type Found<'a, Note> = dyn FnMut(Step<Note>, Option<Arrival>) + 'a;

/// Models within models, and the couplings among them.
pub(crate) trait Hierarchy {
    type Note: Copy;

    /// Lists the couplings that start at a junction, in order. Those of a shared instance's output
    /// include the couplings of its occurrences.
    fn steps(&self, from: Junction, found: &mut Found<'_, Self::Note>) -> Verdict;
    fn path(&self, model: usize) -> String;
}

/// The buffers of a walk, and its limits.
pub(crate) struct Flattener<Note> {
    /// Steps that are still to be taken, each with the state of the path before it.
    stack: Vec<(Step<Note>, usize)>,
    pub(crate) reached: Reached,
    /// The most steps from one source, and from all sources together, beyond `allowance`.
    limits: [usize; 2],
    allowance: usize,
    total: usize,
}

impl<Note: Copy> Flattener<Note> {
    pub(crate) fn new(each: usize, in_all: usize) -> Self {
        let (stack, reached) = (Vec::new(), Reached::default());
        Self { stack, reached, limits: [each, in_all], allowance: 0, total: 0 }
    }

    /// Begins to count the steps anew, in a hierarchy that declares this many couplings.
    pub(crate) fn allow(&mut self, couplings: usize) {
        (self.allowance, self.total) = (4 * couplings, 0);
    }

    /// Calls `visit` for each step of each path from `source`, depth first. It is given the state of
    /// the path before that step, which starts as `state`, and returns the state after it.
    pub(crate) fn walk(
        &mut self,
        hierarchy: &impl Hierarchy<Note = Note>,
        source: Junction,
        state: usize,
        mut visit: impl FnMut(&Step<Note>, usize) -> usize,
    ) -> Verdict {
        let Self { stack, reached, limits, allowance, total } = self;
        let refuse = |cause| Err(Fault::at(hierarchy.path(source.model), cause));
        let (mut next, before, mut loops) = (Some((source, state)), *total, false);
        stack.clear();
        while let Some((from, state)) = next.take() {
            let (start, outer) = (stack.len(), reached.begin(false));
            let listed = hierarchy.steps(from, &mut |step, arrival| {
                if !reached.admit(arrival) {
                    return;
                }
                *total += 1;
                loops |= step.is_last && step.to.is_input && step.to.model == source.model;
                // A broadcast to many leaves need not pass through the stack.
                if step.is_last && stack.len() == start {
                    visit(&step, state);
                } else {
                    stack.push((step, state));
                }
            });
            reached.end(outer);
            listed?;
            if loops {
                return refuse(Cause::InvalidSharing(Cause::SELF_COUPLING.into()));
            }
            for (count, what, limit) in [
                (*total - before, "couplings for one message to take", limits[0]),
                (*total, "couplings to follow in all", limits[1]),
            ] {
                if count > limit.saturating_add(*allowance) {
                    return refuse(Cause::TooLarge { what, limit });
                }
            }
            stack[start..].reverse();
            while let (None, Some(&(step, state))) = (next, stack.last()) {
                stack.pop();
                let state = visit(&step, state);
                next = (!step.is_last).then_some((step.to, state));
            }
        }
        Ok(())
    }
}
