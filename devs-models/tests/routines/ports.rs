//! A model of routines among other models.
#![cfg(feature = "std")]

use devs_models::discrete::{Collector, Replay};
use devs_models::routines::{Env, Routines, Sender, Store};
use devs_runtime::observe::TextWriter;
use devs_runtime::prelude::*;
use devs_runtime::testing::TestBench;

#[interface(inputs(order: u32, rush[]: u32), outputs(done: u32, lane[]: u32), time = Ticks)]
struct Kitchen;

const SECOND: Ticks = Ticks::from_secs(1);

fn kitchen() -> Routines<Kitchen> {
    async fn cook(
        env: Env<Ticks>,
        orders: Store<u32, devs_models::discrete::Fifo, Ticks>,
        done: Sender<u32, Ticks>,
    ) {
        while let Some(order) = env.timeout(SECOND * 10, orders.take()).await {
            env.wait(SECOND * 3).await;
            done.send(order);
        }
        done.send(0);
    }
    let mut kitchen = Routines::<Kitchen>::with_ports();
    let (orders, done) =
        (kitchen.receiver("orders", |p| &p.order), kitchen.sender(|p| &mut p.done));
    kitchen.env().spawn("cook", cook(kitchen.env(), orders, done));
    kitchen
}

coupled! {
    struct Diner { guests: Replay<u32, Ticks>, kitchen: Routines<Kitchen>, served: Collector<u32, Ticks> }
    time = Ticks;
    couplings { guests.job -> kitchen.order; kitchen.done -> served.job; }
}

#[test]
fn no_message_is_lost_while_the_routine_is_busy() {
    let guests =
        Replay::new([(0, 1), (0, 2), (3, 3), (12, 4)].map(|(time, order)| (SECOND * time, order)));
    let diner = Diner { guests: guests.unwrap(), kitchen: kitchen(), served: Collector::new() };
    let mut sim = Simulation::new(diner).unwrap();
    sim.run_until(Ticks::INFINITY).unwrap();
    let served =
        [(3, 1), (6, 2), (9, 3), (15, 4), (25, 0)].map(|(time, order)| (SECOND * time, order));
    assert_eq!(sim.model().served.jobs(), served);
}

#[test]
fn lanes_and_an_input_without_a_store() {
    let mut model = Routines::<Kitchen>::with_ports();
    let (rush, lane) =
        (model.lane_receiver("rush", |p| &p.rush), model.lane_sender(|p| &mut p.lane));
    model.env().spawn("runner", async move {
        let (from, order) = rush.take().await;
        lane.send((from + 1, order));
    });
    let (mut sim, mut sent) = (Simulation::new(model).unwrap(), Vec::new());
    sim.inject(SECOND, |input| input.rush.push(4, 9)).unwrap();
    sim.inject(SECOND * 2, |input| input.order.push(1)).unwrap();
    let run = sim.run_until_with(SECOND * 5, |time, out| {
        sent.extend(out.lane.iter().map(|(lane, &n)| (time, lane, n)))
    });
    assert_eq!(sent, [(SECOND, 5, 9)]);
    assert!(run.unwrap_err().to_string().contains("an input that has no store"));
}

#[test]
fn on_a_test_bench() {
    let mut bench = TestBench::new(kitchen());
    bench.input(|p| p.order).send(SECOND, 7);
    bench.run_until(SECOND * 5);
    bench.output(|p| p.done).assert_eq([(SECOND * 4, 7)]);
}

#[test]
fn a_trace_names_the_routines_that_ran() {
    let mut text = Vec::new();
    let mut sim = Simulation::new(kitchen()).unwrap();
    sim.observe(&mut TextWriter::new(&mut text)).run_until(SECOND).unwrap();
    assert!(String::from_utf8(text).unwrap().contains("Routines { ran: [cook[0]] }"));
}

#[test]
fn ticks_that_overflow_fail_the_run() {
    let model = Routines::<Kitchen>::with_ports();
    let env = model.env();
    model.env().spawn("sleeper", async move { env.wait(Ticks::new(i64::MAX - 1)).await });
    let error =
        Simulation::builder(model).start_time(SECOND).build().unwrap().run_until(SECOND * 2);
    assert!(error.unwrap_err().to_string().contains("overflows the clock"));
}
