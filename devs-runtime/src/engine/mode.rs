//! The forms that a round is compiled in. Each is compiled only for a program that uses it.

use core::marker::PhantomData;

use devs_macros::hot;

use super::lost::{Loss, Owner};
use super::note::Site;
use super::status::Round;
use crate::description::sharing::SharedMessage;
use crate::model::ports::{self, Port};
use crate::{Message, Ports};

/// What the code of a round has to allow for.
pub trait Mode {
    /// Whether it heeds the options for observers, and may be told not to deliver.
    const WATCHES: bool = false;
    /// Whether it shares large collections among the threads of its options.
    const THREADS: bool = false;
    /// Whether it looks at the clock of every leaf, and not at those that a walk comes to.
    const SCANS: bool = false;
    /// Whether it tells the timetable of each new event.
    const INDEXES: bool = true;
    /// Whether it is [`WholeBag`].
    const IS_WHOLE_BAG: bool = false;
    /// What takes the messages that leave the root.
    type Outside: Outside;
}

/// An ordinary round.
pub struct Ordinary;
/// A round that is observed, or that only finds the root's output.
pub struct Watched;
/// A round with threads.
#[cfg(feature = "rayon")]
pub struct Threaded;
/// Adjacent elements of a collection, most of which are active.
pub struct Sweep;
/// The way of a bag's first message into a coupled model, where the others all go the same way.
/// The sender marks all the leaves of that model as influenced.
pub struct WholeBag<'a, Q: Port> {
    pub(super) items: &'a [Q::Item],
    /// Whether each bag that they reach is empty, and has a vector with room for them.
    pub(super) fits: bool,
}
/// A model with so few leaves that their clocks stay in registers, and need no index.
pub struct Few<X>(PhantomData<X>);
/// A member of a network. Its code is compiled before it is known how it will be run.
pub struct InNetwork<O>(PhantomData<O>);

impl Mode for Ordinary {
    type Outside = ();
}

impl Mode for Watched {
    const WATCHES: bool = true;
    type Outside = ();
}

#[cfg(feature = "rayon")]
impl Mode for Threaded {
    const THREADS: bool = true;
    type Outside = ();
}

impl<Q: Port> Mode for WholeBag<'_, Q> {
    const IS_WHOLE_BAG: bool = true;
    type Outside = Self;
}

impl Mode for Sweep {
    const SCANS: bool = true;
    type Outside = ();
}

impl<X: Mode> Mode for Few<X> {
    const WATCHES: bool = X::WATCHES;
    const THREADS: bool = X::THREADS;
    const SCANS: bool = true;
    const INDEXES: bool = false;
    type Outside = ();
}

impl<O: Outside> Mode for InNetwork<O> {
    const WATCHES: bool = true;
    const THREADS: bool = true;
    type Outside = O;
}

/// The network around a member.
pub trait Outside {
    /// If not, the messages stay on the root's output ports.
    const EXISTS: bool = true;

    /// Takes a message on the member's output with the number `port`, which has a lane if it is indexed.
    fn output<T: Message>(
        &mut self,
        round: Round<'_>,
        port: usize,
        lane: Option<usize>,
        message: &T,
    );
    /// Takes a message for a shared instance that the member does not own.
    fn to_shared(&mut self, round: Round<'_>, message: SharedMessage<'_>);
    /// [Settles](Round::settle) a message that a leaf has sent.
    fn settle(&self, mut round: Round<'_>, leaf: usize, loss: Loss) {
        round.settle(Site::Leaf(leaf), Owner::Leaf(leaf), loss);
    }
    /// Puts the messages of a [`WholeBag`] on the port `PORT`.
    fn put_all<const PORT: u64>(&self, _: &mut impl Ports, _lane: usize) {}
}

impl<Q: Port> Outside for WholeBag<'_, Q> {
    const EXISTS: bool = false;

    fn output<T: Message>(&mut self, _: Round<'_>, _: usize, _: Option<usize>, _: &T) {}
    fn to_shared(&mut self, _: Round<'_>, _: SharedMessage<'_>) {}

    #[hot]
    fn put_all<const PORT: u64>(&self, input: &mut impl Ports, lane: usize) {
        ports::put_all::<PORT, Q>(input, lane, self.items, self.fits);
    }
}

impl Outside for () {
    const EXISTS: bool = false;

    fn output<T: Message>(&mut self, _: Round<'_>, _: usize, _: Option<usize>, _: &T) {}
    /// Build refuses an occurrence without an owner.
    fn to_shared(&mut self, _: Round<'_>, _: SharedMessage<'_>) {}
}
