//! Indexed ports.

use devs_runtime::Cause;
use devs_runtime::prelude::*;

use crate::models::*;

/// Sends each value on its lane, at time 1.
#[atomic(outputs(lane[]: u32))]
struct Dealer(Vec<(usize, u32)>);

impl Atomic for Dealer {
    fn time_advance(&self) -> f64 {
        if self.0.is_empty() { NEVER } else { 1.0 }
    }
    fn output(&self, _: &Context, out: &mut Self::Output) {
        out.lane.extend(self.0.iter().copied());
    }
    fn internal(&mut self, _: &mut Context) {
        self.0.clear();
    }
}

#[atomic(inputs(lane[]: u32))]
#[derive(Default)]
struct Collector(Vec<(usize, u32)>);

impl Atomic for Collector {
    fn external(&mut self, _: &mut Context, input: &Self::Input) {
        self.0.extend(input.lane.iter().map(|(lane, &value)| (lane, value)));
    }
}

fn dealer() -> Dealer {
    Dealer(vec![(2, 20), (0, 5), (2, 21), (1, 10)])
}

coupled! {
    struct Farm { dealer: Dealer, logs: Vec<Log> }
    couplings { dealer.lane[i] -> logs[i].inp; }
}

#[test]
fn a_lane_picks_an_element() {
    let farm = finish(Farm { dealer: dealer(), logs: logs(4) });
    assert_eq!(values(&farm.logs), [vec![5], vec![10], vec![20, 21], vec![]]);
}

#[test]
fn a_lane_past_the_collection_is_a_run_error() {
    let mut sim = Simulation::new(Farm { dealer: dealer(), logs: logs(2) }).unwrap();
    let error = sim.run_until(NEVER).unwrap_err();
    assert!(matches!(error.cause(), Cause::InvalidCoupling { .. }), "{error}");
    assert!(error.to_string().contains("no `logs[2]`"), "{error}");
    assert_eq!(error.time(), 1.0);
}

#[test]
fn fixed_lanes_and_all_lanes() {
    coupled! {
        struct Top { dealer: Dealer, one: Log, all: Log }
        couplings { dealer.lane[2] -> one.inp; dealer.lane[..] -> all.inp; }
    }
    let top = finish(Top { dealer: dealer(), one: Log::default(), all: Log::default() });
    assert_eq!(top.one.values(), [20, 21]);
    assert_eq!(top.all.values(), [20, 5, 21, 10]);
}

#[test]
fn a_bound_gives_the_lanes_that_build_checks() {
    coupled! {
        struct Top { dealer: Dealer, logs: Vec<Log> }
        couplings { dealer.lane[i] -> logs[i + 1].inp if i < 2; }
    }
    let top = finish(Top { dealer: dealer(), logs: logs(3) });
    assert_eq!(values(&top.logs), [vec![], vec![5], vec![10]]);
    let error = Simulation::new(Top { dealer: dealer(), logs: logs(2) }).unwrap_err();
    assert!(error.to_string().contains("no `logs[2]`"), "{error}");
}

#[test]
fn a_target_lane_tells_the_senders_apart() {
    coupled! {
        struct Top { many: Vec<Shot>, one: Shot, to: Collector }
        couplings { many[i].out -> to.lane[2 * i]; one.out -> to.lane[9]; }
    }
    let top = finish(Top { many: shots(3), one: shot(1.0, [7]), to: Collector::default() });
    assert_eq!(top.to.0, [(0, 0), (2, 1), (4, 2), (9, 7)]);
}

#[test]
fn lanes_pass_through_boundaries() {
    coupled! {
        struct Out { dealer: Dealer }
        outputs { lane[]: u32 }
        couplings { dealer.lane[i] -> self.lane[i]; }
    }
    coupled! {
        struct In { all: Collector, logs: Vec<Log> }
        inputs { lane[]: u32 }
        couplings { self.lane[i] -> all.lane[i], logs[i].inp; }
    }
    coupled! {
        struct Top { from: Out, to: In }
        outputs { lane[]: u32 }
        couplings { from.lane[i] -> to.lane[i], self.lane[i]; }
    }
    let to = In { all: Collector::default(), logs: logs(3) };
    let mut sim = Simulation::new(Top { from: Out { dealer: dealer() }, to }).unwrap();
    sim.step().unwrap();
    assert_eq!(sim.model().to.all.0, dealer().0);
    assert_eq!(values(&sim.model().to.logs), [vec![5], vec![10], vec![20, 21]]);
    assert_eq!(sim.output().lane.lane(2).collect::<Vec<_>>(), [&20, &21]);
}

#[test]
fn input_can_be_injected_on_any_lane() {
    let mut sim = Simulation::new(Collector::default()).unwrap();
    sim.inject(1.0, |input| input.lane.push(1 << 30, 7)).unwrap();
    sim.step().unwrap();
    assert_eq!(sim.model().0, [(1 << 30, 7)]);
}
