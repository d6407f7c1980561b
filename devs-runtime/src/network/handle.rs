//! Typed references to a network's children and to their ports.

use core::any::{TypeId, type_name};
use core::fmt::{self, Debug};
use core::hash::{Hash, Hasher};
use core::marker::PhantomData;

use super::Boundary;
use crate::description::tokens::{Indexed, Plain, Token};
use crate::{PortInfo, Ports};

/// In place of a lane: whichever the message has.
pub(super) const ANY: u32 = u32::MAX;
/// In place of a lane that is past the limit.
pub(super) const TOO_HIGH: u32 = u32::MAX - 1;

/// Which child of which network.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Id {
    pub(super) tag: u64,
    pub(super) slot: u32,
    /// How many children the network had been given before this one.
    pub(super) serial: u64,
}

/// A child of a [`Network`](super::Network), whose type is `M`.
pub struct Handle<M> {
    pub(super) id: Id,
    model: PhantomData<fn() -> M>,
}

/// An [`Id`], and the name of the type for errors.
#[derive(Clone, Copy, Debug)]
pub(super) struct Key(pub(super) Id, pub(super) &'static str);

impl<M> Handle<M> {
    pub(super) fn new(id: Id) -> Self {
        Self { id, model: PhantomData }
    }

    pub(super) fn key(self) -> Key {
        Key(self.id, type_name::<M>())
    }
}

impl<M: Boundary> Handle<M> {
    /// One of its input ports: `queue.input(|p| p.job)`.
    #[inline]
    pub fn input<T, Form>(self, port: impl FnOnce(M::Inputs) -> Token<T, Form>) -> Target<T, Form> {
        Target::new(End::child(
            self.id,
            const { &Side::of::<M>(M::Input::PORTS) },
            port(M::INPUTS).id,
        ))
    }

    /// One of its output ports: `server.output(|p| p.done)`.
    #[inline]
    pub fn output<T, Form>(
        self,
        port: impl FnOnce(M::Outputs) -> Token<T, Form>,
    ) -> Source<T, Form> {
        Source::new(End::child(
            self.id,
            const { &Side::of::<M>(M::Output::PORTS) },
            port(M::OUTPUTS).id,
        ))
    }
}

impl<M> Clone for Handle<M> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<M> Copy for Handle<M> {}

impl<M> PartialEq for Handle<M> {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id
    }
}

impl<M> Eq for Handle<M> {}

impl<M> Hash for Handle<M> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.id.hash(state);
    }
}

impl<M> Debug for Handle<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Handle").field(&self.id.serial).finish()
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Owner {
    Child(Key, TypeId),
    /// The network with this tag.
    Own(u64),
    Changes(u64),
}

/// One end of a coupling, without its types.
#[derive(Clone, Copy, Debug)]
pub(super) struct End {
    pub(super) owner: Owner,
    pub(super) port: u32,
    pub(super) lane: u32,
}

/// The inputs or the outputs of a type of child.
struct Side {
    type_name: fn() -> &'static str,
    type_id: fn() -> TypeId,
    ports: &'static [PortInfo],
}

impl Side {
    const fn of<M: 'static>(ports: &'static [PortInfo]) -> Self {
        Self { type_name: type_name::<M>, type_id: TypeId::of::<M>, ports }
    }
}

impl End {
    #[inline(never)]
    fn child(id: Id, side: &Side, port: u64) -> Self {
        Self::port(Owner::Child(Key(id, (side.type_name)()), (side.type_id)()), side.ports, port)
    }

    /// The port whose name has the hash `id`.
    pub(super) fn port(owner: Owner, ports: &[PortInfo], id: u64) -> Self {
        let port = ports
            .iter()
            .position(|port| port.id == id)
            .expect("the closure gives one of the ports that it is given");
        Self { owner, port: port as u32, lane: if ports[port].is_indexed() { ANY } else { 0 } }
    }
}

macro_rules! end {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        ///
        /// An indexed port is coupled to another as a whole, or one lane of it as a plain port.
        pub struct $name<T, Form = Plain> {
            pub(super) end: End,
            message: PhantomData<fn() -> (T, Form)>,
        }

        impl<T, Form> $name<T, Form> {
            pub(super) fn new(end: End) -> Self {
                Self { end, message: PhantomData }
            }
        }

        impl<T> $name<T, Indexed> {
            /// One lane, below [`limits::LANES`](crate::limits::LANES).
            pub fn lane(self, lane: usize) -> $name<T> {
                $name::new(End { lane: if lane < crate::limits::LANES { lane as u32 } else { TOO_HIGH }, ..self.end })
            }
        }

        impl<T, Form> Clone for $name<T, Form> {
            fn clone(&self) -> Self {
                *self
            }
        }

        impl<T, Form> Copy for $name<T, Form> {}

        impl<T, Form> Debug for $name<T, Form> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.debug_tuple(stringify!($name)).field(&type_name::<T>()).finish()
            }
        }
    };
}

end! {
    /// Where a coupling starts: a child's output or the network's own input, which carries `T`.
    Source
}

end! {
    /// Where a coupling ends: a child's input or the network's own output, which carries `T`.
    Target
}

impl<T> Source<T, Indexed> {
    /// All the lanes together, as one plain port.
    pub fn all_lanes(self) -> Source<T> {
        Source::new(self.end)
    }
}
