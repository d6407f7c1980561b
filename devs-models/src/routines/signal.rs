//! News that any number of routines wait for.

use alloc::format;
use alloc::rc::Rc;
use core::cell::{Cell, RefCell};
use core::fmt::{self, Debug};
use core::future::poll_fn;
use core::task::Poll;

use devs_runtime::Time;

use super::Env;
use super::scheduler::Scheduler;
use super::ticket::Ticket;
use crate::sequence::Sequence;

/// Wakes all who wait for it, in the order in which they came, and gives each a value.
///
/// Clones are cheap, and are the same signal.
#[derive(Clone)]
pub struct Signal<V = (), T: Time = f64>(Rc<Shared<V, T>>);

struct Shared<V, T> {
    scheduler: Rc<Scheduler<T>>,
    name: &'static str,
    waiting: RefCell<Sequence<Ticket<()>>>,
    /// Those that some routine has still to read, in order.
    notices: RefCell<Sequence<Notice<V>>>,
    /// The value, while it is set.
    standing: RefCell<Option<V>>,
}

struct Notice<V> {
    /// The latest stamp that it is for.
    stamp: u64,
    value: V,
    unread: Cell<usize>,
}

impl<V: Clone, T: Time> Signal<V, T> {
    /// A signal that is not set. The name is for messages.
    pub fn new(env: &Env<T>, name: &'static str) -> Self {
        let (waiting, notices, standing) = Default::default();
        Self(Rc::new(Shared { scheduler: env.0.clone(), name, waiting, notices, standing }))
    }

    /// Waits for the next [`notify`](Self::notify) or [`set`](Self::set), unless it is set already.
    pub fn wait(&self) -> impl Future<Output = V> {
        let mut listener = Listener(&self.0, None);
        poll_fn(move |_| {
            let Listener(Shared { scheduler, name, waiting, notices, standing }, place) =
                &mut listener;
            let value = match place {
                Some(ticket) => {
                    notice_for(&notices.borrow(), ticket).map(|found| found.1.value.clone())
                }
                None => standing.borrow().clone(),
            };
            if let Some(value) = value {
                return Poll::Ready(value);
            }
            let ticket = place.get_or_insert_with(|| scheduler.enter(waiting, ()));
            scheduler.suspend_as(ticket.task, || format!("the signal `{name}`"))
        })
    }

    /// Wakes those who wait now, and tells how many they are.
    #[track_caller]
    pub fn notify(&self, value: V) -> usize {
        let Shared { scheduler, waiting, notices, .. } = &*self.0;
        scheduler.allow_change();
        let woken = core::iter::from_fn(|| waiting.borrow_mut().pop_front());
        let count = woken.inspect(|ticket| scheduler.wake(ticket.task)).count();
        if count > 0 {
            let (stamp, unread) = (scheduler.stamp.get(), Cell::new(count));
            notices.borrow_mut().push_back(Notice { stamp, value, unread });
        }
        count
    }

    /// Wakes those who wait now, and lets later ones pass at once until it is [cleared](Self::clear).
    #[track_caller]
    pub fn set(&self, value: V) {
        self.notify(value.clone());
        self.0.standing.replace(Some(value));
    }

    /// Has routines wait again.
    #[track_caller]
    pub fn clear(&self) {
        self.0.scheduler.allow_change();
        self.0.standing.take();
    }

    /// Whether it is set.
    pub fn is_set(&self) -> bool {
        self.0.standing.borrow().is_some()
    }
}

/// The first notice after a wait began, and its index.
fn notice_for<'a, V>(
    notices: &'a Sequence<Notice<V>>,
    ticket: &Ticket<()>,
) -> Option<(usize, &'a Notice<V>)> {
    let index = notices.partition_point(|notice| notice.stamp < ticket.stamp);
    Some((index, notices.get(index)?))
}

/// One wait for a signal.
struct Listener<'a, V, T>(&'a Shared<V, T>, Option<Ticket<()>>);

impl<V, T> Drop for Listener<'_, V, T> {
    fn drop(&mut self) {
        let Self(Shared { waiting, notices, .. }, Some(ticket)) = self else { return };
        let read = notice_for(&notices.borrow(), ticket)
            .map(|(index, notice)| (index, notice.unread.replace(notice.unread.get() - 1)));
        // The value is dropped after the list has been given back.
        let _last = match read {
            Some((index, 1)) => notices.borrow_mut().remove(index),
            Some(_) => None,
            None => waiting.borrow_mut().withdraw(ticket).and(None),
        };
    }
}

impl<V, T: Time> Debug for Signal<V, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let waiting = self.0.waiting.borrow().len();
        f.debug_struct("Signal").field("name", &self.0.name).field("waiting", &waiting).finish()
    }
}
