//! Lanes between neighbours, and messages that need to be dropped.
//!
//! The textbook simulator has no lanes. There, a message's value tells the lane that it was sent on,
//! and a translation stamps it with the lane that it arrives on.

use std::sync::atomic::{AtomicIsize, Ordering};

use super::crossing;
use super::elements::wrapping;
use super::layout::prelude::*;
use super::layout::{cell, child, own, translated};
use crate::actor::{Mind, follow, moment};
use crate::leaf::Leaf;
use crate::lockstep::compare;
use crate::network::real::{lane_of, stamp};
use crate::support::textbook::Behaviour;
use crate::support::tree::Bags;

#[atomic(inputs(i0: V, i1[]: V), outputs(o0: V, o1[]: V))]
#[derive(Clone)]
pub struct Laned<V: Value>(Mind<f64>, std::marker::PhantomData<V>);

pub trait Value: Message + From<u32> + Into<u32> {}

impl<V: Message + From<u32> + Into<u32>> Value for V {}

impl<V: Value> Laned<V> {
    fn read(input: &<Self as Interface>::Input) -> Bags {
        let plain = input.i0.iter().map(|value| value.clone().into());
        let stamped = input.i1.iter().map(|(lane, value)| stamp(lane, value.clone().into()));
        [plain.collect(), stamped.collect()]
    }
}

impl<V: Value> Atomic for Laned<V> {
    fn time_advance(&self) -> f64 {
        self.0.time_advance().unwrap_or(f64::INFINITY)
    }
    fn output(&self, cx: &Context, out: &mut Self::Output) {
        let [plain, indexed] = self.0.output(moment(cx));
        out.o1.extend(indexed.into_iter().map(|value| (lane_of(value), V::from(value))));
        out.o0.extend(plain.into_iter().map(V::from));
    }
    fn internal(&mut self, cx: &mut Context) {
        follow(self.0.internal(moment(cx)), cx);
    }
    fn external(&mut self, cx: &mut Context, input: &Self::Input) {
        let [plain, stamped] = Self::read(input);
        follow(self.0.external(moment(cx), [&plain, &stamped]), cx);
    }
}

impl<V: Value> Laned<V> {
    fn draw(dice: &mut Dice, climate: &Arc<Climate<f64>>, _: usize) -> Self {
        Self(Mind::draw(dice, climate, false), std::marker::PhantomData)
    }
    fn describe(&self) -> Description<f64> {
        Node::Atomic(Leaf::Actor(self.0.clone()))
    }
}

coupled! {
    #[derive(Clone)]
    pub struct LanedWrapper { inner: Laned<u32> }
    inputs { i0: u32, i1[]: u32 }
    outputs { o0: u32, o1[]: u32 }
    couplings {
        self.i0 -> inner.i0;
        self.i1[k] -> inner.i1[k];
        inner.o0 -> self.o0;
        inner.o1[k] -> self.o1[k];
    }
}

impl LanedWrapper {
    fn draw(dice: &mut Dice, climate: &Arc<Climate<f64>>, _: usize) -> Self {
        Self { inner: Laned::draw(dice, climate, 0) }
    }
    fn describe(&self) -> Description<f64> {
        wrapping(self.inner.describe())
    }
}

const TO_FIXED: usize = OWN;
pub const TO_SENDER: usize = OWN << 1;
const TO_RECEIVER: usize = OWN << 2;
const TO_SLOT: usize = OWN << 3;
/// The lane counts the neighbours that exist, so it differs along the edges.
const TO_COUNT: usize = OWN << 4;
const FROM_FIXED: usize = OWN << 5;
const FROM_ALL: usize = OWN << 6;
pub const PASSED_ON: usize = OWN << 7;
/// The lane picks the neighbour.
const FROM_SLOT: usize = OWN << 8;
const EACH: [usize; 9] = [
    TO_FIXED,
    TO_SENDER,
    TO_RECEIVER,
    TO_SLOT,
    TO_COUNT,
    FROM_FIXED,
    FROM_ALL,
    PASSED_ON,
    FROM_SLOT,
];

