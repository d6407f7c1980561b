//! A B-tree that finds entries by index, and keeps its nodes for reuse.

use alloc::collections::{VecDeque, vec_deque};
use alloc::vec::Vec;
use core::mem;

/// The fewest entries in a node other than the root. Unit tests get deep trees from small nodes.
const MIN: usize = if cfg!(test) { 2 } else { 31 };
/// The most entries in a node. With one more, it is split.
const MAX: usize = 2 * MIN;

pub(super) struct Tree<E> {
    root: Node<E>,
    spare: Spare<E>,
}

impl<E> Tree<E> {
    /// An empty tree with room for this many entries.
    pub(super) fn new(entries: usize) -> Self {
        let mut spare = Spare { leaves: Vec::new(), branches: Vec::new(), leaves_made: 0 };
        spare.make_room(entries);
        Self { root: spare.take(true), spare }
    }

    pub(super) fn len(&self) -> usize {
        self.root.len
    }

    // This and the methods like it are not inlined, so that the callers' code for the array is small.
    #[inline(never)]
    pub(super) fn get(&self, index: usize) -> Option<&E> {
        self.find(index).map(|(node, at)| &node.entries[at])
    }

    /// The entry with this index, and those that follow it directly in its node.
    #[inline(never)]
    pub(super) fn run_from(&self, index: usize) -> Option<vec_deque::Iter<'_, E>> {
        let (node, at) = self.find(index)?;
        Some(node.entries.range(at..if node.is_leaf() { node.entries.len() } else { at + 1 }))
    }

    #[inline(never)]
    pub(super) fn partition_point(&self, ahead: impl Fn(&E) -> bool) -> usize {
        let (mut node, mut index) = (&self.root, 0);
        loop {
            let at = node.entries.partition_point(&ahead);
            index += at + node.children.iter().take(at).map(|child| child.len).sum::<usize>();
            let Some(child) = node.children.get(at) else { return index };
            node = child;
        }
    }

    pub(super) fn insert(&mut self, entry: E, ahead: &impl Fn(&E, &E) -> bool) {
        self.spare.make_room(self.len() + 1);
        self.root.insert(entry, ahead, &mut self.spare);
        if self.root.entries.len() > MAX {
            let child = mem::replace(&mut self.root, self.spare.take(false));
            self.root.len = child.len;
            self.root.children.push_back(child);
            self.root.split(0, &mut self.spare);
        }
    }

    #[inline(never)]
    pub(super) fn remove(&mut self, index: usize) -> Option<E> {
        let entry = (index < self.len()).then(|| self.root.remove(index, &mut self.spare))?;
        if self.root.entries.is_empty()
            && let Some(child) = self.root.children.pop_front()
        {
            self.spare.branches.push(mem::replace(&mut self.root, child));
        }
        Some(entry)
    }

    /// The node that holds the entry with this index, and its place there.
    fn find(&self, mut index: usize) -> Option<(&Node<E>, usize)> {
        let mut node = (index < self.len()).then_some(&self.root)?;
        loop {
            match node.locate(index) {
                Found::Entry(at) => return Some((node, at)),
                Found::Child(at, within) => (node, index) = (&node.children[at], within),
            }
        }
    }
}

struct Node<E> {
    /// The number of entries here and below.
    len: usize,
    entries: VecDeque<E>,
    /// None in a leaf. In a branch, one before each entry and one after the last.
    children: VecDeque<Self>,
}

/// Where an index leads within a node.
enum Found {
    /// To the entry at this place.
    Entry(usize),
    /// To the child at this place, and this index there.
    Child(usize, usize),
}

impl<E> Node<E> {
    fn with_room(children: usize) -> Self {
        let entries = VecDeque::with_capacity(MAX + 1);
        Self { len: 0, entries, children: VecDeque::with_capacity(children) }
    }

    fn is_leaf(&self) -> bool {
        self.children.is_empty()
    }

    /// `index` must be less than `len`.
    fn locate(&self, mut index: usize) -> Found {
        for (at, child) in self.children.iter().enumerate() {
            if index <= child.len {
                return if index < child.len { Found::Child(at, index) } else { Found::Entry(at) };
            }
            index -= child.len + 1;
        }
        Found::Entry(index)
    }

