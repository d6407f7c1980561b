//! Networks: a fixed one allocates nothing, and a change takes memory in proportion to its size.

use allocation_counter::measure;
use devs_runtime::prelude::*;

use crate::models::{Pulse, Tally, run_without_allocating};
use crate::reset::reset_without_allocating;

/// Sends one message at each whole time, on lanes 0 to 2 in turn.
#[atomic(outputs(lane[]: u64))]
#[derive(Clone)]
struct Balancer;

impl Atomic for Balancer {
    fn time_advance(&self) -> f64 {
        1.0
    }
    fn output(&self, cx: &Context, out: &mut Self::Output) {
        out.lane.push(cx.now().abs() as usize % 3, 1);
    }
}

#[interface(inputs(inp: u64), outputs(out: u64))]
struct Pipe;

/// At each whole time, `2 len` messages reach `sum` and `len + 1` leave.
fn busy(len: usize) -> Result<Network<Pipe>, NetworkError> {
    let (mut net, mut inner) = (Network::<Pipe>::new(), Network::<Pipe>::new());
    for index in 0..len {
        let pulse = inner.add(format!("pulse{index}"), Pulse { burst: 1 })?;
        inner.couple_map(pulse.output(|p| p.out), inner.output(|p| p.out), |n| n + 1)?;
    }
    let (inner, sum) = (net.add("inner", inner)?, net.add("sum", Tally(0))?);
    net.couple(inner.output(|p| p.out), sum.input(|p| p.inp))?;
    net.couple(inner.output(|p| p.out), net.output(|p| p.out))?;
    net.couple(net.input(|p| p.inp), sum.input(|p| p.inp))?;
    for index in 0..len {
        let lanes = net.add(format!("balancer{index}"), Balancer)?.output(|p| p.lane);
        (0..3).try_for_each(|lane| net.couple(lanes.lane(lane), sum.input(|p| p.inp)))?;
    }
    let lanes = net.find::<Balancer>("balancer0")?.output(|p| p.lane);
    net.couple_filter_map(lanes.all_lanes(), net.output(|p| p.out), Some)?;
    Ok(net)
}

coupled! {
    #[derive(Clone)]
    struct Chain { first: Network<Pipe>, second: Network<Pipe>, sum: Tally }
    couplings { first.out -> second.inp; second.out -> sum.inp; }
}

fn chain(len: usize) -> Chain {
    Chain { first: busy(len).unwrap(), second: busy(len).unwrap(), sum: Tally(0) }
}

#[test]
fn fan_in_translations_lanes_and_outputs() {
    for len in [1, 7, 300] {
        let sim = run_without_allocating(busy(len).unwrap(), 10.0);
        assert_eq!(sim.state::<Tally>("sum").unwrap().0, 20 * len);
    }
}

#[test]
fn as_a_child_of_coupled_and_around_one() {
    for len in [1, 7, 300] {
        let mut net: Network = Network::new();
        net.add("chain", chain(len)).unwrap();
        assert_eq!(run_without_allocating(chain(len), 10.0).model().sum.0, 10 * (len + 1));
        let sim = run_without_allocating(net, 10.0);
        assert_eq!(sim.state::<Tally>("chain.second.sum").unwrap().0, 10 * (3 * len + 1));
    }
}

#[test]
fn a_reset_to_the_same_shape() {
    for len in [1, 7, 300] {
        reset_without_allocating(|| busy(len).unwrap(), "inner.pulse0");
        reset_without_allocating(|| chain(len), "second.inner.pulse0");
    }
}

/// Asks for the same change at each whole time.
#[atomic(outputs(change: Change))]
#[derive(Clone)]
struct Boss(Change);

impl Atomic for Boss {
    fn time_advance(&self) -> f64 {
        1.0
    }
    fn output(&self, _: &Context, out: &mut Self::Output) {
        out.change.push(self.0.clone());
    }
}

/// A balancer with a tally on each lane. That of lane 1 is replaced at each whole time.
fn farm(lanes: usize, nested: bool) -> Result<Simulation<Network>, Box<dyn std::error::Error>> {
    let mut net: Network = Network::new();
    let balancer = net.add("balancer", Balancer)?.output(|p| p.lane);
    for lane in 0..lanes {
        let tally = net.add(format!("tally{lane}"), Tally(0))?;
        net.couple(balancer.lane(lane), tally.input(|p| p.inp))?;
    }
    let change = Change::new(move |net: &mut Network| {
        net.remove(net.find::<Tally>("tally1")?)?;
        let tally = net.add("tally1", Tally(0))?.input(|p| p.inp);
        if nested {
            let inner = net.add("inner", busy(1)?)?;
            net.couple(inner.output(|p| p.out), tally)?;
            net.remove(inner)?;
        }
        net.couple_map(balancer.lane(1), tally, |n| n + 1)
    });
    let boss = net.add("boss", Boss(change))?;
    net.couple(boss.output(|p| p.change), net.changes())?;
    Ok(Simulation::new(net)?)
}

/// `DEVS_CHANGES=1000000` gives a longer run than a debug build has time for.
#[test]
fn additions_and_removals_leave_memory_flat() {
    let changes = std::env::var("DEVS_CHANGES").map_or(10_000.0, |count| count.parse().unwrap());
    for (nested, changes) in [(false, changes), (true, changes / 5.0)] {
        let mut sim = farm(10, nested).unwrap();
        sim.run_until(1500.0).unwrap();
        let memory = measure(|| assert!(sim.run_until(1500.0 + changes).is_ok()));
        // Old routes are dropped in batches, so there is a ripple.
        assert!(memory.bytes_max < 1 << 17, "{memory:?}");
        assert_eq!(sim.model().len(), 12);
    }
}

#[test]
fn a_change_costs_the_same_for_any_number_of_lanes() {
    let [few, many] = [10, 100_000].map(|lanes| {
        let mut sim = farm(lanes, false).unwrap();
        sim.run_until(10.0).unwrap();
        measure(|| assert!(sim.run_until(110.0).is_ok())).bytes_total
    });
    assert!(many <= 2 * few, "{few} and {many} bytes");
}
