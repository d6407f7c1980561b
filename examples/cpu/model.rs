//! A queue, and a processor that gives each job a slice of time in turn.

use std::collections::VecDeque;

use devs_runtime::prelude::*;

#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Job {
    pub id: usize,
    pub arrival: f64,
    /// The work that is left.
    pub work: f64,
}

/// Jobs that come 1 to 8 time units apart and need 1 to 7. Every call gives the same ones.
pub fn workload(count: usize) -> Vec<Job> {
    let (mut state, mut arrival) = (2021_u64, 0.0);
    let mut up_to = |most: u64| {
        state = state * 48_271 % 2_147_483_647;
        (1 + state % most) as f64
    };
    let job = |id| {
        arrival += up_to(8);
        Job { id, arrival, work: up_to(7) }
    };
    (0..count).map(job).collect()
}

/// Sends each job at its time of arrival.
#[atomic(outputs(job: Job))]
#[derive(Clone)]
pub struct Arrivals {
    jobs: VecDeque<Job>,
    last: f64,
}

impl Atomic for Arrivals {
    fn time_advance(&self) -> f64 {
        self.jobs.front().map_or(f64::INFINITY, |job| job.arrival - self.last)
    }
    fn output(&self, _: &Context, out: &mut Self::Output) {
        out.job.push(self.jobs[0]);
    }
    fn internal(&mut self, _: &mut Context) {
        self.last = self.jobs.pop_front().map_or(self.last, |job| job.arrival);
    }
}

/// Hands a job over whenever the processor is free. An unfinished one goes to the back, behind
/// any that arrives in the same round.
#[atomic(inputs(job: Job, done: Job), outputs(next: Job))]
#[derive(Clone, Default)]
pub struct Queue {
    waiting: VecDeque<Job>,
    busy: bool,
}

impl Atomic for Queue {
    fn time_advance(&self) -> f64 {
        if self.busy || self.waiting.is_empty() { f64::INFINITY } else { 0.0 }
    }
    fn output(&self, _: &Context, out: &mut Self::Output) {
        out.next.push(self.waiting[0]);
    }
    fn internal(&mut self, _: &mut Context) {
        self.waiting.pop_front();
        self.busy = true;
    }
    fn external(&mut self, _: &mut Context, input: &Self::Input) {
        self.waiting.extend(input.job.iter());
        self.waiting.extend(input.done.iter().filter(|job| job.work > 0.0));
        self.busy &= input.done.is_empty();
    }
}

/// Works for a quantum at most. It then sends the job on `done`, and on `finished` if no work is left.
#[atomic(inputs(job: Job), outputs(done: Job, finished: Job))]
#[derive(Clone)]
pub struct Processor {
    quantum: f64,
    current: Option<Job>,
}

impl Atomic for Processor {
    fn time_advance(&self) -> f64 {
        self.current.map_or(f64::INFINITY, |job| job.work.min(self.quantum))
    }
    fn output(&self, _: &Context, out: &mut Self::Output) {
        let job = self.current.map(|job| Job { work: job.work - self.time_advance(), ..job });
        out.done.extend(job);
        out.finished.extend(job.filter(|job| job.work == 0.0));
    }
    fn internal(&mut self, _: &mut Context) {
        self.current = None;
    }
    fn external(&mut self, _: &mut Context, input: &Self::Input) {
        self.current = Some(input.job[0]);
    }
}

coupled! {
    #[derive(Clone)]
    pub struct Computer { pub arrivals: Arrivals, pub queue: Queue, pub processor: Processor }
    outputs { finished: Job }
    couplings {
        arrivals.job -> queue.job;
        queue.next -> processor.job;
        processor.done -> queue.done;
        processor.finished -> self.finished;
    }
}

impl Computer {
    /// `jobs` are in order of arrival.
    pub fn new(jobs: Vec<Job>, quantum: std::num::NonZeroU32) -> Self {
        Self {
            arrivals: Arrivals { jobs: jobs.into(), last: 0.0 },
            queue: Queue::default(),
            processor: Processor { quantum: quantum.get().into(), current: None },
        }
    }
}
