//! The order and the size of bags (rules 4 and 9).

use std::rc::Rc;

use devs_runtime::prelude::*;

use crate::models::*;

coupled! {
    struct Senders { many: Vec<Shot> }
    outputs { out: u32 }
    couplings { many[..].out -> self.out; }
}

coupled! {
    struct Funnel { first: Shot, log: Log, nested: Senders, last: Shot }
    inputs { inp: u32 }
    couplings { last.out, nested.out, first.out, self.inp -> log.inp; }
}

fn funnel(many: Vec<Shot>) -> Funnel {
    let (first, last) = (shot(1.0, [11, 10]), shot(1.0, [5]));
    Funnel { first, log: Log::default(), nested: Senders { many }, last }
}

#[test]
fn a_bag_is_ordered_by_sender_with_injected_input_first() {
    let mut sim = Simulation::new(funnel(shots(3))).unwrap();
    sim.inject(1.0, |input| input.inp.push(99)).unwrap();
    sim.inject(1.0, |input| input.inp.push(98)).unwrap();
    sim.run_until(NEVER).unwrap();
    assert_eq!(sim.model().log.0, [(1.0, vec![99, 98, 11, 10, 0, 1, 2, 5])]);
}

#[test]
fn the_order_does_not_depend_on_when_the_senders_were_scheduled() {
    coupled! {
        struct Reversed { starts: Vec<Shot>, relays: Vec<Relay>, log: Log }
        couplings {
            starts[i].out -> relays[self.relays.len() - 1 - i].inp;
            relays[..].out -> log.inp;
        }
    }
    let top = finish(Reversed { starts: shots(5000), relays: relays(5000), log: Log::default() });
    assert_eq!(top.log.0, [(1.0, (0..5000).rev().collect())]);
}

#[test]
fn one_senders_ports_arrive_in_port_order() {
    #[atomic(outputs(a: u32, b: u32))]
    struct Both;
    impl Atomic for Both {
        fn time_advance(&self) -> f64 {
            1.0
        }
        fn output(&self, _: &Context, out: &mut Self::Output) {
            out.b.push(1);
            out.a.push(2);
            out.b.push(3);
        }
    }
    coupled! {
        struct Top { both: Both }
        outputs { out: u32 }
        couplings { both.b, both.a -> self.out; }
    }
    let mut sim = Simulation::new(Top { both: Both }).unwrap();
    sim.step().unwrap();
    assert_eq!(sim.output().out, [2, 1, 3]);
}

#[test]
fn none_of_100_000_messages_on_one_port_is_lost() {
    let expected: Vec<u32> = [11, 10].into_iter().chain(0..100_000).chain([5]).collect();
    for senders in [vec![shot(1.0, 0..100_000)], shots(100_000)] {
        assert_eq!(finish(funnel(senders)).log.0, [(1.0, expected.clone())]);
    }
}

#[test]
fn a_bag_is_emptied_between_rounds() {
    let top = finish(funnel(vec![shot(2.0, [1, 2, 3]), shot(3.0, [4])]));
    assert_eq!(top.log.0, [(1.0, vec![11, 10, 5]), (2.0, vec![1, 2, 3]), (3.0, vec![4])]);
}

#[test]
fn messages_are_dropped_once_they_are_handled() {
    #[atomic(inputs(inp: Rc<()>))]
    struct Drain;
    impl Atomic for Drain {
        fn external(&mut self, _: &mut Context, _: &Self::Input) {}
    }
    let message = Rc::new(());
    let mut sim = Simulation::new(Drain).unwrap();
    sim.inject(1.0, |input| input.inp.extend([message.clone(), message.clone()])).unwrap();
    assert_eq!(Rc::strong_count(&message), 3);
    sim.step().unwrap();
    assert_eq!(Rc::strong_count(&message), 1);
}
