//! The variables that a unit declares.

use super::value::{Scalar, Value};

/// The name of a variable, with what an importer shows beside it. A plain name converts to one.
///
/// ```
/// use devs_fmi::export::Variable;
///
/// let level = Variable::new("level").unit("m").description("Above the outlet");
/// ```
#[derive(Clone, Debug)]
pub struct Variable {
    pub(super) name: String,
    pub(super) description: Option<String>,
    pub(super) unit: Option<String>,
}

impl Variable {
    /// The name may be any text that is not empty and has no control characters.
    pub fn new(name: impl Into<String>) -> Self {
        Self { name: name.into(), description: None, unit: None }
    }

    /// Says what the variable means.
    #[must_use]
    pub fn description(self, text: impl Into<String>) -> Self {
        Self { description: Some(text.into()), ..self }
    }

    /// Names the unit of measurement of a float. Nothing is converted.
    #[must_use]
    pub fn unit(self, name: impl Into<String>) -> Self {
        Self { unit: Some(name.into()), ..self }
    }
}

impl From<&str> for Variable {
    fn from(name: &str) -> Self {
        Self::new(name)
    }
}

impl From<String> for Variable {
    fn from(name: String) -> Self {
        Self::new(name)
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Causality {
    Independent,
    Parameter,
    Input,
    Output,
}

/// A variable of a unit. Its index among the others is its value reference.
pub(super) struct Declaration {
    pub(super) variable: Variable,
    pub(super) causality: Causality,
    pub(super) start: Value,
    /// Whether the Rust type can hold a value.
    pub(super) accepts: fn(&Value) -> bool,
}

/// The value references of the variables that every unit has.
pub(super) const TIME: usize = 0;
pub(super) const SEED: usize = 1;
pub(super) const REPLICATION: usize = 2;

impl Declaration {
    pub(super) fn new<T: Scalar>(variable: Variable, causality: Causality, start: T) -> Self {
        let accepts = |value: &Value| T::from_value(value).is_some();
        Self { variable, causality, start: start.into_value(), accepts }
    }

    pub(super) fn built_in() -> Vec<Self> {
        let named = |name: &str, text: &str| Variable::new(name).description(text);
        vec![
            Self::new(named("time", "Simulated time"), Causality::Independent, 0.0),
            Self::new(named("seed", "Selects the random numbers"), Causality::Parameter, 0_u64),
            Self::new(named("replication", "One run of a seed"), Causality::Parameter, 0_u64),
        ]
    }

    pub(super) fn name(&self) -> &str {
        &self.variable.name
    }
}
