//! The errors of building and running a simulation.

mod network;

pub use network::NetworkError;

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::{self, Display};

use crate::{Time, Timestamp};

const LONE_STALL: &str =
    "Its time advance stays 0: let its `internal` change the state so that time passes";

/// What went wrong, in which model and at what time.
#[derive(Clone, PartialEq)]
pub struct SimError(Box<Details>);

#[derive(Clone, PartialEq)]
struct Details {
    path: String,
    time: Timestamp,
    cause: Cause,
}

impl SimError {
    pub(crate) fn new(path: impl Into<String>, time: impl Into<Timestamp>, cause: Cause) -> Self {
        Self(Box::new(Details { path: path.into(), time: time.into(), cause }))
    }

    /// The model at fault, as Rust reaches it from the root: `line.stages[3]`. Empty for the root.
    pub fn path(&self) -> &str {
        &self.0.path
    }

    /// The simulated time of the error.
    pub fn time(&self) -> Timestamp {
        self.0.time
    }

    /// What went wrong.
    pub fn cause(&self) -> &Cause {
        &self.0.cause
    }
}

impl Display for SimError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Details { path, time, cause } = &*self.0;
        write!(f, "{}, at time {time}: {cause}", Named(path))
    }
}

/// The same text, since this is what `unwrap` and a failed `main` print.
impl fmt::Debug for SimError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}

impl core::error::Error for SimError {}

/// The cause of a [`SimError`].
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Cause {
    /// `time_advance` returned this negative number or NaN.
    #[error("the time advance is {0}; it must be zero, positive or infinite")]
    InvalidTimeAdvance(Timestamp),
    /// A time left the range of [`Ticks`](crate::Ticks).
    #[error("tick overflow: the time does not fit in 64 bits")]
    TickOverflow,
    /// `wake_at` was given this time, which is past or NaN.
    #[error("cannot wake at {0}; the time must be now or later")]
    InvalidWakeTime(Timestamp),
    /// An input was injected at this time, which is past.
    #[error("an input at {0} is in the past")]
    InputInThePast(Timestamp),
    /// A start, end or input time is NaN, or infinite where it must be finite.
    #[error("{0} cannot be used as a time here")]
    InvalidTime(Timestamp),
    /// An initial elapsed time is negative, not finite, or more than the time advance.
    #[error(
        "the elapsed time {elapsed} must be finite, and between 0 and the time advance {time_advance}"
    )]
    #[non_exhaustive]
    InvalidElapsed {
        /// The elapsed time that was asked for.
        elapsed: Timestamp,
        /// The time advance of the initial state.
        time_advance: Timestamp,
    },
    /// A message reached a model that has no external transition.
    #[error("a message arrived, but the model defines no `external`")]
    NoExternal,
    /// The model called `cx.fail(..)` with this text.
    #[error("{0}")]
    Failed(String),
    /// Time stopped advancing.
    #[error(
        "more than {limit} rounds at one instant; still active: {}. {}, or raise `round_limit`",
        List(active),
        if active.len() == 1 { LONE_STALL } else { "Break the loop with a delay" }
    )]
    #[non_exhaustive]
    RoundLimit {
        /// The limit in force.
        limit: u64,
        /// The paths of the first 16 models that were active in the last rounds.
        active: Vec<String>,
    },
    /// A path names no model, or not the kind that the call needs.
    #[error("{0}")]
    InvalidPath(String),
    /// A coupling cannot be made.
    #[error("in `{coupling}`: {problem}")]
    #[non_exhaustive]
    InvalidCoupling {
        /// The coupling as it is written.
        coupling: String,
        /// What is wrong with it.
        problem: String,
    },
    /// A role cannot be bound.
    #[error("in `{influence}`: {problem}")]
    #[non_exhaustive]
    InvalidInfluence {
        /// The binding as it is written.
        influence: String,
        /// What is wrong with it.
        problem: String,
    },
    /// A component without a `reaction` received more than one proposal.
    #[error("proposals from {} collide; define `reaction` to choose among them", List(proposers))]
    #[non_exhaustive]
    Collision {
        /// The first 16 proposers, by their paths within the multicomponent.
        proposers: Vec<String>,
    },
    /// A component proposed through this role to a component that is not in it.
    #[error("a proposal was made to a component that is not in the role `{0}`")]
    OutsideRole(&'static str),
    /// An occurrence of a shared component has no owner, or the component contains itself.
    #[error("{0}")]
    InvalidSharing(String),
    /// A field or a message has a value that its `#[domain(..)]` does not allow.
    #[error("the {} `{name}` has {value}, which is outside its domain `{domain}`", if *is_port { "port" } else { "field" })]
    #[non_exhaustive]
    OutsideDomain {
        /// The name of the field or the port.
        name: &'static str,
        /// Whether it is a port.
        is_port: bool,
        /// The value, as `Debug` writes it.
        value: String,
        /// The domain as it is written.
        domain: &'static str,
    },
    /// A snapshot's times do not fit its model.
    #[error("the snapshot does not fit: {0}")]
    InvalidSnapshot(String),
    /// A [`Change`](crate::network::Change) has failed.
    #[error("a change of structure failed: {0}")]
    InvalidChange(NetworkError),
    /// The model is past one of the limits of size.
    #[error("more than {limit} {what}")]
    #[non_exhaustive]
    TooLarge {
        /// What there are too many of.
        what: &'static str,
        /// How many there may be.
        limit: usize,
    },
    /// A federate was asked to stamp a message with less than the delay that it has promised.
    #[error("a message with the delay {delay} breaks the lookahead of {lookahead}")]
    #[non_exhaustive]
    BrokenLookahead {
        /// The delay that was asked for.
        delay: Timestamp,
        /// The least delay.
        lookahead: Timestamp,
    },
    /// A panic left a round half done, and was caught outside the simulation. In a debug
    /// build, the error has the path of the model that panicked.
    #[error("an earlier round panicked and is half done")]
    Panicked,
    /// A message has reached nobody, and the simulation [denies](crate::SimulationBuilder::deny_lost_messages) that.
    #[error("a message on its port `{port}` reached nobody; couple the port, or leave it open")]
    #[non_exhaustive]
    LostMessage {
        /// The name of the port.
        port: &'static str,
    },
    /// An observer failed, for instance to write.
    #[error("the observer failed: {0}")]
    Observer(String),
}

