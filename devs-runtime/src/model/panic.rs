//! Finds out in which function of which model a panic began.
//!
//! Nothing is stored while models run. A [`Call`] stands guard over each call of a modeller's function,
//! and is dropped only by a panic. It then leaves a trail in its thread. As with an error, each level
//! that the panic passes spells its part of the path.

use alloc::string::String;
use core::mem;

use devs_macros::hot;

use super::error::join;

/// Whether each [`Call`] is guarded. The ways out for a panic would keep the optimiser from joining the
/// steps of a round, and the pipeline benchmark would take over twice as long.
pub(crate) const GUARDS: bool = cfg!(debug_assertions);

/// What a modeller has written, and the engine calls.
#[derive(Clone, Copy)]
pub(crate) enum Function {
    Start,
    TimeAdvance,
    Output,
    Internal,
    External,
    Confluent,
    Reaction,
    /// The translations, indices and clones on the way of a message.
    Routing,
    Change,
    /// Any other work of a leaf that has parts.
    Round,
}

impl Function {
    /// What comes between "in" and the model's path.
    #[cfg(feature = "std")]
    pub(crate) fn phrase(self) -> &'static str {
        match self {
            Self::Start => "`start` of",
            Self::TimeAdvance => "`time_advance` of",
            Self::Output => "`output` of",
            Self::Internal => "`internal` of",
            Self::External => "`external` of",
            Self::Confluent => "`confluent` of",
            Self::Reaction => "`reaction` of",
            Self::Routing => "the routing of a message from",
            Self::Change => "a change to",
            Self::Round => "a round of",
        }
    }
}

/// What is known so far of the panic that is under way.
#[cfg_attr(not(feature = "std"), allow(dead_code, reason = "only `std` can catch a panic"))]
pub(crate) struct Trail {
    pub(crate) function: Function,
    /// The part of the path that is still to be spelled.
    leaf: Option<usize>,
    /// The part that has been, and whether that starts at the root.
    pub(crate) path: String,
    is_whole: bool,
}

/// A call of a function of the leaf with this number. It must be [ended](Self::end).
pub(crate) struct Call(pub(crate) usize, pub(crate) Function);

impl Call {
    #[hot]
    pub(crate) fn end(self) {
        mem::forget(self);
    }
}

impl Drop for Call {
    #[inline(always)]
    fn drop(&mut self) {
        if GUARDS {
            blame_leaf(self.0, self.1);
        }
    }
}

#[cold]
#[inline(never)]
fn blame_leaf(leaf: usize, function: Function) {
    let trail =
        take().unwrap_or(Trail { function, leaf: None, path: String::new(), is_whole: false });
    put(Trail { leaf: trail.leaf.or(Some(leaf)), ..trail });
}

/// Blames a model whose path is known, unless one has been blamed. `is_whole` says that the path
/// starts at the root, and not at the leaf that is running.
#[cold]
#[inline(never)]
pub(crate) fn blame(path: String, is_whole: bool, function: Function) {
    put(take().unwrap_or(Trail { function, leaf: None, path, is_whole }));
}

/// Completes the path of the model that has been blamed, if one has. `spell` gives that of a leaf, from the root.
#[cold]
#[inline(never)]
pub(crate) fn complete(spell: &dyn Fn(usize) -> String) {
    let Some(mut trail) = take() else { return };
    if let (Some(leaf), false) = (trail.leaf, trail.is_whole) {
        (trail.path, trail.is_whole) = (join(&spell(leaf), &trail.path), true);
    }
    put(trail);
}

/// Runs `work` on `state`. If it panics, `explain` looks at the state before the panic goes on.
#[inline]
pub(crate) fn watch<S, R>(
    state: &mut S,
    work: impl FnOnce(&mut S) -> R,
    explain: impl FnOnce(&mut S),
) -> R {
    struct Guard<'a, S, F: FnOnce(&mut S)>(&'a mut S, Option<F>);
    impl<S, F: FnOnce(&mut S)> Drop for Guard<'_, S, F> {
        fn drop(&mut self) {
            if let Some(explain) = self.1.take() {
                explain(self.0);
            }
        }
    }
    let mut guard = Guard(state, Some(explain));
    let result = work(guard.0);
    guard.1 = None;
    result
}

#[cfg(feature = "std")]
std::thread_local! {
    static TRAIL: core::cell::Cell<Option<Trail>> = const { core::cell::Cell::new(None) };
}

/// Takes the trail from this thread.
pub(crate) fn take() -> Option<Trail> {
    #[cfg(feature = "std")]
    return TRAIL.try_with(core::cell::Cell::take).ok().flatten();
    #[cfg(not(feature = "std"))]
    None
}

/// Gives a trail to this thread.
pub(crate) fn put(trail: Trail) {
    #[cfg(feature = "std")]
    let _ = TRAIL.try_with(|slot| slot.set(Some(trail)));
    #[cfg(not(feature = "std"))]
    drop(trail);
}
