//! What a modeller's code sees: time, ports and bags, errors, and the behaviour of an atomic model.

pub(crate) mod atomic;
pub(crate) mod bag;
pub(crate) mod context;
pub(crate) mod counts;
#[allow(missing_docs, reason = "only generated code uses it")]
pub(crate) mod domain;
pub(crate) mod error;
pub(crate) mod grid;
pub(crate) mod interface;
pub(crate) mod lanes;
pub(crate) mod panic;
pub(crate) mod path;
pub(crate) mod ports;
pub(crate) mod select;
pub(crate) mod setup;
pub(crate) mod ticks;
pub(crate) mod time;
pub(crate) mod transition;
#[allow(missing_docs, reason = "only generated code uses it")]
#[cfg(feature = "serde")]
pub(crate) mod visit;
