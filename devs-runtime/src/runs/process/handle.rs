//! Typed references to processes and to their ports.

use core::fmt::{self, Debug};
use core::marker::PhantomData;

use crate::description::tokens::{Indexed, Plain, Token};
use crate::model::ports;
use crate::network::Boundary;
use crate::{PortInfo, Ports};

/// Which process, or which outlet, of which [`Processes`](super::Processes).
#[derive(Clone, Copy, Debug)]
pub(super) struct Id {
    pub(super) tag: u64,
    pub(super) index: usize,
}

/// One end of a link, without its types.
#[derive(Clone, Copy, Debug)]
pub(super) struct LinkEnd {
    pub(super) process: Id,
    pub(super) port: usize,
    pub(super) name: &'static str,
    /// `None` for a plain port, and for all the lanes of an indexed one.
    pub(super) lane: Option<usize>,
}

macro_rules! handles {
    ($($(#[$doc:meta])* $name:ident<$first:ident $(, $form:ident = $plain:ty)?>($inner:ty);)*) => {$(
        $(#[$doc])*
        pub struct $name<$first $(, $form = $plain)?>(
            pub(super) $inner,
            pub(super) PhantomData<fn($first $(, $form)?) -> $first>,
        );

        impl<$first $(, $form)?> Clone for $name<$first $(, $form)?> {
            fn clone(&self) -> Self {
                *self
            }
        }

        impl<$first $(, $form)?> Copy for $name<$first $(, $form)?> {}

        impl<$first $(, $form)?> Debug for $name<$first $(, $form)?> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.debug_tuple(stringify!($name)).field(&self.0).finish()
            }
        }
    )*};
}

handles! {
    /// A logical process whose root model is `M`.
    Process<M>(Id);
    /// Where a link starts: an output of a process, which carries `V`.
    ///
    /// An indexed port is linked to another as a whole, or one lane of it as a plain port.
    Source<V, Form = Plain>(LinkEnd);
    /// Where a link ends: an input of a process, which carries `V`.
    Target<V, Form = Plain>(LinkEnd);
    /// Outputs that are kept for the caller, who [takes](super::Federation::take) them.
    Outlet<V>(Id);
}

impl<M: Boundary> Process<M> {
    /// One of its input ports: `factory.input(|p| p.order)`.
    pub fn input<V, Form>(self, port: impl FnOnce(M::Inputs) -> Token<V, Form>) -> Target<V, Form> {
        Target(self.end(M::Input::PORTS, port(M::INPUTS).id), PhantomData)
    }

    /// One of its output ports: `factory.output(|p| p.goods)`.
    pub fn output<V, Form>(
        self,
        port: impl FnOnce(M::Outputs) -> Token<V, Form>,
    ) -> Source<V, Form> {
        Source(self.end(M::Output::PORTS, port(M::OUTPUTS).id), PhantomData)
    }

    fn end(self, all: &[PortInfo], id: u64) -> LinkEnd {
        let port = ports::position(all, id);
        LinkEnd { process: self.0, port, name: all[port].name(), lane: None }
    }
}

impl<V> Source<V, Indexed> {
    /// One lane.
    pub fn lane(self, lane: usize) -> Source<V> {
        Source(LinkEnd { lane: Some(lane), ..self.0 }, PhantomData)
    }

    /// All the lanes together, as one plain port.
    pub fn all_lanes(self) -> Source<V> {
        Source(self.0, PhantomData)
    }
}

impl<V> Target<V, Indexed> {
    /// One lane.
    pub fn lane(self, lane: usize) -> Target<V> {
        Target(LinkEnd { lane: Some(lane), ..self.0 }, PhantomData)
    }
}
