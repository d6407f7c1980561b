//! Units that routines hold for a while.

use alloc::format;
use alloc::rc::Rc;
use alloc::string::String;
use core::cell::{Cell, RefCell};
use core::fmt::{self, Debug};

use devs_runtime::Time;

use super::line::{Line, Turn, Wish};
use super::scheduler::{Scheduler, Starts};
use super::task::Name;
use super::ticket::Ticket;
use super::{Env, Interrupt, Preempted};
use crate::sequence::Sequence;
use crate::statistics::{Level, Tally};

/// A number of like units, such as servers. Requests are met by least priority, and then in order.
///
/// Clones are cheap, and are the same resource. They can read its statistics after the run.
#[derive(Clone)]
pub struct Resource<T: Time = f64>(Rc<Shared<T>>);

struct Shared<T: Time> {
    scheduler: Rc<Scheduler<T>>,
    name: &'static str,
    capacity: Cell<usize>,
    in_use: Cell<usize>,
    line: Line<T>,
    /// Only if it is preemptive.
    holders: Option<RefCell<Holders<T>>>,
    statistics: RefCell<Statistics<T>>,
}

/// Who has a unit and since when, in the order of their requests' tickets.
type Holders<T> = Sequence<(Ticket<i64>, Name, T)>;

struct Statistics<T> {
    capacity: Level<T>,
    busy: Level<T>,
    waits: Tally,
    preemptions: u64,
}

/// A unit of a [`Resource`]. Dropping it releases the unit.
#[must_use = "the unit is released as soon as this is dropped; keep it with `let _unit = ..`"]
pub struct Unit<T: Time = f64> {
    resource: Rc<Shared<T>>,
    ticket: Ticket<i64>,
}

impl<T: Time> Resource<T> {
    /// A resource of `capacity` units. The name is for messages.
    pub fn new(env: &Env<T>, name: &'static str, capacity: usize) -> Self {
        Self::make(env, name, capacity, false)
    }

    /// One in which a request that finds all units in use takes that of the holder with the greatest
    /// priority, if that is greater than its own. Among equals, the latest request loses its unit.
    ///
    /// The routine that asked for that unit is [interrupted](Env::interruptible), with the cause [`Preempted`].
    pub fn preemptive(env: &Env<T>, name: &'static str, capacity: usize) -> Self {
        Self::make(env, name, capacity, true)
    }

    fn make(env: &Env<T>, name: &'static str, capacity: usize, preempts: bool) -> Self {
        let level = |value| Level::new(T::ZERO, value);
        let statistics = Statistics {
            capacity: level(capacity as f64),
            busy: level(0.0),
            waits: Tally::new(),
            preemptions: 0,
        };
        let shared = Rc::new(Shared {
            scheduler: env.0.clone(),
            name,
            capacity: Cell::new(capacity),
            in_use: Cell::new(0),
            line: Line::new(true),
            holders: preempts.then(RefCell::default),
            statistics: RefCell::new(statistics),
        });
        env.0.enrol(Rc::downgrade(&shared) as _);
        Self(shared)
    }

    /// Waits for a unit, with the priority 0.
    #[inline]
    pub fn request(&self) -> impl Future<Output = Unit<T>> {
        self.request_with_priority(0)
    }

    /// Waits for a unit. The least priority goes first.
    #[inline]
    pub fn request_with_priority(&self, priority: i64) -> impl Future<Output = Unit<T>> {
        Turn::new(Request(&self.0, priority))
    }

    /// Changes the number of units. Those in use beyond it are kept until they are released.
    #[track_caller]
    pub fn set_capacity(&self, capacity: usize) {
        let Shared { scheduler, statistics, .. } = &*self.0;
        scheduler.allow_change();
        self.0.capacity.set(capacity);
        statistics.borrow_mut().capacity.set(scheduler.now.get(), capacity as f64);
        self.0.prompt();
    }

    /// The number of units.
    pub fn capacity(&self) -> usize {
        self.0.capacity.get()
    }

    /// How many units are held.
    pub fn in_use(&self) -> usize {
        self.0.in_use.get()
    }

    /// How many requests wait.
    pub fn waiting(&self) -> usize {
        self.0.line.len()
    }

    /// The number of units in use, over time.
    pub fn busy(&self) -> Level<T> {
        self.0.statistics.borrow().busy.clone()
    }

    /// The number of requests that wait, over time.
    pub fn length(&self) -> Level<T> {
        self.0.line.length()
    }

    /// How long each request waited, recorded as it gets its unit.
    pub fn waits(&self) -> Tally {
        self.0.statistics.borrow().waits.clone()
    }

    /// The mean number of units in use up to `now`, over the mean capacity.
    pub fn utilisation(&self, now: T) -> Option<f64> {
        let Statistics { capacity, busy, .. } = &*self.0.statistics.borrow();
        Some(busy.mean(now)? / capacity.mean(now).filter(|&mean| mean > 0.0)?)
    }

    /// How many units have been taken from their holders.
    pub fn preemptions(&self) -> u64 {
        self.0.statistics.borrow().preemptions
    }
}

