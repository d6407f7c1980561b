//! A model's inputs or outputs as a whole. The macros list the ports; the work on them is here.

use alloc::boxed::Box;
use core::any::{Any, type_name};

use devs_macros::hot;

use crate::observe::Show;
use crate::state::domain::Verdict;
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
        Self { name, id, indexed, capacity, message_type: type_name::<T>, duplicate, show }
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
    type Item;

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
pub trait Reader {
    fn port<const ID: u64, P: Port>(&mut self, index: usize, port: &P);
}

/// As [`Reader`], with leave to change the port.
#[allow(missing_docs, reason = "only generated code uses it")]
pub trait Writer {
    fn port<const ID: u64, P: Port>(&mut self, index: usize, port: &mut P);
}

/// The generated struct of a model's inputs or outputs, with one [`Bag`] or [`Lanes`] for each port.
pub trait Ports: Default {
    /// The ports, in order of declaration.
    const PORTS: &'static [PortInfo];

    #[doc(hidden)]
    const __DOMAINS: bool = false;

    #[doc(hidden)]
    #[inline(always)]
    fn __check<const PORT: u64, T: 'static>(_: &T) -> Verdict {
        Ok(())
    }

    #[doc(hidden)]
    fn __read<R: Reader>(&self, reader: &mut R);

    #[doc(hidden)]
    fn __write<W: Writer>(&mut self, writer: &mut W);
}

/// Recovers a message's type once its port's `ID` has matched. Both types are constants of the
/// instantiation, so an optimised build keeps nothing of this.
#[inline]
pub fn cast<A: 'static, B: 'static>(message: &A) -> Option<&B> {
    <dyn Any>::downcast_ref(message)
}

/// The number of messages on all ports.
#[hot]
pub(crate) fn count(ports: &impl Ports) -> usize {
    struct Count(usize);
    impl Reader for Count {
        #[hot]
        fn port<const ID: u64, P: Port>(&mut self, _: usize, port: &P) {
            self.0 += port.bag().len();
        }
    }
    let mut count = Count(0);
    ports.__read(&mut count);
    count.0
}

/// Whether any port has a message.
#[hot]
pub(crate) fn any(ports: &impl Ports) -> bool {
    struct Any(bool);
    impl Reader for Any {
        #[hot]
        fn port<const ID: u64, P: Port>(&mut self, _: usize, port: &P) {
            self.0 |= port.bag().has_messages();
        }
    }
    let mut any = Any(false);
    ports.__read(&mut any);
    any.0
}

#[hot]
pub(crate) fn clear(ports: &mut impl Ports) {
    struct Clear;
    impl Writer for Clear {
        #[hot]
        fn port<const ID: u64, P: Port>(&mut self, _: usize, port: &mut P) {
            port.bag_mut().clear();
        }
    }
    ports.__write(&mut Clear);
}

/// Puts a clone of `message` on port `PORT`, and tells whether it is the first there.
#[hot]
pub(crate) fn put<const PORT: u64, T: 'static>(
    ports: &mut impl Ports,
    lane: usize,
    message: &T,
) -> bool {
    struct Put<'a, const PORT: u64, T>(usize, &'a T, bool);
    impl<const PORT: u64, T: 'static> Writer for Put<'_, PORT, T> {
        #[hot]
        fn port<const ID: u64, P: Port>(&mut self, _: usize, port: &mut P) {
            if const { ID == PORT }
                && let Some(message) = cast::<T, P::Message>(self.1)
            {
                self.2 = port.bag_mut().put(P::pack(self.0, message.clone()));
            }
        }
    }
    let mut put = Put::<PORT, T>(lane, message, false);
    ports.__write(&mut put);
    put.2
}

/// Counts `more` messages towards the room of one port, and returns its total.
pub(crate) fn plan(ports: &mut impl Ports, id: u64, more: usize) -> usize {
    struct Plan(u64, usize);
    impl Writer for Plan {
        fn port<const ID: u64, P: Port>(&mut self, _: usize, port: &mut P) {
            if ID == self.0 {
                self.1 = port.bag_mut().plan(self.1);
            }
        }
    }
    let mut plan = Plan(id, more);
    ports.__write(&mut plan);
    plan.1
}

/// Makes room on each port for what was planned or declared, and for at least `least` messages.
pub(crate) fn reserve<S: Ports>(ports: &mut S, least: usize) {
    struct Reserve(&'static [PortInfo], usize);
    impl Writer for Reserve {
        fn port<const ID: u64, P: Port>(&mut self, index: usize, port: &mut P) {
            port.bag_mut().reserve(self.0[index].capacity.max(self.1));
        }
    }
    ports.__write(&mut Reserve(S::PORTS, least));
}

/// Adds clones of the messages of `from` to the ports of `to` that have the same names.
#[hot]
pub(crate) fn copy(from: &impl Ports, to: &mut impl Ports) {
    struct Copy<'a, S>(&'a mut S);
    impl<S: Ports> Reader for Copy<'_, S> {
        #[hot]
        fn port<const ID: u64, P: Port>(&mut self, _: usize, port: &P) {
            for (lane, message) in port.bag().iter().map(P::unpack) {
                put::<ID, P::Message>(self.0, lane, message);
            }
        }
    }
    from.__read(&mut Copy(to));
}

/// Makes as much room on each port of `ports` as the port of that name has in `model`.
pub(crate) fn reserve_like(ports: &mut impl Ports, model: &impl Ports) {
    struct Plan<'a, S>(&'a mut S);
    impl<S: Ports> Reader for Plan<'_, S> {
        fn port<const ID: u64, P: Port>(&mut self, _: usize, port: &P) {
            plan(self.0, ID, port.bag().room());
        }
    }
    model.__read(&mut Plan(ports));
    reserve(ports, 1);
}

/// Checks every message against its port's domain.
pub(crate) fn check<S: Ports>(ports: &S) -> Verdict {
    struct Check<S>(Verdict, core::marker::PhantomData<S>);
    impl<S: Ports> Reader for Check<S> {
        fn port<const ID: u64, P: Port>(&mut self, _: usize, port: &P) {
            if S::__DOMAINS && self.0.is_ok() {
                self.0 = port
                    .bag()
                    .iter()
                    .try_for_each(|item| S::__check::<ID, P::Message>(P::unpack(item).1));
            }
        }
    }
    let mut check = Check::<S>(Ok(()), core::marker::PhantomData);
    ports.__read(&mut check);
    check.0
}

/// The position of the port whose name has this hash, or the number of ports.
pub(crate) const fn position(ports: &[PortInfo], id: u64) -> usize {
    let mut position = 0;
    while position < ports.len() && ports[position].id != id {
        position += 1;
    }
    position
}

/// Is given a port's number and declaration, a lane and a message.
pub(crate) type Arrive<'a> = dyn FnMut(usize, &'static PortInfo, usize, &dyn Any) + 'a;

pub(crate) fn each_message<S: Ports>(ports: &S, arrive: &mut Arrive<'_>) {
    struct Each<'a, 'f>(&'static [PortInfo], &'a mut Arrive<'f>);
    impl Reader for Each<'_, '_> {
        fn port<const ID: u64, P: Port>(&mut self, index: usize, port: &P) {
            port.bag()
                .iter()
                .map(P::unpack)
                .for_each(|(lane, message)| (self.1)(index, &self.0[index], lane, message));
        }
    }
    ports.__read(&mut Each(S::PORTS, arrive));
}