    /// May leave this node with one entry too many.
    fn insert(&mut self, entry: E, ahead: &impl Fn(&E, &E) -> bool, spare: &mut Spare<E>) {
        let at = self.entries.partition_point(|other| ahead(other, &entry));
        if let Some(child) = self.children.get_mut(at) {
            child.insert(entry, ahead, spare);
            if child.entries.len() > MAX {
                self.split(at, spare);
            }
        } else {
            self.entries.insert(at, entry);
        }
        // Last, so that the counts stay right if `ahead` panics.
        self.len += 1;
    }

    /// May leave this node with one entry too few.
    fn remove(&mut self, index: usize, spare: &mut Spare<E>) -> E {
        self.len -= 1;
        let (at, entry) = match self.locate(index) {
            Found::Entry(at) if self.is_leaf() => {
                let entry =
                    if at == 0 { self.entries.pop_front() } else { self.entries.remove(at) };
                return entry.expect("the index is in range");
            }
            Found::Entry(at) => {
                let child = &mut self.children[at];
                let previous = child.remove(child.len - 1, spare);
                (at, mem::replace(&mut self.entries[at], previous))
            }
            Found::Child(at, within) => (at, self.children[at].remove(within, spare)),
        };
        if self.children[at].entries.len() < MIN {
            self.even_out(at.saturating_sub(1), spare);
        }
        entry
    }

    /// Makes two children of an overfull one.
    fn split(&mut self, at: usize, spare: &mut Spare<E>) {
        let left = &mut self.children[at];
        let mut right = spare.take(left.is_leaf());
        right.entries.extend(left.entries.drain(MIN + 1..));
        if !left.is_leaf() {
            right.children.extend(left.children.drain(MIN + 1..));
        }
        right.len = right.entries.len() + right.children.iter().map(|c| c.len).sum::<usize>();
        left.len -= right.len + 1;
        self.entries.insert(at, left.entries.pop_back().expect("the child is overfull"));
        self.children.insert(at + 1, right);
    }

    /// Merges the children on either side of an entry if they fit in one node. Otherwise the
    /// larger gives an entry to the smaller, by way of this node.
    fn even_out(&mut self, at: usize, spare: &mut Spare<E>) {
        let mut pair = self.children.range_mut(at..);
        let (left, right) = pair.next().zip(pair.next()).expect("a child on either side");
        if left.entries.len() + right.entries.len() < MAX {
            left.len += right.len + 1;
            left.entries.extend(self.entries.remove(at));
            left.entries.append(&mut right.entries);
            left.children.append(&mut right.children);
            let kind = if left.is_leaf() { &mut spare.leaves } else { &mut spare.branches };
            kind.extend(self.children.remove(at + 1));
        } else if left.entries.len() < right.entries.len() {
            let entry = right.entries.pop_front().expect("it is the larger");
            left.entries.push_back(mem::replace(&mut self.entries[at], entry));
            let mut moved = 1;
            if let Some(child) = right.children.pop_front() {
                moved += child.len;
                left.children.push_back(child);
            }
            (left.len, right.len) = (left.len + moved, right.len - moved);
        } else {
            let entry = left.entries.pop_back().expect("it is the larger");
            right.entries.push_front(mem::replace(&mut self.entries[at], entry));
            let mut moved = 1;
            if let Some(child) = left.children.pop_back() {
                moved += child.len;
                right.children.push_front(child);
            }
            (left.len, right.len) = (left.len - moved, right.len + moved);
        }
    }
}

/// Empty nodes. There are enough for any shape of the largest tree so far, so that a tree allocates
/// only when it holds more than it ever has.
struct Spare<E> {
    leaves: Vec<Node<E>>,
    branches: Vec<Node<E>>,
    /// In use or not. A branch is made with the first leaf, and then with every `MIN` leaves.
    leaves_made: usize,
}

impl<E> Spare<E> {
    /// Each leaf but the last accounts for more than `MIN` entries, with the one that follows it.
    /// Each branch but the root has more than `MIN` children.
    fn make_room(&mut self, entries: usize) {
        while self.leaves_made * (MIN + 1) <= entries {
            if self.leaves_made.is_multiple_of(MIN) {
                self.branches.reserve(self.leaves_made / MIN + 1 - self.branches.len());
                self.branches.push(Node::with_room(MAX + 2));
            }
            self.leaves_made += 1;
            self.leaves.reserve(self.leaves_made - self.leaves.len());
            self.leaves.push(Node::with_room(0));
        }
    }

    fn take(&mut self, leaf: bool) -> Node<E> {
        let kind = if leaf { &mut self.leaves } else { &mut self.branches };
        Node { len: 0, ..kind.pop().expect("room has been made") }
    }
}
