//! The states that an importer has asked an instance to keep.

use std::sync::atomic::{AtomicUsize, Ordering};

use super::Instance;
use crate::export::engine::AnySnapshot;
use crate::export::state::Phase::{Failed, Initializing, Instantiated, Stepping, Terminated};
use crate::export::state::State;
use crate::export::variable::Causality;

pub(super) struct Saved {
    state: State,
    snapshot: Option<AnySnapshot>,
    /// Kept once made, since the importer asks first for the size and then for the bytes.
    bytes: Option<Vec<u8>>,
}

/// The next key of a saved state, in any instance. 0 is the null pointer.
static NEXT_KEY: AtomicUsize = AtomicUsize::new(1);

const UNKNOWN: &str = "the state is null, has been freed, or belongs to another instance";

impl Instance {
    /// Saves the state under `key`, or under a new key if that is 0. Gives the key.
    pub(in crate::export) fn save(&mut self, key: usize) -> Result<usize, String> {
        require(self.description.copies_state, "restorable")?;
        self.require(&[Instantiated, Initializing, Stepping, Terminated])?;
        if key != 0 && !self.saved.contains_key(&key) {
            return Err(UNKNOWN.into());
        }
        let snapshot = self.state.is_started().then(|| self.engine.snapshot()).transpose()?;
        Ok(self.keep(key, Saved { state: self.state.clone(), snapshot, bytes: None }))
    }

    fn keep(&mut self, key: usize, saved: Saved) -> usize {
        let key = if key == 0 { NEXT_KEY.fetch_add(1, Ordering::Relaxed) } else { key };
        self.saved.insert(key, saved);
        key
    }

    pub(in crate::export) fn restore(&mut self, key: usize) -> Result<(), String> {
        require(self.description.copies_state, "restorable")?;
        let Saved { state, snapshot, .. } = self.saved.get(&key).ok_or(UNKNOWN)?;
        if let Some(snapshot) = snapshot {
            // A simulation keeps its options as it is restored, and the seed is one of them.
            let pairs = self.state.values.iter().zip(&state.values);
            let is_alike =
                self.description.variables.iter().zip(pairs).all(|(declared, (now, then))| {
                    declared.causality != Causality::Parameter || now.is_same(then)
                });
            let can_reuse = is_alike && matches!(self.state.phase, Stepping | Terminated);
            self.state.phase = Failed;
            if !can_reuse {
                self.engine.start(&state.sent, state.start_time)?;
            }
            self.engine.restore(snapshot)?;
        }
        self.state.clone_from(state);
        Ok(())
    }

    pub(in crate::export) fn forget(&mut self, key: usize) -> Result<(), String> {
        self.saved.remove(&key).map(drop).ok_or_else(|| UNKNOWN.into())
    }

    pub(in crate::export) fn serialize(&mut self, key: usize) -> Result<&[u8], String> {
        require(self.description.serializes_state, "serializable")?;
        let Saved { state, snapshot, bytes } = self.saved.get_mut(&key).ok_or(UNKNOWN)?;
        if let Some(bytes) = bytes {
            return Ok(bytes);
        }
        let snapshot = snapshot.as_ref().map(|each| self.engine.encode(each)).transpose()?;
        Ok(bytes.insert(state.encode(&self.token, &snapshot.unwrap_or_default())))
    }

    /// Keeps the state that `bytes` hold, and gives its key.
    pub(in crate::export) fn deserialize(&mut self, bytes: &[u8]) -> Result<usize, String> {
        require(self.description.serializes_state, "serializable")?;
        let (state, rest) = State::decode(bytes, &self.token, &self.description)?;
        let snapshot = state.is_started().then(|| self.engine.decode(rest)).transpose()?;
        Ok(self.keep(0, Saved { state, snapshot, bytes: None }))
    }
}

fn require(is_capable: bool, method: &str) -> Result<(), String> {
    if is_capable { Ok(()) } else { Err(format!("the unit was not exported as `{method}()`")) }
}
