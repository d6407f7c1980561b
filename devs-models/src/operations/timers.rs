//! Several timers in one atomic model.

use devs_runtime::{Context, Setup, Time};

use crate::restart;
use crate::sequence::Sequence;

/// Timers to keep in an atomic model's state, each named by a key, such as a variant of an enum.
///
/// End `start` with [`start`](Self::start) and every transition with [`schedule`](Self::schedule),
/// and return [`time_advance`](Self::time_advance). Timers then fire at exactly their times, and
/// those of one time in order of key. A change takes logarithmic time.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Timers<K, T = f64> {
    by_time: Sequence<(T, K)>,
    by_key: Sequence<(K, T)>,
    /// The time of the last transition, or of the first start.
    now: Option<T>,
}

impl<K, T> Default for Timers<K, T> {
    fn default() -> Self {
        Self { by_time: Sequence::default(), by_key: Sequence::default(), now: None }
    }
}

impl<K: Ord + Clone, T: Time> Timers<K, T> {
    /// No timers.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets a timer to fire at `time`, in place of any with this key. A time in the past fails the
    /// run when it is scheduled.
    pub fn set(&mut self, key: K, time: T) {
        self.cancel(&key);
        self.by_key.insert((key.clone(), time), |other, new| other.0 < new.0);
        self.by_time.insert((time, key), |other, new| other < new);
    }

    /// Removes a timer, and gives the time at which it would have fired.
    pub fn cancel(&mut self, key: &K) -> Option<T> {
        let (index, time) = self.find(key)?;
        self.by_key.remove(index);
        self.by_time.remove(self.by_time.partition_point(|(at, other)| (*at, other) < (time, key)));
        Some(time)
    }

    /// The time at which a timer fires, if it is set.
    pub fn get(&self, key: &K) -> Option<T> {
        self.find(key).map(|(_, time)| time)
    }

    /// The timers that fire now, for `output`.
    pub fn due(&self, cx: &Context<T>) -> impl Iterator<Item = &K> {
        let now = cx.now();
        self.by_time.iter().take_while(move |(time, _)| *time <= now).map(|(_, key)| key)
    }

    /// Removes the first timer that fires now, for `internal`. One that is overdue fails the run.
    pub fn pop_due(&mut self, cx: &mut Context<T>) -> Option<K> {
        let (time, key) = self.by_time.front().filter(|(time, _)| *time <= cx.now())?.clone();
        if time < cx.now() {
            cx.fail(format_args!(
                "a timer was due at {time}: \
                 set none in the past, and end every transition with `Timers::schedule`"
            ));
            return None;
        }
        self.by_time.pop_front();
        if let Some((index, _)) = self.find(&key) {
            self.by_key.remove(index);
        }
        Some(key)
    }

    /// Puts the model's first event at the first timer. Timers that have run before keep their
    /// times, and refuse a clock that does not fit them.
    pub fn start(&mut self, setup: &Setup<'_, T>) {
        let reached = *self.now.get_or_insert(setup.now());
        if !self.by_time.is_empty() {
            restart::not_before(setup, reached);
        }
        restart::resume_at(setup, self.next());
    }

    /// Puts the model's next event at the first timer.
    pub fn schedule(&mut self, cx: &mut Context<T>) {
        self.now = Some(cx.now());
        cx.wake_at(self.next());
    }

    /// The time from the last transition to the first timer.
    pub fn time_advance(&self) -> T {
        self.next() - self.now.unwrap_or(T::ZERO)
    }

    fn next(&self) -> T {
        self.by_time.front().map_or(T::INFINITY, |(time, _)| *time)
    }

    fn find(&self, key: &K) -> Option<(usize, T)> {
        let index = self.by_key.partition_point(|(other, _)| other < key);
        self.by_key.get(index).filter(|(other, _)| other == key).map(|(_, time)| (index, *time))
    }
}
