//! The options of a round, and what it has to report.

use alloc::boxed::Box;
use alloc::string::String;
use core::any::Any;

use devs_macros::hot;

use super::lost::{Loss, LossLog, NOTICES, Owner};
use super::note::{Log, Site, Unlogged, What};
use crate::description::{Shape, Trail};
use crate::model::domain::{Domains, Verdict};
use crate::model::error::{Cause, Fault};
use crate::schedule::ActiveSet;
use crate::{Counts, PortInfo, Timestamp};

/// How the rounds of one run are to be made.
#[derive(Clone, Copy)]
pub struct RoundOptions<'a> {
    /// Whether domains are checked while running.
    pub(crate) checks: bool,
    /// Whether leaves receive messages, and not only the root's outputs.
    pub(crate) delivers: bool,
    /// Whether collections may be swept. A sweep takes every leaf that is due to be imminent, and keeps no log.
    pub(crate) sweeps: bool,
    /// Whether all that happens is written in the log.
    pub(crate) logs: bool,
    pub(crate) watch: Watch<'a>,
    /// Is told of the messages that reach nobody.
    pub(crate) losses: Option<&'a dyn LossLog>,
    #[cfg(feature = "rayon")]
    pub(crate) pool: Option<&'a crate::schedule::threads::ThreadPool>,
}

/// Which messages are observed.
#[derive(Clone, Copy)]
pub(crate) struct Watch<'a> {
    /// Only a model whose first leaf is in `first..first + len` can have an observed port.
    pub(crate) first: usize,
    pub(crate) len: usize,
    /// Where they go if there is no log.
    pub(crate) listener: Option<&'a dyn Listener>,
    /// Whether the leaves are those within the root, which is a network.
    pub(crate) is_within: bool,
    pub(crate) unlogged: Option<&'a Unlogged>,
}

/// Hears the messages on a few ports as they are sent.
pub(crate) trait Listener {
    fn hear(&self, time: Timestamp, trail: &[(usize, usize)], crossing: Crossing<'_>);
}

/// A message on a port.
#[derive(Clone, Copy)]
pub(crate) struct Crossing<'a> {
    pub(crate) port: &'static PortInfo,
    pub(crate) is_input: bool,
    pub(crate) lane: usize,
    pub(crate) message: &'a dyn Any,
}

impl Watch<'_> {
    pub(crate) const NOTHING: Self =
        Self { first: 0, len: 0, listener: None, is_within: false, unlogged: None };
    pub(crate) const EVERYTHING: Self = Self { len: usize::MAX, ..Self::NOTHING };

    #[hot]
    pub(crate) fn covers(&self, leaf: usize) -> bool {
        leaf.wrapping_sub(self.first) < self.len
    }

    /// Whether the log leaves out the model at this [address](super::note::address).
    #[inline(never)]
    pub(crate) fn skips(&self, address: usize) -> bool {
        self.unlogged.is_some_and(|grids| grids.0.iter().any(|cells| cells.contains(&address)))
    }
}

impl RoundOptions<'_> {
    pub(crate) const fn new(checks: bool) -> Self {
        Self {
            checks,
            delivers: true,
            sweeps: true,
            logs: false,
            watch: Watch::NOTHING,
            losses: None,
            #[cfg(feature = "rayon")]
            pool: None,
        }
    }

    /// Those for the parts of a network.
    pub(crate) fn within(mut self) -> Self {
        if !core::mem::take(&mut self.watch.is_within) && !self.logs {
            self.watch = Watch::NOTHING;
        }
        self
    }

    /// The same, with nothing observed.
    pub(crate) fn unobserved(self) -> Self {
        Self { logs: false, watch: Watch::NOTHING, ..self }
    }
}

/// Why the run must end after this round, and what an observer is to be told.
pub struct Status {
    /// Whether the driver is to return after this round, for any reason.
    pub(crate) must_return: bool,
    pub(crate) is_stopped: bool,
    /// Whether the latest message has reached anybody.
    pub(crate) has_arrived: bool,
    /// The first thing that has gone wrong.
    pub(crate) failure: Option<(Site, Box<Fault>)>,
    pub(crate) log: Log,
    /// The time of the round, if it is observed.
    pub(crate) now: Timestamp,
    /// The number of the round at its time, from 1, if the model has a multicomponent or a network.
    pub(crate) round: u64,
}

impl Status {
    #[inline]
    pub(crate) const fn new() -> Self {
        let now = Timestamp::Float(0.0);
        Self {
            must_return: false,
            is_stopped: false,
            has_arrived: false,
            failure: None,
            log: Log::new(),
            now,
            round: 1,
        }
    }

    /// Takes in how a leaf's function has ended.
    #[hot]
    pub(crate) fn absorb(&mut self, leaf: usize, stop: bool, fault: Option<Box<Fault>>) {
        if stop || fault.is_some() {
            self.stop_or_fail(leaf, stop, fault);
        }
    }

