//! A BPMN 2.0 file, with what matters to a simulation.

mod events;
mod layout;
mod read;
mod xml;

use std::fmt::{self, Display};
use std::path::Path;

pub(crate) use events::{Timing, Trigger};
pub use layout::{Bounds, Edge, Page, Shape};

use crate::{Error, text};

/// The processes of a file, and its pictures.
#[derive(Clone, Debug)]
pub struct Diagram {
    pub(crate) file: String,
    pub(crate) elements: Vec<Element>,
    pub(crate) flows: Vec<Flow>,
    /// The sender and the receiver of each message flow between two elements.
    pub(crate) messages: Vec<(usize, usize)>,
    pub(crate) lanes: Vec<Lane>,
    pub(crate) pages: Vec<Page>,
    /// What is broken in the file, and was left out.
    pub(crate) warnings: Vec<String>,
}

/// A process, an activity, a gateway or an event.
#[derive(Clone, Debug)]
pub(crate) struct Element {
    pub(crate) id: String,
    /// On one line. It may be empty.
    pub(crate) name: String,
    /// As in the file: `userTask`.
    pub(crate) tag: String,
    pub(crate) line: usize,
    pub(crate) kind: Kind,
    /// The process or sub-process that holds it.
    pub(crate) parent: Option<usize>,
    /// What a process or a sub-process holds.
    pub(crate) children: Vec<usize>,
    pub(crate) triggers: Vec<Trigger>,
    pub(crate) repeat: Option<Repeat>,
    pub(crate) incoming: Vec<usize>,
    pub(crate) outgoing: Vec<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Process,
    SubProcess,
    EventSubProcess,
    /// A call of this process.
    Call(usize),
    /// Any task, and a sub-process or a call whose content is not in the file.
    Task {
        receives: bool,
    },
    Exclusive,
    Parallel,
    Inclusive,
    EventBased,
    Start {
        interrupts: bool,
    },
    Catch,
    /// An intermediate event that throws, or an end event.
    Throw,
    Boundary {
        host: Option<usize>,
        interrupts: bool,
    },
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Repeat {
    Loop { tests_first: bool, most: Option<u32> },
    Instances { is_sequential: bool, count: Option<u32> },
}

/// A sequence flow.
#[derive(Clone, Debug)]
pub(crate) struct Flow {
    pub(crate) id: String,
    pub(crate) name: String,
    pub(crate) from: usize,
    pub(crate) to: usize,
    pub(crate) has_condition: bool,
    pub(crate) is_default: bool,
}

/// A lane or a pool, with all the elements that are in it at any depth.
#[derive(Clone, Debug)]
pub(crate) struct Lane {
    pub(crate) name: String,
    pub(crate) elements: Vec<usize>,
    /// Whether it has lanes within it.
    pub(crate) is_divided: bool,
}

impl Diagram {
    /// Reads a file.
    ///
    /// # Errors
    ///
    /// If it cannot be read, is no BPMN, is past the [limits](crate::limits), or has an element that we cannot simulate.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        let (file, bytes) = text::read(path.as_ref())?;
        Self::parse(&file, &bytes)
    }

    /// As [`read`](Self::read), from the bytes of a file in any encoding. The name is for messages.
    ///
    /// # Errors
    ///
    /// As [`read`](Self::read).
    pub fn parse(file: &str, bytes: &[u8]) -> Result<Self, Error> {
        read::read(file, &xml::parse(file, &text::decode(file, bytes)?)?)
    }

    /// The name of its file.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// Its pictures. A sub-process or a called process may have one of its own.
    pub fn pages(&self) -> &[Page] {
        &self.pages
    }

    /// The id of each element, and how many flows leave it or start events it has.
    pub(crate) fn shape(&self) -> Vec<(String, usize)> {
        let ways = |(index, element): (usize, &Element)| {
            (element.id.clone(), element.outgoing.len() + self.starts(index).count())
        };
        self.elements.iter().enumerate().map(ways).collect()
    }

    /// The tasks, each with its index.
    pub(crate) fn tasks(&self) -> impl Iterator<Item = (usize, &Element)> {
        self.elements.iter().enumerate().filter(|(_, element)| element.is_task())
    }

    /// The start events of a process or a sub-process.
    pub(crate) fn starts(&self, scope: usize) -> impl Iterator<Item = usize> {
        let children = self.elements[scope].children.iter().copied();
        children.filter(|&child| matches!(self.elements[child].kind, Kind::Start { .. }))
    }

    /// What a flow is called: its own name, or else that of the element that it leads to.
    pub(crate) fn flow_label(&self, flow: usize) -> &str {
        let Flow { name, to, .. } = &self.flows[flow];
        if name.is_empty() { self.elements[*to].label() } else { name }
    }

    /// Whether an element waits for something to happen within a case.
    pub(crate) fn waits(&self, element: usize) -> bool {
        let Element { kind, parent, triggers, .. } = &self.elements[element];
        match kind {
            Kind::Catch => triggers.iter().any(|trigger| !matches!(trigger, Trigger::Link(_))),
            Kind::Boundary { host, .. } => host.is_some() && *triggers != [Trigger::Compensation],
            Kind::Start { .. } => {
                parent.is_some_and(|scope| self.elements[scope].kind == Kind::EventSubProcess)
            }
            _ => *kind == Kind::Task { receives: true },
        }
    }

    /// Whether an element follows an event-based gateway.
    pub(crate) fn is_raced(&self, element: usize) -> bool {
        let mut incoming = self.elements[element].incoming.iter();
        incoming.any(|&flow| self.elements[self.flows[flow].from].kind == Kind::EventBased)
    }

    /// Whether a token that leaves this element takes only some of its flows, by chance.
    pub(crate) fn decides(&self, element: usize) -> bool {
        let Element { kind, outgoing, .. } = &self.elements[element];
        outgoing.len() > 1
            && match kind {
                Kind::Exclusive | Kind::Inclusive => true,
                Kind::Parallel | Kind::EventBased => false,
                _ => outgoing.iter().any(|&flow| self.flows[flow].has_condition),
            }
    }
}

impl Element {
    /// Its name, or its id if it has none.
    pub(crate) fn label(&self) -> &str {
        if self.name.is_empty() { &self.id } else { &self.name }
    }

    pub(crate) fn is_task(&self) -> bool {
        matches!(self.kind, Kind::Task { .. })
    }

    pub(crate) fn is_activity(&self) -> bool {
        matches!(self.kind, Kind::Task { .. } | Kind::SubProcess | Kind::Call(_))
    }
}

/// As a message names it: `the user task "Check" (id Task_1, line 12)`.
impl Display for Element {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the ")?;
        for char in self.tag.chars() {
            write!(
                f,
                "{}{}",
                if char.is_uppercase() { " " } else { "" },
                char.to_ascii_lowercase()
            )?;
        }
        if !self.name.is_empty() {
            write!(f, " {:?}", self.name)?;
        }
        write!(f, " (id {}, line {})", self.id, self.line)
    }
}
