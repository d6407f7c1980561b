//! The messages on one plain port.

use alloc::vec::Vec;
use core::fmt::{self, Debug};
use core::mem::ManuallyDrop;
use core::ops::Deref;
use core::{mem, slice};

use devs_macros::hot;

/// A message of more bytes than this is kept in its bag's vector even when it is alone. Each move
/// to or from the inline place would take as much stack again in a debug build.
pub(crate) const LARGE: usize = 8 << 10;

/// The messages on a port in one round. It reads as a slice.
///
/// A lone message is held inline. A bag that has needed more room keeps it for later rounds.
#[derive(Clone)]
pub struct Bag<T> {
    content: Content<T>,
    /// Counts only while the content is `Many`.
    many: Room<T>,
}

/// A vector that is dropped through a call. Inline, the code that drops a hierarchy's bags would
/// be copied into every level above them.
#[derive(Clone)]
struct Room<T>(ManuallyDrop<Vec<T>>);

impl<T> Room<T> {
    #[inline(never)]
    fn begin(&mut self, first: Option<T>, second: T) {
        self.0.clear();
        if let Some(first) = first {
            self.0.push(first);
        }
        self.0.push(second);
    }
}

impl<T> Drop for Room<T> {
    #[inline(never)]
    fn drop(&mut self) {
        *self.0 = Vec::new();
    }
}

/// Emptying a bag is one store, after which the optimiser knows its state and can keep a lone
/// message in a register all the way to its receiver. A `SmallVec` hides that behind its capacity: with
/// one in its place, the pipeline benchmark takes 1.6 times as long, and the heat grid 3.3 times.
#[derive(Clone)]
enum Content<T> {
    Empty,
    One(T),
    Many,
}

impl<T> Bag<T> {
    const IS_LARGE: bool = size_of::<T>() > LARGE;

    /// An empty bag.
    pub const fn new() -> Self {
        Self { content: Content::Empty, many: Room(ManuallyDrop::new(Vec::new())) }
    }

    /// Adds a message.
    #[hot]
    pub fn push(&mut self, message: T) {
        self.put(message);
    }

    /// The messages, in order of sender and then of sending.
    #[hot]
    pub fn as_slice(&self) -> &[T] {
        if let Content::One(message) = &self.content {
            slice::from_ref(message)
        } else if let Content::Many = self.content {
            &self.many.0
        } else {
            &[]
        }
    }

    #[hot]
    pub(crate) fn has_messages(&self) -> bool {
        !matches!(self.content, Content::Empty)
    }

    /// Adds a message and tells whether it is the first.
    #[hot]
    pub(crate) fn put(&mut self, message: T) -> bool {
        if const { Self::IS_LARGE } {
            let list = self.list();
            list.push(message);
            return list.len() == 1;
        }
        if let Content::Many = self.content {
            self.many.0.push(message);
            return false;
        }
        if let Content::Empty = self.content {
            self.content = Content::One(message);
            return true;
        }
        let first = match mem::replace(&mut self.content, Content::Many) {
            Content::One(first) => Some(first),
            _ => None,
        };
        self.many.begin(first, message);
        false
    }

    /// Takes the message, if there is exactly one and it is wanted.
    #[hot]
    pub(crate) fn take_only(&mut self, wanted: impl FnOnce(&T) -> bool) -> Option<T> {
        if const { Self::IS_LARGE } {
            return None;
        }
        if !matches!(&self.content, Content::One(message) if wanted(message)) {
            return None;
        }
        match mem::replace(&mut self.content, Content::Empty) {
            Content::One(message) => Some(message),
            _ => None,
        }
    }

    /// Replaces the messages with what `fill` adds to an empty vector.
    #[hot]
    pub(crate) fn fill(&mut self, fill: impl FnOnce(&mut Vec<T>)) {
        self.many.0.clear();
        fill(&mut self.many.0);
        self.content = if self.many.0.is_empty() { Content::Empty } else { Content::Many };
    }

    /// Gives `N` messages to a bag that has last held as many. Its vector cannot grow here, so the
    /// optimiser knows where they are and how many.
    #[hot]
    pub(crate) fn refill<const N: usize>(&mut self, messages: [T; N]) {
        if mem::needs_drop::<T>() {
            return self.fill(|bag| bag.extend(messages));
        }
        assert!(self.many.0.len() >= N, "the bag has held as many");
        // This changes nothing, but shows the length early enough for the receiver's loops to unroll.
        self.many.0.truncate(N);
        self.many.0.iter_mut().zip(messages).for_each(|(old, new)| *old = new);
        self.content = Content::Many;
    }

    /// As `extend`. Several messages for an empty bag that has room go straight into its vector.
    #[hot]
    pub(crate) fn append(&mut self, messages: impl ExactSizeIterator<Item = T>) {
        if self.has_messages() || !(2..=self.many.0.capacity()).contains(&messages.len()) {
            return self.extend(messages);
        }
        self.many.0.clear();
        self.many.0.extend(messages);
        self.content = Content::Many;
    }

    /// Shows each message to `visit`, and empties the bag.
    #[hot]
    pub(crate) fn drain(&mut self, mut visit: impl FnMut(&T)) {
        if const { Self::IS_LARGE } {
            self.as_slice().iter().for_each(visit);
            return self.clear();
        }
        match mem::replace(&mut self.content, Content::Empty) {
            Content::One(message) => visit(&message),
            Content::Many => {
                self.many.0.iter().for_each(visit);
                self.many.0.clear();
            }
            _ => {}
        }
    }

    #[hot]
    pub(crate) fn clear(&mut self) {
        self.content = Content::Empty;
        if mem::needs_drop::<T>() {
            self.many.0.clear();
        }
    }

