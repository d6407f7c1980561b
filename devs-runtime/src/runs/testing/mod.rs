//! A test bench for one model: feed it timed inputs, and assert its outputs.

mod feed;
mod sent;

use alloc::vec::Vec;
use core::fmt::{self, Debug};

pub use feed::Feed;
pub use sent::Sent;

use crate::description::tokens::Token;
use crate::model::ports;
use crate::network::Boundary;
use crate::observe::Observer;
use crate::{Message, Model, Outcome, Ports, SimError, Simulation};

/// Runs a model of any kind, and records all its output. A method that fails panics, as an assertion does.
///
/// ```
/// use devs_runtime::prelude::*;
/// use devs_runtime::testing::TestBench;
///
/// #[atomic(inputs(question: u32), outputs(answer: u32))]
/// struct Doubler(Option<u32>);
/// impl Atomic for Doubler {
///     fn time_advance(&self) -> f64 { self.0.map_or(f64::INFINITY, |_| 0.5) }
///     fn output(&self, _: &Context, out: &mut Self::Output) { out.answer.extend(self.0) }
///     fn internal(&mut self, _: &mut Context) { self.0 = None }
///     fn external(&mut self, _: &mut Context, input: &Self::Input) {
///         self.0 = input.question.last().map(|number| 2 * number);
///     }
/// }
///
/// let mut bench = TestBench::new(Doubler(None));
/// bench.input(|p| p.question).send(1.0, 21);
/// bench.run_until(10.0);
/// bench.output(|p| p.answer).assert_eq([(1.5, 42)]);
/// ```
pub struct TestBench<M: Model> {
    simulation: Simulation<M>,
    outputs: Vec<(M::Time, M::Output)>,
    has_run: bool,
}

impl<M: Model> From<Simulation<M>> for TestBench<M> {
    /// Takes a simulation that was built with options.
    fn from(simulation: Simulation<M>) -> Self {
        Self { simulation, outputs: Vec::new(), has_run: false }
    }
}

impl<M: Model + Boundary> TestBench<M> {
    /// Starts a model at time 0. Its domains are checked, in a release build too.
    ///
    /// # Panics
    ///
    /// If the model cannot be built.
    #[track_caller]
    pub fn new(model: M) -> Self {
        succeed(Simulation::builder(model).check_domains(true).build()).into()
    }

    /// One of the input ports: `bench.input(|p| p.job).send(1.0, job)`.
    pub fn input<T: Message, Form>(
        &mut self,
        port: impl FnOnce(M::Inputs) -> Token<T, Form>,
    ) -> Feed<'_, M, T, Form> {
        Feed::new(&mut self.simulation, port(M::INPUTS).id, 0)
    }

    /// Runs as [`Simulation::run_until`] does.
    ///
    /// # Panics
    ///
    /// If the model fails.
    #[track_caller]
    pub fn run_until(&mut self, end: M::Time) -> Outcome {
        self.has_run = true;
        succeed(self.simulation.run_until_with(end, record(&mut self.outputs)))
    }

    /// As [`run_until`](Self::run_until), and tells an observer of the run.
    ///
    /// # Panics
    ///
    /// If the model or the observer fails.
    #[track_caller]
    pub fn run_observed(&mut self, end: M::Time, observer: &mut impl Observer) -> Outcome
    where
        M: 'static,
    {
        self.has_run = true;
        succeed(self.simulation.observe(observer).run_until_with(end, record(&mut self.outputs)))
    }

    /// All that one output port has sent since the start: `bench.output(|p| p.done)`.
    ///
    /// # Panics
    ///
    /// If [`run_until`](Self::run_until) has not been called, since silence would prove nothing.
    #[track_caller]
    pub fn output<T: Message, Form>(
        &self,
        port: impl FnOnce(M::Outputs) -> Token<T, Form>,
    ) -> Sent<M::Time, T, Form> {
        assert!(self.has_run, "the bench has not run; call `run_until` before `output`");
        Sent::new(&self.outputs, port(M::OUTPUTS).id, self.simulation.now())
    }

    /// The model's state.
    pub fn model(&self) -> &M {
        self.simulation.model()
    }

    /// The simulation, for its time, its counts and states by path.
    pub fn simulation(&self) -> &Simulation<M> {
        &self.simulation
    }
}

impl<M: Model> Debug for TestBench<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("TestBench").field("simulation", &self.simulation).finish_non_exhaustive()
    }
}

/// Keeps a copy of each output.
fn record<T, Output: Ports>(outputs: &mut Vec<(T, Output)>) -> impl FnMut(T, &Output) {
    |time, output| {
        let mut copy = Output::default();
        ports::copy(output, &mut copy);
        outputs.push((time, copy));
    }
}

#[track_caller]
fn succeed<T>(result: Result<T, SimError>) -> T {
    match result {
        Ok(value) => value,
        Err(error) => panic!("{error}"),
    }
}
