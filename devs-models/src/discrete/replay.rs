//! Arrivals from a table.

use alloc::collections::VecDeque;

use devs_runtime::prelude::*;

use crate::{ParameterError, restart};

/// Sends each job of a table at its time. Rows with one time go in one bag.
///
/// Rows from before the part starts are skipped.
#[atomic(outputs(job: M), time = T)]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Replay<M: Message, T: Time = f64> {
    rows: VecDeque<(T, M)>,
    now: T,
}

impl<M: Message, T: Time> Replay<M, T> {
    /// Refuses a time that is not finite, or is earlier than the one before.
    pub fn new(rows: impl IntoIterator<Item = (T, M)>) -> Result<Self, ParameterError> {
        let rows: VecDeque<_> = rows.into_iter().collect();
        for (index, &(time, _)) in rows.iter().enumerate() {
            if !time.to_f64().is_finite() || time < rows[index.saturating_sub(1)].0 {
                let value = format_args!("{time} at index {index}");
                return Err(ParameterError::new("time", value, "finite and in order"));
            }
        }
        Ok(Self { rows, now: T::ZERO })
    }

    /// The number of rows still to come.
    pub fn remaining(&self) -> usize {
        self.rows.len()
    }

    fn next(&self) -> T {
        self.rows.front().map_or(T::INFINITY, |(time, _)| *time)
    }
}

impl<M: Message, T: Time> Atomic for Replay<M, T> {
    fn start(&mut self, setup: &Setup<'_, T>) {
        if self.rows.is_empty() {
            return;
        }
        // A new replay is at zero, and may start earlier.
        if self.now != T::ZERO {
            restart::not_before(setup, self.now);
        }
        self.now = setup.now();
        self.rows.retain(|(time, _)| *time >= self.now);
        restart::resume_at(setup, self.next());
    }

    fn time_advance(&self) -> T {
        self.next() - self.now
    }

    fn output(&self, cx: &Context<T>, out: &mut Self::Output) {
        let due = self.rows.iter().take_while(|(time, _)| *time <= cx.now());
        out.job.extend(due.map(|(_, job)| job.clone()));
    }

    fn internal(&mut self, cx: &mut Context<T>) {
        self.now = cx.now();
        while self.next() <= self.now {
            self.rows.pop_front();
        }
        cx.wake_at(self.next());
    }
}
