//! The behaviour of the public API, with a file for each topic.

mod bags;
mod bindings;
mod build_errors;
mod components;
mod couplings;
mod domains;
mod embedding;
mod flattening;
mod grids;
mod lanes;
mod large;
mod limits;
#[cfg(debug_assertions)]
mod lost;
mod models;
mod multi_errors;
mod neighbourhoods;
mod network_changes;
mod network_depth;
mod network_errors;
mod network_structure;
#[cfg(debug_assertions)]
mod panics;
mod port_domains;
mod proposals;
mod recovery;
mod rounds;
mod run_errors;
mod schedule;
mod select;
mod setup;
mod shared;
mod shared_across;
mod shared_drawn;
mod shared_errors;
mod shared_sets;
mod states;
#[cfg(debug_assertions)]
mod stderr;
mod structure;
mod ticks;
mod time;
