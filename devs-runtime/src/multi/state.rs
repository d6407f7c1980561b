//! What a running multicomponent holds. `Buffers` is a generated struct with a [`FieldBuffers`] for each field.

use alloc::vec::Vec;

use super::mailbox::Mailbox;
use super::roles::Roles;
use super::seeds::Seeds;
use super::wiring::Wiring;
use crate::Model;
use crate::engine::CompoundReport;
use crate::engine::note::Log;
use crate::engine::status::RoundOptions;
use crate::model::domain::Verdict;
#[cfg(feature = "rayon")]
use crate::schedule::ActiveSet;
#[cfg(feature = "rayon")]
use crate::schedule::threads::ThreadPool;
use crate::schedule::{Schedule, Walk};

/// What lasts from one round to the next.
pub(super) struct Engine<Buffers, T> {
    pub(super) wiring: Wiring,
    pub(super) buffers: Buffers,
    pub(super) schedule: Schedule<T>,
    /// From the run's seed and the multicomponent's path.
    pub(super) seed: u64,
    /// A bit for each component whose reaction has set its next event itself.
    pub(super) planned: Vec<u64>,
    /// The components that an influencer has woken from sleep in this round. Their elapsed times
    /// restart after all the time advances.
    pub(super) woken: Vec<u32>,
    /// The next events of one group of components.
    pub(super) times: [T; 64],
    #[cfg(feature = "rayon")]
    pub(super) threads: ThreadBuffers<Buffers>,
}

/// The buffers of one field.
pub struct FieldBuffers<C: Roles> {
    pub(super) mailbox: Mailbox<C::Proposal>,
    /// Room for one component's proposals to itself after the first.
    pub(super) more_own: Vec<C::Proposal>,
    pub(super) input: C::Input,
    pub(super) output: C::Output,
}

impl<C: Roles> Default for FieldBuffers<C> {
    fn default() -> Self {
        Self {
            mailbox: Mailbox::default(),
            more_own: Vec::new(),
            input: Default::default(),
            output: Default::default(),
        }
    }
}

/// The first step of a round, while it runs.
pub(super) struct Outputs<'a, M: Model, Buffers> {
    pub(super) model: &'a M,
    pub(super) engine: &'a mut Engine<Buffers, M::Time>,
    pub(super) now: M::Time,
    pub(super) out: &'a mut M::Output,
    /// The imminent components that are still to come.
    pub(super) walk: Walk,
    pub(super) options: &'a RoundOptions<'a>,
    pub(super) log: Option<&'a mut Log>,
    pub(super) result: Verdict,
}

/// The other steps of a round, while they run.
pub(super) struct PassContext<'a, 'r, M: Model, Buffers> {
    pub(super) model: &'a mut M,
    pub(super) engine: &'a mut Engine<Buffers, M::Time>,
    pub(super) now: M::Time,
    pub(super) seeds: Seeds,
    pub(super) input: Option<&'a M::Input>,
    pub(super) report: &'a mut CompoundReport<'r>,
    /// The components that the current step has still to visit.
    pub(super) walk: Walk,
}

/// The steps for one field on threads, which exist if its components are `Send` and `Sync`. Each
/// is told how many of them are active.
#[cfg(feature = "rayon")]
pub struct ThreadedSteps<M: Model, Buffers> {
    pub(super) outputs: fn(&ThreadPool, usize, &mut Outputs<'_, M, Buffers>),
    /// Proposals, reactions and time advances.
    pub(super) others: [ThreadedStep<M, Buffers>; 3],
}

#[cfg(feature = "rayon")]
type ThreadedStep<M, Buffers> = fn(&ThreadPool, usize, &mut PassContext<'_, '_, M, Buffers>);

/// What a multicomponent keeps from one round on threads to the next.
#[cfg(feature = "rayon")]
#[derive(Default)]
pub(super) struct ThreadBuffers<Buffers> {
    /// For each field and step, the seconds that one component took.
    pub(super) costs: Vec<[f64; 4]>,
    /// For each strip, where it records its proposals and marks their receivers.
    pub(super) workers: Vec<(Buffers, ActiveSet)>,
}
