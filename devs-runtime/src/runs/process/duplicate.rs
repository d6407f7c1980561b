//! Our duplicates of MPI communicators, and the roll call that precedes each use of one.
//!
//! A communicator of the `mpi` crate is not `Send`, and `Ranks` is. So the duplicates are kept in an
//! attribute of `MPI_COMM_SELF`, where any thread finds one by its [`Ticket`]. `MPI_Finalize` starts
//! by deleting that attribute, which ends those that are left while MPI still works.
//!
//! The compiler does not see these values cross threads. [`LOCK`] guards the list, and a duplicate
//! that has a ticket is touched only by the holder of a `&mut` to that ticket.

use std::cell::{Cell, OnceCell, RefCell};
use std::collections::BTreeMap;
use std::prelude::rust_2024::*;
use std::rc::Rc;
use std::sync::{Mutex, PoisonError};
use std::{format, vec};

use mpi::attribute::CommAttribute;
use mpi::request::{self, Request, StaticScope};
use mpi::topology::SimpleCommunicator;
use mpi::traits::{AnyCommunicator, Communicator, CommunicatorCollectives};

use crate::base::hash::Mixer;

/// The bytes of an answer to a roll call: the hash of a call, and the start of its text.
const ANSWER: usize = 128;
const HASH: usize = size_of::<u64>();

static LOCK: Mutex<()> = Mutex::new(());

/// A communicator that no other code has, so that no other message or collective call meets ours.
pub(super) struct Duplicate {
    pub(super) communicator: SimpleCommunicator,
    /// Once the ranks have made different calls, no further one is tried.
    discord: OnceCell<String>,
    /// This rank's last answer, until the others have given theirs.
    last_answer: Cell<Option<Request<'static, [u8]>>>,
}

impl Duplicate {
    /// A rank that has left, or has come to another call, would keep the others waiting for ever.
    pub(super) fn roll_call(&self, call: &str) -> Result<(), String> {
        if let Some(discord) = self.discord.get() {
            return Err(discord.clone());
        }
        let (own, mut all) = (answer(call), self.blank_answers());
        // A blocking call would not match that of `leave`.
        request::scope(|scope| {
            self.communicator.immediate_all_gather_into(scope, &own[..], &mut all[..]).wait();
        });
        let (all, _) = all.as_chunks::<ANSWER>();
        let Some(rank) = all.iter().position(|other| *other != all[0]) else { return Ok(()) };
        let [first, other] = [0, rank].map(|rank| String::from_utf8_lossy(&all[rank][HASH..]));
        let [first, other] = [&first, &other].map(|text| text.trim_end_matches('\0'));
        let discord = format!(
            "the ranks make different calls: rank 0 would {first}, and rank {rank} would {other}"
        );
        Err(self.discord.get_or_init(|| discord).clone())
    }

    fn blank_answers(&self) -> Vec<u8> {
        vec![0; ANSWER * self.communicator.size() as usize]
    }

    /// Answers the next roll call without waiting for it: the other ranks may first want this one in
    /// a call of the application's.
    fn leave(&self) {
        if self.discord.get().is_none() {
            // A request that outlives its function needs buffers that are never freed.
            let (own, all) = (&*answer("end").leak(), self.blank_answers().leak());
            let request = self.communicator.immediate_all_gather_into(StaticScope, own, all);
            self.last_answer.set(Some(request));
        }
    }

    fn is_awaited(&self) -> bool {
        let pending = self.last_answer.take().and_then(|request| request.test().err());
        let is_awaited = pending.is_some();
        self.last_answer.set(pending);
        is_awaited
    }
}

impl Drop for Duplicate {
    fn drop(&mut self) {
        if let Some(request) = self.last_answer.take() {
            request.wait_without_status();
        }
    }
}

fn answer(call: &str) -> Vec<u8> {
    let mut bytes = [&Mixer::of(call).to_le_bytes(), call.as_bytes()].concat();
    bytes.resize(ANSWER, 0);
    bytes
}

/// Stands for a [`Duplicate`], on any thread. MPI must be running for each of its calls.
pub(super) struct Ticket(u64);

impl Ticket {
    /// Duplicates a communicator, which all its ranks must do.
    pub(super) fn new(original: &(impl Communicator + ?Sized)) -> Self {
        let communicator = original.duplicate();
        let duplicate =
            Duplicate { communicator, discord: OnceCell::new(), last_answer: None.into() };
        with_list(|list| {
            list.issued += 1;
            list.in_use.insert(list.issued, Rc::new(duplicate));
            Self(list.issued)
        })
    }

    /// The result must be dropped before another thread gets the ticket.
    pub(super) fn duplicate(&mut self) -> Rc<Duplicate> {
        with_list(|list| list.in_use[&self.0].clone())
    }

    /// Tells the ranks that are still at work that this one has ended.
    pub(super) fn leave(&mut self) {
        with_list(|list| {
            list.left.extend(list.in_use.remove(&self.0).inspect(|duplicate| duplicate.leave()));
            list.left.retain(|duplicate| duplicate.is_awaited());
        });
    }
}

#[derive(Default)]
struct List {
    issued: u64,
    in_use: BTreeMap<u64, Rc<Duplicate>>,
    left: Vec<Rc<Duplicate>>,
}

impl Drop for List {
    fn drop(&mut self) {
        // All answer before any waits, since the ranks may come to them in any order.
        self.in_use.values().for_each(|duplicate| duplicate.leave());
    }
}

#[derive(Clone, Default)]
struct Attribute(Rc<RefCell<List>>);

impl CommAttribute for Attribute {}

fn with_list<V>(work: impl FnOnce(&mut List) -> V) -> V {
    let _lock = LOCK.lock().unwrap_or_else(PoisonError::into_inner);
    let mut own = SimpleCommunicator::self_comm();
    if own.get_attr::<Attribute>().is_none() {
        own.set_attr(Attribute::default());
    }
    work(&mut own.get_attr::<Attribute>().expect("it has been set").0.borrow_mut())
}
