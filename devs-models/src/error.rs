//! The error of a constructor.

use alloc::string::{String, ToString};
use core::fmt::Display;

/// A part was given a parameter that it cannot work with.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("`{parameter}` is {value}, but must be {required}")]
pub struct ParameterError {
    parameter: &'static str,
    value: String,
    required: &'static str,
}

impl ParameterError {
    /// Refuses `value`. `required` completes the sentence "it must be ..".
    pub fn new(parameter: &'static str, value: impl Display, required: &'static str) -> Self {
        Self { parameter, value: value.to_string(), required }
    }

    /// The name of the parameter.
    pub fn parameter(&self) -> &str {
        self.parameter
    }
}
