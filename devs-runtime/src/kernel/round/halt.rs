//! What ends a run early.

use alloc::boxed::Box;

use devs_macros::hot;

use crate::Counts;
use crate::error::Fault;
use crate::kernel::note::Log;
use crate::kernel::probe::Finding;
use crate::kernel::{Report, Trail};
use crate::shape::Shape;

/// The options of a round, and why the run must end after it.
pub struct Halt {
    /// Whether domains are checked while running.
    pub(crate) checks: bool,
    pub(crate) raised: bool,
    pub(crate) stopped: bool,
    failure: Option<Finding>,
    /// What has happened in this round, if it is observed.
    pub(crate) log: Option<Log>,
    #[cfg(feature = "rayon")]
    pub(crate) crew: Option<alloc::sync::Arc<crate::threads::Crew>>,
}

/// What some of the transitions of a round have to report.
#[derive(Default)]
pub(crate) struct Share {
    counts: Counts,
    stopped: bool,
    failure: Option<Finding>,
}

#[cfg(feature = "rayon")]
impl Share {
    pub(crate) fn then(mut self, later: Self) -> Self {
        self.counts.absorb(later.counts);
        let (stopped, failure) = (self.stopped | later.stopped, self.failure.or(later.failure));
        Self { stopped, failure, ..self }
    }
}

impl Halt {
    pub(crate) fn new(checks: bool) -> Self {
        Self {
            checks,
            raised: false,
            stopped: false,
            failure: None,
            log: None,
            #[cfg(feature = "rayon")]
            crew: None,
        }
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn raise(&mut self, leaf: usize, stop: bool, fault: Option<Box<Fault>>) {
        self.raised = true;
        self.stopped |= stop;
        if let Some(fault) = fault {
            self.failure.get_or_insert(Finding::Leaf(Some(leaf), fault));
        }
    }

    #[cold]
    #[inline(never)]
    pub(super) fn fail(&mut self, trail: Trail, fault: Box<Fault>) {
        self.raised = true;
        self.failure.get_or_insert(Finding::Within(trail, fault));
    }

    /// The log, in code that is compiled to keep one.
    #[hot]
    pub(crate) fn log<const MODE: u8>(&mut self) -> Option<&mut Log> {
        if const { MODE == super::WATCH } { self.log.as_mut() } else { None }
    }

    #[hot]
    pub(crate) fn absorb(&mut self, leaf: usize, stop: bool, fault: Option<Box<Fault>>) {
        if stop || fault.is_some() {
            self.raise(leaf, stop, fault);
        }
    }

    /// The threads, in code that is compiled to use them.
    #[cfg(feature = "rayon")]
    #[hot]
    pub(crate) fn crew<const MODE: u8>(&self) -> Option<&crate::threads::Crew> {
        if const { MODE == super::THREADS } { self.crew.as_deref() } else { None }
    }

    /// Ends a part of a round that has been made apart.
    pub(crate) fn into_share(self, counts: Counts) -> Share {
        Share { counts, stopped: self.stopped, failure: self.failure }
    }

    /// Takes in a later part of the round.
    pub(crate) fn merge(&mut self, later: Share, counts: &mut Counts) {
        counts.absorb(later.counts);
        self.raised |= later.stopped || later.failure.is_some();
        self.stopped |= later.stopped;
        self.failure = self.failure.take().or(later.failure);
    }

    /// What a transition is to report in.
    #[hot]
    pub(crate) fn report<'a, const MODE: u8>(&'a mut self, counts: &'a mut Counts) -> Report<'a> {
        let mut report = Report::new(counts, self.checks);
        if const { MODE == super::WATCH } {
            report.log = self.log.as_mut();
        }
        #[cfg(feature = "rayon")]
        if const { MODE == super::THREADS } {
            report.crew = self.crew.as_deref();
        }
        report
    }

    /// For a fault whose path is complete.
    #[cold]
    pub(crate) fn fail_located(&mut self, fault: Box<Fault>) {
        self.raised = true;
        self.failure.get_or_insert(Finding::Leaf(None, fault));
    }

    #[inline]
    pub(crate) fn take_finding(&mut self) -> Option<Finding> {
        self.failure.take()
    }
}

impl Finding {
    pub(crate) fn locate(self, shape: &Shape) -> Box<Fault> {
        match self {
            Self::Within(trail, fault) => fault.under(&shape.path_of_trail(&trail)),
            Self::Leaf(Some(leaf), fault) => fault.under(&shape.path_of_leaf(leaf)),
            Self::Leaf(None, fault) => fault,
        }
    }
}
