//! The atomic model that is equivalent to a multicomponent (Foures et al. 2018, section 3.2).
//!
//! Its state is the total state of every component. Rescheduling follows the paper's Listing 3.

use devs_runtime::Time;

use crate::member::{Id, Kind, Member, Sight};
use crate::support::textbook::{Behaviour, Moment, Plan};
use crate::support::tree::Bags;

/// What a type of component declares.
#[derive(Clone, Copy, Debug)]
pub struct Traits {
    pub inputs: [bool; 2],
    pub outputs: [bool; 2],
    pub own_confluent: bool,
    pub wakes: bool,
}

#[derive(Clone, Debug)]
pub struct Entry<T> {
    pub id: Id,
    pub path: String,
    pub member: Member<T>,
    pub traits: Traits,
    /// Places among the entries.
    pub influencers: Vec<usize>,
    pub influencees: Vec<usize>,
}

#[derive(Clone, Debug)]
pub struct Equivalent<T> {
    pub entries: Vec<Entry<T>>,
    /// For each kind of transition, how many more the components have made than the whole.
    pub surplus: [i64; 3],
    last: Vec<T>,
    next: Vec<Option<T>>,
    /// The first time advance. Later events are set by their times, so that nothing is rounded.
    first: Option<T>,
}

fn least<T: Time>(times: &[Option<T>]) -> Option<T> {
    times.iter().flatten().copied().reduce(|a, b| if b < a { b } else { a })
}

impl<T: Time> Equivalent<T> {
    pub fn new(entries: Vec<Entry<T>>) -> Self {
        Self { entries, surplus: [0; 3], last: Vec::new(), next: Vec::new(), first: None }
    }

    pub fn started(mut self, now: T) -> Self {
        self.last = self.entries.iter().map(|entry| now - entry.member.initial_elapsed).collect();
        let left = |d: usize| Some(self.advance(d, now)? - self.entries[d].member.initial_elapsed);
        let left: Vec<_> = (0..self.entries.len()).map(left).collect();
        self.next = left.iter().map(|left| left.map(|left| now + left)).collect();
        self.first = least(&left);
        self
    }

    fn sight(&self, d: usize, now: T) -> Sight {
        let total = |&i: &usize| (&self.entries[i].member, now - self.last[i]);
        let entry = &self.entries[d];
        entry.member.look(now, now - self.last[d], entry.influencers.iter().map(total))
    }

    fn advance(&self, d: usize, now: T) -> Option<T> {
        self.entries[d].member.advance(self.sight(d, now))
    }

    /// The bag of proposals for each component.
    fn propose(&mut self, now: T, input: [&[u32]; 2]) -> Vec<Vec<(Id, u32)>> {
        let mut bags = vec![Vec::new(); self.entries.len()];
        for (d, entry) in self.entries.iter().enumerate() {
            let heard =
                [0, 1].map(|port| if entry.traits.inputs[port] { input[port] } else { &[] });
            let heard = heard.concat();
            let kind = match (self.next[d] == Some(now), !heard.is_empty()) {
                (false, false) => continue,
                (true, false) => Kind::Internal,
                (false, true) => Kind::External,
                (true, true) => Kind::Confluent,
            };
            self.surplus[kind as usize] += 1;
            let calls = if kind == Kind::Confluent && !entry.traits.own_confluent {
                vec![(Kind::Internal, &[][..]), (Kind::External, &heard)]
            } else {
                vec![(kind, &heard[..])]
            };
            for (kind, heard) in calls {
                let intent = entry.member.intend(self.sight(d, now), kind, heard);
                let mut post =
                    |j: usize, value: Option<u32>| bags[j].extend(value.map(|v| (entry.id, v)));
                post(d, intent.own);
                for &j in &entry.influencees {
                    post(j, intent.to_each.map(|value| value ^ self.entries[j].id[1] as u32));
                    post(j, intent.to_all);
                    post(j, intent.to(self.entries[j].id));
                }
            }
        }
        bags
    }

    fn transition(&mut self, kind: Kind, now: T, input: [&[u32]; 2]) -> Plan<T> {
        self.surplus[kind as usize] -= 1;
        let bags = self.propose(now, input);
        let reacted: Vec<bool> = bags.iter().map(|bag| !bag.is_empty()).collect();
        let mut plans = vec![None; bags.len()];
        for (d, bag) in bags.into_iter().enumerate() {
            let pending = self.next[d].filter(|&next| next != now);
            if reacted[d] {
                let at = Moment { now, elapsed: now - self.last[d], pending };
                plans[d] = Some(self.entries[d].member.react(at, bag));
            } else if self.next[d] == Some(now) {
                plans[d] = Some(Plan::Advance);
            }
            if plans[d].is_some() {
                (self.last[d], self.next[d]) = (now, pending);
            }
        }

        let mut last = self.last.clone();
        for (d, entry) in self.entries.iter().enumerate() {
            let woken = entry.traits.wakes && entry.influencers.iter().any(|&i| reacted[i]);
            self.next[d] = match (plans[d], self.next[d]) {
                (Some(Plan::WakeAt(time)), _) | (Some(Plan::Keep), Some(time)) => Some(time),
                (Some(_), _) => self.advance(d, now).map(|advance| now + advance),
                (None, next) if !woken => next,
                (None, Some(_)) => {
                    let due = self.advance(d, now).map(|advance| last[d] + advance);
                    due.map(|due| if due < now { now } else { due })
                }
                (None, None) => self.advance(d, now).map(|advance| {
                    last[d] = now;
                    now + advance
                }),
            };
        }
        (self.last, self.first) = (last, None);
        least(&self.next).map_or(Plan::Advance, Plan::WakeAt)
    }
}

impl<T: Time> Behaviour<T> for Equivalent<T> {
    fn time_advance(&self) -> Option<T> {
        self.first
    }
    fn output(&self, at: Moment<T>) -> Bags {
        let mut bags = Bags::default();
        for (d, entry) in
            self.entries.iter().enumerate().filter(|&(d, _)| self.next[d] == Some(at.now))
        {
            let sent = entry.member.emit(self.sight(d, at.now));
            for port in (0..2).filter(|&port| entry.traits.outputs[port]) {
                bags[port].extend(&sent[port]);
            }
        }
        bags
    }
    fn internal(&mut self, at: Moment<T>) -> Plan<T> {
        self.transition(Kind::Internal, at.now, [&[], &[]])
    }
    fn external(&mut self, at: Moment<T>, input: [&[u32]; 2]) -> Plan<T> {
        self.transition(Kind::External, at.now, input)
    }
    fn confluent(&mut self, at: Moment<T>, input: [&[u32]; 2]) -> Option<Plan<T>> {
        Some(self.transition(Kind::Confluent, at.now, input))
    }
}
