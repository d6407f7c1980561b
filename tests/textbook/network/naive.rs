//! The textbook's simulators under a coordinator that also knows lanes, translations, occurrences,
//! changes and `Select`. It follows each message level by level, and keeps nothing between rounds.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::plan::{Child, Editable, End, Link, OWN, Port, SENDER, SINK, change, translate};
use super::real::{lane_of, stamp};
use crate::actor::Mind;
use crate::support::textbook::{Behaviour, Moment, Simulator, Totals};

/// A lane, or none on the plain port, and a value.
pub type Message = (Option<usize>, u32);
/// The positions of the children that lead to a part.
type Address = Vec<usize>;

#[derive(Clone)]
pub enum Part {
    Unstarted(Mind<f64>),
    Agent(Simulator<f64, Mind<f64>>),
    Occurrence,
    Merged(Level),
    /// A network that is a child of `coupled!`, and so one leaf.
    Whole(Level),
}

#[derive(Clone)]
pub struct Level {
    id: usize,
    children: Vec<(&'static str, Part)>,
    links: Vec<Link>,
}

impl Default for Level {
    fn default() -> Self {
        static IDS: AtomicUsize = AtomicUsize::new(0);
        Self { id: IDS.fetch_add(1, Ordering::Relaxed), children: Vec::new(), links: Vec::new() }
    }
}

fn link((from, to): (End, End)) -> Link {
    Link { from, to, map: 0 }
}

pub fn two(head: Mind<f64>, tail: Part) -> Level {
    use Port::{Lane, Plain};
    let links = [
        ((OWN, Plain), ("tail", Plain)),
        ((OWN, Lane(0)), ("head", Plain)),
        ((OWN, Lane(1)), ("tail", Lane(2))),
        (("head", Plain), ("tail", Plain)),
        (("head", Lane(1)), (OWN, Plain)),
        (("tail", Plain), ("head", Plain)),
        (("tail", Plain), (OWN, Plain)),
        (("tail", Lane(0)), (OWN, Lane(1))),
    ];
    let children = vec![("head", Part::Unstarted(head)), ("tail", tail)];
    Level { children, links: links.map(link).into(), ..Level::default() }
}

pub fn crowd(minds: Vec<Mind<f64>>) -> Level {
    let mut level = Level::default();
    for (index, mind) in minds.into_iter().enumerate() {
        let name = &*format!("agents[{index}]").leak();
        let previous = level.children.last().map(|c| ((name, Port::Plain), (c.0, Port::Plain)));
        level.links.push(link(((OWN, Port::Plain), (name, Port::Plain))));
        level.links.push(link(((name, Port::Lane(0)), (OWN, Port::Lane(index)))));
        level.links.extend(previous.map(link));
        level.children.push((name, Part::Unstarted(mind)));
    }
    level
}

impl Editable for Level {
    fn children(&self) -> Vec<&'static str> {
        self.children.iter().map(|child| child.0).collect()
    }

    fn add_child(&mut self, name: &'static str, child: Child<Self>) {
        let part = match child {
            Child::Agent(mind) | Child::Shared(mind) => Part::Unstarted(mind),
            Child::Occurrence => Part::Occurrence,
            Child::Duo([head, tail]) => Part::Merged(two(head, Part::Unstarted(tail))),
            Child::Crowd(minds) => Part::Merged(crowd(minds)),
            Child::Network(level) => Part::Merged(level),
            Child::Host(head, level) => Part::Merged(two(head, Part::Whole(level))),
        };
        self.children.push((name, part));
    }

    fn remove_child(&mut self, name: &'static str) {
        self.children.retain(|child| child.0 != name);
        self.links.retain(|link| link.from.0 != name && link.to.0 != name);
    }

    fn toggle(&mut self, link: Link) {
        match self.links.iter().position(|old| (old.from, old.to) == (link.from, link.to)) {
            Some(old) => drop(self.links.remove(old)),
            None => self.links.push(link),
        }
    }
}

