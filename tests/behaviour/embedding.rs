//! Driving a simulation from another program.

use devs_runtime::prelude::*;

use crate::models::Call::{Confluent, External, Internal};
use crate::models::*;

#[test]
fn output_is_that_of_the_last_step() {
    let mut sim = Simulation::new(spy(2.0)).unwrap();
    sim.inject(3.0, |input| input.inp.push(7)).unwrap();
    for (time, output) in [(2.0, vec![0]), (3.0, vec![]), (5.0, vec![2])] {
        assert_eq!(sim.next_event_time(), Some(time));
        assert_eq!(sim.step(), Ok(Some(time)));
        assert_eq!(sim.output().out.to_vec(), output);
    }
}

#[test]
fn peeking_changes_nothing_and_can_be_answered() {
    coupled! {
        struct Top { bank: Bank<Spy>, log: Log }
        inputs { inp: u32 }
        outputs { out: u32 }
        couplings { self.inp -> bank.inp; bank.out -> log.inp, self.out; }
    }
    for count in [1, 100] {
        let bank = Bank { items: vec![spy(2.0); count] };
        let mut sim = Simulation::new(Top { bank, log: Log::default() }).unwrap();
        for _ in 0..2 {
            let (time, output) = sim.peek_output().unwrap().unwrap();
            assert_eq!((time, output.out.len()), (2.0, count));
        }
        assert_eq!((sim.now(), sim.counts().rounds), (0.0, 0));
        sim.inject(2.0, |input| input.inp.push(7)).unwrap();
        sim.step().unwrap();
        assert_eq!(sim.output().out.len(), count);
        assert_eq!(sim.model().log.0, [(2.0, vec![0; count])]);
        assert_eq!(sim.model().bank.items[0].calls, [Confluent(2.0, 2.0, vec![7])]);
    }
}

#[test]
fn an_earlier_input_may_follow_a_peek() {
    let mut sim = Simulation::new(Bank { items: vec![spy(5.0); 100] }).unwrap();
    sim.peek_output().unwrap();
    sim.inject(1.0, |input| input.inp.push(7)).unwrap();
    assert!(sim.peek_output().unwrap().is_some_and(|(at, out)| at == 1.0 && out.out.is_empty()));
    sim.run_until(6.0).unwrap();
    assert_eq!(sim.model().items[99].calls, [External(1.0, 1.0, vec![7]), Internal(6.0, 5.0)]);
}

#[test]
fn inputs_run_in_order_of_time_and_an_empty_one_is_no_event() {
    let mut sim = Simulation::new(Log::default()).unwrap();
    sim.inject(1.0, |_| {}).unwrap();
    sim.inject(3.0, |input| input.inp.push(3)).unwrap();
    sim.inject(2.0, |input| input.inp.push(2)).unwrap();
    assert_eq!(sim.next_event_time(), Some(2.0));
    sim.run_until(NEVER).unwrap();
    assert_eq!(sim.into_model().0, [(2.0, vec![2]), (3.0, vec![3])]);
}

#[test]
fn the_callback_sees_only_rounds_with_output() {
    let mut sim = Simulation::new(Bank { items: relays(2) }).unwrap();
    sim.inject(1.0, |input| input.inp.push(7)).unwrap();
    let mut seen = Vec::new();
    sim.run_until_with(NEVER, |time, output| seen.push((time, output.out.to_vec()))).unwrap();
    assert_eq!(seen, [(1.0, vec![7, 7])]);
}

#[test]
fn counts_tell_the_transitions_apart() {
    let mut sim = Simulation::new(Bank { items: vec![spy(1.0), spy(9.0), spy(9.0)] }).unwrap();
    sim.inject(4.0, |input| input.inp.extend([1, 2])).unwrap();
    sim.run_until(4.0).unwrap();
    let counts = sim.counts();
    assert_eq!((counts.internal, counts.external, counts.confluent), (3, 2, 1));
    assert_eq!((counts.rounds, counts.transitions(), counts.messages), (4, 6, 6));
}

#[test]
fn a_simulation_moves_to_another_thread_in_mid_run() {
    let mut sim = Simulation::new(chain(1.0, 3)).unwrap();
    sim.step().unwrap();
    let thread = std::thread::spawn(move || sim.run_until(NEVER).map(|_| sim.into_model()));
    assert_eq!(thread.join().unwrap().unwrap().log.values(), [7]);
}
