//! Saved snapshots and scenario files. `docs/files.md` specifies the formats.

mod binary;
mod document;
mod erased;
mod error;
mod load;
mod merge;
mod overlay;
pub(crate) mod packed;
mod ports;
mod save;
mod scenario;
mod schedule;
mod simulation;
mod state_path;
mod text;
mod times;
mod typed;
mod values;

use crate::simulation::state::Borrowed;
pub use error::{FileCause, FileError};
pub use ports::SerdePorts;

/// The value of a snapshot's `format` field.
const FORMAT: &str = "devs-snapshot";
/// The version that is written, and the newest that is read.
const VERSION: u32 = 2;
