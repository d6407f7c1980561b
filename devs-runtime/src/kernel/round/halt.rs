//! What ends a run early.

use alloc::boxed::Box;

use devs_macros::hot;

use crate::error::Fault;
use crate::kernel::probe::Finding;
use crate::kernel::{Report, Trail};
use crate::structure::Shape;

/// Why a run must end after the current round.
pub(crate) struct Halt {
    /// Whether domains are checked while running.
    pub(crate) checks: bool,
    pub(crate) raised: bool,
    pub(crate) stopped: bool,
    failure: Option<Finding>,
}

impl Halt {
    pub(crate) fn new(checks: bool) -> Self {
        Self { checks, raised: false, stopped: false, failure: None }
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

    #[hot]
    pub(crate) fn absorb(&mut self, leaf: usize, report: Report<'_>) {
        if report.stop || report.fault.is_some() {
            self.raise(leaf, report.stop, report.fault);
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