    /// How many messages fit without allocating.
    pub(crate) fn room(&self) -> usize {
        if size_of::<T>() == 0 { 1 } else { self.many.0.capacity().max(1) }
    }

    /// Empties the bag, and makes room for this many messages.
    #[inline(never)]
    pub(crate) fn reserve(&mut self, room: usize) {
        self.content = Content::Empty;
        self.many.0.clear();
        if room > usize::from(!Self::IS_LARGE) {
            self.many.0.reserve_exact(room);
        }
    }

    /// Ends the use of `list`, where it may have been left empty.
    #[hot]
    pub(crate) fn close_list(&mut self) {
        if self.list().is_empty() {
            self.content = Content::Empty;
        }
    }

    /// The messages as a vector. The caller then adds at least one, or calls `close_list`.
    #[hot]
    pub(crate) fn list(&mut self) -> &mut Vec<T> {
        if !matches!(self.content, Content::Many) {
            self.many.0.clear();
            if const { Self::IS_LARGE } {
                self.content = Content::Many;
            } else if let Content::One(first) = mem::replace(&mut self.content, Content::Many) {
                self.many.0.push(first);
            }
        }
        &mut self.many.0
    }
}

impl<T> Default for Bag<T> {
    #[inline]
    fn default() -> Self {
        Self::new()
    }
}

impl<T> Deref for Bag<T> {
    type Target = [T];

    #[hot]
    fn deref(&self) -> &[T] {
        self.as_slice()
    }
}

impl<T> Extend<T> for Bag<T> {
    #[hot]
    fn extend<I: IntoIterator<Item = T>>(&mut self, messages: I) {
        for message in messages {
            self.push(message);
        }
    }
}

impl<T> FromIterator<T> for Bag<T> {
    fn from_iter<I: IntoIterator<Item = T>>(messages: I) -> Self {
        let mut bag = Self::new();
        bag.extend(messages);
        bag
    }
}

impl<'a, T> IntoIterator for &'a Bag<T> {
    type Item = &'a T;
    type IntoIter = slice::Iter<'a, T>;

    #[hot]
    fn into_iter(self) -> Self::IntoIter {
        self.as_slice().iter()
    }
}

impl<T: Debug> Debug for Bag<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_slice().fmt(f)
    }
}

impl<T: PartialEq> PartialEq for Bag<T> {
    fn eq(&self, other: &Self) -> bool {
        self.as_slice() == other.as_slice()
    }
}

impl<T: PartialEq, const N: usize> PartialEq<[T; N]> for Bag<T> {
    fn eq(&self, other: &[T; N]) -> bool {
        self.as_slice() == other
    }
}

#[cfg(test)]
mod tests {
    use alloc::rc::Rc;

    use super::*;
    use crate::base::hash::Mixer;

    /// Makes drawn changes to a bag and to a vector, which must then hold the same.
    fn compare<T: Clone + Debug + PartialEq>(message: impl Fn(u64) -> T) {
        let (mut bag, mut expected) = (Bag::new(), Vec::new());
        for step in 0..4000 {
            let roll = Mixer::pair(step, 0);
            let some = Vec::from_iter((0..roll >> 8 & 3).map(|n| message(4 * step + n)));
            match roll % 9 {
                0 | 1 => {
                    assert_eq!(bag.put(message(step)), expected.is_empty());
                    expected.push(message(step));
                }
                2 => {
                    bag.append(some.iter().cloned());
                    expected.extend(some);
                }
                3 => {
                    bag.fill(|list| list.extend(some.iter().cloned()));
                    expected = some;
                }
                4 => {
                    bag.list().extend(some.iter().cloned());
                    bag.close_list();
                    expected.extend(some);
                }
                5 => {
                    let mut seen = Vec::new();
                    bag.drain(|message| seen.push(message.clone()));
                    assert_eq!(seen, mem::take(&mut expected));
                }
                6 => {
                    bag.fill(|list| list.extend([0, 0, 0].map(&message)));
                    bag.clear();
                    bag.refill([step, step + 1].map(&message));
                    expected = [step, step + 1].map(&message).into();
                }
                7 => {
                    bag.clear();
                    expected.clear();
                }
                _ => {
                    bag.reserve(some.len());
                    expected.clear();
                }
            }
            assert_eq!(bag.as_slice(), expected);
            assert_eq!(bag.has_messages(), !expected.is_empty());
        }
    }

    #[test]
    fn it_holds_what_a_vector_would() {
        compare(|n| n);
        compare(|_| ());
        compare(Rc::new);
        compare(|n| [n; LARGE / 8 + 1]);
    }

    #[test]
    fn emptying_drops_the_messages_and_keeps_the_room() {
        let message = Rc::new(());
        for count in [1, 2, 9] {
            let mut bag = Bag::from_iter((0..count).map(|_| message.clone()));
            bag.clear();
            assert_eq!(Rc::strong_count(&message), 1);
            assert!(bag.room() >= count);
            bag.extend((0..count).map(|_| message.clone()));
            drop(bag);
            assert_eq!(Rc::strong_count(&message), 1);
        }
    }

    #[test]
    fn only_a_lone_message_that_is_wanted_is_taken() {
        let mut bag = Bag::from_iter([1]);
        assert_eq!(bag.take_only(|&message| message == 2), None);
        assert_eq!(bag.take_only(|&message| message == 1), Some(1));
        assert!(bag.is_empty());
        bag.extend([1, 2]);
        assert_eq!(bag.take_only(|_| true), None);
        assert_eq!(bag, [1, 2]);
    }
}
