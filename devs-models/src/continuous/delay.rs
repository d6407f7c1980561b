//! A transport delay.

use alloc::collections::VecDeque;

use devs_runtime::prelude::*;

use super::{Segment, check, timer::wake};
use crate::polynomial::Polynomial;
use crate::{ParameterError, restart};

/// Repeats `input` on `output` a fixed time later.
#[atomic(inputs(input: Polynomial<N>), outputs(output: Polynomial<N>))]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Delay<const N: usize> {
    delay: f64,
    waiting: VecDeque<Segment<N>>,
    advance: f64,
}

impl<const N: usize> Delay<N> {
    /// A delay that is finite and not negative.
    pub fn new(delay: f64) -> Result<Self, ParameterError> {
        let delay = check::not_negative("delay", delay)?;
        Ok(Self { delay, waiting: VecDeque::new(), advance: f64::INFINITY })
    }

    fn schedule(&mut self, cx: &mut Context<f64>) {
        self.advance = wake(cx, self.waiting.front().map(|segment| segment.start));
    }
}

impl<const N: usize> Atomic for Delay<N> {
    fn start(&mut self, setup: &Setup<'_>) {
        if let Some(first) = self.waiting.front() {
            restart::resume(setup, first.start, self.advance);
        }
    }

    fn time_advance(&self) -> f64 {
        self.advance
    }

    fn output(&self, _: &Context<f64>, out: &mut Self::Output) {
        out.output.extend(self.waiting.front().map(|segment| segment.polynomial));
    }

    fn internal(&mut self, cx: &mut Context<f64>) {
        self.waiting.pop_front();
        self.schedule(cx);
    }

    fn external(&mut self, cx: &mut Context<f64>, input: &Self::Input) {
        let start = cx.now() + self.delay;
        self.waiting.extend(input.input.last().map(|&polynomial| Segment { start, polynomial }));
        self.schedule(cx);
    }
}
