#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

pub mod diagram;
mod error;
pub mod limits;
mod log;
pub mod models;
mod plan;
mod report;
mod results;
mod run;
pub mod scenario;
mod text;
mod workflow;

pub use diagram::Diagram;
pub use error::Error;
pub use log::Log;
pub use report::report;
pub use results::{Estimate, GatewayResults, ResourceResults, Results, StuckCases, TaskResults};
pub use run::Run;
pub use scenario::{Scenario, Start};
pub use workflow::Workflow;
