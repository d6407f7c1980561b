//! One coupling of a `coupled!` model, as generated code reports it.

use alloc::boxed::Box;
use alloc::format;
use alloc::string::String;
use core::fmt::{self, Display};

use crate::model::error::{Cause, Fault};

/// In place of a port: the couplings of every port.
pub const EVERY_PORT: u64 = 0;

/// In place of a lane: whichever the sender may choose.
pub const ANY_LANE: usize = usize::MAX;

/// Whose port an end of a coupling is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Party {
    Own,
    /// The field at this position.
    Child(usize),
    /// The shared instance whose name has this hash.
    Occurrence(u64),
}

/// One end of a coupling, within the model that declares it.
#[derive(Clone, Copy, Debug)]
pub struct End {
    pub(crate) party: Party,
    pub(crate) index: usize,
    pub(crate) port: u64,
    pub(crate) lane: usize,
}

/// What the declaration of a coupling says of its start.
#[derive(Debug)]
pub struct Origin {
    /// The coupling as it is written.
    pub text: &'static str,
    pub port: u64,
    /// Where the source is shared: the hash of the translation's text, which tells couplings apart.
    pub shared: Option<u64>,
    /// Its number among the couplings of its field whose messages can be gathered.
    pub gathered: Option<usize>,
}

/// A coupling with its indices worked out.
#[derive(Clone, Copy, Debug)]
pub struct Coupling {
    pub(crate) origin: &'static Origin,
    pub(crate) from: End,
    pub(crate) to: End,
}

/// Asks a model for the couplings that start at one place, and is told of each.
pub struct Tracer<'a> {
    /// Its port may be [`EVERY_PORT`], and its lane [`ANY_LANE`].
    pub(crate) from: End,
    pub(crate) found: &'a mut dyn FnMut(Coupling),
    pub(crate) fault: Option<Box<Fault>>,
}

impl Tracer<'_> {
    /// Takes a coupling from a lane to `to`, which may be in the field that is called `field`.
    pub(crate) fn tell(
        &mut self,
        (origin, lane): (&'static Origin, usize),
        to: End,
        field: &'static str,
    ) {
        if (to.party, to.index) == (self.from.party, self.from.index) {
            return self.refuse(origin.text, Problem::SelfCoupling { field, index: to.index });
        }
        (self.found)(Coupling { origin, from: End { port: origin.port, lane, ..self.from }, to });
    }

    #[cold]
    pub(crate) fn refuse(&mut self, coupling: &str, problem: Problem) {
        self.fault.get_or_insert_with(|| problem.fault(coupling));
    }
}

/// Why a coupling cannot be taken.
#[derive(Clone, Copy, Debug)]
pub enum Problem {
    Arithmetic,
    OutOfRange { field: &'static str, index: usize, len: usize },
    SelfCoupling { field: &'static str, index: usize },
}

impl Problem {
    #[cold]
    #[inline(never)]
    pub(crate) fn fault(self, coupling: &str) -> Box<Fault> {
        Fault::new(Cause::InvalidCoupling {
            coupling: String::from(coupling),
            problem: format!("{self}"),
        })
    }
}

impl Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Arithmetic => f.write_str(
                "an index is below zero, divides by zero or is outside its grid; leave that case out with `if`",
            ),
            Self::OutOfRange { field, index, len } => write!(
                f,
                "there is no `{field}[{index}]`, as its length is {len}; leave that case out with `if`"
            ),
            Self::SelfCoupling { field, index } => {
                write!(f, "`{field}[{index}]` is coupled to itself; leave that case out with `if`")
            }
        }
    }
}
