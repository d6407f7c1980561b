//! Sets the first clock of every leaf, and reads the clocks back.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;

use devs_macros::hot;

use crate::description::sharing::Visible;
use crate::description::{FanInCounter, ModelKind, Shape, Timing};
use crate::model::domain::Verdict;
use crate::model::error::{Cause, Fault};
use crate::model::panic::{self, Function};
use crate::model::ports::{Port, Ports, Writer};
use crate::model::setup::{Setting, Setup};
use crate::model::time::{Time, is_finite, same};
use crate::schedule::{Clock, Rank};
use crate::{Atomic, PortInfo};

/// How a leaf starts.
#[derive(Clone, Copy)]
pub struct Start<'a, T> {
    pub(crate) now: T,
    pub(crate) timing: &'a Timing<T>,
    /// Appends its path from the root.
    pub(crate) path: &'a dyn Fn(&mut String),
    pub(crate) setting: &'a Setting,
}

impl<T: Time> Start<'_, T> {
    /// What the model's own `start` is told.
    #[inline]
    pub(crate) fn setup(&self) -> Setup<'_, T> {
        Setup { now: self.now, path: self.path, setting: self.setting }
    }

    /// Blames the model for a panic in `work`, which says when it goes on from `start` to another function.
    pub(crate) fn call<R>(&self, work: impl FnOnce(&mut Function) -> R) -> R {
        panic::watch(&mut Function::Start, work, |function| {
            let mut path = String::new();
            (self.path)(&mut path);
            panic::blame(path, true, *function);
        })
    }

    /// The ranks of `Select` for a schedule of `leaves`, if the run has one.
    pub(crate) fn ranks(
        &self,
        leaves: usize,
        write_path: impl Fn(usize, &mut String),
    ) -> Option<Vec<Rank>> {
        let (select, mut path) = (self.setting.select.as_ref()?, String::new());
        let rank = |leaf| {
            path.clear();
            (self.path)(&mut path);
            write_path(leaf, &mut path);
            Rank { priority: select.priority(&path), ..Rank::of(leaf) }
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

/// Starts the leaves of a model in order, from a tree of times that conforms to it.
pub struct Starter<'a, T> {
    pub(crate) start: &'a Start<'a, T>,
    pub(crate) shape: &'a Shape,
    pub(crate) clocks: &'a mut [Clock<T>],
    /// The fan-in of the bags that are still to come, by [model number](Shape::child_number).
    pub(crate) fan_in: &'a [u32],
    pub(crate) leaf: usize,
    pub(crate) result: Verdict,
}

/// Starts one leaf, and gives its first clock.
type StartLeaf<'a, T> = dyn FnMut(&Start<'_, T>) -> Result<Clock<T>, Box<Fault>> + 'a;

impl<'a, T: Time> Starter<'a, T> {
    pub(crate) fn new(
        start: &'a Start<'a, T>,
        shape: &'a Shape,
        clocks: &'a mut [Clock<T>],
        fan_in: &'a [u32],
    ) -> Self {
        Self { start, shape, clocks, fan_in, leaf: 0, result: Ok(()) }
    }

    /// Passes over the number of a coupled model.
    pub(super) fn enter(&mut self) {
        self.fan_in.split_off_first();
    }

    /// Makes room in the bags of the next leaf.
    #[hot]
    pub(super) fn reserve<I: Ports, O: Ports>(&mut self, input: &mut I, output: &mut O) {
        input.__write(&mut Reserve(I::PORTS, self.next_fan_in(I::PORTS.len())));
        output.__write(&mut Reserve(O::PORTS, &[]));
    }

    #[inline(never)]
    fn next_fan_in(&mut self, inputs: usize) -> &'a [u32] {
        self.fan_in.split_off(..inputs.max(1)).unwrap_or_default()
    }

    /// Starts the next leaf, which is atomic.
    #[inline(never)]
    pub(crate) fn start_atomic<U: Time>(&mut self, model: &mut dyn StartAtomic<U>) {
        self.start(&mut |at| {
            if let Timing::Saved(clock) = at.timing {
                return Ok(*clock);
            }
            // A `start` that panicked may have left a request behind.
            _ = at.setting.take_request::<U>();
            let time_advance = at.call(|function| model.first_advance(&at.setup(), function));
            let elapsed = at.timing.elapsed(at.now);
            match at.setting.take_request()? {
                None => fresh_clock(at.now, elapsed, time_advance),
                Some(next) if next >= at.now => {
                    fresh_clock(at.now, elapsed, U::INFINITY).map(|clock| Clock { next, ..clock })
                }
                Some(next) => Err(Fault::new(Cause::of_wake_time(next))),
            }
        });
    }

    /// Starts the next leaf.
    #[inline(never)]
    pub(super) fn start<U: Time>(&mut self, start: &mut StartLeaf<'_, U>) {
        let (Start { now, timing, path: parent, setting }, shape, leaf) =
            (*self.start, self.shape, self.leaf);
        let path = &|path: &mut String| {
            parent(path);
            shape.write_path(leaf, path);
        };
        let timing = timing.of_leaf(shape, leaf).retyped();
        let clock = start(&Start { now: same(now), timing, path, setting });
        self.clocks[leaf] = clock.as_ref().map_or(Clock::PASSIVE, |clock| clock.retyped());
        if let (Err(fault), Ok(())) = (clock, &self.result) {
            self.result = Err(fault.under(&shape.path_of_leaf(leaf)));
        }
        self.leaf += 1;
    }
}

/// Empties each of some ports, and makes room for its fan-in, or for its declared capacity if that is more.
struct Reserve<'a>(&'static [PortInfo], &'a [u32]);

impl Writer<'_> for Reserve<'_> {
    #[inline(never)]
    fn port<const ID: u64, P: Port>(&mut self, index: usize, port: &mut P) {
        let fan_in = self.1.get(index).map_or(0, |&room| room as usize);
        port.bag_mut().reserve(self.0[index].capacity().max(fan_in));
    }
}

/// An atomic model that is about to start. A closure in its place would be three functions to compile.
pub(crate) trait StartAtomic<T> {
    fn first_advance(&mut self, setup: &Setup<'_, T>, function: &mut Function) -> T;
}

impl<M: Atomic> StartAtomic<M::Time> for M {
    fn first_advance(&mut self, setup: &Setup<'_, M::Time>, function: &mut Function) -> M::Time {
        self.start(setup);
        *function = Function::TimeAdvance;
        self.time_advance()
    }
}

/// What is worked out for the compound leaves and the collections of a model, before its bags are counted.
#[derive(Default)]
pub struct Preparation {
    pub(crate) fan_in_counter: FanInCounter,
    /// The shared instances that the current model can see.
    pub(crate) visible: Visible,
    /// Whether a `coupled!` model and a network have been found to share an instance.
    pub(crate) shares_across: bool,
    /// Room to note who sends to each bag of one element.
    pub(crate) senders: Vec<usize>,
}

/// The times of the compound leaves of a model, in order.
pub type InnerTimes<T> = Vec<(usize, Timing<T>)>;

/// The exact times of every leaf of a model.
#[inline(never)]
pub(crate) fn timing<T: Time>(
    shape: &Shape,
    clocks: &[Clock<T>],
    inner: InnerTimes<T>,
) -> Timing<T> {
    let (mut inner, mut leaves) = (inner.into_iter().peekable(), 0..);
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
