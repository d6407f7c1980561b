//! The destination of a trace.

use alloc::format;
use alloc::string::String;
use core::fmt;
use std::io::{self, BufWriter, Write};

use crate::observe::ObserverError;

/// Takes whole records, so that one which cannot be formatted leaves nothing behind.
#[derive(Debug)]
pub(super) struct Out<W: Write> {
    destination: BufWriter<W>,
    record: String,
}

impl<W: Write> Out<W> {
    pub(super) fn new(destination: W) -> Self {
        Self { destination: BufWriter::new(destination), record: String::new() }
    }

    pub(super) fn write(
        &mut self,
        fill: impl FnOnce(&mut String) -> fmt::Result,
    ) -> Result<(), ObserverError> {
        self.record.clear();
        fill(&mut self.record)
            .map_err(|_| "cannot write the trace: the `Debug` of a value has failed")?;
        self.destination.write_all(self.record.as_bytes()).map_err(failure)
    }

    pub(super) fn flush(&mut self) -> Result<(), ObserverError> {
        self.destination.flush().map_err(failure)
    }

    pub(super) fn get_ref(&self) -> &W {
        self.destination.get_ref()
    }

    /// Every run ends with a flush, so anything left in the buffer has been reported as an error.
    pub(super) fn into_inner(self) -> W {
        self.destination.into_parts().0
    }
}

fn failure(error: io::Error) -> ObserverError {
    format!("cannot write the trace: {error}").into()
}
