//! Sets the first clock of every leaf, and reads the clocks back.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::cell::Cell;

use super::{Behaviour, Cursor, Inspector, Kind, LeafNode, Updater};
use crate::Model;
use crate::error::{Cause, Fault};
use crate::queue::Clock;
use crate::select::Ranker;
use crate::shape::Timing;
use crate::shape::{ModelKind, Shape};
use crate::time::{Time, is_finite, same};

/// How a leaf starts.
#[derive(Clone, Copy)]
pub struct Start<'a, T> {
    pub(crate) now: T,
    pub(crate) timing: &'a Timing<T>,
    /// Appends its path from the root.
    pub(crate) path: &'a dyn Fn(&mut String),
    pub(crate) setting: &'a Setting,
}

/// The options of a run that leaves need as they start.
#[derive(Default)]
pub(crate) struct Setting {
    /// The seed and the replication, mixed.
    pub(crate) seed: u64,
    pub(crate) select: Option<Arc<Ranker>>,
    /// What seeds take the path of the root to be: the name of its logical process.
    pub(crate) scope: Option<Arc<str>>,
    /// Room to spell a path.
    pub(crate) scratch: Cell<String>,
}

impl Setting {
    pub(crate) fn copy_from(&mut self, other: &Self) {
        (self.seed, self.select) = (other.seed, other.select.clone());
        self.scope.clone_from(&other.scope);
    }
}

impl<T: Time> Start<'_, T> {
    /// The ranks of `Select` for a queue of `leaves`, if the run has one.
    pub(crate) fn ranks(
        &self,
        leaves: usize,
        write_path: impl Fn(usize, &mut String),
    ) -> Option<Vec<u64>> {
        let (select, mut path) = (self.setting.select.as_ref()?, String::new());
        let rank = |leaf| {
            path.clear();
            (self.path)(&mut path);
            write_path(leaf, &mut path);
            select.rank(&path, leaf)
        };
        Some((0..leaves).map(rank).collect())
    }
}

impl<T: Time> Timing<T> {
    /// The first clock of a leaf without parts.
    pub(crate) fn first_clock(
        &self,
        now: T,
        time_advance: impl FnOnce() -> T,
    ) -> Result<Clock<T>, Box<Fault>> {
        match self {
            Self::Saved(clock) => Ok(*clock),
            _ => fresh_clock(now, self.elapsed(now), time_advance()),
        }
    }
}

#[inline(never)]
fn fresh_clock<T: Time>(now: T, elapsed: T, time_advance: T) -> Result<Clock<T>, Box<Fault>> {
    if T::ZERO.after(time_advance).is_none() {
        return Err(Fault::new(Cause::of_advance(time_advance)));
    }
    if !(is_finite(elapsed) && T::ZERO <= elapsed && elapsed <= time_advance) {
        return Err(Fault::new(Cause::InvalidElapsed {
            elapsed: elapsed.into(),
            time_advance: time_advance.into(),
        }));
    }
    match (now - elapsed, now.after(time_advance - elapsed)) {
        (last, Some(next)) if last.is_valid() => Ok(Clock { last, next }),
        _ => Err(Fault::new(Cause::TickOverflow)),
    }
}

/// Starts every leaf of a model, from a tree of times that conforms to it, and makes room in its
/// bags for the fan-in that has been counted.
pub(crate) fn start<M: Model>(
    model: &mut M,
    node: &mut M::Node,
    shape: &Shape,
    clocks: &mut [Clock<M::Time>],
    start: &Start<'_, M::Time>,
) -> Result<(), Box<Fault>> {
    let mut starter = Starter { start, shape, clocks, result: Ok(()) };
    M::Kind::update(model, node, 0, &mut starter);
    starter.result
}

struct Starter<'a, T> {
    start: &'a Start<'a, T>,
    shape: &'a Shape,
    clocks: &'a mut [Clock<T>],
    result: Result<(), Box<Fault>>,
}

impl<T: Time> Starter<'_, T> {
    #[inline(never)]
    #[allow(
        clippy::type_complexity,
        reason = "it is `Behaviour::start`, kept out of each leaf's code"
    )]
    fn start<U: Time>(
        &mut self,
        leaf: usize,
        start: &mut dyn FnMut(&Start<'_, U>) -> Result<Clock<U>, Box<Fault>>,
    ) {
        let (Start { now, timing, path: parent, setting }, shape) = (*self.start, self.shape);
        let path = &|path: &mut String| {
            parent(path);
            shape.write_path(leaf, path);
        };
        let clock = start(&Start {
            now: same(now),
            timing: timing.of_leaf(shape, leaf).retyped(),
            path,
            setting,
        });
        self.clocks[leaf] = clock.as_ref().map_or(Clock::PASSIVE, |clock| clock.retyped());
        if let (Err(fault), Ok(())) = (clock, &self.result) {
            self.result = Err(fault.under(&shape.path_of_leaf(leaf)));
        }
    }
}

impl<T> Cursor for Starter<'_, T> {
    const SCANS: bool = true;
}

impl<T: Time> Updater for Starter<'_, T> {
    fn leaf<M: Model, B: Behaviour<M>>(
        &mut self,
        model: &mut M,
        node: &mut LeafNode<M::Input, B::Engine>,
        leaf: usize,
    ) {
        crate::ports::reserve(&mut node.input, 1);
        self.start(leaf, &mut |start| B::start(model, &mut node.engine, &node.input, start));
    }
}

/// The exact times of every leaf of a model.
pub(crate) fn timing<M: Model>(
    model: &M,
    node: &M::Node,
    shape: &Shape,
    clocks: &[Clock<M::Time>],
) -> Timing<M::Time> {
    struct Collect<T>(Vec<(usize, Timing<T>)>);
    impl<T: Time> Inspector for Collect<T> {
        fn leaf<M: Model, B: Behaviour<M>>(
            &mut self,
            model: &M,
            node: &LeafNode<M::Input, B::Engine>,
            leaf: usize,
        ) {
            self.0.extend(
                B::timing(model, &node.engine).map(|timing| (leaf, timing.retyped().clone())),
            );
        }
    }
    let mut inner = Collect(Vec::new());
    M::Kind::inspect(model, node, 0, &mut inner);
    let (mut inner, mut leaves) = (inner.0.into_iter().peekable(), 0..);
    let mut next = || {
        let leaf = leaves.next().unwrap_or_default();
        inner.next_if(|inner| inner.0 == leaf).map_or(Timing::Saved(clocks[leaf]), |inner| inner.1)
    };
    if shape.kind == ModelKind::Coupled {
        Timing::of_fields(&shape.fields, &mut next)
    } else {
        next()
    }
}
