//! Saves the state of an instance, and puts it back.

use std::ptr::null_mut;
use std::sync::Arc;

use super::callbacks::Environment;
use super::instance::Instance;
use super::library::Pointer;
use crate::import::error::Result;

/// A state in the unit's own memory. It leaks unless it is given to [`Instance::free_state`].
pub(in crate::import) struct State {
    pointer: Pointer,
    /// Identifies the instance that made it.
    owner: Arc<Environment>,
}

// SAFETY: the pointer is only used through the instance that made it.
unsafe impl Send for State {}

/// Calls one of the optional functions, which has `$name` in FMI 3.
macro_rules! call {
    ($instance:ident.$function:ident($($argument:expr),*), $name:literal) => {{
        let function = $instance.library.common.$function;
        let function = function.ok_or_else(|| $instance.missing($name))?;
        let this = $instance.pointer()?;
        // SAFETY: invariants 1, 2, 4 and 5.
        let status = unsafe { function(this, $($argument),*) };
        $instance.check(status, $name)
    }};
}

impl Instance {
    fn adopt(&self, pointer: Pointer) -> State {
        State { pointer, owner: self.environment.clone() }
    }

    fn own(&self, state: &State) -> Pointer {
        assert!(Arc::ptr_eq(&state.owner, &self.environment), "the state is another instance's");
        state.pointer
    }

    pub(in crate::import) fn save(&mut self) -> Result<State> {
        let mut pointer = null_mut();
        call!(self.get_state(&mut pointer), "GetFMUState")?;
        Ok(self.adopt(pointer))
    }

    pub(in crate::import) fn restore(&mut self, state: &State) -> Result<()> {
        let state = self.own(state);
        call!(self.set_state(state), "SetFMUState")?;
        self.is_running = true;
        Ok(())
    }

    pub(in crate::import) fn free_state(&mut self, state: State) -> Result<()> {
        let mut pointer = self.own(&state);
        call!(self.free_state(&mut pointer), "FreeFMUState")
    }

    pub(in crate::import) fn save_bytes(&mut self) -> Result<Vec<u8>> {
        let state = self.save()?;
        let bytes = self.serialize(&state);
        let freed = self.free_state(state);
        bytes.and_then(|bytes| freed.map(|()| bytes))
    }

    fn serialize(&mut self, state: &State) -> Result<Vec<u8>> {
        let (state, mut size) = (self.own(state), 0);
        call!(self.state_size(state, &mut size), "SerializedFMUStateSize")?;
        let mut bytes = vec![0; size];
        call!(self.serialize(state, bytes.as_mut_ptr(), size), "SerializeFMUState")?;
        Ok(bytes)
    }

    /// `bytes` come from `save_bytes`, on an instance of the same library.
    pub(in crate::import) fn restore_bytes(&mut self, bytes: &[u8]) -> Result<()> {
        let mut pointer = null_mut();
        call!(self.deserialize(bytes.as_ptr(), bytes.len(), &mut pointer), "DeserializeFMUState")?;
        let state = self.adopt(pointer);
        let restored = self.restore(&state);
        restored.and(self.free_state(state))
    }
}
