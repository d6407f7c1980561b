//! A naive PDEVS simulator, to hold the library against.
//!
//! It has a simulator for each atomic model and a coordinator for each coupled one, passes messages
//! level by level, and finds the next event by asking every model. Infinity is `None`.

use std::ops::{Add, Sub};

use super::tree::{Bags, Coupled, Link, Node};

/// A finite time. Its default is zero.
pub trait Instant: Copy + Default + PartialOrd + Add<Output = Self> + Sub<Output = Self> {}

impl<T: Copy + Default + PartialOrd + Add<Output = T> + Sub<Output = T>> Instant for T {}

/// What a model sees of the clock.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Moment<T> {
    pub now: T,
    pub elapsed: T,
    pub pending: Option<T>,
}

/// When a transition wants the next event.
#[derive(Clone, Copy, Debug)]
pub enum Plan<T> {
    Advance,
    Keep,
    WakeAt(T),
}

pub trait Behaviour<T> {
    fn time_advance(&self) -> Option<T>;
    fn output(&self, at: Moment<T>) -> Bags;
    fn internal(&mut self, at: Moment<T>) -> Plan<T>;
    fn external(&mut self, at: Moment<T>, input: [&[u32]; 2]) -> Plan<T>;
    /// `None` asks for the default: internal, then external.
    fn confluent(&mut self, at: Moment<T>, input: [&[u32]; 2]) -> Option<Plan<T>>;
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Totals {
    pub rounds: u64,
    pub internal: u64,
    pub external: u64,
    pub confluent: u64,
    pub messages: u64,
}

#[derive(Clone, Copy)]
struct Message {
    /// The sender (0 for injected input, then the leaves depth first), and the order of sending.
    rank: (usize, usize),
    port: usize,
    value: u32,
}

fn send(sender: usize, bags: Bags) -> Vec<Message> {
    let values = (0..2).flat_map(|port| bags[port].iter().map(move |&value| (port, value)));
    values.zip(0..).map(|((port, value), n)| Message { rank: (sender, n), port, value }).collect()
}

fn receive(mut messages: Vec<Message>) -> Bags {
    messages.sort_by_key(|message| message.rank);
    [0, 1].map(|port| messages.iter().filter(|m| m.port == port).map(|m| m.value).collect())
}

fn earlier<T: Instant>(a: Option<T>, b: Option<T>) -> Option<T> {
    match (a, b) {
        (Some(a), Some(b)) => Some(if b < a { b } else { a }),
        _ => a.or(b),
    }
}

#[derive(Clone)]
pub struct Simulator<T, B> {
    pub number: usize,
    pub model: B,
    pub last: T,
    pub next: Option<T>,
}

impl<T: Instant, B: Behaviour<T>> Simulator<T, B> {
    fn schedule(&self, plan: Plan<T>, at: Moment<T>) -> Option<T> {
        match (plan, at.pending) {
            (Plan::WakeAt(time), _) | (Plan::Keep, Some(time)) => Some(time),
            _ => self.model.time_advance().map(|advance| at.now + advance),
        }
    }

    fn transition(&mut self, now: T, messages: Vec<Message>, totals: &mut Totals) {
        self.react(now, self.next == Some(now), receive(messages), totals);
    }

    /// In classic DEVS, a model that is due may not be the `imminent` one.
    pub fn react(&mut self, now: T, imminent: bool, bags: Bags, totals: &mut Totals) {
        let influenced = bags != Bags::default();
        if !imminent && !influenced {
            return;
        }
        totals.messages += bags.concat().len() as u64;
        let input = [&bags[0][..], &bags[1][..]];
        let mut at = Moment { now, elapsed: now - self.last, pending: None };
        let plan = if !influenced {
            totals.internal += 1;
            self.model.internal(at)
        } else if !imminent {
            totals.external += 1;
            at.pending = self.next;
            self.model.external(at, input)
        } else {
            totals.confluent += 1;
            self.model.confluent(at, input).unwrap_or_else(|| {
                let plan = self.model.internal(at);
                at = Moment { now, elapsed: T::default(), pending: self.schedule(plan, at) };
                self.model.external(at, input)
            })
        };
        (self.last, self.next) = (now, self.schedule(plan, at));
    }
}

enum Processor<T, B> {
    Simulator(Simulator<T, B>),
    Coordinator(Coordinator<T, B>),
}

struct Coordinator<T, B> {
    names: Vec<String>,
    children: Vec<Processor<T, B>>,
    /// The links that leave each child, and last those that leave the inputs.
    links: Vec<Vec<Link>>,
    /// Messages that wait for each child's transition.
    mail: Vec<Vec<Message>>,
}

impl<T: Instant, B: Behaviour<T>> Coordinator<T, B> {
    fn new<A, L: Clone + Into<Link>>(
        model: &Coupled<A, L>,
        start: &mut impl FnMut(&A) -> Simulator<T, B>,
    ) -> Self {
        let mut links = vec![Vec::new(); model.children.len() + 1];
        for link in model.links.iter().cloned().map(L::into) {
            links[link.ends[0].child.unwrap_or(model.children.len())].push(link);
        }
        let names = model.children.iter().map(|(name, _)| name.clone()).collect();
        let children = model.children.iter().map(|(_, child)| match child {
            Node::Atomic(atomic) => Processor::Simulator(start(atomic)),
            Node::Coupled(coupled) => Processor::Coordinator(Self::new(coupled, start)),
        });
        Self { names, children: children.collect(), links, mail: Vec::new() }
    }

