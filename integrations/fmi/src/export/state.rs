//! The state of an instance apart from its simulation, and the two together as bytes.

use std::fmt::{self, Display};

use serde::{Deserialize, Serialize};

use super::description::Description;
use super::value::Value;

/// Where an instance is in the standard's state machine.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(super) enum Phase {
    Instantiated,
    Initializing,
    Stepping,
    Terminated,
    Failed,
}

/// Completes "it is not allowed ..".
impl Display for Phase {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Instantiated => "before fmi3EnterInitializationMode",
            Self::Initializing => "in initialization mode",
            Self::Stepping => "in step mode",
            Self::Terminated => "after the unit has terminated",
            Self::Failed => "after the model has failed",
        })
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct State {
    pub(super) phase: Phase,
    pub(super) start_time: f64,
    /// Infinite if the importer gave none.
    pub(super) stop_time: f64,
    /// The end of the last step.
    pub(super) time: f64,
    /// By value reference.
    pub(super) values: Vec<Value>,
    /// The parameters and inputs as the simulation last saw them. Empty until it starts.
    pub(super) sent: Vec<Value>,
    /// Whether a value has been changed since the simulation last saw the values.
    pub(super) has_changes: bool,
    /// Whether the model has called `cx.stop()`.
    pub(super) is_stopped: bool,
}

impl State {
    pub(super) fn new(description: &Description) -> Self {
        Self {
            phase: Phase::Instantiated,
            start_time: 0.0,
            stop_time: f64::INFINITY,
            time: 0.0,
            values: description.variables.iter().map(|each| each.start.clone()).collect(),
            sent: Vec::new(),
            has_changes: false,
            is_stopped: false,
        }
    }

    /// Whether there is a simulation that belongs to this state.
    pub(super) fn is_started(&self) -> bool {
        !self.sent.is_empty()
    }

    /// The unit's token, this state in MessagePack, the snapshot, and a CRC-32 of all that.
    pub(super) fn encode(&self, token: &str, snapshot: &[u8]) -> Vec<u8> {
        let state = rmp_serde::to_vec(self).expect("MessagePack holds every value");
        let mut bytes = [token.as_bytes(), &state, snapshot].concat();
        bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
        bytes
    }

    /// The inverse of [`encode`](Self::encode).
    pub(super) fn decode<'a>(
        bytes: &'a [u8],
        token: &str,
        description: &Description,
    ) -> Result<(Self, &'a [u8]), String> {
        let (body, _) = bytes
            .split_last_chunk()
            .filter(|&(body, &sum)| crc32fast::hash(body) == u32::from_le_bytes(sum))
            .ok_or("the state is cut short or damaged: its checksum is wrong")?;
        let other = "the state is from another unit, or another version of this one";
        let mut rest = body.strip_prefix(token.as_bytes()).ok_or(other)?;
        let state = rmp_serde::from_read::<_, Self>(&mut rest).ok();
        Ok((state.filter(|state| state.fits(description)).ok_or(other)?, rest))
    }

    fn fits(&self, Description { variables, .. }: &Description) -> bool {
        let has_all = |values: &[Value]| values.len() == variables.len();
        let may_be_unstarted = matches!(self.phase, Phase::Instantiated | Phase::Initializing);
        has_all(&self.values)
            && (has_all(&self.sent) || (!self.is_started() && may_be_unstarted))
            && variables
                .iter()
                .zip(&self.values)
                .all(|(declared, value)| declared.start.type_name() == value.type_name())
    }
}