impl Cause {
    pub(crate) const SELF_COUPLING: &str = "its output comes back to it through an occurrence, and a model cannot be coupled to itself";

    /// Why `now + advance` is not a time.
    #[cold]
    pub(crate) fn of_advance<T: Time>(advance: T) -> Self {
        match advance.into() {
            Timestamp::Ticks(_) if !advance.is_valid() || advance >= T::ZERO => Self::TickOverflow,
            advance => Self::InvalidTimeAdvance(advance),
        }
    }

    /// Why a model cannot wake at `time`.
    #[cold]
    pub(crate) fn of_wake_time<T: Time>(time: T) -> Self {
        match time.into() {
            Timestamp::Ticks(_) if !time.is_valid() => Self::TickOverflow,
            time => Self::InvalidWakeTime(time),
        }
    }
}

/// The model at a path, as a message names it.
pub(crate) struct Named<'a>(pub(crate) &'a str);

impl Display for Named<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            "" => f.write_str("the root model"),
            path => write!(f, "`{path}`"),
        }
    }
}

struct List<'a>(&'a [String]);

impl Display for List<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, path) in self.0.iter().enumerate() {
            write!(f, "{}{}", if index == 0 { "" } else { ", " }, Named(path))?;
        }
        Ok(())
    }
}

/// An error on its way up. Each level that knows its part of the path puts that in front.
#[derive(Clone, Debug)]
pub struct Fault {
    pub(crate) path: String,
    pub(crate) cause: Cause,
}

impl Fault {
    #[cold]
    pub(crate) fn new(cause: Cause) -> Box<Self> {
        Self::at(String::new(), cause)
    }

    #[cold]
    pub(crate) fn at(path: String, cause: Cause) -> Box<Self> {
        Box::new(Self { path, cause })
    }

    #[cold]
    pub(crate) fn under(mut self: Box<Self>, parent: &str) -> Box<Self> {
        self.path = join(parent, &self.path);
        self
    }

    pub(crate) fn into_error(self, time: impl Into<Timestamp>) -> SimError {
        SimError::new(self.path, time, self.cause)
    }
}

/// Joins two paths, either of which may be empty.
pub(crate) fn join(parent: &str, child: &str) -> String {
    let dot = if parent.is_empty() || child.is_empty() { "" } else { "." };
    [parent, dot, child].concat()
}
