//! Holds whole runs against a naive textbook simulator, on seeded random models.
//!
//! A failure prints the model's type and its seed. The same seed always gives the same run.

#[path = "../support/mod.rs"]
mod support;

mod actor;
mod dense;
mod dice;
mod equivalent;
mod leaf;
mod lockstep;
mod member;
mod models;
mod neighbourhoods;
mod network;
mod observed;
mod queue;
mod reference;
mod regimes;
mod runs;
mod shared;
mod society;
mod states;
