//! How much work a simulation has done.

use devs_macros::hot;

/// Totals since the start of a simulation.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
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
    /// Reactions of components. Their transitions are counted above, and not their multicomponent's.
    pub reactions: u64,
}

impl Counts {
    #[hot]
    pub(crate) fn absorb(&mut self, other: Self) {
        self.rounds += other.rounds;
        self.internal += other.internal;
        self.external += other.external;
        self.confluent += other.confluent;
        self.messages += other.messages;
        self.reactions += other.reactions;
    }

    /// Transitions of all three kinds, each counted once.
    pub fn transitions(&self) -> u64 {
        self.internal + self.external + self.confluent
    }
}
