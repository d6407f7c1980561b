//! A model's structure as data: its models, ports and couplings.

mod collect;
mod diagram;
mod flattened;
mod items;
mod lint;

use alloc::vec::Vec;

pub use crate::description::ModelKind;
pub(crate) use collect::{Collector, structure};
pub use diagram::Diagram;
pub(crate) use flattened::Port;
pub use items::{Coupling, Endpoint, Influence, ModelInfo};
pub use lint::Unconnected;

use crate::{Model, SimError};

/// The models and couplings of a model, listed in full.
///
/// ```
/// # use devs_runtime::prelude::*;
/// # #[atomic(inputs(job: u64), outputs(done: u64))] #[derive(Clone)] struct Stage;
/// # impl Atomic for Stage {}
/// coupled! {
///     struct Line { stages: Vec<Stage> }
///     couplings {
///         stages[i].done -> stages[i + 1].job if i + 1 < self.stages.len();
///     }
/// }
///
/// let structure = Structure::of(&Line { stages: vec![Stage; 3] })?;
/// assert_eq!(structure.couplings()[0].to_string(), "stages[0].done -> stages[1].job");
/// assert_eq!(structure.influencers("stages[2]"), ["stages[1]"]);
/// # Ok::<(), SimError>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Structure {
    models: Vec<ModelInfo>,
    couplings: Vec<Coupling>,
    declared: Vec<Coupling>,
    influences: Vec<Influence>,
}

impl Structure {
    /// Describes a model. Time and memory grow with the number of flattened couplings, and with
    /// the total length of the paths. A network is listed as it is now, with all that is in it.
    ///
    /// # Errors
    ///
    /// If a coupling is wrong, as build would report it.
    pub fn of<M: Model>(model: &M) -> Result<Self, SimError> {
        structure(crate::engine::describe(model))
            .map_err(|fault| fault.into_error(<M::Time as crate::Time>::ZERO))
    }

    /// Every model, depth first in order of declaration. The first is the root, whose path is empty.
    pub fn models(&self) -> &[ModelInfo] {
        &self.models
    }

    /// The model at a path.
    pub fn model(&self, path: &str) -> Option<&ModelInfo> {
        self.models.iter().find(|model| *model.path == *path)
    }

    /// The flattened couplings: one for each path from a leaf or a root input to a leaf or a root output.
    /// They pass through the boundaries of networks, whose members are the leaves here.
    pub fn couplings(&self) -> &[Coupling] {
        &self.couplings
    }

    /// The couplings as each coupled model declares them, with their indices worked out.
    pub fn declared_couplings(&self) -> &[Coupling] {
        &self.declared
    }

    /// Each pair of a role's holder and one of its targets, in every multicomponent.
    pub fn influences(&self) -> &[Influence] {
        &self.influences
    }

    /// The leaves that can send to the leaf at `path`, or the components that the component there
    /// reads (I). They are given by path, in order and each once.
    pub fn influencers(&self, path: &str) -> Vec<&str> {
        let coupled =
            self.couplings.iter().map(|coupling| (coupling.to.model, coupling.from.model));
        self.neighbours(path, coupled, Influence::reads)
    }

    /// The leaves that the leaf at `path` can send to, or the components that the component there
    /// can propose to (E). They are given by path, in order and each once.
    pub fn influencees(&self, path: &str) -> Vec<&str> {
        let coupled =
            self.couplings.iter().map(|coupling| (coupling.from.model, coupling.to.model));
        self.neighbours(path, coupled, Influence::writes)
    }

    fn neighbours(
        &self,
        path: &str,
        coupled: impl Iterator<Item = (usize, usize)>,
        counts: fn(&Influence) -> bool,
    ) -> Vec<&str> {
        let model = self.models.iter().position(|model| *model.path == *path);
        let influences = self.influences.iter().filter(|influence| counts(influence));
        let pairs = coupled.chain(influences.map(|influence| (influence.holder, influence.target)));
        let mut found: Vec<usize> = pairs
            .filter(|&(near, far)| Some(near) == model && near != 0 && far != 0)
            .map(|(_, far)| far)
            .collect();
        found.sort_unstable();
        found.dedup();
        found.into_iter().map(|model| self.models[model].path()).collect()
    }
}
