//! The messages that some senders have put on one coupling.

use alloc::vec::Vec;
use core::ops::{Deref, Range};

use devs_macros::hot;

use crate::model::ports::{self, Port, Ports, Writer, cast};

/// Messages in the order of their senders, for receivers whose inputs are `I`.
#[derive(Default)]
pub(crate) struct Sent<I> {
    /// The port at which the coupling ends has them all.
    ports: I,
    pub(crate) senders: Senders,
}

impl<I: Ports> Sent<I> {
    pub(super) fn reserve(&mut self, port: u64, room: usize) {
        ports::reserve_each(&mut self.ports, &|at| if I::PORTS[at].id == port { room } else { 0 });
        self.senders.list.clear();
        self.senders.list.reserve(room);
        self.senders.index.clear();
        self.senders.index.reserve(room / STEP + 2);
    }

    pub(super) fn clear(&mut self) {
        ports::clear(&mut self.ports);
        self.senders.list.clear();
    }

    #[hot]
    pub(crate) fn keep<const PORT: u64, T: 'static>(
        &mut self,
        sender: usize,
        lane: usize,
        message: &T,
    ) {
        struct Keep<'a, const PORT: u64, T>(usize, &'a T);
        impl<const PORT: u64, T: 'static> Writer<'_> for Keep<'_, PORT, T> {
            #[hot]
            fn port<const ID: u64, P: Port>(&mut self, _: usize, port: &mut P) {
                if const { ID == PORT }
                    && let Some(message) = cast::<T, P::Message>(self.1)
                {
                    port.bag_mut().list().push(P::pack(self.0, message.clone()));
                }
            }
        }
        self.ports.__write(&mut Keep::<PORT, T>(lane, message));
        self.senders.list.push(sender as u32);
    }

    #[hot]
    pub(super) fn items<const ID: u64, Q: Port>(&self) -> &[Q::Item] {
        ports::get::<ID, Q>(&self.ports).bag()
    }
}

impl<I> Deref for Sent<I> {
    type Target = Senders;

    fn deref(&self) -> &Senders {
        &self.senders
    }
}

/// The index has an entry for every so many senders.
const STEP: usize = 64;

/// The sender of each message, in rising order.
#[derive(Default)]
pub(crate) struct Senders {
    list: Vec<u32>,
    /// For every `STEP` senders from the first, where their messages start. It is empty if each
    /// sender from the first to the last has one message.
    index: Vec<u32>,
    has_repeats: bool,
}

impl Senders {
    /// To be called once all have sent.
    pub(crate) fn finish(&mut self) {
        self.index.clear();
        let (Some(&first), Some(&last)) = (self.list.first(), self.list.last()) else { return };
        self.has_repeats =
            self.list.iter().zip(&self.list[1..]).fold(false, |any, (a, b)| any | (a == b));
        if self.has_repeats || (last - first) as usize + 1 != self.list.len() {
            let mut at = 0;
            for sender in (first as usize..=last as usize + STEP).step_by(STEP) {
                let end =
                    if self.has_repeats { usize::MAX } else { at + STEP }.min(self.list.len());
                at += self.list[at..end].partition_point(|&other| (other as usize) < sender);
                self.index.push(at as u32);
            }
        }
    }

    /// How many messages are from senders before this one.
    #[inline]
    fn before(&self, sender: usize) -> usize {
        let from_first =
            sender.saturating_sub(self.list.first().map_or(0, |&first| first as usize));
        match self.index.get(from_first / STEP..from_first / STEP + 2) {
            Some(&[start, end]) if self.has_repeats || (end - start) as usize != STEP => {
                let near = &self.list[start as usize..end as usize];
                start as usize + near.partition_point(|&other| (other as usize) < sender)
            }
            Some(&[start, _]) => start as usize + from_first % STEP,
            _ if self.index.is_empty() => from_first.min(self.list.len()),
            _ => self.list.len(),
        }
    }

    /// The positions of the messages of some senders, if each has exactly one.
    #[inline]
    pub(super) fn one_each(&self, senders: Range<usize>) -> Option<Range<usize>> {
        let start = self.before(senders.start);
        let found = self.list.get(start..start + senders.len())?;
        let fits = !self.has_repeats && *found.last()? as usize + 1 == senders.end;
        fits.then_some(start..start + senders.len())
    }

    /// The senders and the positions of the messages from some senders.
    pub(super) fn of(&self, senders: Range<usize>) -> (&[u32], Range<usize>) {
        let items = self.before(senders.start)..self.before(senders.end);
        (&self.list[items.clone()], items)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_index_agrees_with_a_search() {
        let counts: [fn(u32) -> usize; 4] = [
            |_| 1,
            |n| usize::from(n != 200),
            |n| (n * n % 7 % 3) as usize,
            |n| usize::from(n % 150 == 0),
        ];
        for count in counts {
            let list = Vec::from_iter((70..400).flat_map(|n| core::iter::repeat_n(n, count(n))));
            let mut senders = Senders { list: list.clone(), ..Senders::default() };
            senders.finish();
            for wanted in (0..600).map(|first| first..first + 9) {
                let own = list.iter().copied().filter(|&n| wanted.contains(&(n as usize)));
                let (found, items) = senders.of(wanted.clone());
                assert_eq!(found, Vec::from_iter(own));
                let is_full = found.iter().map(|&n| n as usize).eq(wanted.clone());
                assert_eq!(
                    senders.one_each(wanted),
                    (is_full && !senders.has_repeats).then_some(items)
                );
            }
        }
    }
}
