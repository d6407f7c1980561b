//! Which events hear each message, signal and link.

use std::collections::{BTreeSet, HashMap};

use super::{NodeId, Notice};
use crate::diagram::{Element, Kind, Trigger};
use crate::{Diagram, Error, Scenario, limits};

/// Each list goes by the index of an element.
pub(crate) struct Links {
    pub(super) sends: Vec<Vec<Notice>>,
    /// Whether something in the diagram sends to it.
    pub(crate) is_fed: Vec<bool>,
    /// The event at which a link goes on.
    pub(super) jumps: Vec<Option<usize>>,
}

/// What a sender and a receiver must have in common.
#[derive(PartialEq, Eq, Hash)]
enum Topic<'a> {
    Message(&'a str),
    Signal(Option<&'a str>),
    /// Its scope, and its name.
    Link(Option<usize>, &'a str),
}

fn topics(element: &Element) -> impl Iterator<Item = Topic<'_>> {
    element.triggers.iter().filter_map(|trigger| match trigger {
        Trigger::Message(name) => name.as_deref().map(Topic::Message),
        Trigger::Signal(name) => Some(Topic::Signal(name.as_deref())),
        Trigger::Link(name) => Some(Topic::Link(element.parent, name)),
        _ => None,
    })
}

impl Links {
    pub(crate) fn new(diagram: &Diagram, scenario: &Scenario) -> Result<Self, Error> {
        let (elements, count) = (&diagram.elements, diagram.elements.len());
        // An event whose time the scenario gives needs no sender.
        let hears = |at: usize| {
            let Element { kind, parent, .. } = elements[at];
            let starts = matches!(kind, Kind::Start { .. })
                && parent.is_some_and(|scope| elements[scope].kind == Kind::Process);
            (starts || diagram.waits(at))
                && scenario.events.get(&at).is_none_or(|event| event.after.is_none())
        };
        let mut links = Self {
            sends: vec![Vec::new(); count],
            is_fed: vec![false; count],
            jumps: vec![None; count],
        };
        let drawn = Vec::from_iter(
            diagram
                .messages
                .iter()
                .filter(|(from, to)| hears(*to) && elements[*from].kind != Kind::Process),
        );
        drawn.iter().for_each(|&&(from, to)| links.add(from, to, false));
        // A message goes by its name only where no flow is drawn.
        let has_flow =
            BTreeSet::from_iter(diagram.messages.iter().flat_map(|&(from, to)| [from, to]));
        let mut receivers = HashMap::<_, Vec<usize>>::new();
        for (at, element) in elements.iter().enumerate() {
            for topic in topics(element) {
                let listens = match topic {
                    Topic::Link(..) => element.kind == Kind::Catch,
                    Topic::Message(_) => hears(at) && !has_flow.contains(&at),
                    Topic::Signal(_) => hears(at),
                };
                listens.then(|| receivers.entry(topic).or_default().push(at));
            }
        }
        let mut total = 0;
        for (from, element) in elements.iter().enumerate() {
            // Only a signal with a name can start the process that sends it.
            let process = std::iter::successors(element.parent, |&at| elements[at].parent).last();
            let restarts = |to: usize| {
                matches!(elements[to].kind, Kind::Start { .. }) && elements[to].parent == process
            };
            for topic in topics(element)
                .filter(|_| matches!(element.kind, Kind::Throw | Kind::Task { receives: false }))
            {
                let found = receivers.get(&topic).map_or(&[][..], |found| found);
                total += found.len();
                match topic {
                    _ if total > limits::LINKS => {
                        let problem = format_args!(
                            "its messages, signals and links have more than {} ways",
                            limits::LINKS
                        );
                        return Err(Error::new(&diagram.file, element.line, problem));
                    }
                    Topic::Link(..) => links.jumps[from] = found.first().copied(),
                    Topic::Message(_) if has_flow.contains(&from) => {}
                    _ => found
                        .iter()
                        .filter(|&&to| matches!(topic, Topic::Signal(Some(_))) || !restarts(to))
                        .for_each(|&to| links.add(from, to, matches!(topic, Topic::Signal(_)))),
                }
            }
        }
        for sends in &mut links.sends {
            sends.sort_unstable();
            sends.dedup();
        }
        Ok(links)
    }

    fn add(&mut self, from: usize, to: usize, is_signal: bool) {
        self.sends[from].push(Notice { to: to as NodeId, is_signal });
        self.is_fed[to] = true;
    }
}