macro_rules! grids {
    ($($name:ident: $element:ty),*) => {$(
        grid!($name, $element, describe, {
            cells[i].o0 -> cells[j].i1[2] if self.layout.has(TO_FIXED)
                for j in self.cells.neighbours(i, &self.layout.near.neighbourhood);
            cells[i].o0 -> cells[j].i1[i] if self.layout.has(TO_SENDER)
                for j in self.cells.neighbours(i, &self.layout.near.neighbourhood);
            cells[i].o0 -> cells[j].i1[j] if self.layout.has(TO_RECEIVER)
                for j in self.cells.neighbours(i, &self.layout.near.neighbourhood);
            cells[i].o0 -> cells[j].i1[slot] if self.layout.has(TO_SLOT)
                for &(slot, j) in &self.layout.near.slots[i];
            cells[i].o0 -> cells[j].i1[count] if self.layout.has(TO_COUNT)
                for (count, &(_, j)) in self.layout.other.slots[i].iter().enumerate();
            cells[i].o1[1] -> cells[j].i0 if self.layout.has(FROM_FIXED)
                for j in self.cells.neighbours(i, &self.layout.near.neighbourhood);
            cells[i].o1[..] -> cells[j].i0 if self.layout.has(FROM_ALL)
                for j in self.cells.neighbours(i, &self.layout.other.neighbourhood);
            cells[i].o1[k] -> cells[j].i1[k] if self.layout.has(PASSED_ON)
                for j in self.cells.neighbours(i, &self.layout.other.neighbourhood);
            cells[i].o1[k] -> cells[j].i1[k + slot] if k < 3 if self.layout.has(FROM_SLOT)
                for &(slot, j) in &self.layout.near.slots[i] if slot % 3 == k
                map |x| x ^ k as u32;
            before.o1 -> cells[..].i1[7] if self.layout.has(SOURCES);
            cells[i].o1[0] -> self.o1 if self.layout.has(EXITS) && i % 9 == 0;
        });
    )*};
}

grids!(LanedAtomics: Laned<u32>, LanedWrappers: LanedWrapper);

fn describe(links: &mut Links) {
    let layout @ Layout { near, other, .. } = links.layout;
    links.among(TO_FIXED, near, [0, 1], |_, x| Some(stamp(2, x)));
    links.among(TO_SENDER, near, [0, 1], |[i, ..], x| Some(stamp(i, x)));
    links.among(TO_RECEIVER, near, [0, 1], |[_, j, _], x| Some(stamp(j, x)));
    links.among(TO_SLOT, near, [0, 1], |[.., slot], x| Some(stamp(slot, x)));
    let mut counted = other.clone();
    for slots in &mut counted.slots {
        slots.iter_mut().enumerate().for_each(|(count, slot)| slot.0 = count);
    }
    links.among(TO_COUNT, &counted, [0, 1], |[.., count], x| Some(stamp(count, x)));
    links.among(FROM_FIXED, near, [1, 0], |_, x| (lane_of(x) == 1).then_some(x));
    links.among(FROM_ALL, other, [1, 0], |_, x| Some(x));
    links.among(PASSED_ON, other, [1, 1], |_, x| Some(stamp(lane_of(x), x)));
    links.among(FROM_SLOT, near, [1, 1], |[.., slot], x| {
        let k = lane_of(x);
        (slot % 3 == k).then(|| stamp(k + slot, x ^ k as u32))
    });
    for i in 0..layout.len() {
        if layout.has(SOURCES) {
            links.all.push(translated([child(0, 1), cell(i, 1)], |x| Some(stamp(7, x))));
        }
        if layout.has(EXITS) && i % 9 == 0 {
            links.all.push(translated([cell(i, 1), own(1)], |x| (lane_of(x) == 0).then_some(x)));
        }
    }
}

/// The parcels that have been made and not dropped.
static PARCELS: AtomicIsize = AtomicIsize::new(0);

