//! Networks, changes of structure and `Select`.

mod fixed;
mod naive;
mod plan;
pub mod real;
mod runs;
mod uniform;
