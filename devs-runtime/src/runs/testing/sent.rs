//! The output of a test bench, and assertions on it.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::Debug;
use core::marker::PhantomData;

use crate::description::tokens::{Indexed, Plain};
use crate::model::ports::{Port, Reader, cast};
use crate::{Message, Ports, Time};

/// How many messages a failure shows on either side of the first difference.
const CONTEXT: usize = 10;

/// The messages of type `T` that an output port of a [`TestBench`](super::TestBench) has sent, in order.
#[derive(Debug)]
#[must_use = "this asserts nothing until `assert_eq` or `assert_silent` is called"]
pub struct Sent<When, T, Form = Plain> {
    port: String,
    until: When,
    tolerance: When,
    messages: Vec<(When, usize, T)>,
    form: PhantomData<Form>,
}

impl<When: Time, T: Message, Form> Sent<When, T, Form> {
    pub(super) fn new<S: Ports>(outputs: &[(When, S)], id: u64, until: When) -> Self {
        let mut messages = Vec::new();
        for (time, output) in outputs {
            output.__read(&mut CollectSent { port: id, time: *time, messages: &mut messages });
        }
        let port = S::PORTS.iter().filter(|port| port.id == id).map(|port| port.name()).collect();
        Self { port, until, tolerance: When::ZERO, messages, form: PhantomData }
    }

    /// Lets each time differ from the expected one by this much. By default they must be equal.
    pub fn within(self, tolerance: When) -> Self {
        Self { tolerance, ..self }
    }

    /// Asserts that nothing was sent.
    ///
    /// # Panics
    ///
    /// If something was, with the messages.
    #[track_caller]
    pub fn assert_silent(&self)
    where
        T: Debug,
    {
        let actual: Vec<_> = self.messages.iter().map(|(time, _, sent)| (*time, sent)).collect();
        self.compare(&[], &actual, |_, _| false);
    }

    #[track_caller]
    fn compare<V: Debug>(
        &self,
        expected: &[(When, V)],
        actual: &[(When, V)],
        same: impl Fn(&V, &V) -> bool,
    ) {
        let near = |a: When, b: When| {
            let gap = if a < b { b - a } else { a - b };
            When::ZERO <= gap && gap <= self.tolerance
        };
        let pairs = expected.iter().zip(actual);
        let agreed = pairs.take_while(|(a, b)| near(a.0, b.0) && same(&a.1, &b.1)).count();
        assert!(
            agreed == expected.len().max(actual.len()),
            "output `{}`, up to time {}, differs at message {}\nexpected:\n{}actual:\n{}",
            self.port,
            self.until,
            agreed + 1,
            listing(expected, agreed),
            listing(actual, agreed),
        );
    }
}

impl<When: Time, T: Message> Sent<When, T> {
    /// Asserts that exactly these pairs of a time and a message were sent, in this order.
    ///
    /// # Panics
    ///
    /// If they were not, with both lists.
    #[track_caller]
    pub fn assert_eq(&self, expected: impl IntoIterator<Item = (When, T)>)
    where
        T: Debug + PartialEq,
    {
        self.compare(&Vec::from_iter(expected), &self.to_vec(), T::eq);
    }

    /// Each message with its time, for any other assertion.
    pub fn to_vec(&self) -> Vec<(When, T)> {
        self.messages.iter().map(|(time, _, message)| (*time, message.clone())).collect()
    }
}

impl<When: Time, T: Message> Sent<When, T, Indexed> {
    /// One lane, as a plain port.
    pub fn lane(self, lane: usize) -> Sent<When, T> {
        let Self { port, until, tolerance, mut messages, .. } = self;
        messages.retain(|message| message.1 == lane);
        Sent { port: format!("{port}[{lane}]"), until, tolerance, messages, form: PhantomData }
    }

    /// All the lanes together, as a plain port whose messages are `(lane, message)`.
    pub fn with_lanes(self) -> Sent<When, (usize, T)> {
        let Self { port, until, tolerance, messages, .. } = self;
        let messages = messages.into_iter().map(|(time, lane, sent)| (time, 0, (lane, sent)));
        Sent { port, until, tolerance, messages: messages.collect(), form: PhantomData }
    }
}

/// A line for each message near the first difference, which is marked.
fn listing<When: Time, V: Debug>(messages: &[(When, V)], difference: usize) -> String {
    let first = difference.saturating_sub(CONTEXT);
    let last = messages.len().min(difference + CONTEXT + 1);
    let mut text = if first > 0 { format!("    ({first} before)\n") } else { String::new() };
    for (at, (time, message)) in messages.iter().enumerate().take(last).skip(first) {
        text += &format!("  {} at {time}: {message:?}\n", if at == difference { '>' } else { ' ' });
    }
    if difference == messages.len() {
        text += if messages.is_empty() { "  > nothing\n" } else { "  > nothing more\n" };
    } else if last < messages.len() {
        text += &format!("    ({} more)\n", messages.len() - last);
    }
    text
}

struct CollectSent<'a, When, T> {
    port: u64,
    time: When,
    messages: &'a mut Vec<(When, usize, T)>,
}

impl<When: Time, T: Message> Reader<'_> for CollectSent<'_, When, T> {
    fn port<const ID: u64, P: Port>(&mut self, _: usize, port: &P) {
        for (lane, message) in port.bag().iter().filter(|_| ID == self.port).map(P::unpack) {
            self.messages.extend(cast(message).map(|sent: &T| (self.time, lane, sent.clone())));
        }
    }
}
