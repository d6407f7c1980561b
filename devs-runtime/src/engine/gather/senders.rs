//! Which element has sent each message of a list.

use alloc::vec::Vec;
use core::ops::Range;

use devs_macros::hot;

use crate::base::bits::{by_word, lowest};

/// Adjacent senders with one message each. A sender's second message begins a new run.
#[derive(Clone, Copy)]
struct SenderRun {
    start: u32,
    end: u32,
    /// The position of its first message.
    position: usize,
}

/// A bit for each of 64 senders that has a message, and the position of the first of their messages.
#[derive(Clone, Copy)]
struct SenderWord {
    bits: u64,
    position: usize,
}

/// Senders come in rising order. Most rounds need few runs, so most messages write nothing here.
pub(super) struct Senders {
    runs: Vec<SenderRun>,
    /// In the last run, a sender less the position of its message.
    lead: usize,
    /// Made by `finish`, from the word of the first sender to one past that of the last.
    words: Vec<SenderWord>,
    first_word: usize,
    /// Whether a sender has several messages. Only the runs can then tell positions.
    has_repeats: bool,
}

impl Default for Senders {
    fn default() -> Self {
        let (runs, words) = (Vec::new(), Vec::new());
        Self { runs, lead: usize::MAX, words, first_word: 0, has_repeats: false }
    }
}

impl Senders {
    pub(super) fn reserve(&mut self, senders: usize, messages: usize) {
        self.clear();
        self.runs.reserve(messages);
        self.words.reserve(senders / 64 + 2);
    }

    pub(super) fn clear(&mut self) {
        self.runs.clear();
        self.words.clear();
        (self.lead, self.has_repeats) = (usize::MAX, false);
    }

    /// Notes the sender of the next message, which has this position.
    #[hot]
    pub(super) fn push(&mut self, sender: usize, position: usize) {
        if sender.wrapping_sub(position) != self.lead {
            self.begin_run(sender, position);
        }
    }

    #[inline(never)]
    fn begin_run(&mut self, sender: usize, position: usize) {
        if let Some(run) = self.runs.last_mut() {
            run.end = position.wrapping_add(self.lead) as u32;
            self.has_repeats |= sender < run.end as usize;
        }
        self.runs.push(SenderRun { start: sender as u32, end: sender as u32, position });
        self.lead = sender.wrapping_sub(position);
    }

    /// To be called once all have sent, with the number of messages.
    pub(super) fn finish(&mut self, messages: usize) {
        let Some(last) = self.runs.last_mut() else { return };
        last.end = messages.wrapping_add(self.lead) as u32;
        let end_word = (last.end as usize).div_ceil(64) + 1;
        self.first_word = self.runs[0].start as usize / 64;
        self.words.clear();
        self.words.resize(end_word - self.first_word, SenderWord { bits: 0, position: 0 });
        for run in &self.runs {
            by_word(run.start as usize..run.end as usize, |first, len| {
                self.words[first / 64 - self.first_word].bits |= lowest(len) << (first % 64);
            });
        }
        let mut position = 0;
        for word in &mut self.words {
            word.position = position;
            position += word.bits.count_ones() as usize;
        }
    }

    /// Without repeats: a bit for each of the 64 senders from `first` that has a message, and how
    /// many messages are from earlier senders.
    #[inline]
    fn window(&self, first: usize) -> (u64, usize) {
        let at = (first / 64).wrapping_sub(self.first_word);
        let bits = |at: usize| self.words.get(at).map_or(0, |word| word.bits);
        let both = u128::from(bits(at.wrapping_add(1))) << 64 | u128::from(bits(at));
        let earlier = (bits(at) & !(u64::MAX << (first % 64))).count_ones() as usize;
        let word =
            self.words.get(at).or(self.words.last()).filter(|_| first / 64 >= self.first_word);
        ((both >> (first % 64)) as u64, word.map_or(0, |word| word.position) + earlier)
    }

    /// A bit for each of the 64 senders from `first` that has a message.
    #[inline]
    pub(super) fn bits(&self, first: usize) -> u64 {
        self.window(first).0
    }

    /// Goes through the messages of 1 to 64 senders, in order. `visit` is given a bit for each sender,
    /// counted from the first, whose messages follow each other from the given position.
    #[inline]
    pub(super) fn each(&self, senders: Range<usize>, mut visit: impl FnMut(u64, usize)) {
        if !self.has_repeats {
            let (bits, position) = self.window(senders.start);
            return visit(bits & lowest(senders.len()), position);
        }
        let Range { start, end } = senders;
        let earlier = self.runs.partition_point(|run| run.end as usize <= start);
        for run in self.runs[earlier..].iter().take_while(|run| (run.start as usize) < end) {
            let own = start.max(run.start as usize)..end.min(run.end as usize);
            let position = run.position + (own.start - run.start as usize);
            visit(lowest(own.len()) << (own.start - start), position);
        }
    }

    /// The positions of the messages of some senders, if each has exactly one and no sender has more.
    #[inline]
    pub(super) fn one_each(&self, senders: Range<usize>) -> Option<Range<usize>> {
        let positions = match self.runs[..] {
            [only] if only.start as usize <= senders.start && senders.end <= only.end as usize => {
                senders.start - only.start as usize..senders.end - only.start as usize
            }
            _ if (self.bits(senders.start).trailing_ones() as usize) < senders.len().min(64) => {
                return None;
            }
            _ => self.window(senders.start).1..self.window(senders.end).1,
        };
        (!self.has_repeats && positions.len() == senders.len()).then_some(positions)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::bits::ones;

    #[test]
    fn it_agrees_with_a_search() {
        let counts: [fn(usize) -> usize; 7] = [
            |_| 0,
            |_| 1,
            |n| usize::from(n != 200),
            |n| 1 + usize::from(n == 200),
            |n| n * n % 7 % 2,
            |n| n * n % 7 % 3,
            |n| usize::from(n % 150 == 0),
        ];
        let mut senders = Senders::default();
        for (all, count) in [0..384, 140..400].iter().flat_map(|all| counts.map(|f| (all, f))) {
            let list = Vec::from_iter(all.clone().flat_map(|n| core::iter::repeat_n(n, count(n))));
            let has_repeats = all.clone().any(|n| count(n) > 1);
            senders.clear();
            list.iter().enumerate().for_each(|(position, &n)| senders.push(n, position));
            senders.finish(list.len());
            for wanted in (0..600).flat_map(|first| [1, 9, 64].map(|len| first..first + len)) {
                let all = list.iter().copied().zip(0..);
                let own = Vec::from_iter(all.filter(|(n, _)| wanted.contains(n)));
                let mut found = Vec::new();
                senders.each(wanted.clone(), |bits, position| {
                    found.extend(ones(bits).map(|at| wanted.start + at).zip(position..))
                });
                assert_eq!(found, own);
                let is_full = !has_repeats && own.len() == wanted.len();
                let expected = is_full.then(|| own[0].1..own[0].1 + own.len());
                assert_eq!(senders.one_each(wanted), expected);
            }
        }
    }
}
