//! Shared components (Dalle et al. 2008): one instance, to which descendants of its owner couple.
//!
//! A message to an occurrence goes up the places to the owner. A message from the instance goes
//! down to every model that uses it. Both ways are types, as for any other coupling.

use alloc::vec::Vec;

use devs_macros::hot;

use super::coupling::{End, Hop, Origin, len};
use super::part::KindOf;
use super::{At, ChildVisitor, Coupled, Kind, Link, Place, Sink, Spans, Wire};

/// The name of a shared instance, as a type.
pub trait Name {
    const ID: u64;
}

impl<L: Link> Name for L {
    const ID: u64 = L::SHARED;
}

/// Stands for every name, while the couplings are checked.
pub(super) struct EveryName;

impl Name for EveryName {
    const ID: u64 = 0;
}

/// What makes two couplings from one port of a shared instance to a shared instance the same.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Arrival {
    /// An address within the node of the target's owner. Nested owners may have one first leaf.
    owner: usize,
    /// The source's lane, of which a probe tries several.
    from_lane: usize,
    lane: usize,
    name: u64,
    port: u64,
    translation: u64,
}

impl Arrival {
    #[hot]
    pub(super) fn new(owner: usize, from: Origin, name: u64, port: u64, lane: usize) -> Self {
        Self { owner, from_lane: from.end.lane, lane, name, port, translation: from.shared }
    }
}

/// The ports of shared instances that the current message of a shared instance has reached.
/// Couplings form a set, so each is reached once however often the coupling occurs.
#[derive(Default)]
pub(crate) struct Reached {
    /// Sorted from `current` on.
    ports: Vec<Arrival>,
    /// Where those of the current message begin. It may have been sent on by another instance.
    current: usize,
}

impl Reached {
    /// Returns false if the port has been reached already.
    #[inline]
    pub(super) fn insert(&mut self, arrival: Arrival) -> bool {
        let Err(at) = self.ports[self.current..].binary_search(&arrival) else { return false };
        self.ports.insert(self.current + at, arrival);
        true
    }
}

/// Whether a field is shared. It is a type, so that the way down to the occurrences is not even
/// instantiated for the other fields.
pub trait Tenure {
    /// Sends a message on an output of the element `index` of the field `L`.
    fn emit<L: Link, P: Place<Model = L::Parent>, S: Sink, const PORT: u64, T: 'static>(
        owner: P,
        wire: &mut Wire<'_, P::Root, S>,
        index: usize,
        lane: usize,
        message: Option<&T>,
    );
}

/// Only its owner couples to the field.
pub struct Exclusive;
/// The field has occurrences too.
pub struct Common;

impl Tenure for Exclusive {
    #[hot]
    fn emit<L: Link, P: Place<Model = L::Parent>, S: Sink, const PORT: u64, T: 'static>(
        owner: P,
        wire: &mut Wire<'_, P::Root, S>,
        index: usize,
        lane: usize,
        message: Option<&T>,
    ) {
        L::route::<P, S, PORT, T>(owner, wire, index, lane, message);
    }
}

impl Tenure for Common {
    #[hot]
    fn emit<L: Link, P: Place<Model = L::Parent>, S: Sink, const PORT: u64, T: 'static>(
        owner: P,
        wire: &mut Wire<'_, P::Root, S>,
        index: usize,
        lane: usize,
        message: Option<&T>,
    ) {
        let outer = core::mem::replace(&mut wire.reached.current, wire.reached.ports.len());
        L::route::<P, S, PORT, T>(owner, wire, index, lane, message);
        spread::<L, P, S, PORT, T>(owner, wire, lane, message);
        wire.reached.ports.truncate(wire.reached.current);
        wire.reached.current = outer;
    }
}

/// Takes a message of the instance `Shared` to the occurrences in the children of a model.
#[hot]
pub(super) fn spread<
    Shared: Link,
    P: Place<Model: Coupled>,
    S: Sink,
    const PORT: u64,
    T: 'static,
>(
    place: P,
    wire: &mut Wire<'_, P::Root, S>,
    lane: usize,
    message: Option<&T>,
) {
    struct Spread<'a, 'w, Shared, P: Place, S, const PORT: u64, T>(
        P,
        &'a mut Wire<'w, P::Root, S>,
        usize,
        Option<&'a T>,
        core::marker::PhantomData<Shared>,
    );
    impl<M: Coupled, Shared: Link, P: Place<Model = M>, S: Sink, const PORT: u64, T: 'static>
        ChildVisitor<M> for Spread<'_, '_, Shared, P, S, PORT, T>
    {
        #[hot]
        fn child<L: Link<Parent = M>>(&mut self) {
            if const { L::FIELD.child.needs(Shared::SHARED) } {
                for index in 0..len::<L>(self.0.model(self.1.model)) {
                    KindOf::<L::Child>::relay::<Shared, _, S, PORT, T>(
                        At::<P, L>::new(self.0, index),
                        self.1,
                        self.2,
                        self.3,
                    );
                }
            }
        }
    }
    P::Model::children(&mut Spread::<Shared, P, S, PORT, T>(
        place,
        wire,
        lane,
        message,
        core::marker::PhantomData,
    ));
}

/// Delivers to the instance `NAME` if the model at `place` owns it, and otherwise looks further up.
#[hot]
pub(super) fn find<
    const NAME: u64,
    P: Place<Model: Coupled>,
    S: Sink,
    const PORT: u64,
    T: 'static,
>(
    place: P,
    wire: &mut Wire<'_, P::Root, S>,
    from: Origin,
    lane: usize,
    message: Option<&T>,
) {
    struct Find<'a, 'w, const NAME: u64, P: Place, S, const PORT: u64, T>(
        P,
        &'a mut Wire<'w, P::Root, S>,
        Origin,
        usize,
        Option<&'a T>,
    );
    impl<M: Coupled, const NAME: u64, P: Place<Model = M>, S: Sink, const PORT: u64, T: 'static>
        ChildVisitor<M> for Find<'_, '_, NAME, P, S, PORT, T>
    {
        #[hot]
        fn child<L: Link<Parent = M>>(&mut self) {
            if const { L::SHARED == NAME } {
                self.0.enter::<L, S, PORT, T>(self.1, self.2, 0, self.3, self.4);
            }
        }
    }
    if const { <P::Model as Coupled>::OUTLINE.owns(NAME) } {
        P::Model::children(&mut Find::<NAME, P, S, PORT, T>(place, wire, from, lane, message));
    } else {
        place.to_owner::<NAME, S, PORT, T>(wire, from, lane, message);
    }
}

/// Ends a coupling at the input `PORT` of an occurrence of the instance `NAME`.
#[hot]
pub fn to_occurrence<const NAME: u64, const PORT: u64, P: Place, S: Sink, T: 'static>(
    place: P,
    wire: &mut Wire<'_, P::Root, S>,
    from: Origin,
    lane: usize,
    message: Option<&T>,
) {
    let to = End { party: super::coupling::Party::Occurrence(NAME), index: 0, port: PORT, lane };
    if wire.sink.hop(Hop { from, to }) {
        place.to_owner::<NAME, S, PORT, T>(wire, from, lane, message);
    }
}
