//! Runs processes on MPI ranks.
//!
//! An exchange is one all-to-all of statuses and lengths, and, if any rank has messages for
//! another, one of bytes. Messages within a rank are not serialised.

use std::prelude::rust_2024::*;
use std::{format, mem, vec};

use super::error::{ProcessCause, ProcessError, guard};
use super::federation::Place;
use super::layout::Layout;
use super::line::Line;
use super::node::Node;
use super::stamp::{Key, Stamp};
use super::window::{self, Ending, Exchange, Status};
use super::world::{Spans, TOO_MUCH, World};
use super::{Federation, Portable, Processes, Ranks};
use crate::Time;
use crate::base::hash::Mixer;

/// A rank's words for another start with the number of bytes for that rank, and for all ranks.
const HEAD: usize = 2;
/// The words of a status.
const STATUS: usize = 12;

impl<T: Time> Processes<T, Portable> {
    /// Builds this rank's share of the processes. Every rank must have added and linked the same.
    ///
    /// # Errors
    ///
    /// If there is no process, if the ranks differ, or with the first process that fails to build.
    pub fn on_ranks(self, ranks: &Ranks) -> Result<Federation<T, Portable>, ProcessError> {
        self.check_any()?;
        let Self { layout, mut recipes, .. } = self;
        let names = layout.members.iter().map(|member| member.name.clone());
        let links =
            layout.links.iter().map(|link| format!("{} {}", layout.describe(link), link.delay));
        let digest =
            names.chain(links).fold(0, |digest, text| Mixer::pair(digest, Mixer::of(&text)));
        let block = layout.block(ranks.rank(), ranks.count());
        let nodes = Node::build(&layout, block.start, recipes.drain(block));
        let call = format_args!("start processes and links with the digest {digest:016x}");
        ranks.agree(call, nodes.as_ref().map(drop).map_err(Clone::clone))?;
        Federation::start(layout, nodes?, Place::Ranks(ranks.clone()))
    }
}

pub(super) fn run<T: Time>(
    ranks: &Ranks,
    layout: &Layout<T>,
    nodes: &mut [Node<T>],
    end: Key,
) -> Result<Ending, ProcessError> {
    let world = &ranks.enter(format_args!("run until {}", Stamp::<T>::of(end).time()))?;
    let width = HEAD + STATUS * layout.members.len().div_ceil(ranks.count());
    let mut courier = Courier {
        world,
        ranks,
        layout,
        width,
        words: [(); 2].map(|()| vec![0; width * ranks.count()]),
        parcels: vec![Vec::new(); ranks.count()],
        // An unallocated vector of bytes has the address 1, which Open MPI reads as `MPI_IN_PLACE`.
        bytes: [(); 2].map(|()| Vec::with_capacity(1)),
        spans: Default::default(),
        spares: layout.links.iter().map(|_| None).collect(),
        local: Vec::new(),
        lost: None,
    };
    Ok(window::run(layout, nodes, &mut courier, end))
}

/// Each pair is what goes out, and what comes in.
struct Courier<'a, T> {
    world: &'a World<'a>,
    ranks: &'a Ranks,
    layout: &'a Layout<T>,
    /// The words for each rank.
    width: usize,
    words: [Vec<u64>; 2],
    /// For each rank, a run of: a link's number, a length, and so many bytes of messages.
    parcels: Vec<Vec<u8>>,
    bytes: [Vec<u8>; 2],
    spans: [Spans; 2],
    /// For each link within this rank, the messages on their way.
    spares: Vec<Option<Box<dyn Line>>>,
    local: Vec<usize>,
    /// The first process whose messages could not be serialised.
    lost: Option<(usize, ProcessCause)>,
}

/// Writes or reads a link's messages.
fn code<T: Time>(
    layout: &Layout<T>,
    link: usize,
    work: impl FnOnce() -> Result<(), String>,
) -> Result<(), ProcessCause> {
    let describe = |problem| format!("on `{}`: {problem}", layout.describe(&layout.links[link]));
    guard(|| work().map_err(describe).map_err(ProcessCause::Encoding))
}

