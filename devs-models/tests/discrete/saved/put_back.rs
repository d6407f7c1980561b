//! At any round, putting a part back changes nothing, and nor does saving and loading.

use std::any::Any;
use std::fmt::Debug;

use devs_models::cell::Cell;
use devs_models::continuous::{self, *};
use devs_models::discrete::{self, *};
use devs_models::operations::ShortestQueue;
use devs_models::random::{Exponential, Fixed, Stream};
use devs_models::workflow::*;
use devs_runtime::SerdePorts;
use devs_runtime::prelude::*;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::circuit::{self, Circuit};
use super::hybrid::{self, Hybrid, Law};
use super::plant::{self, Die, Follow, Order, Plant};
use super::stiff::{self, Root};
use super::works::{self, Door, Foreman, Machine, Works};

fn put_back<S: Any + Clone>(sim: &mut Simulation<impl Model + 'static>, paths: &[&str]) {
    for path in paths {
        let (state, elapsed) = (sim.state::<S>(path).unwrap().clone(), sim.elapsed(path).unwrap());
        sim.replace(path, state, elapsed).unwrap();
    }
}

fn put_back_plant<T: Time>(sim: &mut Simulation<Plant<T>>) {
    put_back::<Generator<Order<T>, Exponential, T>>(sim, &["door"]);
    put_back::<Generator<Order<T>, Fixed<T>, T>>(sim, &["burst"]);
    put_back::<Replay<Order<T>, T>>(sim, &["table"]);
    put_back::<Router<Order<T>, RoundRobin, T>>(sim, &["turns"]);
    put_back::<ExclusiveSplit<Order<T>, Weighted, T>>(sim, &["choice"]);
    put_back::<Queue<Order<T>, Lifo, T>>(sim, &["stack"]);
    put_back::<Server<Order<T>, Die, T>>(sim, &["server"]);
    put_back::<Station<Order<T>, Exponential, Fifo, T>>(sim, &["fifo"]);
    put_back::<Station<Order<T>, Die, Priority, T>>(sim, &["ranked"]);
    put_back::<discrete::Delay<Order<T>, Die, T>>(sim, &["road"]);
    put_back::<ExclusiveJoin<Order<T>, T>>(sim, &["merge"]);
    put_back::<ParallelSplit<Order<T>, T>>(sim, &["split"]);
    put_back::<Task<Order<T>, Die, T>>(sim, &["task"]);
    put_back::<Pool<T>>(sim, &["pool"]);
    put_back::<ParallelJoin<Order<T>, T>>(sim, &["join"]);
    put_back::<Batcher<Order<T>, T>>(sim, &["batcher"]);
    put_back::<Counter<Batch<Order<T>>, T>>(sim, &["loads"]);
    put_back::<Collector<Order<T>, T>>(sim, &["refused"]);
    put_back::<Sink<Order<T>, T>>(sim, &["sink", "sample"]);
    put_back::<Cell<Follow<T>>>(sim, &["cells[[0]]", "cells[[1]]", "cells[[2]]"]);
}

fn put_back_works<T: Time>(sim: &mut Simulation<Works<T>>) {
    put_back::<Door<T>>(sim, &["door"]);
    put_back::<ShortestQueue<Order<T>, T>>(sim, &["choice"]);
    put_back::<Machine<T>>(sim, &["machines[0]", "machines[1]", "packing"]);
    put_back::<Foreman<T>>(sim, &["foreman"]);
}

fn put_back_circuit(sim: &mut Simulation<Circuit>) {
    put_back::<Source<2>>(sim, &["source"]);
    put_back::<Source<1>>(sim, &["constant"]);
    put_back::<Sum<2>>(sim, &["sum"]);
    put_back::<Qss1>(sim, &["first_order"]);
    put_back::<Qss2>(sim, &["level"]);
    put_back::<Qss3>(sim, &["third_order"]);
    put_back::<Gain<2>>(sim, &["gain"]);
    put_back::<Gain<3>>(sim, &["growth"]);
    put_back::<continuous::Delay<2>>(sim, &["delay"]);
    put_back::<Product<2>>(sim, &["product"]);
    put_back::<Recorder<2>>(sim, &["recorder"]);
    put_back::<Comparator<2>>(sim, &["comparator"]);
    put_back::<Sampler<2>>(sim, &["periodic", "triggered"]);
}

