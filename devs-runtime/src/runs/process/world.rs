//! The MPI ranks of a job, and the collective calls that are made on them.

use std::fmt::{self, Debug};
use std::prelude::rust_2024::*;
use std::rc::Rc;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, ThreadId};
use std::{eprintln, format, vec};

use mpi::datatype::{Partition, PartitionMut};
use mpi::environment::{is_finalized, threading_support};
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, CommunicatorCollectives};
use mpi::{Count, Threading};

use super::duplicate::{Duplicate, Ticket};
use super::error::{ProcessCause, ProcessError, guard};
use super::main_thread::MainThread;
use super::wire::{Carries, Codec, Entries, Portable};
use crate::io::file::packed;

/// The copies of this program that `mpirun` has started, or some of them. Without `mpirun` there is
/// one.
///
/// They talk on a communicator of their own, which the application's MPI calls never meet. When the
/// last clone is dropped, ranks that are still at work get an error from their next call. If that
/// happens in a panic, it ends all the ranks.
#[derive(Clone)]
pub struct Ranks {
    rank: usize,
    count: usize,
    membership: Arc<Mutex<Membership>>,
}

/// This rank's place among the others, which the clones of a [`Ranks`] share.
struct Membership {
    ticket: Ticket,
    /// The one thread that may call MPI, unless threads may take turns.
    only_thread: Option<ThreadId>,
    /// If we have started MPI. Dropping it ends MPI.
    _main_thread: Option<MainThread>,
}

/// The right to call MPI, which one thread has at a time.
pub(super) struct World<'a> {
    /// Declared first, so that it is dropped while the lock is held.
    duplicate: Rc<Duplicate>,
    _lock: MutexGuard<'a, Membership>,
}

const ENDED: &str = "MPI has ended";

fn trouble(problem: impl Into<String>) -> ProcessError {
    ProcessError::new("", ProcessCause::Ranks(problem.into()))
}

impl Ranks {
    /// Starts MPI. It ends when the last clone is dropped, on whichever thread that is.
    ///
    /// # Errors
    ///
    /// If this program has started it before, or if it does not allow threads to take turns.
    pub fn init() -> Result<Self, ProcessError> {
        let main_thread = MainThread::start().map_err(trouble)?;
        Ok(Self::new(&SimpleCommunicator::world(), Some(main_thread)))
    }

    /// The ranks of a communicator of the `mpi` crate, version 0.8, for an application that starts
    /// and ends MPI itself. Each of them must make this call. The communicator need not outlive it.
    ///
    /// To use the result on another thread, start MPI with `Threading::Serialized` or `Multiple`.
    /// With `Serialized`, a call or a drop must not overlap another thread's use of MPI.
    ///
    /// # Errors
    ///
    /// If MPI is not running, or if this is an inter-communicator.
    pub fn from_communicator(
        communicator: &(impl Communicator + ?Sized),
    ) -> Result<Self, ProcessError> {
        if !mpi::environment::is_initialized() {
            Err(trouble("MPI has not been started; use `Ranks::init`"))
        } else if is_finalized() {
            Err(trouble(ENDED))
        } else if communicator.test_inter() {
            Err(trouble("this is an inter-communicator; merge it first"))
        } else {
            Ok(Self::new(communicator, None))
        }
    }

    fn new(communicator: &(impl Communicator + ?Sized), main_thread: Option<MainThread>) -> Self {
        let membership = Membership {
            ticket: Ticket::new(communicator),
            only_thread: (threading_support() < Threading::Serialized)
                .then(|| thread::current().id()),
            _main_thread: main_thread,
        };
        let (rank, count) = (communicator.rank() as usize, communicator.size() as usize);
        Self { rank, count, membership: Arc::new(Mutex::new(membership)) }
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
    pub(super) fn enter(&self, call: fmt::Arguments<'_>) -> Result<World<'_>, ProcessError> {
        let mut membership = self.membership.lock().unwrap_or_else(PoisonError::into_inner);
        membership.may_call().map_err(trouble)?;
        let world = World { duplicate: membership.ticket.duplicate(), _lock: membership };
        world.duplicate.roll_call(&call.to_string()).map_err(trouble)?;
        Ok(world)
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

impl World<'_> {
    fn all_gather(&self, bytes: &[u8]) -> Result<Vec<Vec<u8>>, ProcessError> {
        let world = &self.duplicate.communicator;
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
        self.duplicate.communicator.all_to_all_into(words, into);
    }

    /// Sends each rank its span of the first bytes, and fills the second.
    pub(super) fn swap_bytes(&self, from: (&[u8], &Spans), into: (&mut [u8], &Spans)) {
        self.duplicate.communicator.all_to_all_varcount_into(
            &Partition::new(from.0, &from.1.counts[..], &from.1.starts[..]),
            &mut PartitionMut::new(into.0, &into.1.counts[..], &into.1.starts[..]),
        );
    }

    /// Ends the job, from a state that the other ranks cannot be told of.
    pub(super) fn abort(&self, reason: &str) -> ! {
        abort(&self.duplicate.communicator, reason)
    }
}

fn abort(communicator: &SimpleCommunicator, reason: &str) -> ! {
    eprintln!("rank {} ends all ranks: {reason}", communicator.rank());
    communicator.abort(101)
}

impl Membership {
    fn may_call(&self) -> Result<(), &'static str> {
        if is_finalized() {
            Err(ENDED)
        } else if self.only_thread.is_some_and(|only| only != thread::current().id()) {
            Err("only the thread that made this `Ranks` may call MPI; to use it on another, start \
                 MPI with `Threading::Serialized`")
        } else {
            Ok(())
        }
    }
}

impl Drop for Membership {
    fn drop(&mut self) {
        // Otherwise the duplicate ends with MPI.
        if self.may_call().is_ok() {
            if thread::panicking() {
                abort(&self.ticket.duplicate().communicator, "it has panicked");
            }
            self.ticket.leave();
        }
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
