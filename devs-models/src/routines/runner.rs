//! Resumes routines, in their order.

use alloc::string::{String, ToString};
use alloc::sync::Arc;
use alloc::task::Wake;
use alloc::vec::Vec;
use core::sync::atomic::{AtomicBool, Ordering::Relaxed};
use core::task::{Context, Poll, Waker};

use devs_runtime::Time;

use super::handle::free;
use super::scheduler::{NOBODY, Phase, Scheduler};
use super::task::{Label, TaskId};

/// How many of the routines that have run in a transition a trace names.
const NAMED: usize = 8;
/// How often routines may be resumed in one transition, beside `RESUMES_EACH` times for each.
const RESUMES: usize = 10_000_000;
const RESUMES_EACH: usize = 100;

/// Our waits use no waker. A future that keeps it or calls it waits for something outside the model.
#[derive(Default)]
struct ForeignWaker(AtomicBool);

impl Wake for ForeignWaker {
    fn wake(self: Arc<Self>) {
        self.0.store(true, Relaxed);
    }
}

pub(super) struct Runner {
    waker: Waker,
    foreign: Arc<ForeignWaker>,
    /// The last routines that were resumed in the latest transition, and how many were in all.
    named: [Label; NAMED],
    pub(super) resumed: usize,
}

impl Runner {
    pub(super) fn new() -> Self {
        let foreign = Arc::<ForeignWaker>::default();
        Self { waker: foreign.clone().into(), foreign, named: Default::default(), resumed: 0 }
    }

    /// Runs those that are ready, and then each whose timer is due. Timers that they set wait for the next round.
    #[inline]
    pub(super) fn run_due<T: Time>(&mut self, scheduler: &Scheduler<T>) {
        let (now, stamp) = (scheduler.now.get(), scheduler.stamp.get());
        self.resumed = 0;
        self.run(scheduler, Some((now, stamp)));
    }

    /// Runs routines until one fails, or none is ready and no timer is `due`, by its time and its stamp.
    #[inline(always)]
    pub(super) fn run<T: Time>(&mut self, scheduler: &Scheduler<T>, due: Option<(T, u64)>) {
        while !(scheduler.has_news.get() && scheduler.failure.borrow().is_some()) {
            let ready = scheduler.ready.borrow_mut().pop_front();
            let Some(id) = ready.or_else(|| fire(scheduler, due?)) else { break };
            self.resume(scheduler, id);
        }
        scheduler.current.set(NOBODY);
    }

    #[inline(always)]
    fn resume<T: Time>(&mut self, scheduler: &Scheduler<T>, id: TaskId) {
        let mut body = {
            let tasks = &mut *scheduler.tasks.borrow_mut();
            let task = &mut tasks.all[id as usize];
            task.is_ready = false;
            // A wait that it has handed on may outlive it.
            let Some(body) = task.body.take_if(|_| !task.has_ended) else { return };
            self.named[self.resumed % NAMED] = task.label;
            body
        };
        self.resumed += 1;
        scheduler.current.set(id);
        scheduler.is_waiting.set(false);
        let poll = body.as_mut().resume(&mut Context::from_waker(&self.waker));
        // Its place is empty, and saying so saves a test.
        core::mem::forget(scheduler.tasks.borrow_mut().all[id as usize].body.replace(body));
        match poll {
            Poll::Ready(ending) => end(scheduler, id, ending),
            Poll::Pending => self.check_wait(scheduler, id),
        }
    }

    #[inline(always)]
    fn check_wait<T: Time>(&self, scheduler: &Scheduler<T>, id: TaskId) {
        let is_foreign = Arc::strong_count(&self.foreign) > 2 || self.foreign.0.load(Relaxed);
        if is_foreign
            || !scheduler.is_waiting.get()
            || scheduler.interrupts.any()
            || self.resumed > RESUMES
        {
            self.check_closely(scheduler, id, is_foreign);
        }
    }

