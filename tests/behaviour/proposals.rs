//! Proposals and reactions: who is heard, in what order, and what happens to the schedule.

use devs_runtime::prelude::*;

use crate::components::*;

fn run(model: Cast, end: f64) -> Vec<Actor> {
    let mut sim = Simulation::new(model).unwrap();
    sim.run_until(end).unwrap();
    sim.model().actors.clone()
}

fn heard(actor: &Actor) -> Vec<(usize, u32)> {
    actor.received.iter().map(|&(_, _, from, value)| (from, value)).collect()
}

#[test]
fn proposals_come_in_order_of_proposer_and_then_of_proposing() {
    let caller = actor(1.0, |_, propose| {
        propose.others.to_all(5);
        propose.others.to_each(|target| target.slot() as u32);
    });
    let mut middle = actor(1.0, |_, propose| [9, 8].into_iter().for_each(|v| propose.to_self(v)));
    middle.on_reaction = |_, _, proposals| {
        assert_eq!(
            (proposals.len(), proposals.own(), proposals.receiver().index()),
            (6, Some(&9), 1)
        );
        assert!(proposals.others().map(|p| *p).eq([5, 1, 5, 1]));
        assert!(proposals.iter().all(|p| p.is_own() == (p.proposer() == proposals.receiver())));
    };
    let actors = run(cast([caller.clone(), middle, caller]), 1.0);
    assert_eq!(heard(&actors[1]), [(0, 5), (0, 1), (1, 9), (1, 8), (2, 5), (2, 1)]);
}

#[test]
fn proposals_through_several_roles_all_arrive() {
    let caller = actor(1.0, |_, propose| {
        propose.to_self(1);
        propose.peers.to_all(2);
        propose.others.to_all(3);
    });
    assert_eq!(heard(&run(cast([caller]), 1.0)[0]), [(0, 1), (0, 2), (0, 3)]);
}

#[test]
fn a_component_that_is_due_and_gets_no_proposal_starts_anew_and_gets_one_later() {
    let caller = actor(5.0, |_, propose| propose.peers.to_all(7));
    let mut sim = Simulation::new(cast([actor(2.0, |_, _| {}), caller])).unwrap();
    let times = [(); 4].map(|()| sim.step().unwrap().unwrap());
    assert_eq!(times, [2.0, 4.0, 5.0, 10.0]);
    assert_eq!(sim.model().actors[0].received, [(5.0, 1.0, 1, 7), (10.0, 5.0, 1, 7)]);
}

#[test]
fn a_reaction_can_keep_the_schedule_set_it_or_stop_the_run() {
    let next_after = |on_reaction| {
        let caller = actor(8.0, |_, propose| propose.peers.to_all(0));
        let target = Actor { on_reaction, ..actor(10.0, |_, _| {}) };
        let mut sim = Simulation::new(cast([target, caller])).unwrap();
        (sim.run_until(8.5).unwrap() == Outcome::Finished, sim.next_event_time().unwrap())
    };
    assert_eq!(next_after(|_, cx, _| cx.keep_schedule()), (true, 10.0));
    assert_eq!(next_after(|_, cx, _| cx.wake_at(9.0)), (true, 9.0));
    assert_eq!(next_after(|_, cx, _| cx.stop()), (false, 16.0));
}

#[test]
fn a_single_whole_state_is_adopted() {
    let mut sim = Simulation::new(sheet([3, 2], &[[0, 0]], von_neumann(1))).unwrap();
    sim.run_until(1.0).unwrap();
    assert!(sim.model().cells.iter().map(|cell| cell.value).eq([7, 7, 0, 7, 0, 0]));
}

#[test]
fn a_million_cells_build_and_run_on_a_small_stack() {
    let work = || {
        let mut sim =
            Simulation::new(sheet([1000, 1000], &[[999, 999]], moore(1).torus())).unwrap();
        sim.run_until(3.0).unwrap();
        let cells = &sim.model().cells;
        (
            cells.iter().filter(|cell| cell.value == 7).count(),
            cells[[0, 0]].value,
            sim.counts().reactions,
        )
    };
    let thread = std::thread::Builder::new().stack_size(2 << 20).spawn(work).unwrap();
    assert_eq!(thread.join().unwrap(), (9, 7, 24));
}
