//! A simulation behind an interface that does not name its model, with its ports bound to variables.

use std::any::Any;

use devs_runtime::{
    FileError, Interface, Model, Outcome, SimError, Simulation, SimulationBuilder, Snapshot, Time,
};

use super::value::{Convert, Value};
use super::variable::{REPLICATION, SEED};

/// A [`Snapshot`] of the engine's model.
pub(super) type AnySnapshot = Box<dyn Any>;

/// The values of a unit's variables, by value reference.
type Values = [Value];

/// What an instance asks of its simulation. An error is the text for the log.
pub(super) trait Engine {
    /// Builds a new simulation from the parameters. All but `decode` and `encode` need one.
    fn start(&mut self, values: &Values, time: f64) -> Result<(), String>;
    /// Injects each input that differs from what was `sent`, or all if nothing was.
    fn send(&mut self, values: &Values, sent: &mut Vec<Value>, time: f64) -> Result<(), String>;
    /// Runs up to and including `end`, and updates the outputs. Gives the time of a stop, if any.
    fn run(&mut self, values: &mut Values, end: f64) -> Result<Option<f64>, String>;
    fn snapshot(&mut self) -> Result<AnySnapshot, String>;
    fn restore(&mut self, snapshot: &AnySnapshot) -> Result<(), String>;
    fn encode(&self, snapshot: &AnySnapshot) -> Result<Vec<u8>, String>;
    fn decode(&self, bytes: &[u8]) -> Result<AnySnapshot, String>;
}

type Build<M> = Box<dyn Fn(&Values) -> Result<M, String> + Send>;
type Options<M> = Box<dyn Fn(SimulationBuilder<M>) -> SimulationBuilder<M> + Send>;
type Write<T> = Box<dyn Fn(&mut T, &Value) + Send>;
type Read<T> = Box<dyn Fn(&T, &mut Value) + Send>;

/// Closures that write variables to a `T`, each with its value reference.
pub(super) type Writers<T> = Vec<(usize, Write<T>)>;

/// The functions of a model that is `Clone`.
pub(super) struct Copying<M: Model> {
    pub(super) take: fn(&Simulation<M>) -> Result<Snapshot<M>, SimError>,
    pub(super) clone: fn(&Snapshot<M>) -> Snapshot<M>,
}

/// The functions of a model that serde can write and read.
pub(super) struct Coding<M: Model> {
    pub(super) encode: fn(&Snapshot<M>) -> Result<Vec<u8>, FileError>,
    pub(super) decode: fn(&[u8]) -> Result<Snapshot<M>, FileError>,
}

/// How the variables reach a model, and what can be done with it.
pub(super) struct Bindings<M: Model> {
    pub(super) options: Vec<Options<M>>,
    pub(super) inputs: Writers<<M as Interface>::Input>,
    pub(super) outputs: Vec<(usize, Read<<M as Interface>::Output>)>,
    pub(super) states: Vec<(usize, Read<M>)>,
    pub(super) copying: Option<Copying<M>>,
    pub(super) coding: Option<Coding<M>>,
}

impl<M: Model + 'static> Bindings<M> {
    pub(super) fn new() -> Self {
        Self {
            options: Vec::new(),
            inputs: Vec::new(),
            outputs: Vec::new(),
            states: Vec::new(),
            copying: None,
            coding: None,
        }
    }

    pub(super) fn into_engine(self, build: Build<M>) -> Box<dyn Engine> {
        Box::new(Bound { build, bindings: self, simulation: None })
    }
}

struct Bound<M: Model> {
    build: Build<M>,
    bindings: Bindings<M>,
    simulation: Option<Simulation<M>>,
}

const STARTED: &str = "the instance starts its engine first";
const CAPABLE: &str = "the instance checks the capability first";

impl<M: Model + 'static> Engine for Bound<M> {
    fn start(&mut self, values: &Values, time: f64) -> Result<(), String> {
        self.simulation = None;
        let number = |index: usize| u64::from_value(&values[index]).expect("it is built in");
        let builder = Simulation::builder((self.build)(values)?);
        let builder = self.bindings.options.iter().fold(builder, |builder, set| set(builder));
        let builder = builder.seed(number(SEED)).replication(number(REPLICATION));
        self.simulation = Some(builder.start_time(model_time(time)?).build().map_err(text)?);
        Ok(())
    }

    fn send(&mut self, values: &Values, sent: &mut Vec<Value>, time: f64) -> Result<(), String> {
        let simulation = self.simulation.as_mut().expect(STARTED);
        let is_first = sent.is_empty();
        if is_first {
            sent.extend_from_slice(values);
        }
        // The importer's time may be a rounding error before the end of the last step.
        let (time, now) = (model_time(time)?, simulation.now());
        let fill = |input: &mut M::Input| {
            for &(index, ref write) in &self.bindings.inputs {
                if is_first || !values[index].is_same(&sent[index]) {
                    write(input, &values[index]);
                    sent[index] = values[index].clone();
                }
            }
        };
        simulation.inject(if time < now { now } else { time }, fill).map_err(text)
    }

    fn run(&mut self, values: &mut Values, end: f64) -> Result<Option<f64>, String> {
        let simulation = self.simulation.as_mut().expect(STARTED);
        let Bindings { outputs, states, .. } = &self.bindings;
        let outcome = simulation.run_until_with(model_time(end)?, |_, output| {
            outputs.iter().for_each(|(index, read)| read(output, &mut values[*index]));
        });
        let is_stopped = outcome.map_err(text)? == Outcome::Stopped;
        states.iter().for_each(|(index, read)| read(simulation.model(), &mut values[*index]));
        Ok(is_stopped.then(|| simulation.now().to_f64()))
    }

    fn snapshot(&mut self) -> Result<AnySnapshot, String> {
        let take = self.bindings.copying.as_ref().expect(CAPABLE).take;
        Ok(Box::new(take(self.simulation.as_ref().expect(STARTED)).map_err(text)?))
    }

    fn restore(&mut self, snapshot: &AnySnapshot) -> Result<(), String> {
        let clone = self.bindings.copying.as_ref().expect(CAPABLE).clone;
        self.simulation.as_mut().expect(STARTED).restore(clone(typed(snapshot))).map_err(text)
    }

    fn encode(&self, snapshot: &AnySnapshot) -> Result<Vec<u8>, String> {
        (self.bindings.coding.as_ref().expect(CAPABLE).encode)(typed(snapshot)).map_err(text)
    }

    fn decode(&self, bytes: &[u8]) -> Result<AnySnapshot, String> {
        Ok(Box::new((self.bindings.coding.as_ref().expect(CAPABLE).decode)(bytes).map_err(text)?))
    }
}

fn typed<M: Model + 'static>(snapshot: &AnySnapshot) -> &Snapshot<M> {
    snapshot.downcast_ref().expect("an instance keeps only the snapshots of its own engine")
}

/// Converts a finite time.
fn model_time<T: Time>(time: f64) -> Result<T, String> {
    let converted = T::from_f64(time);
    if converted.to_f64().is_finite() {
        Ok(converted)
    } else {
        Err(format!("the time {time} is outside the range of `Ticks`"))
    }
}

#[cold]
fn text(error: impl ToString) -> String {
    error.to_string()
}
