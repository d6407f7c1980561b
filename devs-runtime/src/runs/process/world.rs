//! The MPI ranks of a job, and the collective calls that are made on them.

use std::fmt::{self, Debug};
use std::prelude::rust_2024::*;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::{eprintln, format, thread, vec};

use mpi::datatype::{Partition, PartitionMut};
use mpi::environment::Universe;
use mpi::traits::{Communicator, CommunicatorCollectives};
use mpi::{Count, Threading};

use super::error::{ProcessCause, ProcessError, guard};
use super::wire::{Carries, Codec, Entries, Portable};
use crate::base::hash::Mixer;
use crate::io::file::packed;

/// The copies of this program that `mpirun` has started. Without `mpirun` there is one.
///
/// MPI ends when the last clone is dropped. If that happens in a panic, it ends all the ranks.
#[derive(Clone)]
pub struct Ranks {
    rank: usize,
    count: usize,
    world: Arc<Mutex<World>>,
}

/// The right to call MPI, which one thread has at a time.
pub(super) struct World {
    universe: Universe,
    /// Once the ranks have made different calls, no further one is tried.
    discord: Option<ProcessError>,
}

fn trouble(problem: impl Into<String>) -> ProcessError {
    ProcessError::new("", ProcessCause::Ranks(problem.into()))
}

impl Ranks {
    /// Starts MPI.
    ///
    /// # Errors
    ///
    /// If this program has started it before, or if it does not allow threads to take turns.
    pub fn init() -> Result<Self, ProcessError> {
        let (universe, threading) = mpi::initialize_with_threading(Threading::Serialized)
            .ok_or_else(|| trouble("MPI has been started before; clone the first `Ranks`"))?;
        if threading < Threading::Serialized {
            return Err(trouble("this MPI does not offer MPI_THREAD_SERIALIZED"));
        }
        let (rank, count) = (universe.world().rank() as usize, universe.world().size() as usize);
        Ok(Self { rank, count, world: Arc::new(Mutex::new(World { universe, discord: None })) })
    }

    /// The number of this rank, from 0.
    pub fn rank(&self) -> usize {
        self.rank
    }

    /// How many ranks there are.
    pub fn count(&self) -> usize {
        self.count
    }

    /// Waits until all ranks have come to the same call.
    pub(super) fn enter(
        &self,
        call: fmt::Arguments<'_>,
    ) -> Result<MutexGuard<'_, World>, ProcessError> {
        let mut world = self.world.lock().unwrap_or_else(PoisonError::into_inner);
        world.roll_call(&call.to_string()).map(|()| world)
    }

    /// Gives every rank the error of the first that has one.
    pub(super) fn agree(
        &self,
        call: fmt::Arguments<'_>,
        result: Result<(), ProcessError>,
    ) -> Result<(), ProcessError> {
        let codec = <Portable as Carries<()>>::CODEC;
        self.pool(call, result.map(|()| Entries::new()), &codec).map(drop)
    }

    /// As [`pool`](Self::pool), for records of bytes.
    #[cfg(feature = "rayon")]
    pub(crate) fn share(
        &self,
        call: &str,
        records: Result<impl Iterator<Item = Vec<u8>>, String>,
    ) -> Result<Vec<Vec<u8>>, ProcessError> {
        let entries = records.map(|all| all.map(|bytes| (Default::default(), 0, bytes)).collect());
        let all = self.pool(format_args!("{call}"), entries.map_err(trouble), &Portable::CODEC)?;
        Ok(all.into_iter().map(|entry| entry.2).collect())
    }

    /// Joins what each rank has found, in order of rank, or gives the first error.
    pub(super) fn pool<V>(
        &self,
        call: fmt::Arguments<'_>,
        found: Result<Entries<V>, ProcessError>,
        codec: &Codec<V>,
    ) -> Result<Entries<V>, ProcessError> {
        const FOUND: u8 = 0;
        const FAILED: u8 = 1;
        let coding = |problem| ProcessCause::Encoding(format!("cannot {call}: {problem}"));
        let unnamed = |cause| ProcessError::new("", cause);
        let mut bytes = vec![FOUND];
        let own = found.and_then(|found| {
            guard(|| (codec.encode)(&found, &mut bytes).map_err(coding)).map_err(unnamed)
        });
        if let Err(error) = &own {
            bytes = vec![FAILED];
            packed::encode(&(error.process(), error.cause().to_string()), &mut bytes)
                .map_err(trouble)?;
        }
        let shares = self.enter(call)?.all_gather(&bytes)?;
        if let Some(rank) = shares.iter().position(|share| share[0] == FAILED) {
            if rank == self.rank {
                own?;
            }
            let (process, text): (String, _) =
                packed::decode(&shares[rank][1..]).map_err(trouble)?;
            return Err(ProcessError::new(&process, ProcessCause::Elsewhere { rank, text }));
        }
        let mut all = Entries::new();
        for share in shares {
            all.extend(guard(|| (codec.decode)(&share[1..]).map_err(coding)).map_err(unnamed)?);
        }
        Ok(all)
    }
}

