//! Starts and ends MPI.

use std::format;
use std::prelude::rust_2024::*;
use std::sync::mpsc::{self, Sender};
use std::thread::{self, JoinHandle};

use mpi::Threading;

use crate::base::stack;

/// MPI's main thread, which calls `MPI_Init_thread`, sleeps, and calls `MPI_Finalize` when this is
/// dropped. The standard wants both on one thread, and no thread of the user's is sure to last.
pub(super) struct MainThread {
    end: Sender<()>,
    thread: Option<JoinHandle<()>>,
}

impl MainThread {
    pub(super) fn start() -> Result<Self, String> {
        let ((report, started), (end, ended)) = (mpsc::channel(), mpsc::channel());
        let builder = thread::Builder::new().name("mpi".into()).stack_size(stack::size());
        let thread = builder.spawn(move || {
            let universe = mpi::initialize_with_threading(Threading::Serialized);
            let _ = report.send(universe.as_ref().map(|(_, threading)| *threading));
            let _ = ended.recv();
        });
        let thread = thread.map_err(|error| format!("cannot start a thread for MPI: {error}"))?;
        let main = Self { end, thread: Some(thread) };
        match started.recv().map_err(|_| "MPI could not start")? {
            Some(Threading::Serialized | Threading::Multiple) => Ok(main),
            Some(_) => Err("this MPI does not offer MPI_THREAD_SERIALIZED".into()),
            None if mpi::environment::is_finalized() => {
                Err("MPI has ended, and cannot start again; keep the first `Ranks`".into())
            }
            None => Err("MPI has been started before; use `Ranks::from_communicator`, or clone \
                         the first `Ranks` if there is one"
                .into()),
        }
    }
}

impl Drop for MainThread {
    fn drop(&mut self) {
        let _ = self.end.send(());
        let _ = self.thread.take().map(JoinHandle::join);
    }
}
