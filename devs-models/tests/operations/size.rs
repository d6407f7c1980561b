//! Long queues, and allocation.

use std::cell::Cell;
use std::rc::Rc;

use devs_models::discrete::*;
use devs_models::operations::*;
use devs_models::random::{Exponential, Stream};
use devs_runtime::prelude::*;

use crate::fixed;

fn mean(mean: f64) -> Exponential {
    Exponential::with_mean(mean).unwrap()
}

/// Ranks jobs by a hash of their numbers, and counts its comparisons.
#[derive(Clone, Default)]
struct Shuffled(Rc<Cell<u64>>);

impl Discipline<u64> for Shuffled {
    fn overtakes(&self, arriving: &u64, waiting: &u64) -> bool {
        self.0.set(self.0.get() + 1);
        let key = |id: &u64| id.wrapping_mul(0x9e37_79b9_7f4a_7c15);
        key(arriving) < key(waiting)
    }
}

#[test]
fn a_job_is_compared_with_a_logarithm_of_the_others() {
    let counter = Shuffled::default();
    let facility = Facility::<u64, _, _>::with_discipline(10_000, mean(1e4), counter.clone());
    let facility = facility.patience(mean(1e4)).preemptive(Interruption::Resume).unwrap();
    let mut sim = Simulation::new(facility.breakdowns(mean(5.0), fixed(0.1))).unwrap();
    sim.inject(0.0, |input| input.job.extend(0..20_000)).unwrap();
    sim.run_until(0.0).unwrap();
    counter.0.set(0);
    let mut stream = Stream::from_seed(1);
    for id in 20_000..21_000 {
        sim.inject(stream.uniform() * 500.0, |input| input.job.push(id)).unwrap();
    }
    sim.run_until(500.0).unwrap();
    let it = sim.model();
    assert!(it.reneged().min(it.preempted()).min(it.served()) > 300 && it.failures() > 50);
    assert!(counter.0.get() < 1000 * 8 * 15, "{}", counter.0.get());
}

coupled! {
    struct Works {
        door: Arrivals<u64>,
        choice: ShortestQueue<u64>,
        cells: [Facility<u64, Exponential, Shuffled>; 2],
        packing: Facility<u64>,
    }
    inputs { rush: u64 }
    outputs { done: u64 }
    couplings {
        door.job, self.rush -> choice.job;
        choice.lane[i] -> cells[i].job;
        cells[i].left -> choice.left[i];
        cells[i].done -> packing.offer[i];
        packing.taken[i] -> cells[i].release;
        packing.done -> self.done;
    }
}

#[test]
fn nothing_is_allocated_once_warm() {
    let daily = Schedule::new([(0.0, 3.0), (10.0, 9.0)]).unwrap().repeat_every(20.0).unwrap();
    let shifts = Schedule::new([(0.0, 4), (7.0, 2)]).unwrap().repeat_every(10.0).unwrap();
    let cell = Facility::with_discipline(shifts, mean(1.0), Shuffled::default())
        .patience(mean(500.0))
        .breakdowns(mean(10.0), mean(1.0))
        .after_breakdown(Interruption::Restart)
        .blocking();
    let cell = cell.preemptive(Interruption::Resume).unwrap().balking([0.1]).unwrap();
    let works = Works {
        door: Arrivals::scheduled(daily).unwrap(),
        choice: ShortestQueue::new(2).unwrap(),
        cells: [cell.clone(), cell],
        packing: Facility::new(1, mean(0.4)).capacity(0),
    };
    let mut sim = Simulation::new(works).unwrap();
    sim.inject(0.0, |input| input.rush.extend(0..6000)).unwrap();
    sim.run_until(1000.0).unwrap();
    let used = allocation_counter::measure(|| assert!(sim.run_until(2500.0).is_ok()));
    assert_eq!(used.count_total, 0);
    let Works { choice, cells, .. } = sim.model();
    for (cell, &jobs) in cells.iter().zip(choice.jobs()) {
        let blocked = cell.blocked().value() as usize;
        assert_eq!(jobs, cell.waiting().len() + cell.in_service().len() + blocked);
        assert!(jobs > 600);
    }
}
