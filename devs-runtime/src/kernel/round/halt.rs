//! What ends a run early.

use alloc::boxed::Box;

use devs_macros::hot;

use crate::error::Fault;
use crate::kernel::Trail;
use crate::kernel::probe::Finding;
use crate::observe::note::Log;
use crate::structure::Shape;

/// Why a run must end after the current round.
pub(crate) struct Halt {
    /// Whether domains are checked while running.
    pub(crate) checks: bool,
    pub(crate) raised: bool,
    pub(crate) stopped: bool,
    failure: Option<Finding>,
    /// What has happened in this round, if it is observed.
    pub(crate) log: Option<Log>,
}

impl Halt {
    pub(crate) fn new(checks: bool) -> Self {
        Self { checks, raised: false, stopped: false, failure: None, log: None }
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
