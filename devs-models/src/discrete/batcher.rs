//! Gathering jobs into batches.

use alloc::collections::VecDeque;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::ops::Deref;

use devs_runtime::prelude::*;

use super::at_least_one;
use crate::{ParameterError, restart};

/// How many sent batches a batcher watches, to use their memory again.
const WATCHED: usize = 256;

/// Jobs that travel as one message. It reads as a slice, and a clone copies no job.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(transparent))]
pub struct Batch<M>(Arc<Vec<M>>);

impl<M> Deref for Batch<M> {
    type Target = [M];

    fn deref(&self) -> &[M] {
        &self.0
    }
}

/// Sends a batch when it is full, or when its first job has waited for the timeout.
///
/// A job that arrives in the round of a timeout starts the next batch.
#[atomic(inputs(job: M), outputs(batch: Batch<M>), time = T)]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Batcher<M: Message, T: Time = f64> {
    #[domain(1..)]
    size: usize,
    timeout: T,
    /// When the open batch times out.
    deadline: T,
    now: T,
    open: Option<Batch<M>>,
    full: Vec<Batch<M>>,
    #[cfg_attr(feature = "serde", serde(skip, default = "VecDeque::new"))]
    sent: VecDeque<Batch<M>>,
}

impl<M: Message, T: Time> Batcher<M, T> {
    /// Batches of this size, without a timeout. Refuses a size of zero.
    pub fn new(size: usize) -> Result<Self, ParameterError> {
        Ok(Self {
            size: at_least_one("size", size)?,
            timeout: T::INFINITY,
            deadline: T::INFINITY,
            now: T::ZERO,
            open: None,
            full: Vec::new(),
            sent: VecDeque::new(),
        })
    }

    /// Sends a batch this long after its first job, full or not. Refuses a negative timeout.
    pub fn timeout(self, timeout: T) -> Result<Self, ParameterError> {
        if timeout >= T::ZERO && !timeout.to_f64().is_nan() {
            Ok(Self { timeout, ..self })
        } else {
            Err(ParameterError::new("timeout", timeout, "zero or more"))
        }
    }

    /// The jobs of the batch that is not yet full.
    pub fn waiting(&self) -> &[M] {
        self.open.as_deref().unwrap_or_default()
    }

    /// An empty batch, in the memory of one that nobody holds any longer if there is one.
    fn empty_batch(&mut self) -> Batch<M> {
        let free = self.sent.iter().position(|batch| Arc::strong_count(&batch.0) == 1);
        let mut jobs =
            free.and_then(|at| self.sent.remove(at)).map_or_else(Arc::default, |old| old.0);
        Arc::make_mut(&mut jobs).clear();
        Batch(jobs)
    }

    fn next(&self) -> T {
        if self.full.is_empty() { self.deadline } else { self.now }
    }
}

impl<M: Message, T: Time> Atomic for Batcher<M, T> {
    fn start(&mut self, setup: &Setup<'_, T>) {
        if self.deadline < T::INFINITY {
            restart::not_before(setup, self.now);
            restart::resume_at(
                setup,
                if self.full.is_empty() { self.deadline } else { setup.now() },
            );
        }
    }

    fn time_advance(&self) -> T {
        self.next() - self.now
    }

    fn output(&self, cx: &Context<T>, out: &mut Self::Output) {
        let late = self.open.iter().filter(|_| self.deadline <= cx.now());
        out.batch.extend(self.full.iter().chain(late).cloned());
    }

    fn internal(&mut self, cx: &mut Context<T>) {
        self.now = cx.now();
        self.sent.extend(self.full.drain(..));
        if self.deadline <= self.now {
            self.sent.extend(self.open.take());
            self.deadline = T::INFINITY;
        }
        self.sent.drain(..self.sent.len().saturating_sub(WATCHED));
        cx.wake_at(self.next());
    }

    fn external(&mut self, cx: &mut Context<T>, input: &Self::Input) {
        self.now = cx.now();
        for job in &input.job {
            let mut batch = self.open.take().unwrap_or_else(|| {
                self.deadline = self.now + self.timeout;
                self.empty_batch()
            });
            Arc::make_mut(&mut batch.0).push(job.clone());
            if batch.len() < self.size {
                self.open = Some(batch);
            } else {
                self.full.push(batch);
                self.deadline = T::INFINITY;
            }
        }
        cx.wake_at(self.next());
    }
}
