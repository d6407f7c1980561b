//! Saves a simulation to a file, and loads it from one.

use std::path::Path;
use std::prelude::rust_2024::*;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::document::Bare;
use crate::base::exact::packed;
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

    /// Writes the file that [`Snapshot::save_verified`] would.
    ///
    /// # Errors
    ///
    /// As [`Snapshot::save_verified`], or if the simulation has failed.
    pub fn save_verified(&self, path: impl AsRef<Path>) -> Result<(), FileError>
    where
        M: Serialize + DeserializeOwned,
    {
        let path = path.as_ref();
        self.check_alive().map_err(|error| FileError::simulation(error).in_file(path))?;
        self.borrowed(&self.timing()).save_verified(path)
    }

    /// The snapshot of a simulation that has not failed, as MessagePack that is known to read back.
    pub(crate) fn packed(&self) -> Result<Vec<u8>, String>
    where
        M: Serialize + DeserializeOwned,
    {
        packed::verified(&self.borrowed(&self.timing()), packed::reload::<Bare<M>>)
    }

    pub(crate) fn unpack(bytes: &[u8]) -> Result<Snapshot<M>, String>
    where
        M: DeserializeOwned,
    {
        packed::decode(bytes).map(|Bare(snapshot)| snapshot)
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