pub struct Parcel(Box<u32>);

impl From<u32> for Parcel {
    fn from(value: u32) -> Self {
        PARCELS.fetch_add(1, Ordering::Relaxed);
        Self(Box::new(value))
    }
}

impl From<Parcel> for u32 {
    fn from(parcel: Parcel) -> Self {
        *parcel.0
    }
}

impl Clone for Parcel {
    fn clone(&self) -> Self {
        Self::from(*self.0)
    }
}

impl Drop for Parcel {
    fn drop(&mut self) {
        PARCELS.fetch_sub(1, Ordering::Relaxed);
    }
}

coupled! {
    /// Its receivers are computed, and not listed.
    #[derive(Clone)]
    struct Ring { nodes: Vec<Laned<Parcel>> }
    inputs { i0: u32, i1: u32 }
    outputs { o0: u32, o1: u32 }
    couplings {
        nodes[i].o0 -> nodes[(i + 1) % self.nodes.len()].i0;
        nodes[i].o0 -> nodes[i - 1].i0 if i > 0;
        nodes[i].o1[k] -> nodes[(i + 70) % self.nodes.len()].i1[k];
        nodes[i].o0 -> nodes[i - 2].i1[i] if i >= 2 map |x| Parcel::from(!u32::from(x));
        self.i0 -> nodes[100].i0 map Parcel::from;
        nodes[7].o0 -> self.o0 map u32::from;
    }
}

impl Subject<f64> for Ring {
    fn draw(dice: &mut Dice, climate: &Arc<Climate<f64>>, len: usize) -> Self {
        let climates = climates(dice, climate, [len, 1]);
        Self { nodes: climates.iter().map(|own| Laned::draw(dice, own, 0)).collect() }
    }
    fn describe(&self) -> Description<f64> {
        let (len, mut children) = (self.nodes.len(), Vec::new());
        let mut links = vec![[own(0), child(100, 0)].into(), [child(7, 0), own(0)].into()];
        for (i, node) in self.nodes.iter().enumerate() {
            children.push((format!("nodes[{i}]"), node.describe()));
            links.push([child(i, 0), child((i + 1) % len, 0)].into());
            links.extend((i > 0).then(|| [child(i, 0), child(i - 1, 0)].into()));
            let far = [child(i, 1), child((i + 70) % len, 1)];
            links.push(translated(far, |x| Some(stamp(lane_of(x), x))));
            if i >= 2 {
                links.push(translated([child(i, 0), child(i - 2, 1)], move |x| Some(stamp(i, !x))));
            }
        }
        Node::Coupled(Coupled { children, links })
    }
    ports!();
}

#[test]
fn each_alone() {
    compare::<_, LanedAtomics>(&crossing(1), &EACH, 0..2);
}

#[test]
fn several_at_once() {
    let switches = [TO_SENDER | TO_SLOT | PASSED_ON, FROM_FIXED | FROM_ALL | SOURCES | EXITS];
    compare::<_, LanedAtomics>(&crossing(1), &switches, 0..1);
}

#[test]
fn through_the_ports_of_coupled_cells() {
    let switches = [TO_SENDER | FROM_FIXED, TO_SLOT | PASSED_ON, FROM_SLOT | SOURCES | EXITS];
    compare::<_, LanedWrappers>(&crossing(1), &switches, 0..1);
}

#[test]
fn on_threads() {
    compare::<_, LanedAtomics>(&crossing(2), &[TO_SENDER | SOURCES, FROM_SLOT | FROM_ALL], 0..1);
    compare::<_, LanedWrappers>(&crossing(2), &[TO_SLOT | PASSED_ON], 1..2);
}

#[test]
fn every_message_is_dropped_once() {
    compare::<_, Ring>(&crossing(1), &[300], 0..2);
    compare::<_, Ring>(&crossing(2), &[300], 2..3);
    assert_eq!(PARCELS.load(Ordering::Relaxed), 0);
}
