//! The routines of a model, whatever their types. One that has ended leaves its room to the next of its type.

use alloc::boxed::Box;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::any::{Any, TypeId};
use core::fmt::{self, Display};
use core::hint::black_box;
use core::pin::Pin;
use core::task::{Context, Poll, ready};

use super::draws::Draws;

/// Up to this many routines stay in the cache.
const CACHED: usize = 4096;

/// What a routine may return: nothing, or a `Result`. An error ends the run.
#[diagnostic::on_unimplemented(
    message = "a routine cannot return `{Self}`",
    note = "return `()`, or a `Result` whose value is for those who join the routine"
)]
pub trait Ending: 'static {
    /// What those who [join](super::Routine::join) the routine get.
    type Value: 'static;

    /// The value, or why the routine has failed.
    fn into_value(self) -> Result<Self::Value, String>;
}

impl Ending for () {
    type Value = ();

    #[inline]
    fn into_value(self) -> Result<(), String> {
        Ok(())
    }
}

/// Names the type `!`, which stable Rust allows only as what a function returns.
pub trait Returns {
    type Output;
}

impl<R> Returns for fn() -> R {
    type Output = R;
}

/// For an `async` block that is an endless loop.
impl Ending for <fn() -> ! as Returns>::Output {
    type Value = ();

    fn into_value(self) -> Result<(), String> {
        self
    }
}

impl<V: 'static, E: Display + 'static> Ending for Result<V, E> {
    type Value = V;

    fn into_value(self) -> Result<V, String> {
        self.map_err(|error| error.to_string())
    }
}

pin_project_lite::pin_project! {
    struct Body<F, V> {
        #[pin]
        future: Option<F>,
        value: Option<V>,
    }
}

/// A [`Body`] of any type.
pub(super) trait AnyBody {
    /// Runs the routine up to its next wait.
    fn resume(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Result<(), String>>;
    /// Takes another routine of its type out of an `Option`.
    fn refill(self: Pin<&mut Self>, future: &mut dyn Any);
    fn is_running(&self) -> bool;
    /// The `Option` that has its value.
    fn value(&self) -> &dyn Any;
    fn drop_value(self: Pin<&mut Self>);
}

impl<F: Future<Output: Ending<Value = V>> + 'static, V: 'static> AnyBody for Body<F, V> {
    fn resume(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Result<(), String>> {
        let mut body = self.project();
        let future = body.future.as_mut().as_pin_mut().expect("one that has ended is not resumed");
        let ending = ready!(future.poll(cx));
        body.future.set(None);
        Poll::Ready(ending.into_value().map(|value| *body.value = Some(value)))
    }

    fn refill(self: Pin<&mut Self>, future: &mut dyn Any) {
        if let Some(future) = future.downcast_mut::<Option<F>>() {
            self.project().future.set(future.take());
        }
    }

    fn is_running(&self) -> bool {
        self.future.is_some()
    }

    fn value(&self) -> &dyn Any {
        &self.value
    }

    fn drop_value(self: Pin<&mut Self>) {
        *self.project().value = None;
    }
}

/// The position of a routine in [`Tasks`].
pub(super) type TaskId = u32;

pub(super) struct Task {
    /// It is taken out while any code of the modeller's runs on it.
    pub(super) body: Option<Pin<Box<dyn AnyBody>>>,
    /// Seeded at the first draw.
    draws: Option<Draws>,
    pub(super) label: Label,
    /// How many [`Routine`](super::Routine)s refer to it.
    pub(super) handles: u32,
    pub(super) is_ready: bool,
    pub(super) has_ended: bool,
}

/// A routine's kind, and how many of its name came before it.
#[derive(Clone, Copy, Default)]
pub(super) struct Label {
    kind: usize,
    number: u64,
}

/// What tells a routine from all others of its model. It displays as `customer[3]`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Name(&'static str, u64);

impl Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}[{}]", self.0, self.1)
    }
}

impl fmt::Debug for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}