    #[cold]
    #[inline(never)]
    fn stop_or_fail(&mut self, leaf: usize, stop: bool, fault: Option<Box<Fault>>) {
        (self.must_return, self.is_stopped) = (true, self.is_stopped | stop);
        fault.into_iter().for_each(|fault| self.fail(Site::Leaf(leaf), fault));
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn fail(&mut self, site: Site, fault: Box<Fault>) {
        self.must_return = true;
        self.failure.get_or_insert((site, fault));
    }

    /// Takes in a part of the round that another thread has made. The failure of the first leaf is kept.
    #[cfg(feature = "rayon")]
    pub(crate) fn merge(&mut self, later: Ending) {
        self.must_return |= later.0 || later.1.is_some();
        self.is_stopped |= later.0;
        let leaf = |failure: &(Site, _)| if let Site::Leaf(leaf) = failure.0 { leaf } else { 0 };
        self.failure = self.failure.take().into_iter().chain(later.1).min_by_key(leaf);
    }

    /// The failure, with the whole of its path.
    pub(crate) fn take_fault(&mut self, spell: &dyn Fn(&Site) -> String) -> Option<Box<Fault>> {
        self.failure.take().map(|(site, fault)| fault.under(&spell(&site)))
    }
}

/// Whether some transitions have asked to stop, and their first failure.
#[cfg(feature = "rayon")]
pub(crate) type Ending = (bool, Option<(Site, Box<Fault>)>);

impl Site {
    /// Its path in a model of this shape.
    pub(crate) fn path(&self, shape: &Shape) -> String {
        match self {
            Self::Here => String::new(),
            Self::Leaf(leaf) => shape.path_of_leaf(*leaf),
            Self::Trail(trail) => shape.path_of_trail(trail),
        }
    }
}

/// What delivering a message needs of its round.
pub struct Round<'a> {
    pub(crate) active: &'a mut ActiveSet,
    pub(crate) options: &'a RoundOptions<'a>,
    pub(crate) status: &'a mut Status,
}

impl Round<'_> {
    #[hot]
    pub(crate) fn reborrow(&mut self) -> Round<'_> {
        Round { active: self.active, options: self.options, status: self.status }
    }

    /// Says that a message sets out.
    #[hot]
    pub(crate) fn depart(&mut self) {
        if NOTICES {
            self.status.has_arrived = false;
        }
    }

    /// Says that the message has a receiver, or that a coupling has chosen to drop it.
    #[hot]
    pub(crate) fn arrive(&mut self) {
        if NOTICES {
            self.status.has_arrived = true;
        }
    }

    /// Ends the way of a message, which set out from a port of the model at `site`.
    #[inline]
    pub(crate) fn settle(&mut self, site: Site, owner: Owner<'_>, loss: Loss) {
        if NOTICES
            && !self.status.has_arrived
            // A message whose route has failed is that error, and no loss.
            && self.status.failure.is_none()
            && self.options.delivers
            && self.options.losses.is_some_and(|log| log.note(owner, loss))
        {
            self.status.fail(site, Fault::new(Cause::LostMessage { port: loss.port.name() }));
        }
    }

    /// Tells the observer of a message that crosses a port of the model at `trail` and `address`.
    #[hot]
    pub(crate) fn observe(self, trail: Trail, address: usize, crossing: Crossing<'_>) {
        match self.options.watch.listener {
            Some(listener) => listener.hear(self.status.now, &trail, crossing),
            None => self.log(trail, address, crossing),
        }
    }

    #[inline(never)]
    fn log(self, trail: Trail, address: usize, crossing: Crossing<'_>) {
        let Crossing { port, is_input, lane, message } = crossing;
        if self.options.logs && !self.options.watch.skips(address) {
            let what = What::message(port, is_input, lane, message);
            self.status.log.push(what.on(Site::Trail(trail)));
        }
    }
}

/// What a multicomponent or a network is told of its parent's round, and what it reports.
pub struct CompoundReport<'a> {
    pub(crate) options: &'a RoundOptions<'a>,
    /// For a transition, as in [`Status`].
    pub(crate) round: u64,
    pub(crate) counts: &'a mut Counts,
    pub(crate) stop: bool,
    pub(crate) fault: Option<Box<Fault>>,
    /// Where it notes what its parts do, if the options ask for that.
    pub(crate) log: Option<&'a mut Log>,
}

impl<'a> CompoundReport<'a> {
    #[hot]
    pub(crate) fn new(counts: &'a mut Counts, options: &'a RoundOptions<'a>) -> Self {
        Self { options, round: 1, counts, stop: false, fault: None, log: None }
    }

    /// Checks a state that has just changed.
    #[hot]
    pub(crate) fn check<S: Domains>(&self, state: &S) -> Verdict {
        if S::ANY && self.options.checks { S::check_domains(state) } else { Ok(()) }
    }
}