    /// Numbers the leaves depth first, after `last`.
    fn number(&mut self, last: &mut usize) {
        for child in &mut self.children {
            match child {
                Processor::Simulator(leaf) => {
                    *last += 1;
                    leaf.number = *last;
                }
                Processor::Coordinator(inner) => inner.number(last),
            }
        }
    }

    fn next(&self) -> Option<T> {
        self.children.iter().fold(None, |next, child| match child {
            Processor::Simulator(leaf) => earlier(next, leaf.next),
            Processor::Coordinator(inner) => earlier(next, inner.next()),
        })
    }

    /// Passes messages along the links from `child`, and returns those that leave this model.
    fn route(&mut self, child: Option<usize>, messages: Vec<Message>) -> Vec<Message> {
        let (links, mut leaving) = (&self.links[child.unwrap_or(self.children.len())], Vec::new());
        for message in messages {
            for Link { ends: [from, to], translation } in links {
                if from.port == message.port
                    && let Some(value) =
                        translation.as_ref().map_or(Some(message.value), |z| z(message.value))
                {
                    let bag = to.child.map_or(&mut leaving, |child| &mut self.mail[child]);
                    bag.push(Message { port: to.port, value, ..message });
                }
            }
        }
        leaving
    }

    fn output(&mut self, now: T) -> Vec<Message> {
        self.mail.clear();
        self.mail.resize(self.children.len(), Vec::new());
        let mut leaving = Vec::new();
        for index in 0..self.children.len() {
            let sent = match &mut self.children[index] {
                Processor::Simulator(leaf) if leaf.next == Some(now) => {
                    let at = Moment { now, elapsed: now - leaf.last, pending: None };
                    send(leaf.number, leaf.model.output(at))
                }
                Processor::Simulator(_) => continue,
                Processor::Coordinator(inner) => inner.output(now),
            };
            leaving.extend(self.route(Some(index), sent));
        }
        leaving
    }

    fn transition(&mut self, now: T, input: Vec<Message>, totals: &mut Totals) {
        self.route(None, input);
        for (child, mail) in self.children.iter_mut().zip(self.mail.drain(..)) {
            match child {
                Processor::Simulator(leaf) => leaf.transition(now, mail, totals),
                Processor::Coordinator(inner) => inner.transition(now, mail, totals),
            }
        }
    }

    fn leaves(&self) -> Vec<&B> {
        let below = self.children.iter().flat_map(|child| match child {
            Processor::Simulator(leaf) => vec![&leaf.model],
            Processor::Coordinator(inner) => inner.leaves(),
        });
        below.collect()
    }
}

/// The root coordinator.
pub struct Textbook<T, B> {
    root: Coordinator<T, B>,
    inputs: Vec<(T, Bags)>,
    pub now: T,
    pub totals: Totals,
}

impl<T: Instant, B: Behaviour<T>> Textbook<T, B> {
    /// `start` gives each leaf's initial state, and the time that it has already spent there.
    pub fn new<A, L: Clone + Into<Link>>(
        model: &Coupled<A, L>,
        now: T,
        start: impl Fn(&A) -> (B, T),
    ) -> Self {
        let mut root = Coordinator::new(model, &mut |atomic| {
            let (model, elapsed) = start(atomic);
            let next = model.time_advance().map(|advance| now + (advance - elapsed));
            Simulator { number: 0, model, last: now - elapsed, next }
        });
        root.number(&mut 0);
        Self { root, inputs: Vec::new(), now, totals: Totals::default() }
    }

    /// Takes the structure of `fresh`. A child of the root whose name stays goes on as it was.
    pub fn change(&mut self, fresh: Self) {
        let old = std::mem::replace(&mut self.root, fresh.root);
        for (name, child) in old.names.iter().zip(old.children) {
            if let Some(index) = self.root.names.iter().position(|new| new == name) {
                self.root.children[index] = child;
            }
        }
        self.root.number(&mut 0);
    }

    pub fn inject(&mut self, time: T, bags: Bags) {
        if bags.iter().any(|bag| !bag.is_empty()) {
            self.inputs.push((time, bags));
        }
    }

    pub fn next_event_time(&self) -> Option<T> {
        self.inputs.iter().fold(self.root.next(), |next, input| earlier(next, Some(input.0)))
    }

    /// The time and the output of the next round.
    pub fn peek(&mut self) -> Option<(T, Bags)> {
        let time = self.next_event_time()?;
        Some((time, receive(self.root.output(time))))
    }

    pub fn step(&mut self) -> Option<(T, Bags)> {
        let (time, output) = self.peek()?;
        let mut input = Bags::default();
        for (_, bags) in self.inputs.extract_if(.., |input| input.0 == time) {
            input.iter_mut().zip(bags).for_each(|(merged, bag)| merged.extend(bag));
        }
        self.root.transition(time, send(0, input), &mut self.totals);
        self.now = time;
        self.totals.rounds += 1;
        Some((time, output))
    }

    /// Returns the rounds in which the root had output.
    pub fn run_until(&mut self, end: Option<T>) -> Vec<(T, Bags)> {
        let mut outputs = Vec::new();
        while self.next_event_time().is_some_and(|next| end.is_none_or(|end| next <= end)) {
            outputs.extend(self.step().filter(|(_, bags)| *bags != Bags::default()));
        }
        self.now = end.filter(|&end| end > self.now).unwrap_or(self.now);
        outputs
    }

    /// The states, depth first.
    pub fn leaves(&self) -> Vec<&B> {
        self.root.leaves()
    }
}