impl<T: Time> Shared<T> {
    /// Whether the first request can have a unit.
    #[inline]
    fn admits(&self, priority: i64) -> bool {
        let (in_use, capacity) = (self.in_use.get(), self.capacity.get());
        in_use < capacity
            || self.holders.as_ref().is_some_and(|holders| {
                let last = in_use.checked_sub(1).filter(|_| in_use == capacity);
                last.and_then(|last| Some(holders.borrow().get(last)?.0.key)) > Some(priority)
            })
    }

    #[inline]
    fn prompt(&self) {
        if let Some(first) = self.line.first().filter(|first| self.admits(first.key)) {
            self.scheduler.wake(first.task);
        }
    }

    fn add_holder(&self, holders: &mut Holders<T>, ticket: Ticket<i64>) {
        let (scheduler, now) = (&*self.scheduler, self.scheduler.now.get());
        let name = scheduler.name(ticket.task);
        if self.in_use.get() == self.capacity.get()
            && let Some((lost, loser, since)) = holders.remove(holders.len() - 1)
        {
            self.in_use.set(holders.len());
            self.statistics.borrow_mut().preemptions +=
                u64::from(now >= scheduler.measured_from.get());
            // It may have handed its unit on and ended.
            if scheduler.tasks.borrow().is_alive(lost.task, loser) {
                let cause = Preempted { resource: self.name, since };
                scheduler.interrupts.add(lost.task, lost.stamp, Interrupt::new(Some(name), cause));
                scheduler.wake(lost.task);
            }
        }
        holders.insert_from_back((ticket, name, now), |other, new| other.0.is_before(&new.0));
    }

    /// Where the holder of a ticket stands, unless it has lost its unit.
    fn holder(holders: &Holders<T>, ticket: &Ticket<i64>) -> Option<usize> {
        let index = holders.partition_point(|other| other.0.is_before(ticket));
        holders.get(index).is_some_and(|found| found.0.stamp == ticket.stamp).then_some(index)
    }

    #[inline]
    fn set_in_use(&self, in_use: usize) {
        self.in_use.set(in_use);
        self.statistics.borrow_mut().busy.set_length(self.scheduler.now.get(), in_use);
        self.prompt();
    }
}

/// A request for a unit, with its priority.
struct Request<'a, T: Time>(&'a Rc<Shared<T>>, i64);

impl<T: Time> Wish<T> for Request<'_, T> {
    type Value = Unit<T>;

    fn scheduler(&self) -> &Scheduler<T> {
        &self.0.scheduler
    }

    fn line(&self) -> &Line<T> {
        &self.0.line
    }

    fn priority(&self) -> i64 {
        self.1
    }

    #[inline]
    fn is_possible(&self, _: bool) -> bool {
        self.0.admits(self.1)
    }

    #[inline]
    fn meet(&mut self, stamp: u64, since: T) -> Unit<T> {
        let Self(resource, priority) = *self;
        let mut ticket = resource.scheduler.ticket(priority);
        ticket.stamp = if stamp == 0 { ticket.stamp } else { stamp };
        if let Some(holders) = &resource.holders {
            resource.add_holder(&mut holders.borrow_mut(), ticket);
        }
        resource.scheduler.record(&mut resource.statistics.borrow_mut().waits, since);
        resource.set_in_use(resource.in_use.get() + 1);
        Unit { resource: resource.clone(), ticket }
    }

    fn describe(&self) -> String {
        format!("a unit of `{}`", self.0.name)
    }
}

impl<T: Time> Starts for Shared<T> {
    fn start(&self) {
        let Statistics { capacity, busy, .. } = &mut *self.statistics.borrow_mut();
        [capacity, busy].into_iter().for_each(|level| self.scheduler.begin(level));
        self.line.start(&self.scheduler);
    }
}

impl<T: Time> Unit<T> {
    /// Whether another request has taken this unit.
    pub fn is_preempted(&self) -> bool {
        let holders = self.resource.holders.as_ref();
        holders.is_some_and(|holders| Shared::holder(&holders.borrow(), &self.ticket).is_none())
    }
}

impl<T: Time> Drop for Unit<T> {
    #[inline]
    fn drop(&mut self) {
        let Self { resource, ticket } = self;
        if resource.scheduler.is_dropped() {
            return;
        }
        if let Some(holders) = &resource.holders {
            let holders = &mut holders.borrow_mut();
            let Some(index) = Shared::holder(holders, ticket) else {
                // The loss of a unit that is no longer wanted needs no interrupt.
                resource.scheduler.interrupts.take_if(ticket.task, &|unit| unit == ticket.stamp);
                return;
            };
            holders.remove(index);
        }
        resource.set_in_use(resource.in_use.get() - 1);
    }
}

impl<T: Time> Debug for Resource<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Resource")
            .field("name", &self.0.name)
            .field("capacity", &self.capacity())
            .field("in_use", &self.in_use())
            .field("waiting", &self.waiting())
            .finish()
    }
}

impl<T: Time> Debug for Unit<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Unit").field(&self.resource.name).finish()
    }
}
