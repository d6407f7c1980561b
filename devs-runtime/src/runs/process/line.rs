//! The messages on one link, behind an interface without their type.

use std::any::Any;
use std::prelude::rust_2024::*;

use super::stamp::Key;
use super::wire::{Carries, Codec, Entries};
use crate::Message;

const TYPED: &str = "both ends of a link carry its type";

/// A link has one delay, so its messages arrive in the order in which they were sent.
pub(super) trait Line: Any + Send {
    fn push(&mut self, arrival: Key, lane: usize, message: &dyn Any);
    /// When the message at this position arrives. Never, if there is none.
    fn arrival(&self, position: usize) -> Key;
    /// Removes the messages that arrive in `round`, and shows each with its lane.
    fn drain(&mut self, round: Key, visit: &mut dyn FnMut(usize, &dyn Any));
    /// Moves all the messages of `later` here. It keeps its room.
    fn append(&mut self, later: &mut dyn Line);
    #[cfg(feature = "mpi")]
    fn encode(&self, bytes: &mut Vec<u8>) -> Result<(), String>;
    /// Encodes the messages, and checks that they read back.
    #[cfg(feature = "serde")]
    fn save(&self) -> Result<Vec<u8>, String>;
    /// Appends what `encode` or `save` wrote.
    #[cfg(feature = "serde")]
    fn decode(&mut self, bytes: &[u8]) -> Result<(), String>;
    #[cfg(feature = "mpi")]
    fn clear(&mut self);
}

/// Lines pass from thread to thread, so no two share a cache line.
#[repr(align(128))]
struct Typed<V> {
    entries: Entries<V>,
    #[cfg_attr(not(feature = "serde"), allow(dead_code, reason = "nothing is portable"))]
    codec: Codec<V>,
}

pub(super) fn new<V: Message + Send, W: Carries<V>>() -> Box<dyn Line> {
    Box::new(Typed { entries: Entries::new(), codec: W::CODEC })
}

pub(super) fn entries<V: 'static>(line: &mut dyn Line) -> &mut Entries<V> {
    &mut <dyn Any>::downcast_mut::<Typed<V>>(line).expect(TYPED).entries
}

pub(super) fn typed<V: Message>(message: &dyn Any) -> V {
    message.downcast_ref::<V>().expect(TYPED).clone()
}

impl<V: Message + Send> Line for Typed<V> {
    fn push(&mut self, arrival: Key, lane: usize, message: &dyn Any) {
        self.entries.push_back((arrival, lane, typed(message)));
    }

    fn arrival(&self, position: usize) -> Key {
        self.entries.get(position).map_or(Key::NEVER, |entry| entry.0)
    }

    fn drain(&mut self, round: Key, visit: &mut dyn FnMut(usize, &dyn Any)) {
        while let Some((_, lane, message)) = self.entries.front().filter(|entry| entry.0 == round) {
            visit(*lane, message);
            self.entries.pop_front();
        }
    }

    fn append(&mut self, later: &mut dyn Line) {
        self.entries.append(entries(later));
    }

    #[cfg(feature = "serde")]
    fn save(&self) -> Result<Vec<u8>, String> {
        (self.codec.save)(&self.entries)
    }

    #[cfg(feature = "mpi")]
    fn encode(&self, bytes: &mut Vec<u8>) -> Result<(), String> {
        (self.codec.encode)(&self.entries, bytes)
    }

    #[cfg(feature = "serde")]
    fn decode(&mut self, bytes: &[u8]) -> Result<(), String> {
        (self.codec.decode)(bytes).map(|mut later| self.entries.append(&mut later))
    }

    #[cfg(feature = "mpi")]
    fn clear(&mut self) {
        self.entries.clear();
    }
}
