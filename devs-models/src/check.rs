//! Checks of numeric parameters.

use crate::ParameterError;

type Checked = Result<f64, ParameterError>;

pub fn finite(name: &'static str, value: f64) -> Checked {
    require(value.is_finite(), name, value, "a finite number")
}

pub fn positive(name: &'static str, value: f64) -> Checked {
    require(value.is_finite() && value > 0.0, name, value, "finite and above zero")
}

pub fn not_negative(name: &'static str, value: f64) -> Checked {
    require(value.is_finite() && value >= 0.0, name, value, "finite and not negative")
}

pub fn require(holds: bool, name: &'static str, value: f64, required: &'static str) -> Checked {
    if holds { Ok(value) } else { Err(ParameterError::new(name, value, required)) }
}
