//! Networks, changes of structure and `Select`.

mod fixed;
mod naive;
mod plan;
mod real;
mod runs;
mod uniform;
