//! Items that routines hand to each other.

use alloc::format;
use alloc::rc::Rc;
use alloc::string::String;
use alloc::vec::Vec;
use core::any::TypeId;
use core::cell::{Cell, RefCell};
use core::fmt::{self, Debug};
use core::future::poll_fn;
use core::task::Poll;

use devs_runtime::Time;

use super::Env;
use super::line::{Line, Turn, Wish};
use super::scheduler::{Phase, Scheduler, Starts};
use super::ticket::Ticket;
use crate::discrete::{Discipline, Fifo};
use crate::sequence::Sequence;
use crate::statistics::{Level, Tally};

/// A queue of items in the order `Q`, without a bound unless it is given one. Puts are met in order,
/// and so are takes.
///
/// Clones are cheap, and are the same store. They can read its statistics after the run.
pub struct Store<V, Q = Fifo, T: Time = f64>(Rc<Shared<V, Q, T>>);

struct Shared<V, Q, T: Time> {
    scheduler: Rc<Scheduler<T>>,
    name: &'static str,
    discipline: Q,
    capacity: Cell<usize>,
    len: Cell<usize>,
    content: RefCell<Content<V, T>>,
    puts: Line<T>,
    takes: Line<T>,
    /// The takes that have a filter. Each says whether it has found nothing since the latest put.
    filters: RefCell<Sequence<(Ticket<()>, Cell<bool>)>>,
    has_filters: Cell<bool>,
}

struct Content<V, T> {
    /// Each with the time at which it came.
    items: Sequence<(T, V)>,
    length: Level<T>,
    waits: Tally,
}

impl<V: 'static, T: Time> Store<V, Fifo, T> {
    /// First in, first out. The name is for messages.
    pub fn new(env: &Env<T>, name: &'static str) -> Self {
        Self::with_discipline(env, name, Fifo)
    }
}

impl<V: 'static, Q: Discipline<V>, T: Time> Store<V, Q, T> {
    /// With another order, such as [`Priority`](crate::discrete::Priority).
    pub fn with_discipline(env: &Env<T>, name: &'static str, discipline: Q) -> Self {
        let (items, length) = (Sequence::default(), Level::new(T::ZERO, 0.0));
        let shared = Rc::new(Shared {
            scheduler: env.0.clone(),
            name,
            discipline,
            capacity: Cell::new(usize::MAX),
            len: Cell::new(0),
            content: RefCell::new(Content { items, length, waits: Tally::new() }),
            puts: Line::new(false),
            takes: Line::new(false),
            filters: RefCell::default(),
            has_filters: Cell::new(false),
        });
        env.0.enrol(Rc::downgrade(&shared) as _);
        Self(shared)
    }

    /// The same store, with room for this many items.
    #[must_use]
    #[track_caller]
    pub fn with_capacity(self, capacity: usize) -> Self {
        self.set_capacity(capacity);
        self
    }

    /// Changes how many items it has room for. Those beyond that stay.
    #[track_caller]
    pub fn set_capacity(&self, capacity: usize) {
        self.0.scheduler.allow_change();
        self.0.capacity.set(capacity);
        self.0.prompt_put();
    }

    /// Adds an item, once there is room. If the wait is dropped, so is the item.
    #[inline]
    pub fn put(&self, item: V) -> impl Future<Output = ()> {
        Turn::new(Put(&self.0, Some(item)))
    }

    /// Adds an item if that needs no wait. This also fills a store before the model starts.
    ///
    /// # Errors
    ///
    /// The item, if there is no room, or another put waits.
    #[inline]
    #[track_caller]
    pub fn try_put(&self, item: V) -> Result<(), V> {
        self.0.scheduler.allow_change();
        if self.0.puts.first().is_some() || !self.0.has_room() {
            return Err(item);
        }
        self.0.add(item);
        Ok(())
    }

    /// Adds an item, whatever the capacity.
    pub(super) fn force(&self, item: V) {
        self.0.add(item);
    }

    /// Removes the first item, once there is one.
    #[inline]
    pub fn take(&self) -> impl Future<Output = V> {
        Turn::new(Take(&self.0))
    }

    /// Removes the first item, if there is one and no [`take`](Self::take) waits. It goes ahead of
    /// those that have a filter.
    #[track_caller]
    pub fn try_take(&self) -> Option<V> {
        self.0.scheduler.allow_change();
        (self.0.takes.first().is_none() && !self.is_empty()).then(|| self.0.remove(0))
    }

    /// Removes the first item that is `wanted`, once there is one. Meanwhile later takes go ahead.
    ///
    /// After each put, every such take that waits looks through the items again.
    pub fn take_if(&self, wanted: impl Fn(&V) -> bool) -> impl Future<Output = V> {
        let mut filter = Filter(&self.0, None);
        poll_fn(move |_| {
            let Filter(shared, ticket) = &mut filter;
            let scheduler = &shared.scheduler;
            let find = || shared.content.borrow().items.iter().position(|item| wanted(&item.1));
            let found = if scheduler.phase.get() == Phase::Describing { None } else { find() };
            if let Some(index) = found
                && !shared.defer(ticket.map_or(u64::MAX, |own| own.stamp))
            {
                return Poll::Ready(shared.remove(index));
            }
            let filters = &mut *shared.filters.borrow_mut();
            let ticket = ticket.get_or_insert_with(|| {
                let ticket = scheduler.ticket(());
                filters.push_back((ticket, Cell::new(false)));
                shared.has_filters.set(true);
                ticket
            });
            let own = filters.get(filters.partition_point(|other| other.0 < *ticket));
            own.expect("it is in the list").1.set(found.is_none());
            scheduler.suspend_as(ticket.task, || format!("a fitting item of `{}`", shared.name))
        })
    }

    /// How many items it holds.
    #[inline]
    pub fn len(&self) -> usize {
        self.0.len.get()
    }

    /// Whether it holds none.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Copies of the items, in order.
    pub fn items(&self) -> Vec<V>
    where
        V: Clone,
    {
        self.0.content.borrow().items.iter().map(|item| item.1.clone()).collect()
    }

    /// The number of items, over time.
    pub fn length(&self) -> Level<T> {
        self.0.content.borrow().length.clone()
    }

    /// How long each item stayed, recorded as it is taken.
    pub fn waits(&self) -> Tally {
        self.0.content.borrow().waits.clone()
    }
}