    #[cold]
    fn check_closely<T: Time>(&self, scheduler: &Scheduler<T>, id: TaskId, is_foreign: bool) {
        if is_foreign || !scheduler.is_waiting.get() {
            scheduler.fail("awaits a future that is not of this model, and would wait for ever");
        } else if let Some(interrupt) = scheduler.interrupts.take(id) {
            scheduler.fail(format_args!("is {interrupt}, but waits outside `interruptible`"));
        } else if self.resumed > RESUMES + RESUMES_EACH * scheduler.tasks.borrow().all.len() {
            scheduler.fail("is one of those that keep waking each other while no time passes");
        }
    }

    /// The last routines that were resumed in the latest transition, in order.
    pub(super) fn named(&self) -> impl Iterator<Item = Label> {
        (self.resumed.saturating_sub(NAMED)..self.resumed).map(|count| self.named[count % NAMED])
    }

    /// Each routine that has not ended, and what it waits for.
    pub(super) fn describe<T: Time>(&self, scheduler: &Scheduler<T>) -> Vec<(String, Vec<String>)> {
        let (phase, count) =
            (scheduler.phase.replace(Phase::Describing), scheduler.tasks.borrow().all.len());
        let describe = |id: TaskId| {
            let task = || {
                core::cell::RefMut::map(scheduler.tasks.borrow_mut(), |tasks| {
                    &mut tasks.all[id as usize]
                })
            };
            if task().has_ended {
                return None;
            }
            let (is_ready, has_failed) = (task().is_ready, scheduler.failure.borrow().is_some());
            let body = task().body.take_if(|_| !is_ready && !has_failed);
            if let Some(mut body) = body {
                // All that it waits for is still to come, so none of its own code runs.
                scheduler.current.set(id);
                _ = body.as_mut().resume(&mut Context::from_waker(&self.waker));
                task().body = Some(body);
            }
            Some((scheduler.name(id).to_string(), scheduler.described.take()))
        };
        let waiting = (0..count as TaskId).filter_map(describe).collect();
        scheduler.current.set(NOBODY);
        scheduler.phase.set(phase);
        waiting
    }
}

/// Takes the first timer, if it is due, and gives its routine.
#[inline(always)]
fn fire<T: Time>(scheduler: &Scheduler<T>, (now, stamp): (T, u64)) -> Option<TaskId> {
    let timers = &mut *scheduler.timers.borrow_mut();
    let timer = *timers.first().filter(|first| first.key <= now && first.stamp <= stamp)?;
    timers.remove_first();
    scheduler.fired.set((timer.key, timer.stamp));
    if timers.is_refilled {
        timers.is_refilled = false;
        scheduler.tasks.borrow().load(timers.upcoming().iter().map(|timer| timer.task));
    }
    Some(timer.task)
}

/// For a routine that was woken as it ran, and has then ended. The next in its room would have that turn.
#[cold]
fn forget_turn<T: Time>(scheduler: &Scheduler<T>, id: TaskId) {
    let ready = &mut *scheduler.ready.borrow_mut();
    if let Some(place) = ready.iter().rposition(|&other| other == id) {
        ready.remove(place);
    }
}

#[inline(never)]
fn end<T: Time>(scheduler: &Scheduler<T>, id: TaskId, ending: Result<(), String>) {
    if let Err(problem) = ending {
        scheduler.fail(format_args!("has failed: {problem}"));
    }
    while scheduler.interrupts.take(id).is_some() {}
    let (handles, is_ready) = {
        let task = &mut scheduler.tasks.borrow_mut().all[id as usize];
        task.has_ended = true;
        (task.handles, task.is_ready)
    };
    if is_ready {
        forget_turn(scheduler, id);
    }
    if handles == 0 {
        return free(scheduler, id);
    }
    let joiners = scheduler.joiners.borrow();
    let own =
        (joiners.partition_point(|joiner| joiner.key < id)..).map_while(|index| joiners.get(index));
    own.take_while(|joiner| joiner.key == id).for_each(|joiner| scheduler.wake(joiner.task));
}
