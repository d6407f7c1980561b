//! How much work a simulation has done.

/// Totals since the start of a simulation.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counts {
    /// Rounds run.
    pub rounds: u64,
    /// Internal transitions, without the confluent ones.
    pub internal: u64,
    /// External transitions, without the confluent ones.
    pub external: u64,
    /// Confluent transitions.
    pub confluent: u64,
    /// Messages handed to transitions. One that is sent to three receivers counts three times.
    pub messages: u64,
}

impl Counts {
    /// Transitions of all three kinds, each counted once.
    pub fn transitions(&self) -> u64 {
        self.internal + self.external + self.confluent
    }
}
