//! Saves a simulation to a file, and loads it from one.

use std::path::Path;
use std::prelude::rust_2024::*;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::packed;
use crate::{FileError, Model, SerdePorts, Simulation, Snapshot};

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
        self.borrowed(&self.timing()).save(path)
    }

    /// The snapshot of a simulation that has not failed, as MessagePack.
    pub(crate) fn packed(&self) -> Result<Vec<u8>, String>
    where
        M: Serialize,
    {
        let mut bytes = Vec::new();
        packed::encode_exact(&self.borrowed(&self.timing()), &mut bytes).map(|()| bytes)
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
