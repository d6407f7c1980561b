//! A model's inputs or outputs. The macros list the ports; the work on them is here.

mod whole;

pub(crate) use whole::*;

use alloc::boxed::Box;
use core::any::{Any, type_name};

use devs_macros::hot;

pub use crate::base::cast::cast;
use crate::base::shown::Show;
use crate::model::domain::Verdict;
use crate::{Bag, Lanes};

/// What a port can carry: any type that is `Clone + 'static`. Each receiver gets its own clone.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be a message, because it is not `Clone`",
    label = "each receiver gets its own clone",
    note = "derive `Clone` for it, or send it in an `Rc` or `Arc`"
)]
pub trait Message: Clone + 'static {}

#[diagnostic::do_not_recommend]
impl<T: Clone + 'static> Message for T {}

/// The declaration of a port.
#[derive(Clone, Copy, Debug)]
pub struct PortInfo {
    name: &'static str,
    pub(crate) id: u64,
    indexed: bool,
    capacity: usize,
    /// Whether its messages may reach nobody.
    pub(crate) is_open: bool,
    message_type: fn() -> &'static str,
    pub(crate) duplicate: Duplicate,
    pub(crate) show: Show,
}

impl PortInfo {
    #[doc(hidden)]
    pub const fn new<T: Message>(
        name: &'static str,
        id: u64,
        indexed: bool,
        capacity: usize,
        show: Show,
    ) -> Self {
        let duplicate: Duplicate = |message| Some(Box::new(message.downcast_ref::<T>()?.clone()));
        let message_type = type_name::<T>;
        Self { name, id, indexed, capacity, is_open: false, message_type, duplicate, show }
    }

    #[doc(hidden)]
    pub const fn __open(self) -> Self {
        Self { is_open: true, ..self }
    }

    /// The name, without any `r#`.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// Whether the port has lanes.
    pub fn is_indexed(&self) -> bool {
        self.indexed
    }

    /// The declared `#[capacity(..)]`, or 1.
    pub fn capacity(&self) -> usize {
        self.capacity
    }

    /// The name of the message type, as [`type_name`] gives it.
    pub fn message_type(&self) -> &'static str {
        (self.message_type)()
    }
}

type Duplicate = fn(&dyn Any) -> Option<Box<dyn Any>>;

/// A [`Bag`] or [`Lanes`]. The lane of a plain port is 0.
#[allow(missing_docs, reason = "only generated code uses it")]
pub trait Port: 'static {
    type Message: Message;
    type Item: 'static;
    const HAS_LANES: bool = false;

    fn bag(&self) -> &Bag<Self::Item>;
    fn bag_mut(&mut self) -> &mut Bag<Self::Item>;
    fn pack(lane: usize, message: Self::Message) -> Self::Item;
    fn unpack(item: &Self::Item) -> (usize, &Self::Message);
}

impl<T: Message> Port for Bag<T> {
    type Message = T;
    type Item = T;

    #[hot]
    fn bag(&self) -> &Self {
        self
    }
    #[hot]
    fn bag_mut(&mut self) -> &mut Self {
        self
    }
    #[hot]
    fn pack(_: usize, message: T) -> T {
        message
    }
    #[hot]
    fn unpack(message: &T) -> (usize, &T) {
        (0, message)
    }
}

impl<T: Message> Port for Lanes<T> {
    type Message = T;
    type Item = (usize, T);
    const HAS_LANES: bool = true;

    #[hot]
    fn bag(&self) -> &Bag<(usize, T)> {
        &self.0
    }
    #[hot]
    fn bag_mut(&mut self) -> &mut Bag<(usize, T)> {
        &mut self.0
    }
    #[hot]
    fn pack(lane: usize, message: T) -> (usize, T) {
        (lane, message)
    }
    #[hot]
    fn unpack((lane, message): &(usize, T)) -> (usize, &T) {
        (*lane, message)
    }
}

/// Sees each port of a set. `ID` is the hash of the port's name, which is how a macro refers to a
/// port of a model whose definition it cannot see.
#[allow(missing_docs, reason = "only generated code uses it")]
pub trait Reader<'a> {
    fn port<const ID: u64, P: Port>(&mut self, index: usize, port: &'a P);
}

/// As [`Reader`], with leave to change the port.
#[allow(missing_docs, reason = "only generated code uses it")]
pub trait Writer<'a> {
    fn port<const ID: u64, P: Port>(&mut self, index: usize, port: &'a mut P);
}

/// The generated struct of a model's inputs or outputs, with one [`Bag`] or [`Lanes`] for each port.
pub trait Ports: Default {
    /// The ports, in order of declaration.
    const PORTS: &'static [PortInfo];

    /// The number of messages on all the ports.
    #[inline]
    fn message_count(&self) -> usize {
        count(self)
    }

    #[doc(hidden)]
    const __DOMAINS: bool = false;

    #[doc(hidden)]
    #[inline(always)]
    fn __check<const PORT: u64, T: 'static>(_: &T) -> Verdict {
        Ok(())
    }

    #[doc(hidden)]
    fn __read<'a, R: Reader<'a>>(&'a self, reader: &mut R);

    #[doc(hidden)]
    fn __write<'a, W: Writer<'a>>(&'a mut self, writer: &mut W);
}