fn put_back_hybrid(sim: &mut Simulation<Hybrid>) {
    put_back::<continuous::Delay<2>>(sim, &["delay"]);
    put_back::<Function<2, 2, Law>>(sim, &["law"]);
    put_back::<Comparator<2>>(sim, &["signs[0]", "signs[1]"]);
}

trait Saved: Model<Input: SerdePorts> + Clone + Debug + Serialize + DeserializeOwned {}
impl<M: Model<Input: SerdePorts> + Clone + Debug + Serialize + DeserializeOwned> Saved for M {}

fn reloaded<M: Saved>(sim: &Simulation<M>, ending: &str) -> Simulation<M> {
    let name =
        format!("put-back-{}-{:?}.{ending}", std::process::id(), std::thread::current().id());
    let file = std::env::temp_dir().join(name);
    sim.save(&file).unwrap();
    let snapshot = Snapshot::load(&file).unwrap();
    std::fs::remove_file(file).unwrap();
    Simulation::resume(snapshot).unwrap()
}

/// The counts and the state at the end. A file drops the spare memory of a batcher.
fn outcome<M: Saved>(mut sim: Simulation<M>, end: M::Time) -> String {
    sim.run_until(end).unwrap();
    format!("{:?} {:?}", sim.counts(), reloaded(&sim, "devs").model())
}

#[track_caller]
fn assert_close(found: &str, expected: &str, tolerance: f64) {
    let words = |text| str::split(text, [' ', ',', '(', ')', '[', ']']);
    for (index, (a, b)) in words(found).zip(words(expected)).enumerate() {
        let close = |(a, b): (f64, f64)| (a - b).abs() < tolerance;
        let context =
            || words(expected).skip(index.saturating_sub(30)).take(40).collect::<Vec<_>>();
        assert!(
            a == b || a.parse().ok().zip(b.parse().ok()).is_some_and(close),
            "{a} is not {b} in {}",
            context().join(" ")
        );
    }
}

/// In `f64`, the time advance less the elapsed time is rounded, which `tolerance` allows for.
fn check<M: Saved>(mut sim: Simulation<M>, end: f64, put: fn(&mut Simulation<M>), tolerance: f64) {
    let (end, mut stream) = (M::Time::from_f64(end), Stream::from_seed(1));
    let expected = outcome(sim.fork().unwrap(), end);
    while let Some(next) = sim.next_event_time().filter(|&next| next < end) {
        if stream.uniform() < 0.3 {
            let mut copy = sim.fork().unwrap();
            if next > sim.now() {
                let wait = M::Time::from_f64((next - sim.now()).to_f64() * stream.uniform());
                copy.run_until(sim.now() + wait).unwrap();
            }
            let loaded = reloaded(&copy, if stream.uniform() < 0.5 { "json" } else { "devs" });
            assert_eq!(outcome(loaded.fork().unwrap(), end), expected);
            for mut copy in [copy, loaded] {
                put(&mut copy);
                assert_close(&outcome(copy, end), &expected, tolerance);
            }
        }
        sim.step().unwrap();
    }
}

#[test]
fn the_discrete_parts() {
    check(plant::in_mid_run::<f64>().unwrap(), 30.05, put_back_plant, 1e-9);
}

#[test]
fn the_discrete_parts_in_ticks() {
    check(plant::in_mid_run::<Ticks>().unwrap(), 30.05, put_back_plant, 0.0);
}

#[test]
fn the_parts_for_operations() {
    check(works::at_the_start::<f64>().unwrap(), 36.0, put_back_works, 0.0);
}

#[test]
fn the_parts_for_operations_in_ticks() {
    check(works::at_the_start::<Ticks>().unwrap(), 36.0, put_back_works, 0.0);
}

#[test]
fn the_continuous_blocks() {
    check(circuit::in_mid_run().unwrap(), circuit::END, put_back_circuit, 1e-9);
}

#[test]
fn the_implicit_integrators() {
    fn put<const N: usize>(sim: &mut Simulation<Root<N>>) {
        put_back::<ImplicitIntegrator<N>>(sim, &["x"]);
    }
    check(stiff::at_the_start::<1>().unwrap(), 3.0, put, 1e-9);
    check(stiff::at_the_start::<2>().unwrap(), 3.0, put, 1e-9);
    check(stiff::at_the_start::<3>().unwrap(), 3.0, put, 1e-9);
}

#[test]
fn functions_and_histories() {
    check(hybrid::at_the_start().unwrap(), 3.0, put_back_hybrid, 1e-9);
}
