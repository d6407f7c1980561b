//! Proposals to a whole neighbourhood, which stay with their proposer until the receivers read them.
//!
//! The values of a round lie in one vector, in order of proposer. `to_all` adds one value, and
//! `to_each` one for each column of the stencil. A receiver looks
//! into the outbox of each neighbour, so nothing is written per receiver.

use alloc::vec;
use alloc::vec::Vec;

use devs_macros::hot;

/// Where the values of one proposer are.
#[derive(Clone, Copy)]
pub(super) struct Outbox {
    start: u32,
    /// All ones if there is a value for each column, and zero if the columns share one.
    column_mask: u32,
}

impl Outbox {
    /// It starts past the end of any values.
    pub(super) const EMPTY: Self = Self { start: u32::MAX, column_mask: 0 };

    /// One value for all receivers.
    #[hot]
    pub(super) fn shared(start: usize) -> Self {
        Self { start: start as u32, column_mask: 0 }
    }

    /// A value for each column.
    #[hot]
    pub(super) fn by_column(start: usize) -> Self {
        Self { start: start as u32, column_mask: u32::MAX }
    }

    /// What it holds for the receiver in `column`.
    #[hot]
    pub(super) fn get<P>(self, column: u32, values: &[P]) -> Option<&P> {
        values.get(self.start.wrapping_add(column & self.column_mask) as usize)
    }
}

/// The outboxes of the holders of one binding.
pub(super) struct Outboxes<P> {
    /// One for each holder. Empty on a worker thread, which has `recorded` instead.
    pub(super) places: Vec<Outbox>,
    pub(super) values: Vec<P>,
    /// The places in use: an index, and a bit for each place from there.
    pub(super) used: Vec<(usize, u64)>,
    /// The outboxes that a worker thread has filled, in the order of `used`.
    recorded: Vec<Outbox>,
}

impl<P> Outboxes<P> {
    pub(super) fn new(holders: usize, values: usize) -> Self {
        Self {
            places: vec![Outbox::EMPTY; holders],
            values: Vec::with_capacity(values),
            used: Vec::with_capacity(holders),
            recorded: Vec::new(),
        }
    }

    #[hot]
    pub(super) fn set(&mut self, holder: usize, outbox: Outbox) {
        match self.places.get_mut(holder) {
            Some(place) => *place = outbox,
            None => self.recorded.push(outbox),
        }
    }

    /// Moves a worker's recorded outboxes to `places`, which begin with that of the holder `first`.
    /// Its values must come to lie behind `earlier` others.
    #[cfg(any(feature = "rayon", test))]
    pub(super) fn place_recorded(&mut self, first: usize, places: &mut [Outbox], earlier: usize) {
        let mut recorded = self.recorded.drain(..);
        for &(start, bits) in &self.used {
            for (offset, outbox) in crate::base::bits::ones(bits).zip(&mut recorded) {
                places[start - first + offset] =
                    Outbox { start: outbox.start + earlier as u32, ..outbox };
            }
        }
    }

    /// Takes over what a worker has filled.
    #[cfg(any(feature = "rayon", test))]
    pub(super) fn append(&mut self, worker: &mut Self) {
        worker.place_recorded(0, &mut self.places, self.values.len());
        self.values.append(&mut worker.values);
        self.used.append(&mut worker.used);
    }

    #[inline]
    pub(super) fn clear(&mut self) {
        for (first, bits) in self.used.drain(..) {
            self.places[first..][..=bits.ilog2() as usize].fill(Outbox::EMPTY);
        }
        self.values.clear();
    }
}

/// Moves the values from `start` on to their `columns`, which ascend, and fills the rest of the
/// `width` columns with copies that nobody reads. A proposer at an edge lacks some neighbours.
#[inline(never)]
pub(super) fn pad_to_columns<P: Clone>(
    values: &mut Vec<P>,
    start: usize,
    width: usize,
    columns: impl DoubleEndedIterator<Item = usize> + ExactSizeIterator,
) {
    values.resize(start + width, values[start].clone());
    for (position, column) in columns.enumerate().rev() {
        values.swap(start + position, start + column);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_outbox_has_no_value_or_one_or_one_for_each_column() {
        let read =
            |outbox: Outbox| [0, 1].map(|column| outbox.get(column, &['a', 'b', 'c']).copied());
        assert_eq!(read(Outbox::EMPTY), [None, None]);
        assert_eq!(read(Outbox::shared(1)), [Some('b'), Some('b')]);
        assert_eq!(read(Outbox::by_column(1)), [Some('b'), Some('c')]);
    }

    #[test]
    fn padding_puts_each_value_in_its_column() {
        let mut values = vec!['x', 'a', 'b', 'c'];
        pad_to_columns(&mut values, 1, 5, [1, 2, 4].into_iter());
        assert_eq!((values.len(), [0, 2, 3, 5].map(|at| values[at])), (6, ['x', 'a', 'b', 'c']));
    }

    #[test]
    fn the_values_of_workers_are_joined_and_then_cleared() {
        let mut all = Outboxes::new(4, 0);
        for (holder, value) in [(1, 'a'), (3, 'b')] {
            let mut worker = Outboxes::new(0, 0);
            worker.values.push(value);
            worker.set(holder, Outbox::shared(0));
            worker.used.push((holder - 1, 0b10));
            all.append(&mut worker);
        }
        let read = |places: &[Outbox], values| {
            Vec::from_iter(places.iter().map(|outbox| outbox.get(0, values).copied()))
        };
        let values = all.values.clone();
        assert_eq!(read(&all.places, &values), [None, Some('a'), None, Some('b')]);
        all.clear();
        assert_eq!(read(&all.places, &values), [None; 4]);
    }
}
