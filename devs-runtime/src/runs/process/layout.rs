//! Which processes there are, and how they are linked. Every thread and rank knows all of it.

use std::collections::BTreeMap;
use std::format;
use std::ops::Range;
use std::prelude::rust_2024::*;
use std::sync::atomic::{AtomicU64, Ordering};

use super::error::{ProcessCause, ProcessError};
use super::handle::{Id, LinkEnd};
use super::line::Line;
use crate::Time;

pub(super) struct Layout<T> {
    tag: u64,
    pub(super) members: Vec<Member<T>>,
    pub(super) links: Vec<Link<T>>,
    /// The links that feed each outlet.
    pub(super) outlets: Vec<Range<usize>>,
}

pub(super) struct Member<T> {
    pub(super) name: String,
    /// Its links, in the order in which they were made.
    pub(super) inbound: Vec<usize>,
    pub(super) outbound: Vec<usize>,
    /// The least delay from each process that sends to it.
    pub(super) senders: BTreeMap<usize, T>,
    /// The least of those. Infinite if there is none.
    pub(super) nearest: T,
}

pub(super) struct Link<T> {
    pub(super) from: LinkEnd,
    /// `None` for a link to an outlet, whose messages wait with their sender.
    pub(super) to: Option<LinkEnd>,
    pub(super) delay: T,
    pub(super) line: fn() -> Box<dyn Line>,
}

impl<T: Time> Layout<T> {
    pub(super) fn new() -> Self {
        static TAGS: AtomicU64 = AtomicU64::new(0);
        let tag = TAGS.fetch_add(1, Ordering::Relaxed);
        Self { tag, members: Vec::new(), links: Vec::new(), outlets: Vec::new() }
    }

    pub(super) fn id(&self, index: usize) -> Id {
        Id { tag: self.tag, index }
    }

    pub(super) fn index(&self, id: Id) -> Result<usize, ProcessError> {
        let refusal = || ProcessError::invalid("", "the handle belongs to other processes");
        (id.tag == self.tag).then_some(id.index).ok_or_else(refusal)
    }

    pub(super) fn blame(&self, process: usize, cause: ProcessCause) -> ProcessError {
        ProcessError::new(&self.members[process].name, cause)
    }

    pub(super) fn add_link(&mut self, link: Link<T>) {
        let (number, from) = (self.links.len(), link.from.process.index);
        self.members[from].outbound.push(number);
        if let Some(to) = link.to {
            let receiver = &mut self.members[to.process.index];
            receiver.inbound.push(number);
            let least = receiver.senders.entry(from).or_insert(link.delay);
            *least = lesser(*least, link.delay);
            receiver.nearest = lesser(receiver.nearest, link.delay);
        }
        self.links.push(link);
    }

    /// The least delay of the links that leave a process, or zero if there is none.
    pub(super) fn lookahead(&self, process: usize) -> T {
        let links = self.members[process].outbound.iter().map(|&link| &self.links[link]);
        let delays = links.filter(|link| link.to.is_some()).map(|link| link.delay);
        delays.reduce(lesser).unwrap_or(T::ZERO)
    }

    /// The process that keeps a link's messages until they are due.
    pub(super) fn keeper(&self, link: usize) -> usize {
        let Link { from, to, .. } = self.links[link];
        to.unwrap_or(from).process.index
    }

    /// The thread or rank of a process. Each has a block of neighbours in order of addition.
    pub(super) fn owner(&self, process: usize, workers: usize) -> usize {
        process * workers / self.members.len()
    }

    /// The processes of one thread or rank.
    pub(super) fn block(&self, worker: usize, workers: usize) -> Range<usize> {
        let start = |worker: usize| (worker * self.members.len()).div_ceil(workers);
        start(worker)..start(worker + 1)
    }

    /// Such as `shop.order -> depot.order[2]`.
    pub(super) fn describe(&self, Link { from, to, .. }: &Link<T>) -> String {
        let end = |end: LinkEnd| {
            let lane = end.lane.map(|lane| format!("[{lane}]")).unwrap_or_default();
            format!("{}.{}{lane}", self.members[end.process.index].name, end.name)
        };
        format!("{} -> {}", end(*from), to.map_or_else(|| "outlet".into(), end))
    }
}

fn lesser<T: Time>(one: T, other: T) -> T {
    if other < one { other } else { one }
}
