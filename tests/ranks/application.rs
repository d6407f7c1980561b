//! Programs that call MPI themselves, or move `Ranks` between threads. MPI starts once in a program,
//! so `.ci/ranks` names each of these in a run of its own.

use std::sync::atomic::{AtomicI32, Ordering};
use std::thread;

use devs_runtime::process::Ranks;
use mpi::Threading;
use mpi::attribute::CommAttribute;
use mpi::collective::SystemOperation;
use mpi::environment::is_finalized;
use mpi::topology::{Color, SimpleCommunicator};
use mpi::traits::*;

use crate::parts::pair;

/// The ticker sends k at time k + 1, and it arrives at k + 3.5.
fn check_a_run(ranks: &Ranks, end: u32) {
    let (processes, relay) = pair(2.5, None);
    let mut federation = processes.on_ranks(ranks).unwrap();
    federation.run_until(end.into()).unwrap();
    let sum: u64 = (0..=u64::from(end) - 4).sum();
    assert_eq!(federation.gather(relay, |sim| sim.model().sum), Ok(sum));
}

fn refusal(ranks: &Ranks) -> String {
    pair(2.5, None).0.on_ranks(ranks).unwrap_err().to_string()
}

/// Collective calls of the application's, of both kinds.
fn check_own_calls(world: &SimpleCommunicator) {
    let mut all = vec![0; world.size() as usize];
    world.all_gather_into(&(100 + world.rank()), &mut all[..]);
    assert_eq!(all, Vec::from_iter(100..100 + world.size()));
    let (one, mut count) = (1, 0);
    mpi::request::scope(|scope| {
        world.immediate_all_reduce_into(scope, &one, &mut count, SystemOperation::sum()).wait();
    });
    assert_eq!(count, world.size());
}

/// Rank 1 returns early, and goes on to the application's calls, for which the others wait.
fn check_an_early_return(world: &SimpleCommunicator) {
    let ranks = Some(Ranks::from_communicator(world).unwrap()).filter(|ranks| ranks.rank() != 1);
    check_own_calls(world);
    if let Some(ranks) = ranks.filter(|ranks| ranks.count() > 1) {
        assert!(refusal(&ranks).ends_with("and rank 1 would end"));
    }
    check_own_calls(world);
}

/// The application starts MPI, and ends it while ranks are left.
pub fn owner(threading: Threading) {
    let error = Ranks::from_communicator(&SimpleCommunicator::world()).unwrap_err();
    assert!(error.to_string().contains("has not been started"), "{error}");
    let (universe, provided) = mpi::initialize_with_threading(threading).unwrap();
    assert_eq!(provided, threading);
    let world = universe.world();
    assert!(Ranks::init().unwrap_err().to_string().contains("`Ranks::from_communicator`"));

    // The even and the odd ranks make different runs.
    let colour = world.rank() % 2;
    let half = world.split_by_color(Color::with_value(colour)).unwrap();
    let ranks = Ranks::from_communicator(&half).unwrap();
    assert_eq!([ranks.rank(), ranks.count()], [half.rank(), half.size()].map(|n| n as usize));
    drop(half);
    check_a_run(&ranks, 10 + 5 * colour as u32);
    let other = thread::spawn(move || match threading {
        Threading::Single => assert!(refusal(&ranks).contains("`Threading::Serialized`")),
        _ => check_a_run(&ranks, 20),
    });
    other.join().unwrap();
    check_an_early_return(&world);

    // More than the 65,536 communicators that Open MPI can have at once.
    if world.size() == 1 {
        (0..70_000).for_each(|_| drop(Ranks::from_communicator(&world).unwrap()));
    }

    let left = [0, 1].map(|_| Ranks::from_communicator(&world).unwrap());
    let left = left.into_iter().nth(colour as usize).unwrap();
    drop(universe);
    assert_eq!(refusal(&left), "MPI has ended");
    assert_eq!(Ranks::from_communicator(&world).unwrap_err().to_string(), "MPI has ended");
    assert!(Ranks::init().unwrap_err().to_string().contains("cannot start again"));
}

/// What `MPI_Is_thread_main` says within `MPI_Finalize`, which drops this.
#[derive(Clone)]
struct Witness;

static IS_MAIN: AtomicI32 = AtomicI32::new(-1);

impl CommAttribute for Witness {}

impl Drop for Witness {
    fn drop(&mut self) {
        let mut flag = 0;
        // SAFETY: MPI still runs while it deletes the attributes of `MPI_COMM_SELF`.
        unsafe { mpi::ffi::MPI_Is_thread_main(&mut flag) };
        IS_MAIN.store(flag, Ordering::Relaxed);
    }
}

/// One thread starts MPI and ends, a second uses a clone, and a third drops the last.
pub fn threads() {
    let ranks = thread::spawn(Ranks::init).join().unwrap().unwrap();
    SimpleCommunicator::self_comm().set_attr(Witness);
    let clone = ranks.clone();
    thread::spawn(move || check_a_run(&clone, 10)).join().unwrap();
    check_an_early_return(&SimpleCommunicator::world());
    assert!(!is_finalized());
    thread::spawn(move || drop(ranks)).join().unwrap();
    assert!(is_finalized());
    assert_eq!(IS_MAIN.load(Ordering::Relaxed), 1);
}

/// Rank 0 panics while the others wait for it in a call of the application's.
pub fn panic() {
    let ranks = Ranks::init().unwrap();
    assert_ne!(ranks.rank(), 0);
    SimpleCommunicator::world().barrier();
}
