//! Collects the bindings and the options of a unit, and checks them.

use std::ops::Range;
use std::sync::Arc;

use devs_runtime::network::Boundary;
use devs_runtime::{Bag, Lanes, Time};

use super::binding::{Bindings, Emit, Receive, Request};
use super::data::Data;
use super::error::{ImportError, Result, error};
use super::grid::Grid;
use super::native::Library;
use super::plan::{Given, Plan};
use super::unit::Unit;
use super::values::Values;

/// Makes a [`Unit`] with the ports of `P`. It comes from [`Fmu::unit`](super::Fmu::unit).
///
/// Variables are named as in the unit's description. [`build`](Self::build) checks them all.
#[must_use]
pub struct UnitBuilder<P: Boundary> {
    library: Arc<Library>,
    step: Option<P::Time>,
    stop: P::Time,
    tolerance: Option<f64>,
    starts: Vec<(String, Given)>,
    inputs: Vec<Request<Receive<P::Input>>>,
    outputs: Vec<Request<Emit<P::Output>>>,
}

impl<P: Boundary> UnitBuilder<P> {
    pub(super) fn new(library: Arc<Library>) -> Self {
        let (starts, inputs, outputs) = Default::default();
        Self {
            library,
            step: None,
            stop: P::Time::INFINITY,
            tolerance: None,
            starts,
            inputs,
            outputs,
        }
    }

    /// The interval at which the unit steps and sends its outputs. By default it is
    /// [`Fmu::default_step`](super::Fmu::default_step). `Ticks` reach the unit as seconds.
    pub fn step(mut self, step: P::Time) -> Self {
        self.step = Some(step);
        self
    }

    /// The time of the last step, which is shortened to end there. A unit that cannot vary its step
    /// stops at the last whole one. After that the unit is passive. By default it never stops.
    pub fn stop_time(mut self, time: P::Time) -> Self {
        self.stop = time;
        self
    }

    /// The relative tolerance of the unit's solver. By default it is that of the default experiment.
    pub fn tolerance(mut self, tolerance: f64) -> Self {
        self.tolerance = Some(tolerance);
        self
    }

    /// Gives a parameter, an input or an initial state its value at the start.
    pub fn set<T: Data>(mut self, name: &str, value: T) -> Self {
        let mut values = Values::new(T::TYPE.kind, 1);
        value.write(&mut values);
        self.starts.push((name.into(), Given::Typed(T::TYPE, values)));
        self
    }

    /// As [`set`](Self::set), for a variable of any type.
    ///
    /// A boolean is `true` or `false`, an enumeration the name or the number of an item, and a binary
    /// value hexadecimal. Commas separate the elements of an array, and so do spaces, except in strings.
    pub fn set_text(mut self, name: &str, text: &str) -> Self {
        self.starts.push((name.into(), Given::Text(text.into())));
        self
    }

    /// Lets the messages of a port set an input or a tunable parameter. The last in a bag counts.
    pub fn input<T: Data>(self, name: &str, port: fn(&P::Input) -> &Bag<T>) -> Self {
        self.bind_input(name, port, |bag| bag.last())
    }

    /// As [`input`](Self::input), for one lane of an indexed port. A message on a lane without a
    /// variable goes nowhere.
    pub fn input_lane<T: Data>(
        self,
        name: &str,
        port: fn(&P::Input) -> &Lanes<T>,
        lane: usize,
    ) -> Self {
        self.bind_input(name, port, move |lanes| lanes.lane(lane).next_back())
    }

    /// Sends the value of any variable on a port, at the start and after each interval.
    pub fn output<T: Data>(self, name: &str, port: fn(&mut P::Output) -> &mut Bag<T>) -> Self {
        self.bind_output(name, port, Bag::push)
    }

    /// As [`output`](Self::output), on one lane of an indexed port.
    pub fn output_lane<T: Data>(
        self,
        name: &str,
        port: fn(&mut P::Output) -> &mut Lanes<T>,
        lane: usize,
    ) -> Self {
        self.bind_output(name, port, move |lanes, value| lanes.push(lane, value))
    }

    fn bind_input<B: 'static, T: Data>(
        mut self,
        name: &str,
        select: fn(&P::Input) -> &B,
        last: impl Fn(&B) -> Option<&T> + Send + Sync + 'static,
    ) -> Self {
        let ports = P::Input::default();
        let port = offset(&raw const ports, select(&ports));
        let function = Box::new(move |ports: &P::Input, values: &mut Values| {
            last(select(ports)).map(|message| message.write(values)).is_some()
        });
        self.inputs.push(Request { name: name.into(), data: T::TYPE, port, function });
        self
    }

    fn bind_output<B: 'static, T: Data>(
        mut self,
        name: &str,
        select: fn(&mut P::Output) -> &mut B,
        push: impl Fn(&mut B, T) + Send + Sync + 'static,
    ) -> Self {
        let mut ports = P::Output::default();
        let port = offset(&raw const ports, select(&mut ports));
        let function =
            Box::new(move |values: &Values, range: Range<usize>, ports: &mut P::Output| {
                push(select(ports), T::read(values, range));
            });
        self.outputs.push(Request { name: name.into(), data: T::TYPE, port, function });
        self
    }

    /// Checks all that was given. The instance is made later, as the simulation starts.
    ///
    /// # Errors
    ///
    /// If a variable does not exist, has another type or size, or cannot be set; if a port has no
    /// variable; or if the step is missing, or it or the tolerance is not positive and finite.
    pub fn build(self) -> Result<Unit<P>, ImportError> {
        let library = self.library.clone();
        self.check()
            .map_err(|error| error.at(format_args!("the unit `{}`", library.description.name)))
    }

    fn check(self) -> Result<Unit<P>> {
        let description = &self.library.description;
        let step = (self.step.or_else(|| description.default_step().map(P::Time::from_f64)))
            .ok_or_else(|| error!("it has no default step, so give one with `.step(..)`"))?;
        for (name, value) in [("step", Some(step.to_f64())), ("tolerance", self.tolerance)] {
            if let Some(value) = value.filter(|value| !(value.is_finite() && *value > 0.0)) {
                return Err(error!("the {name} must be positive and finite, not {value}"));
            }
        }
        if self.stop.to_f64().is_nan() {
            return Err(error!("the stop time is not a number"));
        }
        let grid = Grid::new(step, self.stop, description.can_vary_step);
        let mut plan = Plan::new(self.library, self.starts)?;
        plan.stop = (self.stop < P::Time::INFINITY).then(|| self.stop.to_f64());
        plan.tolerance = self.tolerance.or(plan.tolerance);
        let bindings = Bindings::new(&plan, self.inputs, self.outputs)?;
        Ok(Unit::new(plan, bindings, grid))
    }
}

fn offset<W, B>(whole: *const W, part: *const B) -> usize {
    part.addr().wrapping_sub(whole.addr())
}
