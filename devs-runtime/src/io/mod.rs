//! What a simulation writes and reads: traces and reports, and saved files.

#[cfg(feature = "serde")]
pub(crate) mod file;
pub mod observe;
