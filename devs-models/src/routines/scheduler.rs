//! What the routines of one model share: its clock, and who is to run next.
//!
//! Nothing is ever handed to a routine that waits. It is woken, and takes what it waits for as it
//! runs. So a wait can be dropped at any point, and nothing has to be given back.

use alloc::collections::VecDeque;
use alloc::format;
use alloc::rc::Weak;
use alloc::string::String;
use alloc::vec::Vec;
use core::cell::{Cell, RefCell};
use core::fmt::Display;
use core::task::Poll;

use devs_runtime::Time;

use super::agenda::Agenda;
use super::interrupt::Interrupts;
use super::task::{Name, TaskId, Tasks};
use super::ticket::Ticket;
use crate::sequence::Sequence;
use crate::statistics::{Level, Tally};

/// Stands for the routine that is running, while none is.
pub(super) const NOBODY: TaskId = TaskId::MAX;

/// Something that was made before its model started, and so before the time was known.
pub(super) trait Starts {
    fn start(&self);
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Phase {
    /// The model has not started.
    Building,
    /// It is making a transition.
    Running,
    Paused,
    /// Each routine is resumed only to say what it waits for.
    Describing,
    /// The model is gone. The statistics stay as they were.
    Dropped,
}

pub(super) struct Scheduler<T> {
    pub(super) now: Cell<T>,
    pub(super) phase: Cell<Phase>,
    pub(super) current: Cell<TaskId>,
    /// The latest stamp. Each wait takes the next.
    pub(super) stamp: Cell<u64>,
    /// Whether the current routine has come to one of our waits.
    pub(super) is_waiting: Cell<bool>,
    pub(super) tasks: RefCell<Tasks>,
    /// Those that can go on at this instant, in order.
    pub(super) ready: RefCell<VecDeque<TaskId>>,
    pub(super) timers: RefCell<Agenda<T>>,
    /// The time and the stamp of the latest timer that has fired. Before any, the stamp is 0.
    pub(super) fired: Cell<(T, u64)>,
    /// Each has the routine that it waits for as its key.
    pub(super) joiners: RefCell<Sequence<Ticket<TaskId>>>,
    pub(super) interrupts: Interrupts<T>,
    /// Whether a routine has failed or asked to stop since the model last looked.
    pub(super) has_news: Cell<bool>,
    pub(super) has_output: Cell<bool>,
    pub(super) stops: Cell<bool>,
    pub(super) failure: RefCell<Option<String>>,
    pub(super) seed: Cell<u64>,
    /// When the statistics begin.
    pub(super) measured_from: Cell<T>,
    pub(super) unstarted: RefCell<Vec<Weak<dyn Starts>>>,
    /// What the current routine has said that it waits for.
    pub(super) described: RefCell<Vec<String>>,
}

impl<T: Time> Scheduler<T> {
    pub(super) fn new() -> Self {
        Self {
            now: Cell::new(T::ZERO),
            phase: Cell::new(Phase::Building),
            current: Cell::new(NOBODY),
            stamp: Cell::new(0),
            is_waiting: Cell::new(false),
            tasks: RefCell::default(),
            ready: RefCell::default(),
            timers: RefCell::default(),
            fired: Cell::new((T::ZERO, 0)),
            joiners: RefCell::default(),
            interrupts: Interrupts::default(),
            has_news: Cell::new(false),
            has_output: Cell::new(false),
            stops: Cell::new(false),
            failure: RefCell::default(),
            seed: Cell::new(0),
            measured_from: Cell::new(T::ZERO),
            unstarted: RefCell::default(),
            described: RefCell::default(),
        }
    }

    /// The routine that is running.
    #[inline]
    pub(super) fn current(&self) -> TaskId {
        let current = self.current.get();
        assert!(current != NOBODY, "only a routine of the same model can wait or draw here");
        current
    }

    /// Refuses a change that the simulation would not know of.
    #[inline]
    #[track_caller]
    pub(super) fn allow_change(&self) {
        assert!(
            self.phase.get() != Phase::Paused,
            "once a model has started, only its own routines can do this; send it a message instead"
        );
    }

    /// A new ticket for the routine that is running.
    #[inline]
    pub(super) fn ticket<K>(&self, key: K) -> Ticket<K> {
        self.stamp.set(self.stamp.get() + 1);
        Ticket { key, stamp: self.stamp.get(), task: self.current() }
    }

    /// As [`ticket`](Self::ticket), and adds it to a list.
    #[inline]
    pub(super) fn enter<K: Copy + PartialOrd>(
        &self,
        list: &RefCell<Sequence<Ticket<K>>>,
        key: K,
    ) -> Ticket<K> {
        let ticket = self.ticket(key);
        list.borrow_mut().admit(ticket);
        ticket
    }

    /// Lets a routine look again at what it waits for, after those that were woken before it.
    #[inline]
    pub(super) fn wake(&self, id: TaskId) {
        let task = &mut self.tasks.borrow_mut().all[id as usize];
        if !task.is_ready && !task.has_ended {
            task.is_ready = true;
            self.ready.borrow_mut().push_back(id);
        }
    }

    /// Has the current routine wait. `what` ends the sentence "it waits for ..".
    #[inline]
    pub(super) fn suspend<R>(&self, what: impl FnOnce() -> String) -> Poll<R> {
        self.is_waiting.set(true);
        if self.phase.get() == Phase::Describing {
            self.describe(what);
        }
        Poll::Pending
    }

    /// As [`suspend`](Self::suspend), in a wait that `task` has begun. No other would be woken by it.
    #[inline]
    pub(super) fn suspend_as<R>(&self, task: TaskId, what: impl FnOnce() -> String) -> Poll<R> {
        if task != self.current.get() {
            self.fail("goes on with a wait that another routine has begun");
        }
        self.suspend(what)
    }

    #[cold]
    fn describe(&self, what: impl FnOnce() -> String) {
        let what = what();
        self.described.borrow_mut().push(what);
    }

    pub(super) fn name(&self, id: TaskId) -> Name {
        self.tasks.borrow().name(id)
    }

    /// Ends the run. `problem` ends the sentence "the routine ..".
    #[cold]
    pub(super) fn fail(&self, problem: impl Display) {
        let text = format!("the routine `{}` {problem}", self.name(self.current()));
        self.failure.borrow_mut().get_or_insert(text);
        self.has_news.set(true);
    }

    pub(super) fn is_dropped(&self) -> bool {
        self.phase.get() == Phase::Dropped
    }

    /// Tells a new resource, container or store when to begin its statistics.
    pub(super) fn enrol(&self, newcomer: Weak<dyn Starts>) {
        match newcomer.upgrade() {
            Some(newcomer) if self.phase.get() != Phase::Building => newcomer.start(),
            _ => self.unstarted.borrow_mut().push(newcomer),
        }
    }

    pub(super) fn begin(&self, level: &mut Level<T>) {
        let (now, from) = (self.now.get(), self.measured_from.get());
        level.reset(if from > now { from } else { now });
    }

    /// Records a wait that ends now.
    #[inline]
    pub(super) fn record(&self, waits: &mut Tally, since: T) {
        if self.now.get() >= self.measured_from.get() {
            waits.record((self.now.get() - since).to_f64());
        }
    }
}
