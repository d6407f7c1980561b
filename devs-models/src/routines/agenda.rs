//! The timers that are set, earliest first.
//!
//! Only the next few are sorted. The rest are in unsorted *bands* of time, which grow with their
//! distance, and the nearest band is split when it is needed, as quicksort would. That reads memory in
//! order, and shows which routines come next, where a heap would miss the cache at each of its levels.

use alloc::collections::BinaryHeap;
use alloc::vec::Vec;
use core::cmp::{Ordering, Reverse};

use super::ticket::Ticket;

/// The most timers that are sorted at once.
const NEAR: usize = 32;

pub(super) struct Agenda<T> {
    /// Latest first, and all before the bands. It is empty only if they are.
    near: Vec<Ticket<T>>,
    /// The timers of the bands, from the furthest band to the nearest.
    far: Vec<Ticket<T>>,
    /// Where each band starts in `far`, and a ticket that none of its own is before.
    bands: Vec<(usize, Ticket<T>)>,
    /// Those in `far` that no longer count.
    withdrawn: BinaryHeap<Reverse<Ticket<T>>>,
    /// Whether `near` has been refilled since this was last reset.
    pub(super) is_refilled: bool,
}

impl<T> Default for Agenda<T> {
    fn default() -> Self {
        let (near, bands) = (Vec::with_capacity(NEAR + 1), Vec::with_capacity(64));
        Self { near, far: Vec::new(), bands, withdrawn: BinaryHeap::new(), is_refilled: false }
    }
}

impl<T: Copy + PartialOrd> Agenda<T> {
    #[inline]
    pub(super) fn first(&self) -> Option<&Ticket<T>> {
        self.near.last()
    }

    pub(super) fn upcoming(&self) -> &[Ticket<T>] {
        &self.near
    }

    /// Adds a timer that has the latest stamp.
    #[inline]
    pub(super) fn add(&mut self, timer: Ticket<T>) {
        if self.bands.last().is_some_and(|(_, least)| least.key <= timer.key) {
            return self.add_far(timer);
        }
        self.near.push(timer);
        let mut rest = &mut self.near[..];
        while let [.., earlier, own] = rest
            && earlier.key <= timer.key
        {
            // Field by field: a wider copy would wait for the narrow stores before it.
            (own.key, own.stamp, own.task) = (earlier.key, earlier.stamp, earlier.task);
            *earlier = timer;
            rest.split_off_last_mut();
        }
        if self.near.len() > NEAR {
            self.spill();
        }
    }

    /// Each nearer band moves its first timer to its end, which leaves a place at the end of the right one.
    fn add_far(&mut self, timer: Ticket<T>) {
        let mut place = self.far.len();
        self.far.push(timer);
        for band in (1..self.bands.len()).rev() {
            if timer.key < self.bands[band - 1].1.key {
                break;
            }
            let start = &mut self.bands[band].0;
            self.far[place] = self.far[*start];
            (place, *start) = (*start, *start + 1);
        }
        self.far[place] = timer;
    }

    /// Moves the later half of `near` to the nearest band.
    #[cold]
    fn spill(&mut self) {
        let start = self.bands.pop().map_or(0, |(start, _)| start);
        self.bands.push((start, self.near[NEAR / 2 - 1]));
        self.far.extend(self.near.drain(..NEAR / 2));
    }

    #[inline]
    pub(super) fn remove_first(&mut self) {
        self.near.pop();
        if self.near.is_empty() && !self.bands.is_empty() {
            self.refill();
        }
    }

