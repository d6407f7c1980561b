//! Notices the loss of an OpenRTI server.
//!
//! If that server closes a connection in good order, OpenRTI's library reports nothing. It becomes the
//! server itself, as if every other federate had resigned, and the run would end with a wrong result.
//! The library knows only the federations that have been joined through it. So a federate creates an
//! empty one that nobody joins, and the server is gone when that is no longer listed.

use std::time::{Duration, Instant};

/// How often a run looks, besides at its end.
const INTERVAL: Duration = Duration::from_secs(1);

pub(super) struct Witness {
    /// The name of the empty federation.
    pub(super) name: String,
    last_seen: Instant,
}

impl Witness {
    /// The witness of a federate, if the RTI with this name needs one.
    pub(super) fn for_rti(rti: &str, federation: &str, federate: &str) -> Option<Self> {
        let name = format!("{federation}.{federate}.witness");
        (rti == "OpenRTI").then(|| Self { name, last_seen: Instant::now() })
    }

    pub(super) fn is_due(&self) -> bool {
        self.last_seen.elapsed() >= INTERVAL
    }

    pub(super) fn is_among(&mut self, federations: &[String]) -> bool {
        self.last_seen = Instant::now();
        federations.contains(&self.name)
    }
}
