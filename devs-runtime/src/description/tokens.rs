//! The type rules of couplings. A port is a field of a generated struct, and its value a token.

use core::marker::PhantomData;

pub use super::part::Named;
use super::part::{Part, Slot};
use crate::Message;
use crate::model::ports::cast;

// Generated constants call these to check a type. A constant whose check fails has no value.

pub const fn message<T: Message>() -> bool {
    true
}

/// Gives `Self` back. The compiler says nothing more of a type that depends on a constant without
/// a value, so a failed check is reported once, and not at each use.
pub trait Checked<const PASSED: bool> {
    type Same;
}

impl<P> Checked<true> for P {
    type Same = P;
}

/// A port that carries `T`. `Form` is [`Plain`] or [`Indexed`].
pub struct Token<T, Form> {
    pub(crate) id: u64,
    port: PhantomData<fn() -> (T, Form)>,
}

/// The form of a port that is declared as `name: T`.
#[derive(Debug)]
pub struct Plain;
/// The form of a port that is declared as `name[]: T`.
#[derive(Debug)]
pub struct Indexed;
pub struct NotAnInput;
pub struct NotAnOutput;

impl<T, Form> Token<T, Form> {
    pub const NEW: Self = Self::new(0);

    pub const fn new(id: u64) -> Self {
        Self { id, port: PhantomData }
    }
}

#[diagnostic::on_unimplemented(
    message = "this port points the wrong way",
    label = "a coupling cannot use it on this side",
    note = "write `child.output -> other.input`, `self.input -> child.input` or `child.output -> self.output`"
)]
pub trait Facing<T, Form> {}

#[diagnostic::do_not_recommend]
impl<T, Form> Facing<T, Form> for Token<T, Form> {}

#[diagnostic::on_unimplemented(
    message = "an indexed port needs a lane, and a plain port takes none",
    label = "this port is declared in the other form",
    note = "a port declared as `name[]: T` is used as `name[i]`; one declared as `name: T` as `name`"
)]
pub trait UsedAs<Form> {}

#[diagnostic::do_not_recommend]
impl<Form> UsedAs<Form> for Form {}

#[diagnostic::on_unimplemented(
    message = "the message is a `{Self}`, but this port carries `{Target}`",
    label = "mismatched message types",
    note = "give both ports one type, or translate with `map |message| ..` at the end of the coupling"
)]
pub trait Fits<Target> {}

#[diagnostic::do_not_recommend]
impl<T> Fits<T> for T {}

#[diagnostic::on_unimplemented(
    message = "a collection needs an index, and a single child takes none",
    label = "this child is of the other kind",
    note = "an array, `Vec` or `Grid` is used as `name[i]`, `name[0]` or `name[..]`; one model as `name`"
)]
pub trait PickedBy<S> {}

#[diagnostic::do_not_recommend]
impl<S: Slot> PickedBy<S> for S {}

#[inline(always)]
pub fn picked_by<S, P: Part<Slot = Actual>, Actual: PickedBy<S>>() {}

#[diagnostic::on_unimplemented(
    message = "a shared component is one model, and not a collection",
    note = "put the collection in a coupled model, and share that"
)]
pub trait OneInstance {}

#[diagnostic::do_not_recommend]
impl OneInstance for () {}

#[inline(always)]
pub fn one_instance<S: OneInstance>() {}

/// The message type of a port that is used in the form `Used`.
#[inline(always)]
pub fn port<Used, T, Form: UsedAs<Used>>(_: impl Facing<T, Form>) -> Typed<T> {
    Typed(PhantomData)
}

pub struct Typed<T>(PhantomData<fn() -> T>);

impl<T: 'static> Typed<T> {
    pub const NEW: Self = Self(PhantomData);

    #[inline(always)]
    pub fn read<A: 'static>(self, message: Option<&A>) -> Option<&T> {
        match message {
            Some(message) => cast(message),
            None => None,
        }
    }

    #[inline(always)]
    pub fn accept<A: Fits<T>>(self, message: Option<&A>) -> Option<&A> {
        message
    }
}

// A child whose type is a parameter has no fields to access. Its couplings become these bounds.

#[diagnostic::on_unimplemented(
    message = "`{Self}` has no input port that fits this coupling",
    note = "it needs an input with this name and form that carries `{T}`"
)]
pub trait HasInput<const PORT: u64, Form, T> {}

#[diagnostic::on_unimplemented(
    message = "`{Self}` has no output port that fits this coupling",
    note = "it needs an output with this name and form, of the type that the other end carries"
)]
pub trait Feeds<const PORT: u64, Form, Target> {}

#[diagnostic::on_unimplemented(
    message = "the two ends of this coupling do not carry the same type, `{T}`"
)]
pub trait Takes<T> {}

/// A target that is the input `PORT` of `M`.
pub struct InputOf<M, const PORT: u64, Form>(PhantomData<(M, Form)>);

impl<M: HasInput<PORT, Form, T>, const PORT: u64, Form, T> Takes<T> for InputOf<M, PORT, Form> {}

impl<T> Takes<T> for Typed<T> {}