/// The routines of one name and one type.
struct Kind {
    future: TypeId,
    name: &'static str,
    /// The hash of the name.
    hash: u64,
    /// The first kind of this name, which counts for all.
    counter: usize,
    spawned: u64,
    /// Those whose room is free.
    free: Vec<TaskId>,
}

#[derive(Default)]
pub(super) struct Tasks {
    pub(super) all: Vec<Task>,
    kinds: Vec<Kind>,
}

impl Tasks {
    /// Adds a routine that has one handle, and is ready.
    #[inline]
    pub(super) fn add<F: Future<Output: Ending> + 'static>(
        &mut self,
        name: &'static str,
        future: &mut Option<F>,
    ) -> TaskId {
        let kind = self.kind(name, TypeId::of::<F>());
        let counter = self.kinds[kind].counter;
        let number = self.kinds[counter].spawned;
        self.kinds[counter].spawned += 1;
        let label = Label { kind, number };
        if let Some(id) = self.kinds[kind].free.pop() {
            let task = &mut self.all[id as usize];
            task.body.as_mut().expect("a free task has its room").as_mut().refill(future);
            (task.draws, task.label, task.handles) = (None, label, 1);
            (task.is_ready, task.has_ended) = (true, false);
            return id;
        }
        let id = TaskId::try_from(self.all.len()).ok().filter(|&id| id < TaskId::MAX);
        let body = Some(Box::pin(Body { future: future.take(), value: None }) as _);
        self.all.push(Task {
            body,
            draws: None,
            label,
            handles: 1,
            is_ready: true,
            has_ended: false,
        });
        id.expect("a model holds fewer than 2³² routines at once")
    }

    #[inline]
    fn kind(&mut self, name: &'static str, future: TypeId) -> usize {
        let is_it = |kind: &Kind| {
            kind.future == future && (core::ptr::eq(kind.name, name) || kind.name == name)
        };
        self.kinds.iter().position(is_it).unwrap_or_else(|| self.add_kind(name, future))
    }

    #[cold]
    fn add_kind(&mut self, name: &'static str, future: TypeId) -> usize {
        // FNV-1a.
        let mix = |hash: u64, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
        let (hash, new) = (name.bytes().fold(0xcbf2_9ce4_8422_2325, mix), self.kinds.len());
        let counter = self.kinds.iter().position(|kind| kind.name == name).unwrap_or(new);
        self.kinds.push(Kind { future, name, hash, counter, spawned: 0, free: Vec::new() });
        new
    }

    #[inline]
    pub(super) fn free(&mut self, id: TaskId) {
        self.kinds[self.all[id as usize].label.kind].free.push(id);
    }

    #[inline]
    pub(super) fn name(&self, id: TaskId) -> Name {
        self.name_of(self.all[id as usize].label)
    }

    pub(super) fn name_of(&self, label: Label) -> Name {
        Name(self.kinds[label.kind].name, label.number)
    }

    /// Reads some routines that are soon to run, if they are too many for the cache. The misses then overlap.
    #[inline(never)]
    pub(super) fn load(&self, upcoming: impl Iterator<Item = TaskId> + Clone) {
        if self.all.len() > CACHED {
            let tasks = upcoming.map(|id| &self.all[id as usize]);
            tasks.clone().for_each(|task| {
                _ = black_box((task.body.is_some(), task.draws.clone(), task.is_ready))
            });
            tasks.flat_map(|task| &task.body).for_each(|body| _ = black_box(body.is_running()));
        }
    }

    /// Whether the routine of this name is at `id`, and has not ended.
    pub(super) fn is_alive(&self, id: TaskId, name: Name) -> bool {
        !self.all[id as usize].has_ended && self.name(id) == name
    }

    /// The random numbers of a routine, in the model that has this seed.
    #[inline(always)]
    pub(super) fn draws(&mut self, id: TaskId, seed: u64) -> &mut Draws {
        let Task { draws, label: Label { kind, number }, .. } = &mut self.all[id as usize];
        draws.get_or_insert_with(|| {
            Draws::new((seed ^ self.kinds[*kind].hash).wrapping_add(*number))
        })
    }
}