/// The messages of one round.
#[derive(Default)]
pub struct Post {
    mail: BTreeMap<Address, Vec<Message>>,
    pub leaving: Vec<Message>,
    changes: Vec<(usize, u32)>,
    imminent: Vec<Address>,
}

#[derive(Clone, Copy)]
pub struct Round<'a> {
    pub now: f64,
    /// The paths that have priority, in classic DEVS.
    pub select: Option<&'a [String]>,
}

impl Level {
    /// Every agent, at any depth.
    pub fn agents(&mut self, path: &str, visit: &mut dyn FnMut(String, &mut Part)) {
        for (name, part) in &mut self.children {
            match part {
                Part::Merged(inner) | Part::Whole(inner) => {
                    inner.agents(&format!("{path}{name}."), visit);
                }
                Part::Occurrence => {}
                _ => visit(format!("{path}{name}"), part),
            }
        }
    }

    pub fn start(&mut self, now: f64) {
        self.agents("", &mut |_, part| {
            if let Part::Unstarted(model) = part {
                let next = model.time_advance().map(|advance| now + advance);
                *part = Part::Agent(Simulator { number: 0, model: model.clone(), last: now, next });
            }
        });
    }

    pub fn next(&self) -> Option<f64> {
        self.children.iter().filter_map(|child| child.1.next()).reduce(f64::min)
    }

    /// The parts of this level and of those merged into it, depth first, with their paths.
    fn parts(&self, path: &str) -> Vec<(Address, String, &Part)> {
        let mut parts = Vec::new();
        for (index, (name, part)) in self.children.iter().enumerate() {
            parts.push((vec![index], format!("{path}{name}"), part));
            if let Part::Merged(inner) = part {
                let below = inner.parts(&format!("{path}{name}.")).into_iter();
                parts
                    .extend(below.map(|(at, path, part)| ([vec![index], at].concat(), path, part)));
            }
        }
        parts
    }

    fn level(&self, at: &[usize]) -> &Self {
        at.iter().fold(self, |level, &index| match &level.children[index].1 {
            Part::Merged(inner) => inner,
            _ => unreachable!(),
        })
    }

    fn part_mut(&mut self, at: &[usize]) -> &mut Part {
        match (&mut self.children[at[0]].1, &at[1..]) {
            (part, []) => part,
            (Part::Merged(inner), rest) => inner.part_mut(rest),
            _ => unreachable!(),
        }
    }

    fn with_id(&mut self, id: usize) -> Option<&mut Self> {
        if self.id == id {
            return Some(self);
        }
        self.children.iter_mut().find_map(|child| match &mut child.1 {
            Part::Merged(inner) => inner.with_id(id),
            _ => None,
        })
    }

    /// Follows the links that start at `name`, in the level at `at`.
    fn pass(&self, at: &[usize], name: &str, message: Message, post: &mut Post) {
        let mut levels = vec![at.to_vec()];
        if name == SENDER {
            let merged = self.parts("").into_iter().filter(|p| matches!(p.2, Part::Merged(_)));
            levels.extend(merged.map(|part| part.0));
        }
        let mut shared = Vec::new();
        for at in &levels {
            for link in self.level(at).links.iter().filter(|link| link.from.0 == name) {
                let lane = match (link.from.1, message.0) {
                    (Port::Plain, None) | (Port::All, Some(_)) => message.0,
                    (Port::Lane(wanted), Some(lane)) if wanted == lane => message.0,
                    _ => continue,
                };
                let lane = match link.to.1 {
                    Port::Lane(lane) => Some(lane),
                    Port::All => lane,
                    _ => None,
                };
                if (name, link.to.0) == (SENDER, SINK) {
                    if shared.contains(&(link.from, link.to, link.map)) {
                        continue;
                    }
                    shared.push((link.from, link.to, link.map));
                }
                if let Some(value) = translate(link.map, message.1) {
                    self.arrive(at, link.to, (lane, value), post);
                }
            }
        }
    }

