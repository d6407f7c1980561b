//! A unit's file, opened.

use std::fmt::{self, Debug};
use std::path::Path;
use std::sync::Arc;

use devs_runtime::network::Boundary;

use super::archive::{Archive, DESCRIPTION};
use super::builder::UnitBuilder;
use super::description::Description;
use super::error::{ImportError, Result};
use super::native::Library;
use super::platform;
use super::variable::Variable;

/// An FMI 2 or FMI 3 co-simulation unit, unpacked and loaded, from which models are made.
///
/// Clones share one temporary folder. It is removed when they and all their models have been dropped.
#[derive(Clone)]
pub struct Fmu(Arc<Library>);

impl Fmu {
    /// Unpacks a `.fmu` file and loads its binary. That runs its code, so open only what you trust.
    ///
    /// # Errors
    ///
    /// If the archive or its description is damaged or past the [limits](super::limits), if the unit
    /// is not for co-simulation, or if it has no binary that loads on this platform.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, ImportError> {
        let path = path.as_ref();
        load(path).map(|library| Self(Arc::new(library))).map_err(|error| error.at(path.display()))
    }

    /// Begins a model with the ports and the time type of `P`, which is usually a type marked
    /// `#[interface]`. Each model has its own state.
    pub fn unit<P: Boundary>(&self) -> UnitBuilder<P> {
        UnitBuilder::new(self.0.clone())
    }

    /// The name of the model.
    pub fn name(&self) -> &str {
        &self.0.description.name
    }

    /// The variables, in the order of the description.
    pub fn variables(&self) -> &[Variable] {
        &self.0.description.variables
    }

    /// Whether a simulation that holds the unit can have snapshots and forks.
    pub fn can_save_state(&self) -> bool {
        self.0.description.can_save_state
    }

    /// Whether the unit can step up to an input that comes within an interval.
    pub fn can_vary_step(&self) -> bool {
        self.0.description.can_vary_step
    }

    /// The start time of the default experiment. A model starts when its simulation does.
    pub fn default_start_time(&self) -> Option<f64> {
        self.0.description.experiment.start
    }

    /// The stop time of the default experiment. It does not stop a model.
    pub fn default_stop_time(&self) -> Option<f64> {
        self.0.description.experiment.stop
    }

    /// The step of the default experiment, or else the unit's fixed internal step.
    pub fn default_step(&self) -> Option<f64> {
        self.0.description.default_step()
    }
}

fn load(path: &Path) -> Result<Library> {
    let mut archive = Archive::open(path)?;
    let description =
        Description::parse(&archive.description()?).map_err(|error| error.at(DESCRIPTION))?;
    let binary = platform::binary(&description, &archive.files().collect::<Vec<_>>())?;
    Library::load(description, archive.unpack()?, &binary)
}

impl Debug for Fmu {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Fmu").field("name", &self.name()).finish_non_exhaustive()
    }
}