    #[inline(never)]
    fn refill(&mut self) {
        while self.near.is_empty()
            && let Some((start, least)) = self.bands.pop()
        {
            let band = &mut self.far[start..];
            if band.len() <= NEAR {
                self.near.extend(self.far.drain(start..));
                self.near.sort_unstable_by(latest_first);
                self.drop_withdrawn();
                continue;
            }
            let (len, later) = (band.len(), band.len() - (band.len() / 4).max(NEAR / 2));
            let bound = *band.select_nth_unstable_by(later - 1, latest_first).1;
            // The later part joins a band that is no larger, so there are few bands whatever the times.
            let joined = self.bands.pop_if(|(before, _)| start - *before <= len / 2);
            self.bands.push((joined.map_or(start, |(before, _)| before), bound));
            self.bands.push((start + later, least));
        }
        self.is_refilled = true;
    }

    /// Takes the timers that no longer count out of `near`.
    fn drop_withdrawn(&mut self) {
        while let Some(Reverse(timer)) = self.withdrawn.peek()
            && let Some(place) = self.near.iter().rposition(|other| other == timer)
        {
            self.near.remove(place);
            self.withdrawn.pop();
        }
    }

    /// Takes out a timer that is in the agenda.
    pub(super) fn withdraw(&mut self, timer: Ticket<T>) {
        if self.bands.last().is_none_or(|(_, least)| timer < *least) {
            self.near.retain(|other| *other != timer);
            return self.refill();
        }
        self.withdrawn.push(Reverse(timer));
        if self.withdrawn.len() > NEAR + self.far.len() / 2 {
            self.sweep();
        }
    }

    /// Drops all that no longer count, and leaves the rest in one band.
    fn sweep(&mut self) {
        let Self { far, bands, withdrawn, .. } = self;
        far.sort_unstable();
        far.retain(|timer| withdrawn.peek() != Some(&Reverse(*timer)) || withdrawn.pop().is_none());
        bands.clear();
        bands.extend(far.first().map(|&least| (0, least)));
    }
}

/// No two timers are equal, and a comparison that need not say so is quicker.
#[inline(always)]
fn latest_first<T: PartialOrd>(a: &Ticket<T>, b: &Ticket<T>) -> Ordering {
    if b < a { Ordering::Less } else { Ordering::Greater }
}

#[cfg(test)]
mod tests {
    use alloc::collections::BTreeSet;

    use super::*;
    use crate::random::Stream;

    #[test]
    fn it_gives_what_a_sorted_set_would() {
        // The next time, from the present one, the stamp and a uniform number.
        let patterns: [fn(f64, f64, f64) -> f64; 5] = [
            |now, _, uniform| now + uniform,
            |now, _, uniform| now + libm::floor(3.0 * uniform),
            |now, _, uniform| now + libm::exp(-40.0 * uniform),
            |now, stamp, _| now.max(1e6 - stamp),
            |now, stamp, _| now.max(stamp),
        ];
        for (pattern, withdraws) in patterns.into_iter().flat_map(|one| [(one, 0.02), (one, 0.4)]) {
            let (mut agenda, mut sorted) = (Agenda::default(), BTreeSet::new());
            let (mut stream, mut now, mut added) = (Stream::from_seed(7), 0.0, Vec::new());
            for stamp in 0..24_000 {
                let (roll, adds) = (stream.uniform(), if stamp % 8000 < 5000 { 0.7 } else { 0.2 });
                if roll < adds {
                    let timer = Ticket {
                        key: pattern(now, stamp as f64, stream.uniform()),
                        stamp,
                        task: 0,
                    };
                    agenda.add(timer);
                    sorted.insert(timer);
                    added.push(timer);
                } else if stream.uniform() < 2.0 * withdraws && !added.is_empty() {
                    let timer = added.swap_remove((stream.uniform() * added.len() as f64) as usize);
                    sorted.remove(&timer).then(|| agenda.withdraw(timer));
                } else if let Some(first) = sorted.pop_first() {
                    now = first.key;
                    agenda.remove_first();
                }
                assert_eq!(
                    agenda.first().map(|one| one.stamp),
                    sorted.first().map(|one| one.stamp)
                );
                assert!(agenda.bands.len() < 40);
            }
        }
    }
}
