//! A variable of a unit, as its description declares it.

use std::sync::Arc;

use super::data::DataType;
use super::error::{Result, error};
use super::values::Kind;

/// The role of a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Causality {
    /// It is set before the start, and later too if it is tunable.
    Parameter,
    /// A parameter that may give the size of arrays.
    StructuralParameter,
    /// The unit works it out from its parameters.
    CalculatedParameter,
    /// Other models give its value.
    Input,
    /// Other models may use its value.
    Output,
    /// It is internal, but can be read.
    Local,
    /// The time.
    Independent,
}

/// The size of an array along one axis.
#[derive(Clone, Copy, Debug)]
pub(super) enum Dimension {
    Fixed(u64),
    /// The value of the variable with this value reference.
    Variable(u32),
}

/// The names and the values of an enumeration.
pub(super) type Items = Arc<[(String, i64)]>;

/// A variable of an [`Fmu`](super::Fmu).
#[derive(Debug)]
pub struct Variable {
    pub(super) name: String,
    pub(super) reference: u32,
    pub(super) causality: Causality,
    /// `None` for a clock, and for a variable that only has a value when one ticks.
    pub(super) kind: Option<Kind>,
    pub(super) dimensions: Vec<Dimension>,
    pub(super) items: Option<Items>,
    /// Whether it may be set before the start.
    pub(super) takes_start: bool,
    /// Whether it may be set between steps.
    pub(super) takes_input: bool,
}

impl Variable {
    /// Its name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its role.
    pub fn causality(&self) -> Causality {
        self.causality
    }

    /// Whether it is a clock or depends on one. Such a variable cannot be read, set or bound.
    pub fn is_clocked(&self) -> bool {
        self.kind.is_none()
    }

    pub(super) fn data_type(&self) -> Result<DataType> {
        let kind = self.kind.ok_or_else(|| {
            error!("`{}` is a clock or depends on one, and clocks are not supported", self.name)
        })?;
        Ok(DataType { kind, is_array: !self.dimensions.is_empty() })
    }

    pub(super) fn check_type(&self, given: DataType) -> Result<()> {
        let own = self.data_type()?;
        if own == given {
            return Ok(());
        }
        Err(error!(
            "`{}` has the type `{}`, not `{}`",
            self.name,
            own.rust_name(),
            given.rust_name()
        ))
    }
}

/// The end of a message about a name that is none of `names`: the nearest one, if any is near.
pub(super) fn suggestion<'a>(name: &str, names: impl Iterator<Item = &'a str>) -> String {
    let wanted = name.to_lowercase();
    let most = wanted.len().div_ceil(3).min(8);
    let distance = |other: &str| {
        let other = other.to_lowercase();
        if other.strip_suffix(&wanted).is_some_and(|path| path.ends_with('.')) {
            return Some(most);
        }
        let may_be_near = other.len().abs_diff(wanted.len()) <= most;
        may_be_near.then(|| strsim::osa_distance(&wanted, &other)).filter(|&edits| edits <= most)
    };
    let nearest = names.filter_map(|other| Some((distance(other)?, other))).min();
    nearest.map_or_else(String::new, |(_, other)| format!("; did you mean `{other}`?"))
}