impl<V, Q: Discipline<V>, T: Time> Shared<V, Q, T> {
    #[inline]
    fn has_room(&self) -> bool {
        self.len.get() < self.capacity.get()
    }

    #[inline]
    fn add(&self, item: V) {
        let now = self.scheduler.now.get();
        {
            let Content { items, length, .. } = &mut *self.content.borrow_mut();
            // The compiler does not remove a search whose answer is always the end.
            if TypeId::of::<Q>() == TypeId::of::<Fifo>() {
                items.push_back((now, item));
            } else {
                items
                    .insert((now, item), |other, new| !self.discipline.overtakes(&new.1, &other.1));
            }
            self.len.update(|len| len + 1);
            length.set_length(now, self.len.get());
        }
        if self.has_filters.get() {
            self.wake_filters();
        }
        self.takes.wake_first(&self.scheduler);
    }

    #[inline]
    fn remove(&self, index: usize) -> V {
        let item = {
            let Content { items, length, waits } = &mut *self.content.borrow_mut();
            let found = if index == 0 { items.pop_front() } else { items.remove(index) };
            let (since, item) = found.expect("the caller has seen it");
            self.len.update(|len| len - 1);
            length.set_length(self.scheduler.now.get(), self.len.get());
            self.scheduler.record(waits, since);
            item
        };
        self.prompt_put();
        item
    }

    #[inline(always)]
    fn prompt_put(&self) {
        if self.has_room() {
            self.puts.wake_first(&self.scheduler);
        }
    }

    /// Wakes the takes that have a filter, and the first of the others, in the order in which they came.
    fn wake_filters(&self) {
        let mut plain = self.takes.first();
        for (filter, is_in_vain) in self.filters.borrow().iter() {
            is_in_vain.set(false);
            if let Some(earlier) = plain.take_if(|plain| plain.stamp < filter.stamp) {
                self.scheduler.wake(earlier.task);
            }
            self.scheduler.wake(filter.task);
        }
    }

