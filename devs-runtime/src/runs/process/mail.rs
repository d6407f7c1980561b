//! The messages that wait for one process, and those that it has sent since the last exchange.

use std::any::Any;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;
use std::prelude::rust_2024::*;

use super::federate::Departure;
use super::layout::Layout;
use super::line::{self, Line};
use super::stamp::Key;
use crate::model::ports::{self, Port, Reader, Writer};
use crate::{Ports, SimError, Time};

/// A sender waits while more messages than this, on one link, are due before its own next round.
const BACKLOG: usize = 1 << 16;

pub(super) struct Mail<T> {
    /// Both in order of link.
    inbound: Vec<Inbound>,
    outbound: Vec<Outbound<T>>,
    /// The first arrival on each inbound link that has one, with its position.
    heads: BinaryHeap<Reverse<(Key, usize)>>,
    /// For each output port, its outbound links.
    routes: Vec<Routes>,
    /// The positions of the outbound links that have messages to post.
    filled: Vec<usize>,
}

struct Inbound {
    link: usize,
    port: usize,
    lane: Option<usize>,
    line: Box<dyn Line>,
}

struct Outbound<T> {
    link: usize,
    /// `None` for a link to an outlet.
    delay: Option<T>,
    line: Box<dyn Line>,
    is_filled: bool,
}

#[derive(Default)]
struct Routes {
    whole: Vec<usize>,
    /// Pairs of a lane and a position, sorted.
    by_lane: Vec<(usize, usize)>,
}

impl<T: Time> Mail<T> {
    pub(super) fn new(layout: &Layout<T>, process: usize) -> Self {
        let member = &layout.members[process];
        let inbound = member.inbound.iter().filter_map(|&link| {
            let (to, line) = (layout.links[link].to?, (layout.links[link].line)());
            Some(Inbound { link, port: to.port, lane: to.lane, line })
        });
        let (mut routes, mut outbound) = (Vec::<Routes>::new(), Vec::new());
        for (position, &number) in member.outbound.iter().enumerate() {
            let link = &layout.links[number];
            routes.resize_with(routes.len().max(link.from.port + 1), Routes::default);
            match link.from.lane {
                Some(lane) => routes[link.from.port].by_lane.push((lane, position)),
                None => routes[link.from.port].whole.push(position),
            }
            let (delay, line) = (link.to.map(|_| link.delay), (link.line)());
            outbound.push(Outbound { link: number, delay, line, is_filled: false });
        }
        routes.iter_mut().for_each(|routes| routes.by_lane.sort_unstable());
        let (heads, filled) = Default::default();
        Self { inbound: inbound.collect(), outbound, heads, routes, filled }
    }

    #[inline]
    pub(super) fn next_arrival(&self) -> Key {
        self.heads.peek().map_or(Key::NEVER, |head| head.0.0)
    }

    /// From when on a sender that is ahead has to wait.
    pub(super) fn crowded(&self) -> Key {
        let arrivals = self.heads.iter().map(|head| self.inbound[head.0.1].line.arrival(BACKLOG));
        arrivals.min().unwrap_or(Key::NEVER)
    }

    /// Gives `change` the messages that are kept here for a link. It may add later ones.
    pub(super) fn kept<R>(&mut self, link: usize, change: impl FnOnce(&mut dyn Line) -> R) -> R {
        let Ok(position) = self.inbound.binary_search_by_key(&link, |inbound| inbound.link) else {
            let position = self.outbound.partition_point(|outbound| outbound.link < link);
            return change(&mut *self.outbound[position].line);
        };
        let line = &mut *self.inbound[position].line;
        let before = line.arrival(0);
        let result = change(line);
        if before != line.arrival(0) {
            self.heads.push(Reverse((line.arrival(0), position)));
        }
        result
    }

    /// Gives `post` each link's new messages, which it takes. Returns the earliest arrival.
    pub(super) fn post(&mut self, mut post: impl FnMut(usize, &mut Box<dyn Line>)) -> Key {
        let mut earliest = Key::NEVER;
        for position in self.filled.drain(..) {
            let outbound = &mut self.outbound[position];
            (earliest, outbound.is_filled) = (earliest.min(outbound.line.arrival(0)), false);
            post(outbound.link, &mut outbound.line);
        }
        earliest
    }

    /// Shows `enter` the messages of one round, link by link.
    pub(super) fn deliver<I: Ports>(
        &mut self,
        round: Key,
        input: &mut I,
        enter: &mut dyn FnMut(&I),
    ) {
        while let Some(mut head) = self.heads.peek_mut().filter(|head| head.0.0 == round) {
            let Inbound { port, lane, line, .. } = &mut self.inbound[head.0.1];
            line.drain(round, &mut |sent_on, message| {
                input.__write(&mut Put { port: *port, lane: lane.unwrap_or(sent_on), message });
            });
            enter(input);
            ports::clear(input);
            match line.arrival(0) {
                Key::NEVER => drop(PeekMut::pop(head)),
                next => head.0.0 = next,
            }
        }
    }

    /// Puts a round's output on its links.
    #[inline]
    pub(super) fn send(
        &mut self,
        departure: Departure<T>,
        output: &impl Ports,
    ) -> Result<(), SimError> {
        let mut sender = Sender { mail: self, departure, result: Ok(()) };
        output.__read(&mut sender);
        sender.result
    }

    fn route(
        &mut self,
        departure: Departure<T>,
        (port, lane): (usize, usize),
        message: &dyn Any,
    ) -> Result<(), SimError> {
        let Some(Routes { whole, by_lane }) = self.routes.get(port) else { return Ok(()) };
        let by_lane = &by_lane[by_lane.partition_point(|route| route.0 < lane)..];
        let of_lane = by_lane.iter().take_while(|route| route.0 == lane).map(|route| &route.1);
        for &position in whole.iter().chain(of_lane) {
            let Outbound { delay, line, is_filled, .. } = &mut self.outbound[position];
            let arrival = delay.map_or(Ok(departure.round()), |delay| departure.after(delay))?.0;
            if arrival != Key::NEVER {
                line.push(arrival, lane, message);
                if delay.is_some() && !std::mem::replace(is_filled, true) {
                    self.filled.push(position);
                }
            }
        }
        Ok(())
    }
}

struct Put<'a> {
    port: usize,
    lane: usize,
    message: &'a dyn Any,
}

impl Writer<'_> for Put<'_> {
    #[inline]
    fn port<const ID: u64, P: Port>(&mut self, index: usize, port: &mut P) {
        if index == self.port {
            port.bag_mut().push(P::pack(self.lane, line::typed(self.message)));
        }
    }
}

struct Sender<'a, T: Time> {
    mail: &'a mut Mail<T>,
    departure: Departure<T>,
    result: Result<(), SimError>,
}

impl<T: Time> Reader<'_> for Sender<'_, T> {
    #[inline]
    fn port<const ID: u64, P: Port>(&mut self, index: usize, port: &P) {
        for (lane, message) in port.bag().iter().map(P::unpack) {
            if self.result.is_ok() {
                self.result = self.mail.route(self.departure, (index, lane), message);
            }
        }
    }
}
