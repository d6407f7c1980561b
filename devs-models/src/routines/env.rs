//! What a routine can ask of its model.

use alloc::rc::Rc;
use alloc::string::{String, ToString};
use core::any::Any;
use core::cell::RefMut;
use core::fmt::{self, Debug};
use core::future::poll_fn;
use core::pin::pin;
use core::task::Poll;

use devs_runtime::Time;
use rand_distr::Distribution;

use super::draws::Draws;
use super::scheduler::Scheduler;
use super::timer::Timer;
use super::{Ending, Interrupt, Routine};
use crate::random::{Durations, Stream};

/// The clock and the random numbers of the routines in one model. Clones are cheap, and are the same.
///
/// A wait begins when it is first awaited, and is withdrawn if it is dropped.
///
/// # Panics
///
/// Only a routine of this model can wait and draw. Once the model has started, the same holds for
/// all that changes it: `spawn`, and the like methods of routines, resources, stores and signals.
#[derive(Clone)]
pub struct Env<T: Time = f64>(pub(super) Rc<Scheduler<T>>);

impl<T: Time> Env<T> {
    /// The time of the model's latest transition, which is the current time within a routine.
    #[inline]
    pub fn now(&self) -> T {
        self.0.now.get()
    }

    /// The name of the routine that is running, such as `customer[3]`.
    pub fn name(&self) -> String {
        self.0.name(self.0.current()).to_string()
    }

    /// Starts a routine, at this instant and after those that are ready. The routines of one name
    /// are numbered from 0. Dropping the handle does not end the routine.
    #[inline(always)]
    #[track_caller]
    pub fn spawn<E: Ending>(
        &self,
        name: &'static str,
        routine: impl Future<Output = E> + 'static,
    ) -> Routine<E::Value, T> {
        self.0.allow_change();
        let id = self.0.tasks.borrow_mut().add(name, &mut Some(routine));
        self.0.ready.borrow_mut().push_back(id);
        Routine::new(self.0.clone(), id)
    }

    /// Lets time pass. A wait of 0 ends in the next round. A negative one fails the run.
    #[inline(always)]
    pub fn wait(&self, duration: T) -> impl Future<Output = ()> {
        Timer::<T>::new(&self.0, duration)
    }

    /// Waits until exactly `time`. A time in the past fails the run.
    #[inline]
    pub fn wait_until(&self, time: T) -> impl Future<Output = ()> {
        Timer::<T, true>::new(&self.0, time)
    }

    /// Waits for a duration that is drawn now. Where time is in ticks, a distribution is of seconds.
    #[inline(always)]
    pub fn wait_random<D: Durations<(), T>>(
        &self,
        durations: &D,
    ) -> impl Future<Output = ()> + use<'_, D, T> {
        self.wait(self.duration(durations))
    }

    /// Draws a duration, as [`wait_random`](Self::wait_random) does.
    #[inline]
    pub fn duration(&self, durations: &impl Durations<(), T>) -> T {
        let draws = &mut self.draws();
        let exponential = draws.exponential(durations).map(T::from_f64);
        exponential.unwrap_or_else(|| durations.draw(&(), draws.stream()))
    }

    /// Does `work`, and drops it if it has not ended after `patience`.
    pub async fn timeout<W: Future>(&self, patience: T, work: W) -> Option<W::Output> {
        let (mut work, mut timer) = (pin!(work), pin!(self.wait(patience)));
        poll_fn(|cx| match work.as_mut().poll(cx) {
            Poll::Ready(value) => Poll::Ready(Some(value)),
            Poll::Pending => timer.as_mut().poll(cx).map(|()| None),
        })
        .await
    }

    /// Does `work`, and drops it if the routine is [interrupted](Routine::interrupt) or
    /// [preempted](super::Resource::preemptive). Where these nest, the innermost takes the interrupt.
    ///
    /// An interrupt of a routine that waits anywhere else fails the run.
    ///
    /// # Errors
    ///
    /// The interrupt.
    pub async fn interruptible<W: Future>(&self, work: W) -> Result<W::Output, Interrupt<T>> {
        let (mut work, interrupts, mut has_inner) = (pin!(work), &self.0.interrupts, false);
        poll_fn(|cx| {
            let task = self.0.current();
            if !has_inner && let Some(interrupt) = interrupts.take(task) {
                return Poll::Ready(Err(interrupt));
            }
            let before = interrupts.waits.get();
            if let Poll::Ready(value) = work.as_mut().poll(cx) {
                return Poll::Ready(Ok(value));
            }
            if let Some(interrupt) = interrupts.take(task) {
                return Poll::Ready(Err(interrupt));
            }
            has_inner = interrupts.waits.replace(interrupts.waits.get() + 1) != before;
            Poll::Pending
        })
        .await
    }

    /// A value from a distribution, with the stream of the routine that is running. That depends only
    /// on the seed, the replication, the model's path, and the routine's name and number.
    #[inline]
    pub fn draw<V: 'static>(&self, distribution: &(impl Distribution<V> + 'static)) -> V {
        let draws = &mut self.draws();
        let exponential: &mut dyn Any = &mut draws.exponential(distribution);
        let value = exponential.downcast_mut().and_then(Option::take);
        value.unwrap_or_else(|| draws.stream().draw(distribution))
    }

    /// A number from 0 up to, but not including, 1, from the same stream as [`draw`](Self::draw).
    #[inline]
    pub fn uniform(&self) -> f64 {
        self.draws().stream().uniform()
    }

    /// A further stream, which is [split](Stream::split) from that of the routine.
    pub fn stream(&self) -> Stream {
        self.draws().stream().split()
    }

    #[inline(always)]
    fn draws(&self) -> RefMut<'_, Draws> {
        RefMut::map(self.0.tasks.borrow_mut(), |tasks| {
            tasks.draws(self.0.current(), self.0.seed.get())
        })
    }

    /// Ends the current run after this round. The simulation can be run again.
    #[track_caller]
    pub fn stop(&self) {
        self.0.allow_change();
        self.0.stops.set(true);
        self.0.has_news.set(true);
    }
}

impl<T: Time> Debug for Env<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Env").field("now", &self.now()).finish_non_exhaustive()
    }
}
