//! Finds the messages of each receiver in the lists of a dense round.

use core::array;

use devs_macros::hot;

use crate::ports::{Port, cast};

/// The messages of adjacent elements, as in [`Sent`](super::Sent).
pub(super) struct List<'a, I> {
    pub(super) items: &'a [I],
    pub(super) ends: &'a [usize],
}

impl<'a, I> List<'a, I> {
    #[hot]
    fn of(&self, sender: usize) -> &'a [I] {
        if self.ends.is_empty() {
            return &self.items[sender..=sender];
        }
        &self.items[sender.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[sender]]
    }
}

/// The lists of a whole collection. Each is for `1 << shift` elements, or for all that are left.
pub(super) struct Lists<'a, I> {
    pub(super) lists: &'a [List<'a, I>],
    pub(super) shift: u32,
}

impl<'a, I> Lists<'a, I> {
    /// Whether each element has sent exactly one message.
    pub(super) fn is_uniform(&self) -> bool {
        self.lists.iter().all(|list| list.ends.is_empty())
    }

    /// An element's list, and its place there.
    #[hot]
    fn find(&self, sender: usize) -> (&'a List<'a, I>, usize) {
        (&self.lists[sender >> self.shift], sender & !(usize::MAX << self.shift))
    }

    /// In uniform lists, an element's message and those that follow it in its own list.
    #[hot]
    pub(super) fn window(&self, sender: usize) -> &'a [I] {
        let (list, at) = self.find(sender);
        &list.items[at..]
    }
}

/// The messages for a run of receivers.
pub(super) trait Mail {
    /// Whether every receiver has messages, and has sent one itself.
    const ALL_CONFLUENT: bool;

    /// The same for a run of this length, of which the optimiser then knows.
    fn limited(self, len: usize) -> Self;
    fn fill<Q: Port>(&self, at: usize, port: &mut Q);
}

/// A clone of a message on the output `P`, for the input `Q`.
#[hot]
fn forward<P: Port, Q: Port>(item: &P::Item) -> Q::Item {
    let message: &Q::Message = cast(P::unpack(item).1).expect("a coupling has one type");
    Q::pack(0, message.clone())
}

/// For each offset, the one message of each sender.
pub(super) struct Fixed<'a, P: Port, const N: usize>(pub(super) [&'a [P::Item]; N]);

impl<P: Port, const N: usize> Mail for Fixed<'_, P, N> {
    const ALL_CONFLUENT: bool = true;

    #[hot]
    fn limited(mut self, len: usize) -> Self {
        for window in &mut self.0 {
            *window = &window[..len];
        }
        self
    }

    #[hot]
    fn fill<Q: Port>(&self, at: usize, port: &mut Q) {
        let items: [_; N] = array::from_fn(|n| forward::<P, Q>(&self.0[n][at]));
        port.bag_mut().fill(|bag| bag.extend(items));
    }
}

/// Any number of messages from any number of senders.
pub(super) struct Listed<'a, P: Port> {
    pub(super) sent: &'a Lists<'a, P::Item>,
    pub(super) offsets: &'a [isize],
    pub(super) first: usize,
}

impl<P: Port> Mail for Listed<'_, P> {
    const ALL_CONFLUENT: bool = false;

    #[hot]
    fn limited(self, _: usize) -> Self {
        self
    }

    #[hot]
    fn fill<Q: Port>(&self, at: usize, port: &mut Q) {
        let Self { sent, offsets, first } = *self;
        let senders = offsets.iter().map(move |&offset| (first + at).wrapping_add_signed(offset));
        port.bag_mut().fill(|bag| {
            if let [List { items, ends: [] }] = sent.lists {
                return bag.extend(senders.map(|sender| forward::<P, Q>(&items[sender])));
            }
            for (list, sender) in senders.map(|sender| sent.find(sender)) {
                list.of(sender).iter().for_each(|item| bag.push(forward::<P, Q>(item)));
            }
        });
    }
}
