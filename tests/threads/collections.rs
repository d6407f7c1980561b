//! Collections in coupled models.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;

use devs_runtime::observe::Event;
use devs_runtime::prelude::*;
use devs_runtime::{Cause, limits};

use crate::{Visitors, assert_same, eager, mix};

/// Ends the run at time 5, in one of three ways.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum End {
    Never,
    Stop,
    Fail,
    Panic,
}

#[atomic(inputs(value: u64), outputs(value: u64))]
#[derive(Clone, Debug)]
pub struct Node {
    pub state: u64,
    pub end: End,
}

impl Atomic for Node {
    fn time_advance(&self) -> f64 {
        if self.end == End::Never {
            [1.0, 1.0, 2.0, 0.5, 3.0, 1.0, 0.0, 40.0][self.state as usize % 8]
        } else {
            1.0
        }
    }
    fn output(&self, _: &Context, out: &mut Self::Output) {
        (0..self.state >> 8 & 3).for_each(|more| out.value.push(self.state ^ more));
    }
    fn internal(&mut self, cx: &mut Context) {
        self.state = mix(self.state, cx.now().to_bits());
        match self.end {
            _ if cx.now() < 5.0 => {}
            End::Never => {}
            End::Stop => cx.stop(),
            End::Fail => cx.fail("worn out"),
            End::Panic => panic!("worn out"),
        }
    }
    fn external(&mut self, cx: &mut Context, input: &Self::Input) {
        self.state = input
            .value
            .iter()
            .fold(mix(self.state, cx.elapsed().to_bits()), |state, value| mix(state, *value));
        if self.state & 16 == 0 || self.end != End::Never {
            cx.keep_schedule();
        }
    }
}

pub fn nodes(len: usize, seed: u64) -> Vec<Node> {
    (0..len as u64).map(|index| Node { state: mix(seed, index), end: End::Never }).collect()
}

coupled! {
    #[derive(Clone, Debug)]
    pub struct Ring { pub nodes: Vec<Node> }
    inputs { value: u64 }
    outputs { value: u64 }
    couplings {
        self.value -> nodes[..].value;
        nodes[i].value -> nodes[(i + 1) % self.nodes.len()].value if self.nodes.len() > 1;
        nodes[i].value -> self.value if i % 5 == 0;
    }
}

coupled! {
    #[derive(Clone, Debug)]
    struct Rings { first: Node, rings: Vec<Ring>, last: [Node; 20] }
    inputs { value: u64 }
    outputs { value: u64 }
    couplings {
        self.value -> first.value;
        first.value -> rings[..].value;
        rings[i].value -> last[i % 20].value;
        last[..].value -> self.value;
    }
}

fn inject<M: Model<Time = f64, Input = I>, I>(push: fn(&mut I)) -> impl Fn(&mut Simulation<M>) {
    move |sim| [1.0, 2.25].into_iter().for_each(|time| sim.inject(time, push).unwrap())
}

#[test]
fn a_ring_of_atomic_models() {
    for (seed, len) in [9, 63, 64, 65, 700].into_iter().enumerate() {
        let ring = Ring { nodes: nodes(len, seed as u64) };
        assert_same(
            &ring,
            30.0,
            inject(|input: &mut <Ring as Interface>::Input| input.value.push(3)),
        )
        .unwrap();
    }
}

#[test]
fn a_collection_of_coupled_models_of_unequal_size() {
    for seed in 0..4 {
        let rings =
            (0..50).map(|index| Ring { nodes: nodes(mix(seed, index) as usize % 12, index) });
        let (first, last) = (nodes(1, seed).remove(0), nodes(20, seed).try_into().unwrap());
        let model = Rings { first, rings: rings.collect(), last };
        assert_same(
            &model,
            15.0,
            inject(|input: &mut <Rings as Interface>::Input| input.value.push(3)),
        )
        .unwrap();
    }
}

fn ending(end: End) -> Ring {
    let mut nodes = nodes(300, 1);
    [290, 120].into_iter().for_each(|index| nodes[index].end = end);
    Ring { nodes }
}

#[test]
fn a_stop_ends_the_same_round() {
    assert_eq!(assert_same(&ending(End::Stop), 30.0, |_| {}), Ok(Outcome::Stopped));
}

#[test]
fn the_first_of_two_errors_is_reported() {
    assert_eq!(assert_same(&ending(End::Fail), 30.0, |_| {}).unwrap_err().path(), "nodes[120]");
}

#[test]
fn a_panic_reaches_the_caller() {
    let mut sim = eager(ending(End::Panic), 3).build().unwrap();
    let panic = catch_unwind(AssertUnwindSafe(|| sim.run_until(30.0))).unwrap_err();
    assert_eq!(panic.downcast_ref(), Some(&"worn out"));
    assert_eq!(*sim.run_until(30.0).unwrap_err().cause(), Cause::Panicked);
}

#[test]
fn threads_combine_with_select_snapshots_and_observers() {
    let state = |sim: &Simulation<Ring>| (format!("{:?}", sim.model()), sim.counts());
    let run = |threads, select: bool| {
        let builder = eager(Ring { nodes: nodes(100, 5) }, threads);
        let mut sim = if select { builder.select(Select::declaration_order()) } else { builder }
            .build()
            .unwrap();
        let mut events = 0;
        sim.run_until(4.0).unwrap();
        sim.observe(&mut |_: &Event<'_>| events += 1).run_until(8.0).unwrap();
        let mut fork = sim.fork().unwrap();
        fork.run_until(12.0).unwrap();
        (events, state(&fork))
    };
    assert_eq!([run(3, false), run(3, true)], [run(1, false), run(1, true)]);
}

#[atomic(outputs(tick: ()))]
struct Worker<T> {
    visitors: Visitors,
    _holds: T,
}

impl<T> Atomic for Worker<T> {
    fn time_advance(&self) -> f64 {
        1.0
    }
    fn output(&self, _: &Context, _: &mut Self::Output) {
        self.visitors.visit("output");
    }
    fn internal(&mut self, _: &mut Context) {
        self.visitors.visit("transition");
    }
}

coupled! { struct Mixed { portable: Vec<Worker<()>>, local: Vec<Worker<Rc<()>>> } }

#[test]
fn only_models_that_are_send_leave_the_callers_thread() {
    fn workers<T: Default>(visitors: &Visitors, len: usize) -> Vec<Worker<T>> {
        (0..len).map(|_| Worker { visitors: visitors.clone(), _holds: T::default() }).collect()
    }
    let threads = |len| {
        let (portable, local) = (Visitors::default(), Visitors::default());
        let model = Mixed { portable: workers(&portable, len), local: workers(&local, len) };
        Simulation::builder(model).threads(2).build().unwrap().run_until(20.0).unwrap();
        [portable, local].map(|visitors| [visitors.count("output"), visitors.count("transition")])
    };
    assert_eq!(threads(40), [[2, 2], [1, 1]]);
    assert_eq!(threads(7), [[1, 1], [1, 1]]);
}

#[test]
fn too_many_threads_are_refused() {
    let error = eager(Ring { nodes: nodes(2, 0) }, usize::MAX).build().unwrap_err();
    assert!(matches!(error.cause(), Cause::TooLarge { limit: limits::THREADS, .. }));
}
