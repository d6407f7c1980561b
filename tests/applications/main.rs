//! Small applications written with the public API alone, and features tried together on them.

mod elevators;
mod epidemic;
mod pairs;
mod routines;
mod thermostat;

/// What a test returns, so that `?` takes any of the library's errors.
type Fallible<T = ()> = Result<T, Box<dyn std::error::Error>>;
