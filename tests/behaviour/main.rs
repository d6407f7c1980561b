//! The behaviour of the public API, with a file for each topic.

mod bags;
mod bindings;
mod build_errors;
mod components;
mod couplings;
mod embedding;
mod flattening;
mod lanes;
mod limits;
mod models;
mod multi_errors;
mod neighbourhoods;
mod proposals;
mod rounds;
mod run_errors;
mod schedule;
mod structure;
mod ticks;
mod time;