impl World {
    /// A rank that has left, or has come to another call, would keep the others waiting for ever.
    fn roll_call(&mut self, call: &str) -> Result<(), ProcessError> {
        if self.discord.is_none() {
            let world = self.universe.world();
            let mut calls = vec![0_u64; world.size() as usize];
            world.all_gather_into(&Mixer::of(call), &mut calls[..]);
            if let Some(rank) = calls.iter().position(|&other| other != calls[0]) {
                let calls = self.all_gather(call.as_bytes())?;
                let [first, other] = [0, rank].map(|rank| String::from_utf8_lossy(&calls[rank]));
                self.discord = Some(trouble(format!(
                    "the ranks make different calls: rank 0 would {first}, and rank {rank} would {other}"
                )));
            }
        }
        self.discord.clone().map_or(Ok(()), Err)
    }

    fn all_gather(&self, bytes: &[u8]) -> Result<Vec<Vec<u8>>, ProcessError> {
        let world = self.universe.world();
        let mut lengths = vec![0_u64; world.size() as usize];
        world.all_gather_into(&(bytes.len() as u64), &mut lengths[..]);
        let mut spans = Spans::default();
        let total = spans.set(lengths).ok_or_else(|| trouble(TOO_MUCH))?;
        let mut all = vec![0_u8; total];
        let mut parts = PartitionMut::new(&mut all[..], &spans.counts[..], &spans.starts[..]);
        world.all_gather_varcount_into(bytes, &mut parts);
        let share =
            |(&start, &count): (&Count, &Count)| all[start as usize..][..count as usize].into();
        Ok(spans.starts.iter().zip(&spans.counts).map(share).collect())
    }

    /// Sends each rank an equal share of `words`.
    pub(super) fn swap_words(&self, words: &[u64], into: &mut [u64]) {
        self.universe.world().all_to_all_into(words, into);
    }

    /// Sends each rank its span of the first bytes, and fills the second.
    pub(super) fn swap_bytes(&self, from: (&[u8], &Spans), into: (&mut [u8], &Spans)) {
        self.universe.world().all_to_all_varcount_into(
            &Partition::new(from.0, &from.1.counts[..], &from.1.starts[..]),
            &mut PartitionMut::new(into.0, &into.1.counts[..], &into.1.starts[..]),
        );
    }

    /// Ends the job, from a state that the other ranks cannot be told of.
    pub(super) fn abort(&self, reason: &str) -> ! {
        let world = self.universe.world();
        eprintln!("rank {} ends all ranks: {reason}", world.rank());
        world.abort(101)
    }
}

impl Drop for World {
    fn drop(&mut self) {
        if thread::panicking() {
            self.abort("it has panicked");
        }
        // The ranks that are still at work report it.
        let _ = self.roll_call("end");
    }
}

pub(super) const TOO_MUCH: &str = "more than 2 GiB in one exchange";

/// Where each rank's share lies in a buffer.
#[derive(Default)]
pub(super) struct Spans {
    counts: Vec<Count>,
    starts: Vec<Count>,
}

impl Spans {
    /// Returns the total, unless MPI cannot count so far.
    pub(super) fn set(&mut self, lengths: impl IntoIterator<Item = u64>) -> Option<usize> {
        self.counts.clear();
        self.starts.clear();
        let total = lengths.into_iter().try_fold(0, |start: Count, length| {
            let count = length.try_into().ok()?;
            self.starts.push(start);
            self.counts.push(count);
            start.checked_add(count)
        });
        total.map(|total| total as usize)
    }
}

impl Debug for Ranks {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "rank {} of {}", self.rank, self.count)
    }
}
