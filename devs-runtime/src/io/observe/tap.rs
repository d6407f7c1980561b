//! Observers that want the messages of a few ports and nothing else, and so need no log.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::any::Any;
use core::cell::RefCell;
use core::ops::Range;

use super::port::NamedPort;
use crate::Timestamp;
use crate::base::hash::id;
use crate::description::Trail;
use crate::engine::status::{Crossing, Listener};

type Hear<'a> = Box<dyn FnMut(Timestamp, &dyn Any) + 'a>;

/// Ports, each with what is to be done with its messages.
#[derive(Default)]
pub struct Taps<'a> {
    pub(super) list: Vec<(&'a NamedPort, Hear<'a>)>,
}

impl<'a> Taps<'a> {
    pub(super) fn add(&mut self, port: &'a NamedPort, hear: impl FnMut(Timestamp, &dyn Any) + 'a) {
        self.list.push((port, Box::new(hear)));
    }

    /// Given the trail and the first leaf of each port's model: the range of those leaves, and the listener.
    pub(super) fn at(self, places: Vec<(Trail, usize)>) -> (Range<usize>, impl Listener + 'a) {
        let leaves = places.iter().map(|place| place.1);
        let leaves = leaves.clone().min().unwrap_or(0)..leaves.max().map_or(0, |last| last + 1);
        let tap = |((port, hear), (trail, _)): ((&NamedPort, _), _)| {
            (id(&port.name), port.is_input, trail, RefCell::new(hear))
        };
        (leaves, Placed(self.list.into_iter().zip(places).map(tap).collect()))
    }
}

/// For each tap: the hash of its port's name, whether that is an input, and the trail of its model.
struct Placed<'a>(Vec<(u64, bool, Trail, RefCell<Hear<'a>>)>);

impl Listener for Placed<'_> {
    fn hear(&self, time: Timestamp, trail: &[(usize, usize)], crossing: Crossing<'_>) {
        for (port, is_input, own, hear) in &self.0 {
            if (*port, *is_input) == (crossing.port.id, crossing.is_input) && **own == *trail {
                hear.borrow_mut()(time, crossing.message);
            }
        }
    }
}
