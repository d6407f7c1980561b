//! Every call into a unit, and from it. The import has no other `unsafe` code.
//!
//! A unit is trusted: its functions have the standard's signatures and behave as the standard and
//! its description say. On our side, these invariants hold:
//!
//! 1. A function is called only through an [`Instance`], which keeps its [`Library`] loaded.
//! 2. An instance's pointer is not null, and is freed once, when it is dropped. Calls take
//!    `&mut self`, so no two overlap. The standard lets them come from any thread.
//! 3. What the unit may keep a pointer to is in its `Environment`, which never moves and is dropped
//!    after the instance is freed.
//! 4. Each buffer is passed with its true length. What the unit returns a pointer to is copied
//!    before the next call.
//! 5. A [`State`] goes back only to the instance that made it, and is freed at most once.
//! 6. After a fatal status, no function of that library is called again.

mod callbacks;
mod instance;
mod library;
mod state;
mod transfer;

pub(super) use instance::Instance;
pub(super) use library::Library;
pub(super) use state::State;
