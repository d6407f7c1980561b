//! How an instance starts: checked start values, and the sizes of arrays that follow from them.

use std::collections::HashMap;
use std::sync::Arc;

use super::data::DataType;
use super::error::{Result, error};
use super::native::{Instance, Library};
use super::values::Values;
use super::variable::{Causality, Dimension, Variable};
use super::{limits, text};

/// A start value, as it was given.
pub(super) enum Given {
    Typed(DataType, Values),
    Text(String),
}

struct StartValue {
    name: String,
    reference: u32,
    causality: Causality,
    values: Values,
}

pub(super) struct Plan {
    pub(super) library: Arc<Library>,
    pub(super) stop: Option<f64>,
    pub(super) tolerance: Option<f64>,
    starts: Vec<StartValue>,
    /// The structural parameters that have been set, by value reference.
    sizes: HashMap<u32, u64>,
}

impl Plan {
    pub(super) fn new(library: Arc<Library>, given: Vec<(String, Given)>) -> Result<Self> {
        let (mut starts, mut sizes) = (Vec::new(), HashMap::new());
        for (name, given) in given {
            let variable = library.description.variable(&name)?;
            let Variable { reference, causality, .. } = *variable;
            if !variable.takes_start {
                return Err(error!(
                    "`{name}` cannot be set: it is constant, or the unit works it out"
                ));
            }
            let values = match given {
                Given::Typed(data, values) => variable.check_type(data).map(|()| values)?,
                Given::Text(text) => text::parse(variable, &text)?,
            };
            if let (Causality::StructuralParameter, Values::UInt64(size)) = (causality, &values) {
                sizes.extend(size.first().map(|&size| (reference, size)));
            }
            starts.push(StartValue { name, reference, causality, values });
        }
        let tolerance = library.description.experiment.tolerance;
        let plan = Self { library, stop: None, tolerance, starts, sizes };
        for StartValue { name, values, .. } in &plan.starts {
            check_len(name, plan.len(plan.library.description.variable(name)?)?, values)?;
        }
        Ok(plan)
    }

    /// The number of its elements, which is 1 for a scalar.
    pub(super) fn len(&self, variable: &Variable) -> Result<usize> {
        let (name, mut len) = (&variable.name, 1u64);
        for dimension in &variable.dimensions {
            len = len.saturating_mul(match dimension {
                Dimension::Fixed(size) => *size,
                Dimension::Variable(reference) => *(self.sizes.get(reference))
                    .or_else(|| self.library.description.sizes.get(reference))
                    .ok_or_else(|| {
                        error!("the size of `{name}` is the variable {reference}, which is no UInt64 with a start value")
                    })?,
            });
        }
        (usize::try_from(len).ok().filter(|&len| len <= limits::ARRAY_ELEMENTS))
            .ok_or_else(|| error!("`{name}` has more than {} elements", limits::ARRAY_ELEMENTS))
    }

    /// An instance that is ready for its first step.
    pub(super) fn instantiate(&self, name: &str, time: f64) -> Result<Instance> {
        use Causality::{Input, StructuralParameter};
        let mut instance = Instance::new(&self.library, name)?;
        if self.starts.iter().any(|start| start.causality == StructuralParameter) {
            instance.configure(true)?;
            self.set(&mut instance, |causality| causality == StructuralParameter)?;
            instance.configure(false)?;
        }
        self.set(&mut instance, |causality| !matches!(causality, Input | StructuralParameter))?;
        instance.enter_initialization(time, self.stop, self.tolerance)?;
        self.set(&mut instance, |causality| causality == Input)?;
        instance.exit_initialization()?;
        Ok(instance)
    }

    fn set(&self, instance: &mut Instance, is_due: impl Fn(Causality) -> bool) -> Result<()> {
        self.starts.iter().filter(|start| is_due(start.causality)).try_for_each(|start| {
            let result = instance.set(&[start.reference], &mut start.values.clone());
            result.map_err(|error| error.at(format_args!("setting `{}`", start.name)))
        })
    }
}

#[inline]
pub(super) fn check_len(name: &str, len: usize, values: &Values) -> Result<()> {
    match values.len() {
        given if given == len => Ok(()),
        given => Err(error!("`{name}` has {len} elements, and is given {given}")),
    }
}
