//! Where a federation is, and how it starts.

use std::path::PathBuf;
use std::time::Duration;

use devs_runtime::{Model, SimError, Simulation, SimulationBuilder, Time};

use crate::time::Steps;
use crate::{HlaError, LogicalTime, Mapping, Member, rti};

/// A federation execution to join. The first federate creates it, and the last destroys it.
#[derive(Clone, Debug)]
pub struct Federation {
    pub(crate) rti: String,
    pub(crate) name: String,
    pub(crate) peers: Vec<String>,
    pub(crate) start_point: Option<String>,
    pub(crate) modules: Vec<PathBuf>,
    pub(crate) timeout: Duration,
}

impl Federation {
    /// The federation called `name`. `rti` is the vendor's local settings designator, which says
    /// where the RTI is: `rti://127.0.0.1:14321` for OpenRTI.
    pub fn new(rti: &str, name: &str) -> Self {
        Self {
            rti: rti.into(),
            name: name.into(),
            peers: Vec::new(),
            start_point: None,
            modules: Vec::new(),
            timeout: Duration::from_secs(300),
        }
    }

    /// Makes [`join`](Self::join) wait until these federates have joined, and all have achieved a
    /// synchronisation point. The list may include the federate itself.
    ///
    /// Without this or [`start_point`](Self::start_point), a federate starts at once, at whatever time
    /// the others have reached.
    #[must_use]
    pub fn start_with(mut self, federates: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.peers = federates.into_iter().map(Into::into).collect();
        self.start_point.get_or_insert_with(|| "ReadyToRun".into());
        self
    }

    /// Gives that point another label than `ReadyToRun`. Without [`start_with`](Self::start_with),
    /// the federate waits for another to register it.
    #[must_use]
    pub fn start_point(mut self, label: &str) -> Self {
        self.start_point = Some(label.into());
        self
    }

    /// Uses these FOM modules in place of the one that is generated from the mapping. A class of
    /// theirs may have a dotted name, such as `Vehicle.Truck`.
    #[must_use]
    pub fn modules(mut self, files: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
        self.modules = files.into_iter().map(Into::into).collect();
        self
    }

    /// How long one wait for the RTI or for other federates may last. The default is 5 minutes, and
    /// `Duration::MAX` waits for ever.
    #[must_use]
    pub fn timeout(mut self, timeout: Duration) -> Self {
        self.timeout = timeout;
        self
    }

    /// Joins as the regulating and constrained federate `name`, and builds the simulation. If the
    /// others are past time zero, it starts at the time that the RTI gives it.
    ///
    /// # Errors
    ///
    /// If the mapping is wrong, the RTI refuses or is lost, the start times out, or the build fails.
    pub fn join<M: Model<Time: LogicalTime>>(
        &self,
        name: &str,
        mapping: Mapping<M>,
        builder: SimulationBuilder<M>,
    ) -> Result<Member<M>, HlaError> {
        self.join_with(name, mapping, |start| {
            if start > M::Time::ZERO { builder.start_time(start) } else { builder }.build()
        })
    }

    /// As [`join`](Self::join), with a function that is given the start time and makes the simulation,
    /// for instance from a snapshot.
    ///
    /// # Errors
    ///
    /// As [`join`](Self::join), and if the simulation's clock is before the start time.
    pub fn join_with<M: Model<Time: LogicalTime>>(
        &self,
        name: &str,
        mapping: Mapping<M>,
        build: impl FnOnce(M::Time) -> Result<Simulation<M>, SimError>,
    ) -> Result<Member<M>, HlaError> {
        mapping.check()?;
        Member::join(rti::native(M::Time::NAME)?, self, name, mapping, build)
    }
}
