//! Gives each copy of a running unit a state of its own, by whatever means the unit has.
//!
//! A state that can be serialised is copied as bytes, and gets a new instance when it is first used.
//! A state that can only be saved is valid in no other instance, so all the copies take turns on one.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use super::error::{ImportError, Result, error};
use super::log::lock;
use super::native::{Instance, State};
use super::plan::Plan;

/// What it takes to make an instance again.
pub(super) struct Origin {
    pub(super) plan: Arc<Plan>,
    /// The path of the model.
    pub(super) path: String,
    pub(super) start: f64,
}

impl Origin {
    fn instantiate(&self) -> Result<Instance> {
        let identifier = &self.plan.library.description.identifier;
        self.plan
            .instantiate(if self.path.is_empty() { identifier } else { &self.path }, self.start)
    }
}

/// Where the state of one copy is.
pub(super) enum Holder {
    Own(Instance),
    Bytes(Arc<[u8]>),
    Shared(Turn),
    /// The copy could not be made.
    Lost(ImportError),
}

impl Holder {
    pub(super) fn new(origin: &Origin) -> Result<Self> {
        let (instance, unit) = (origin.instantiate()?, &origin.plan.library.description);
        if !unit.can_save_state || unit.can_serialize_state && !unit.is_once_per_process {
            return Ok(Self::Own(instance));
        }
        let shared = Shared { instance, active: Some(0), waiting: HashMap::new(), copies: 1 };
        Ok(Self::Shared(Turn { shared: Arc::new(Mutex::new(shared)), copy: 0 }))
    }

    /// Works on an instance that has this copy's state. `work` is told whether it has it for good.
    #[inline(always)]
    pub(super) fn with(
        &mut self,
        origin: &Origin,
        work: impl FnOnce(&mut Instance, bool) -> Result<()>,
    ) -> Result<()> {
        match self {
            Self::Own(instance) => work(instance, true),
            _ => self.with_other(origin, work),
        }
    }

    #[inline(never)]
    fn with_other(
        &mut self,
        origin: &Origin,
        work: impl FnOnce(&mut Instance, bool) -> Result<()>,
    ) -> Result<()> {
        match self {
            Self::Own(instance) => work(instance, true),
            Self::Bytes(bytes) => {
                let mut instance = origin.instantiate()?;
                instance.restore_bytes(bytes)?;
                *self = Self::Own(instance);
                self.with_other(origin, work)
            }
            Self::Shared(turn) => {
                let mut shared = lock(&turn.shared);
                shared.activate(turn.copy)?;
                work(&mut shared.instance, false)
            }
            Self::Lost(error) => Err(error.clone()),
        }
    }

    pub(super) fn copy(&mut self, origin: &Origin) -> Result<Self> {
        let unit = &origin.plan.library.description;
        if !unit.can_save_state {
            return Err(error!(
                "the unit `{}` cannot save its state (canGetAndSetFMUState is not set), so it \
                 cannot be copied once it has started",
                unit.name
            ));
        }
        match self {
            Self::Own(instance) => Ok(Self::Bytes(instance.save_bytes()?.into())),
            Self::Bytes(bytes) => Ok(Self::Bytes(bytes.clone())),
            Self::Shared(turn) => {
                let copy = lock(&turn.shared).copy(turn.copy)?;
                Ok(Self::Shared(Turn { shared: turn.shared.clone(), copy }))
            }
            Self::Lost(error) => Err(error.clone()),
        }
    }

    pub(super) fn log(&self) -> Vec<String> {
        match self {
            Self::Own(instance) => instance.log(),
            Self::Shared(turn) => lock(&turn.shared).instance.log(),
            Self::Bytes(_) | Self::Lost(_) => Vec::new(),
        }
    }
}

/// One instance, and the states of the copies that are not in it.
struct Shared {
    instance: Instance,
    active: Option<u64>,
    waiting: HashMap<u64, Result<State>>,
    copies: u64,
}

impl Shared {
    #[inline]
    fn activate(&mut self, copy: u64) -> Result<()> {
        if self.active == Some(copy) { Ok(()) } else { self.switch(copy) }
    }

    #[cold]
    fn switch(&mut self, copy: u64) -> Result<()> {
        if let Some(other) = self.active.take() {
            // If the state of a copy that has failed cannot be saved, only that copy is lost.
            self.waiting.insert(other, self.instance.save());
        }
        self.instance.restore(self.waiting[&copy].as_ref().map_err(Clone::clone)?)?;
        self.active = Some(copy);
        self.forget(copy)
    }

    fn forget(&mut self, copy: u64) -> Result<()> {
        match self.waiting.remove(&copy) {
            Some(Ok(state)) => self.instance.free_state(state),
            _ => Ok(()),
        }
    }

    fn copy(&mut self, original: u64) -> Result<u64> {
        self.activate(original)?;
        let (copy, state) = (self.copies, self.instance.save()?);
        self.waiting.insert(copy, Ok(state));
        self.copies += 1;
        Ok(copy)
    }
}

/// One copy's share of an instance.
pub(super) struct Turn {
    shared: Arc<Mutex<Shared>>,
    copy: u64,
}

impl Drop for Turn {
    fn drop(&mut self) {
        let mut shared = lock(&self.shared);
        shared.active.take_if(|active| *active == self.copy);
        _ = shared.forget(self.copy);
    }
}
