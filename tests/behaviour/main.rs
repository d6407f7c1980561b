//! The behaviour of the public API, with a file for each topic.

mod bags;
mod bindings;
mod build_errors;
mod components;
mod couplings;
mod domains;
mod embedding;
mod flattening;
mod lanes;
mod limits;
mod models;
mod multi_errors;
mod neighbourhoods;
mod port_domains;
mod proposals;
mod recovery;
mod rounds;
mod run_errors;
mod schedule;
mod shared;
mod shared_errors;
mod shared_sets;
mod states;
mod structure;
mod ticks;
mod time;
