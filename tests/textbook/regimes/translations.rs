//! `map` and `filter_map` between neighbours.

use super::crossing;
use super::layout::prelude::*;
use crate::lockstep::compare;
use crate::support::hashing::mix;

const MESSAGE: usize = OWN;
const SENDER: usize = OWN << 1;
const RECEIVER: usize = OWN << 2;
const SLOT: usize = OWN << 3;
const PARAM: usize = OWN << 4;
/// It divides by zero for the senders that its `if` leaves out.
const GUARDED: usize = OWN << 5;
const UNCHANGED: usize = OWN << 6;
const EACH: [usize; 6] = [MESSAGE, SENDER, RECEIVER, SLOT, PARAM, GUARDED];

fn tag(value: u32, number: usize) -> u32 {
    mix(value, number as u32)
}

fn sift(value: u32, number: usize) -> Option<u32> {
    Some(tag(value, number)).filter(|tagged| tagged % 3 != 0)
}

// The first input has the maps, and the second those that may drop a message.
grid!(Translated, Custom<f64>, describe, {
    cells[i].o0 -> cells[j].i0 if self.layout.has(MESSAGE)
        for j in self.cells.neighbours(i, &self.layout.near.neighbourhood) map |x| !x;
    cells[i].o0 -> cells[j].i0 if self.layout.has(UNCHANGED)
        for j in self.cells.neighbours(i, &self.layout.near.neighbourhood);
    cells[i].o0 -> cells[j].i0 if self.layout.has(SENDER)
        for j in self.cells.neighbours(i, &self.layout.near.neighbourhood) map |x| tag(x, i);
    cells[i].o0 -> cells[j].i0 if self.layout.has(RECEIVER)
        for j in self.cells.neighbours(i, &self.layout.near.neighbourhood) map |x| tag(x, j);
    cells[i].o0 -> cells[j].i0 if self.layout.has(SLOT)
        for &(slot, j) in &self.layout.near.slots[i] map |x| tag(x, slot);
    cells[i].o1 -> cells[j].i0 if self.layout.has(PARAM)
        for j in self.cells.neighbours(i, &self.layout.near.neighbourhood)
        map |x| x ^ self.layout.salt;
    cells[i].o0 -> cells[j].i0 if self.layout.has(GUARDED)
        for j in self.cells.neighbours(i, &self.layout.near.neighbourhood) if i % 37 != 0
        map |x| x / (i % 37) as u32;

    cells[i].o1 -> cells[j].i1 if self.layout.has(MESSAGE)
        for j in self.cells.neighbours(i, &self.layout.other.neighbourhood) filter_map |x| sift(x, 0);
    cells[i].o1 -> cells[j].i1 if self.layout.has(SENDER)
        for j in self.cells.neighbours(i, &self.layout.other.neighbourhood) filter_map |x| sift(x, i);
    cells[i].o1 -> cells[j].i1 if self.layout.has(RECEIVER)
        for j in self.cells.neighbours(i, &self.layout.other.neighbourhood)
        filter_map |x| sift(x, j).filter(|_| j % 4 != 0);
    cells[i].o0 -> cells[j].i1 if self.layout.has(SLOT)
        for &(slot, j) in &self.layout.other.slots[i] filter_map |x| sift(x, slot);
    cells[i].o1 -> cells[j].i1 if self.layout.has(PARAM)
        for j in self.cells.neighbours(i, &self.layout.other.neighbourhood)
        filter_map |x| x.checked_sub(self.layout.salt / 2);
    cells[i].o1 -> cells[j].i1 if self.layout.has(GUARDED) && i >= 70
        for j in self.cells.neighbours(i, &self.layout.other.neighbourhood)
        filter_map |x| sift(x, 1000 / (i / 70));
});

fn describe(links: &mut Links) {
    let &Layout { ref near, ref other, salt, .. } = links.layout;
    links.among(MESSAGE, near, [0, 0], |_, x| Some(!x));
    links.among(UNCHANGED, near, [0, 0], |_, x| Some(x));
    links.among(SENDER, near, [0, 0], |[i, ..], x| Some(tag(x, i)));
    links.among(RECEIVER, near, [0, 0], |[_, j, _], x| Some(tag(x, j)));
    links.among(SLOT, near, [0, 0], |[.., slot], x| Some(tag(x, slot)));
    links.among(PARAM, near, [1, 0], move |_, x| Some(x ^ salt));
    links.among(GUARDED, near, [0, 0], |[i, ..], x| x.checked_div((i % 37) as u32));

    links.among(MESSAGE, other, [1, 1], |_, x| sift(x, 0));
    links.among(SENDER, other, [1, 1], |[i, ..], x| sift(x, i));
    links.among(RECEIVER, other, [1, 1], |[_, j, _], x| sift(x, j).filter(|_| j % 4 != 0));
    links.among(SLOT, other, [0, 1], |[.., slot], x| sift(x, slot));
    links.among(PARAM, other, [1, 1], move |_, x| x.checked_sub(salt / 2));
    links.among(GUARDED, other, [1, 1], |[i, ..], x| sift(x, 1000_usize.checked_div(i / 70)?));
}

#[test]
fn each_alone() {
    compare::<_, Translated>(&crossing(1), &EACH, 0..2);
}

/// The copies of one message stand together, in the order of the couplings.
#[test]
fn several_paths_to_one_receiver() {
    let switches = [MESSAGE | UNCHANGED | SENDER, RECEIVER | SLOT | SOURCES | EXITS];
    compare::<_, Translated>(&crossing(1), &switches, 0..1);
}

#[test]
fn on_threads() {
    compare::<_, Translated>(&crossing(2), &[SENDER | SOURCES, SLOT | GUARDED], 0..1);
}