impl<T: Time> Exchange<T> for Courier<'_, T> {
    fn post(&mut self, link: usize, line: &mut Box<dyn Line>) {
        let rank = self.layout.owner(self.layout.keeper(link), self.ranks.count());
        if rank == self.ranks.rank() {
            mem::swap(line, self.spares[link].get_or_insert_with(self.layout.links[link].line));
            return self.local.push(link);
        }
        let parcel = &mut self.parcels[rank];
        let start = parcel.len();
        parcel.extend([link as u64, 0].map(u64::to_le_bytes).as_flattened());
        if let Err(cause) = code(self.layout, link, || line.encode(parcel)) {
            parcel.truncate(start);
            self.lost.get_or_insert((self.layout.links[link].from.process.index, cause));
        } else {
            let length = (parcel.len() - start - 16) as u64;
            parcel[start + 8..start + 16].copy_from_slice(&length.to_le_bytes());
        }
        line.clear();
    }

    fn complete(&mut self, nodes: &mut [Node<T>], statuses: &mut [Status]) {
        // With messages lost, no process may run on.
        if let Some((process, cause)) = self.lost.take() {
            Self::node(nodes, process).failure = Some((Key::FIRST, cause));
            statuses[process].failed = Key::FIRST;
        }
        if self.swap_statuses(statuses) {
            self.swap_messages(nodes);
        }
        for link in self.local.drain(..) {
            let later = self.spares[link].as_deref_mut().expect("it has been posted");
            Self::node(nodes, self.layout.keeper(link)).mail.kept(link, |line| line.append(later));
        }
    }
}

impl<T: Time> Courier<'_, T> {
    fn node(nodes: &mut [Node<T>], process: usize) -> &mut Node<T> {
        Node::find(nodes, process).expect("all ranks have one layout")
    }

    /// Returns whether any rank has messages for another.
    fn swap_statuses(&mut self, statuses: &mut [Status]) -> bool {
        let block = |rank| self.layout.block(rank, self.ranks.count());
        let [ours, theirs] = &mut self.words;
        let total = self.parcels.iter().map(Vec::len).sum::<usize>() as u64;
        for (words, parcel) in ours.chunks_mut(self.width).zip(&self.parcels) {
            words[..HEAD].copy_from_slice(&[parcel.len() as u64, total]);
            let own = &statuses[block(self.ranks.rank())];
            for (words, status) in words[HEAD..].chunks_mut(STATUS).zip(own) {
                let Status { next, sent, crowded, stopped, failed, last } = *status;
                let keys = [next, sent, crowded, stopped, failed, last];
                words.copy_from_slice(keys.map(|key| [key.0, key.1]).as_flattened());
            }
        }
        self.world.swap_words(ours, theirs);
        for (rank, words) in theirs.chunks(self.width).enumerate() {
            for (words, status) in words[HEAD..].chunks(STATUS).zip(&mut statuses[block(rank)]) {
                let [next, sent, crowded, stopped, failed, last] =
                    std::array::from_fn(|n| Key(words[2 * n], words[2 * n + 1]));
                *status = Status { next, sent, crowded, stopped, failed, last };
            }
        }
        theirs.chunks(self.width).any(|words| words[1] > 0)
    }

    fn swap_messages(&mut self, nodes: &mut [Node<T>]) {
        let [_, arriving] = [0, 1].map(|side| {
            let lengths = self.words[side].iter().step_by(self.width).copied();
            self.spans[side].set(lengths).unwrap_or_else(|| self.world.abort(TOO_MUCH))
        });
        let [ours, theirs] = &mut self.bytes;
        ours.clear();
        self.parcels.iter_mut().for_each(|parcel| ours.append(parcel));
        theirs.resize(arriving, 0);
        self.world.swap_bytes((ours, &self.spans[0]), (theirs, &self.spans[1]));
        let mut rest = &theirs[..];
        while let ([link, length, ..], _) = rest.as_chunks() {
            let [link, length] = [link, length].map(|&word| u64::from_le_bytes(word) as usize);
            let messages;
            (messages, rest) = rest[16..].split_at(length);
            let node = Self::node(nodes, self.layout.keeper(link));
            let read =
                code(self.layout, link, || node.mail.kept(link, |line| line.decode(messages)));
            if let Err(cause) = read {
                node.failure = Some((Key::FIRST, cause));
            }
        }
    }
}
