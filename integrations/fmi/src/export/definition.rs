//! The builder with which a modeller defines a unit.

use std::error::Error;
use std::fmt::{self, Debug};

use devs_runtime::{Model, SerdePorts, Simulation, SimulationBuilder, Snapshot};
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::description::Description;
use super::engine::{Bindings, Coding, Copying, Engine, Writers};
use super::value::{Convert, Scalar, Value};
use super::variable::{Causality, Declaration, Variable};

type Build<M, P> = Box<dyn Fn(P) -> Result<M, Box<dyn Error>> + Send>;

/// The definition of a unit: how to make its model `M`, and which variables it has.
///
/// Parameters are fields of `P`, which is the model itself unless the definition begins with
/// [`from_parameters`](Self::from_parameters). Return the definition from a function, and name that
/// function in [`export_fmu!`](crate::export_fmu). The [module](super) has an example.
#[must_use]
pub struct Export<M: Model, P = M> {
    description: Description,
    defaults: Box<dyn Fn() -> P + Send>,
    parameters: Writers<P>,
    build: Build<M, P>,
    bindings: Bindings<M>,
}

impl<M: Model + 'static> Export<M> {
    /// A unit whose runs each start from the value of `model`.
    pub fn new(name: impl Into<String>, model: impl Fn() -> M + Send + 'static) -> Self {
        Self::from_parameters(name, model, Ok)
    }
}

impl<M: Model + 'static, P: 'static> Export<M, P> {
    /// A unit whose model is computed from parameters. Each run takes the `defaults`, changes them as
    /// the importer asks, and calls `build`. An error of `build` fails the initialisation.
    pub fn from_parameters(
        name: impl Into<String>,
        defaults: impl Fn() -> P + Send + 'static,
        build: impl Fn(P) -> Result<M, Box<dyn Error>> + Send + 'static,
    ) -> Self {
        Self {
            description: Description::new(name.into()),
            defaults: Box::new(defaults),
            parameters: Vec::new(),
            build: Box::new(build),
            bindings: Bindings::new(),
        }
    }

    /// Says what the unit is.
    pub fn description(mut self, text: impl Into<String>) -> Self {
        self.description.text = Some(text.into());
        self
    }

    /// Suggests to an importer the start time, the stop time and the size of a step.
    pub fn default_experiment(mut self, start: f64, stop: f64, step: f64) -> Self {
        self.description.experiment = Some([start, stop, step]);
        self
    }

    /// Sets options of the simulation, such as `select`. The start time, the seed and the replication
    /// are the importer's to set.
    pub fn options(
        mut self,
        set: impl Fn(SimulationBuilder<M>) -> SimulationBuilder<M> + Send + 'static,
    ) -> Self {
        self.bindings.options.push(Box::new(set));
        self
    }

    /// A field that the importer may set before the run. Its default is the start value.
    pub fn parameter<T: Scalar>(
        mut self,
        variable: impl Into<Variable>,
        field: impl Fn(&mut P) -> &mut T + Send + 'static,
    ) -> Self {
        let start = field(&mut (self.defaults)()).clone();
        let index = self.declare(variable, Causality::Parameter, start);
        let write = move |parameters: &mut P, value: &Value| *field(parameters) = checked(value);
        self.parameters.push((index, Box::new(write)));
        self
    }

    /// An input. `send` makes a message of its value at the start time, and after each change.
    pub fn input<T: Scalar>(
        mut self,
        variable: impl Into<Variable>,
        start: T,
        send: impl Fn(&mut M::Input, T) + Send + 'static,
    ) -> Self {
        let index = self.declare(variable, Causality::Input, start);
        let write = move |input: &mut M::Input, value: &Value| send(input, checked(value));
        self.bindings.inputs.push((index, Box::new(write)));
        self
    }

    /// An output that holds the last value that `read` found in a round's messages, or else `start`.
    pub fn output<T: Scalar>(
        mut self,
        variable: impl Into<Variable>,
        start: T,
        read: impl Fn(&M::Output) -> Option<T> + Send + 'static,
    ) -> Self {
        let index = self.declare(variable, Causality::Output, start);
        let hold = move |output: &M::Output, value: &mut Value| {
            if let Some(latest) = read(output) {
                latest.store(value);
            }
        };
        self.bindings.outputs.push((index, Box::new(hold)));
        self
    }

    /// A `UInt64` output that adds up what `count` finds in each round's messages.
    pub fn counter(
        mut self,
        variable: impl Into<Variable>,
        count: impl Fn(&M::Output) -> usize + Send + 'static,
    ) -> Self {
        let index = self.declare(variable, Causality::Output, 0_u64);
        let add = move |output: &M::Output, value: &mut Value| {
            if let Value::UInt64(total) = value {
                *total = total.saturating_add(count(output) as u64);
            }
        };
        self.bindings.outputs.push((index, Box::new(add)));
        self
    }

    /// An output that is read from the model's state, after initialisation and after each step.
    pub fn state<T: Scalar + Default>(
        mut self,
        variable: impl Into<Variable>,
        read: impl Fn(&M) -> T + Send + 'static,
    ) -> Self {
        let index = self.declare(variable, Causality::Output, T::default());
        let copy = move |model: &M, value: &mut Value| read(model).store(value);
        self.bindings.states.push((index, Box::new(copy)));
        self
    }

    /// Lets the importer get the unit's state and go back to it (`canGetAndSetFMUState`).
    pub fn restorable(mut self) -> Self
    where
        M: Clone,
    {
        self.description.copies_state = true;
        self.bindings.copying = Some(Copying { take: Simulation::snapshot, clone: Clone::clone });
        self
    }

    /// As [`restorable`](Self::restorable), and the state can also be turned into bytes, for another
    /// instance or process (`canSerializeFMUState`).
    pub fn serializable(mut self) -> Self
    where
        M: Clone + Serialize + DeserializeOwned,
        M::Input: SerdePorts,
    {
        self.description.serializes_state = true;
        self.bindings.coding =
            Some(Coding { encode: Snapshot::to_bytes, decode: Snapshot::from_bytes });
        self.restorable()
    }

    /// Adds a variable, and gives its value reference.
    fn declare(
        &mut self,
        variable: impl Into<Variable>,
        causality: Causality,
        start: impl Scalar,
    ) -> usize {
        self.description.variables.push(Declaration::new(variable.into(), causality, start));
        self.description.variables.len() - 1
    }

    /// Checks the definition, and erases its types.
    pub(super) fn finish(self) -> Result<(Description, Box<dyn Engine>), String> {
        let Self { description, defaults, parameters, build, bindings } = self;
        description.check()?;
        let model = move |values: &[Value]| {
            let mut chosen = defaults();
            parameters.iter().for_each(|(index, write)| write(&mut chosen, &values[*index]));
            build(chosen).map_err(|error| format!("the model cannot be built: {error}"))
        };
        Ok((description, bindings.into_engine(Box::new(model))))
    }
}

fn checked<T: Convert>(value: &Value) -> T {
    T::from_value(value).expect("an instance holds only values that their variables accept")
}

impl<M: Model, P> Debug for Export<M, P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Export").field("name", &self.description.name).finish_non_exhaustive()
    }
}
