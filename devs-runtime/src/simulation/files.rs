//! Saves a simulation to a file, and loads it from one.

use std::path::Path;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::{Progress, Simulation};
use crate::file::Borrowed;
use crate::{FileError, Model, SerdePorts, Snapshot};

impl<M: Model<Input: SerdePorts>> Simulation<M> {
    /// Writes the file that [`Snapshot::save`] would, without copying the states.
    ///
    /// # Errors
    ///
    /// As [`Snapshot::save`], or if the simulation has failed.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), FileError>
    where
        M: Serialize,
    {
        let path = path.as_ref();
        self.check_alive().map_err(|error| FileError::simulation(error).in_file(path))?;
        let Progress { now, rounds_now, counts, .. } = self.progress;
        let (model, timing, inputs) = (&self.model, &self.timing(), &self.inputs);
        Borrowed { model, now, timing, rounds_now, counts, inputs }.save(path)
    }

    /// Goes on from a saved file, with the same options.
    ///
    /// # Errors
    ///
    /// As [`Snapshot::load`] and [`restore`](Self::restore). The simulation then stays as it was.
    pub fn load(&mut self, path: impl AsRef<Path>) -> Result<(), FileError>
    where
        M: DeserializeOwned,
    {
        let path = path.as_ref();
        self.restore(Snapshot::load(path)?)
            .map_err(|error| FileError::simulation(error).in_file(path))
    }
}