    /// Whether a take must leave an item for now, because one from before `stamp` is about to look.
    /// It is then woken after that one.
    #[inline(never)]
    fn defer(&self, stamp: u64) -> bool {
        let (scheduler, current) = (&*self.scheduler, self.scheduler.current());
        let is_ready =
            |task| task != current && scheduler.tasks.borrow().all[task as usize].is_ready;
        let filters = self.filters.borrow();
        let mut earlier = filters.iter().take_while(|filter| filter.0.stamp < stamp);
        let defers = self.takes.first().is_some_and(|one| one.stamp < stamp && is_ready(one.task))
            || earlier.any(|(filter, is_in_vain)| !is_in_vain.get() && is_ready(filter.task));
        if defers {
            // All at once, or this take would run again for each of them.
            self.takes.wake_before(scheduler, stamp, self.len.get());
            scheduler.wake(current);
        }
        defers
    }

    /// As [`defer`](Self::defer), for a plain take that is new or is the first in its line.
    #[cold]
    fn defer_plain(&self, is_new: bool) -> bool {
        self.takes
            .first()
            .map_or_else(|| self.defer(u64::MAX), |first| is_new || self.defer(first.stamp))
    }
}

struct Put<'a, V, Q, T: Time>(&'a Shared<V, Q, T>, Option<V>);

impl<V, Q: Discipline<V>, T: Time> Wish<T> for Put<'_, V, Q, T> {
    type Value = ();

    fn scheduler(&self) -> &Scheduler<T> {
        &self.0.scheduler
    }

    fn line(&self) -> &Line<T> {
        &self.0.puts
    }

    #[inline]
    fn is_possible(&self, _: bool) -> bool {
        self.0.has_room()
    }

    #[inline]
    fn meet(&mut self, stamp: u64, _: T) {
        self.0.add(self.1.take().expect("a put ends once"));
        if stamp != 0 {
            self.0.prompt_put();
        }
    }

    fn describe(&self) -> String {
        format!("room in `{}`", self.0.name)
    }
}

struct Take<'a, V, Q, T: Time>(&'a Shared<V, Q, T>);

impl<V, Q: Discipline<V>, T: Time> Wish<T> for Take<'_, V, Q, T> {
    type Value = V;

    fn scheduler(&self) -> &Scheduler<T> {
        &self.0.scheduler
    }

    fn line(&self) -> &Line<T> {
        &self.0.takes
    }

    #[inline]
    fn is_possible(&self, is_new: bool) -> bool {
        self.0.len.get() > 0 && !(self.0.has_filters.get() && self.0.defer_plain(is_new))
    }

    #[inline]
    fn meet(&mut self, stamp: u64, _: T) -> V {
        let item = self.0.remove(0);
        if stamp != 0 && self.0.len.get() > 0 {
            self.0.takes.wake_first(&self.0.scheduler);
        }
        item
    }

    fn describe(&self) -> String {
        format!("an item of `{}`", self.0.name)
    }
}

/// A take with a filter.
struct Filter<'a, V, Q, T: Time>(&'a Shared<V, Q, T>, Option<Ticket<()>>);

impl<V, Q, T: Time> Drop for Filter<'_, V, Q, T> {
    fn drop(&mut self) {
        if let Some(ticket) = &self.1 {
            let filters = &mut *self.0.filters.borrow_mut();
            filters.remove(filters.partition_point(|other| other.0 < *ticket));
            self.0.has_filters.set(!filters.is_empty());
        }
    }
}

impl<V, Q, T: Time> Starts for Shared<V, Q, T> {
    fn start(&self) {
        let Content { items, length, .. } = &mut *self.content.borrow_mut();
        self.scheduler.begin(length);
        let mut early = core::mem::take(items);
        while let Some((_, item)) = early.pop_front() {
            items.push_back((self.scheduler.now.get(), item));
        }
    }
}

impl<V, Q, T: Time> Clone for Store<V, Q, T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<V, Q, T: Time> Debug for Store<V, Q, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let len = self.0.len.get();
        f.debug_struct("Store").field("name", &self.0.name).field("len", &len).finish()
    }
}
