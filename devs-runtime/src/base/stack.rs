//! The stack of the threads that the library starts.

use std::{env, thread};

/// That of a main thread on Linux and macOS, so that a model which runs there runs on any thread.
const LEAST: usize = 8 << 20;

/// In bytes. `RUST_MIN_STACK` can raise it.
pub(crate) fn size() -> usize {
    let asked = env::var("RUST_MIN_STACK").ok().and_then(|bytes| bytes.parse().ok());
    asked.unwrap_or(0).max(LEAST)
}

/// As [`thread::Scope::spawn`], with such a stack.
pub(crate) fn spawn<'scope, R: Send + 'scope>(
    scope: &'scope thread::Scope<'scope, '_>,
    work: impl FnOnce() -> R + Send + 'scope,
) -> thread::ScopedJoinHandle<'scope, R> {
    thread::Builder::new()
        .stack_size(size())
        .spawn_scoped(scope, work)
        .expect("a thread can be started")
}
