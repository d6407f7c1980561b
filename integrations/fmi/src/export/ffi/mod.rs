//! The C interface of a unit. All the unsafe code of the export is in this folder.
//!
//! # Safety
//!
//! Each `unsafe fn` here relies on what the FMI standard asks of an importer:
//!
//! 1. An instance is null, or was returned by `instantiate` and has not been freed.
//! 2. The calls on one instance do not overlap, and the logger makes none.
//! 3. Any other pointer is null, or is aligned and valid for its stated length. What a call writes
//!    overlaps nothing else. A string ends in a zero byte.
//! 4. The logger can be called with its environment until the instance is freed.
//!
//! Nothing else is assumed. Null pointers are refused. An FMU state is a key and is never dereferenced.
//! A model that is not `Send` stays on its thread. No panic leaves `guard`.

#![allow(missing_docs, clippy::missing_safety_doc, reason = "only `export_fmu!` uses it")]

mod handle;
mod lifecycle;
mod pointers;
mod states;
mod symbols;
mod values;

pub use handle::{AnyModel, Handle, Log, Logger, Probe, SendModel, Status};
pub use lifecycle::*;
pub use states::*;
pub use values::*;
