//! Workflows against schedules worked out by hand.

use devs_models::discrete::Job;
use devs_models::random::Fixed;
use devs_models::workflow::*;
use devs_runtime::prelude::*;

use crate::drain;

coupled! {
    struct Office { split: ParallelSplit<Job>, tasks: [Task<Job>; 2], clerks: Pool, join: ParallelJoin<Job> }
    inputs { job: Job }
    outputs { done: Job }
    couplings {
        self.job -> split.job;
        split.lane[i] -> tasks[i].job;
        tasks[i].request -> clerks.request[i];
        clerks.grant[i] -> tasks[i].grant;
        tasks[..].release -> clerks.release;
        tasks[i].done -> join.lane[i];
        join.done -> self.done;
    }
}

/// Jobs at 0 and 1. Each needs one clerk for 2, and two clerks for 3.
fn office(clerks: usize) -> Simulation<Office> {
    let task = |units, time| Task::new(units, Fixed::new(time).unwrap()).unwrap();
    let office = Office {
        split: ParallelSplit::new(2).unwrap(),
        tasks: [task(1, 2.0), task(2, 3.0)],
        clerks: Pool::new(clerks).unwrap(),
        join: ParallelJoin::new(2).unwrap(),
    };
    let mut sim = Simulation::new(office).unwrap();
    for id in 0..2 {
        sim.inject(id as f64, |input| input.job.push(Job::new(id, 0.0))).unwrap();
    }
    sim
}

#[test]
fn tasks_share_a_pool_in_order_of_request() {
    for (clerks, ends) in [(6, [3.0, 4.0]), (3, [3.0, 6.0]), (2, [5.0, 10.0])] {
        let mut sim = office(clerks);
        let done = drain(&mut sim, |out| out.done.iter().map(|job| job.id).collect());
        assert_eq!(done, [(ends[0], 0), (ends[1], 1)]);
        assert_eq!(sim.model().clerks.busy().mean(16.0), Some(1.0));
    }
}

#[test]
fn a_request_that_can_never_be_met_fails_the_run() {
    let error = office(1).run_until(9.0).unwrap_err().to_string();
    assert!(error.contains("clerks") && error.contains("asks for 2 units"), "{error}");
}

#[test]
fn a_join_matches_jobs_by_number() {
    let mut sim = Simulation::new(ParallelJoin::<Job>::new(2).unwrap()).unwrap();
    for (time, lane, id) in [(1.0, 0, 7), (2.0, 0, 7), (3.0, 1, 8), (4.0, 0, 8), (5.0, 1, 7)] {
        sim.inject(time, |input| input.lane.push(lane, Job::new(id, time))).unwrap();
    }
    let done = drain(&mut sim, |out| out.done.to_vec());
    assert_eq!(done, [(4.0, Job::new(8, 4.0)), (5.0, Job::new(7, 1.0))]);
    assert!(sim.model().waiting().eq([(0, &Job::new(7, 2.0))]));
    sim.inject(6.0, |input| input.lane.push(2, Job::new(0, 0.0))).unwrap();
    assert!(sim.run_until(6.0).unwrap_err().to_string().contains("lane 2"));
}
