//! The behaviour of the public API, with a file for each topic.

mod bags;
mod build_errors;
mod couplings;
mod embedding;
mod flattening;
mod lanes;
mod limits;
mod models;
mod rounds;
mod run_errors;
mod schedule;
mod structure;
mod ticks;
mod time;