    fn arrive(&self, at: &[usize], (name, port): End, message: Message, post: &mut Post) {
        match (name, at.split_last()) {
            _ if port == Port::Changes => post.changes.push((self.level(at).id, message.1)),
            (OWN, None) => post.leaving.push(message),
            (OWN, Some((&index, up))) => {
                self.pass(up, self.level(up).children[index].0, message, post);
            }
            _ => {
                let children = &self.level(at).children;
                let index = children.iter().position(|child| child.0 == name).unwrap();
                let address = [at, &[index]].concat();
                match children[index].1 {
                    Part::Occurrence => self.arrive(&[], (name, port), message, post),
                    Part::Merged(_) => self.pass(&address, OWN, message, post),
                    _ => post.mail.entry(address).or_default().push(message),
                }
            }
        }
    }

    /// Delivers the input, and if the level `fires`, the output of the imminent leaves.
    pub fn exchange(&self, path: &str, round: Round, fires: bool, input: &[Message]) -> Post {
        let mut post = Post::default();
        by_port(input.to_vec()).into_iter().for_each(|m| self.pass(&[], OWN, m, &mut post));
        let mut due = self.parts(path);
        due.retain(|(.., p)| fires && !matches!(p, Part::Merged(_)) && p.next() == Some(round.now));
        if let Some(select) = round.select {
            let within = |a: &str, b: &str| format!("{a}.").starts_with(&format!("{b}."));
            due.sort_by_key(|(_, path, _)| {
                let priority = select.iter().position(|p| within(p, path) || within(path, p));
                priority.unwrap_or(usize::MAX)
            });
            due.truncate(1);
        }
        for (address, path, part) in due {
            let sent = match part {
                Part::Agent(agent) => {
                    let (now, elapsed) = (round.now, round.now - agent.last);
                    messages(agent.model.output(Moment { now, elapsed, pending: None }))
                }
                Part::Whole(inner) => inner.exchange(&(path + "."), round, true, &[]).leaving,
                _ => unreachable!(),
            };
            let (&index, at) = address.split_last().unwrap();
            sent.into_iter()
                .for_each(|m| self.pass(at, self.level(at).children[index].0, m, &mut post));
            post.imminent.push(address);
        }
        post.leaving = by_port(post.leaving);
        post
    }

    /// Makes the transitions, and then the changes. Returns how many of those there were.
    pub fn update(&mut self, path: &str, round: Round, post: &Post, totals: &mut Totals) -> usize {
        let mut changes = 0;
        let parts: Vec<_> = self.parts(path).into_iter().map(|(at, path, _)| (at, path)).collect();
        for (address, path) in parts {
            let (imminent, path) = (post.imminent.contains(&address), path + ".");
            let mail = post.mail.get(&address).map_or(&[][..], Vec::as_slice);
            match self.part_mut(&address) {
                Part::Agent(agent) => {
                    let plain = mail.iter().filter(|m| m.0.is_none()).map(|m| m.1).collect();
                    let lanes = mail.iter().filter_map(|m| Some(stamp(m.0?, m.1))).collect();
                    agent.react(round.now, imminent, [plain, lanes], totals);
                }
                Part::Whole(inner) => {
                    let post = inner.exchange(&path, round, imminent, mail);
                    changes += inner.update(&path, round, &post, totals);
                }
                _ => {}
            }
        }
        for &(id, seed) in &post.changes {
            if let Some(level) = self.with_id(id) {
                change(level, seed);
                changes += 1;
            }
        }
        self.start(round.now);
        changes
    }
}

impl Part {
    fn next(&self) -> Option<f64> {
        match self {
            Self::Agent(agent) => agent.next,
            Self::Merged(inner) | Self::Whole(inner) => inner.next(),
            _ => None,
        }
    }
}

pub fn messages([plain, indexed]: [Vec<u32>; 2]) -> Vec<Message> {
    let indexed = indexed.into_iter().map(|value| (Some(lane_of(value)), value));
    plain.into_iter().map(|value| (None, value)).chain(indexed).collect()
}

fn by_port(mut messages: Vec<Message>) -> Vec<Message> {
    messages.sort_by_key(|message| message.0.is_some());
    messages
}
