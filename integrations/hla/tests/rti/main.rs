//! Federations on a real RTI. With `RTI_HOME` set to OpenRTI: `cargo test -p devs-hla -- --include-ignored`.

#[path = "../../../../examples/supply_chain/chain.rs"]
mod chain;
mod failures;
mod foreign;
#[path = "../../../../examples/supply_chain/model.rs"]
mod model;
mod models;
#[path = "../../examples/hla_supply_chain/partners.rs"]
mod partners;
mod processes;
mod support;
mod together;
