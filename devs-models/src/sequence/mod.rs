//! An ordered sequence in which a change anywhere takes logarithmic time.
//!
//! `BTreeMap` allocates as entries come and go, and it and `BinaryHeap` need a key, where a
//! `Discipline` only says whether a newcomer overtakes. A heap cannot be read in order either.

#[cfg(test)]
mod tests;
mod tree;

use alloc::boxed::Box;
use alloc::collections::{VecDeque, vec_deque};
use core::fmt;

use tree::Tree;

/// The most entries that a change may shift in the array.
const MOST_SHIFTED: usize = 256;

/// Entries in an order that the caller keeps. It is shown and saved as a list.
///
/// The entries are in an array while changes are near its ends. Any other change moves them all to
/// a tree, which is used until it is empty. So an entry moves at most once, and at least one of the
/// two is always empty. Both keep their memory.
///
/// Where a method takes `ahead`, that must hold for the entries up to some index and for no others.
pub(crate) struct Sequence<E> {
    array: VecDeque<E>,
    tree: Option<Box<Tree<E>>>,
}

impl<E> Sequence<E> {
    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.tree.as_ref().map_or(self.array.len(), |tree| self.array.len() + tree.len())
    }

    #[inline]
    pub(crate) fn is_empty(&self) -> bool {
        self.len() == 0
    }

    #[inline]
    pub(crate) fn get(&self, index: usize) -> Option<&E> {
        self.array.get(index).or_else(|| self.tree.as_ref()?.get(index))
    }

    #[inline]
    pub(crate) fn front(&self) -> Option<&E> {
        self.get(0)
    }

    pub(crate) fn iter(&self) -> Iter<'_, E> {
        Iter { run: self.array.iter(), tree: self.tree.as_deref(), next_run: 0 }
    }

    /// The number of entries that are `ahead`.
    #[inline]
    pub(crate) fn partition_point(&self, ahead: impl Fn(&E) -> bool) -> usize {
        match &self.tree {
            Some(tree) if self.array.is_empty() => tree.partition_point(ahead),
            _ => self.array.partition_point(ahead),
        }
    }

    /// Puts an entry behind all the others.
    #[inline]
    pub(crate) fn push_back(&mut self, entry: E) {
        if self.tree.is_none() {
            self.array.push_back(entry);
        } else {
            self.insert(entry, |_, _| true);
        }
    }

    /// Puts an entry behind each `other` for which `ahead(other, &entry)` holds.
    pub(crate) fn insert(&mut self, entry: E, ahead: impl Fn(&E, &E) -> bool) {
        // A tree may have room already, where a full array would have to allocate.
        let full = self.array.len() == self.array.capacity();
        if self.tree.as_ref().is_none_or(|tree| tree.len() == 0 && !full) {
            let index = self.array.partition_point(|other| ahead(other, &entry));
            if self.is_near_an_end(index) {
                return self.array.insert(index, entry);
            }
        }
        self.move_to_tree().insert(entry, &ahead);
    }

    /// As [`insert`](Self::insert), but quicker for an entry that goes last.
    #[inline]
    pub(crate) fn insert_from_back(&mut self, entry: E, ahead: impl Fn(&E, &E) -> bool) {
        if self.tree.is_none() && self.array.back().is_none_or(|last| ahead(last, &entry)) {
            self.array.push_back(entry);
        } else {
            self.insert(entry, ahead);
        }
    }

    #[inline]
    pub(crate) fn pop_front(&mut self) -> Option<E> {
        self.array.pop_front().or_else(|| self.tree.as_mut()?.remove(0))
    }

    pub(crate) fn remove(&mut self, index: usize) -> Option<E> {
        if index >= self.len() {
            None
        } else if !self.array.is_empty() && self.is_near_an_end(index) {
            self.array.remove(index)
        } else {
            self.move_to_tree().remove(index)
        }
    }

    /// Takes linear time.
    pub(crate) fn retain(&mut self, keep: impl FnMut(&E) -> bool) {
        if let Some(tree) = &mut self.tree {
            self.array.extend(core::iter::from_fn(|| tree.remove(0)));
        }
        self.array.retain(keep);
    }

    fn is_near_an_end(&self, index: usize) -> bool {
        index.min(self.array.len() - index) <= MOST_SHIFTED
    }

    fn move_to_tree(&mut self) -> &mut Tree<E> {
        let tree = self.tree.get_or_insert_with(|| Box::new(Tree::new(self.array.capacity())));
        while let Some(entry) = self.array.pop_front() {
            tree.insert(entry, &|_, _| true);
        }
        tree
    }
}

impl<E> From<VecDeque<E>> for Sequence<E> {
    fn from(array: VecDeque<E>) -> Self {
        Self { array, tree: None }
    }
}

impl<E> Default for Sequence<E> {
    fn default() -> Self {
        VecDeque::new().into()
    }
}

impl<E: Clone> Clone for Sequence<E> {
    fn clone(&self) -> Self {
        let mut array = VecDeque::with_capacity(self.len());
        array.extend(self.iter().cloned());
        array.into()
    }
}

impl<E: fmt::Debug> fmt::Debug for Sequence<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}

#[cfg(feature = "serde")]
impl<E: serde::Serialize> serde::Serialize for Sequence<E> {
    fn serialize<S: serde::Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        to.collect_seq(self.iter())
    }
}

#[cfg(feature = "serde")]
impl<'de, E: serde::Deserialize<'de>> serde::Deserialize<'de> for Sequence<E> {
    fn deserialize<D: serde::Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        VecDeque::deserialize(from).map(Self::from)
    }
}

/// The entries of a [`Sequence`], in order.
pub(crate) struct Iter<'a, E> {
    /// The rest of the array, or of the entries that stand together in the tree.
    run: vec_deque::Iter<'a, E>,
    tree: Option<&'a Tree<E>>,
    /// The index in the tree of the entry after `run`.
    next_run: usize,
}

impl<'a, E> Iterator for Iter<'a, E> {
    type Item = &'a E;

    #[inline]
    fn next(&mut self) -> Option<&'a E> {
        self.run.next().or_else(|| {
            self.run = self.tree?.run_from(self.next_run)?;
            self.next_run += self.run.len();
            self.run.next()
        })
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        let left = self.run.len() + self.tree.map_or(0, |tree| tree.len() - self.next_run);
        (left, Some(left))
    }
}

impl<E> ExactSizeIterator for Iter<'_, E> {}
