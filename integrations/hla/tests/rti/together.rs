//! Federations of our own federates.

use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use devs_hla::{Mapping, ObjectClass};
use devs_models::polynomial::Polynomial;
use devs_runtime::prelude::*;

use crate::chain::{Chain, chain};
use crate::model::Store;
use crate::models::{Relay, Talker};
use crate::partners;
use crate::support::{Rti, Ticker, ticks};

/// The shop's store and the tracker's reports, from one thread without an RTI.
pub fn sequential(stock: u64, days: f64) -> (Store, Vec<(f64, [u64; 3])>) {
    let Chain { processes, shop, reports } = chain(stock).unwrap();
    let mut federation = processes.on_threads(1).unwrap();
    federation.run_until(days).unwrap();
    let store = federation.gather(shop, |sim| sim.model().store.clone()).unwrap();
    (store, federation.take(reports).unwrap())
}

#[test]
#[ignore = "needs an RTI"]
fn the_supply_chain_gives_the_sequential_result() {
    let rti = Rti::start();
    let federation = &rti.federation().start_with(["shop", "depot", "factory", "tracker"]);
    // The second also finds that the first was destroyed, and has left no name in use.
    for (stock, days) in [(18, 360.0), (3, 200.0)] {
        let (store, reports) = thread::scope(|scope| {
            scope.spawn(|| partners::depot(federation, stock, days).unwrap());
            scope.spawn(|| partners::factory(federation, days).unwrap());
            let tracker = scope.spawn(|| partners::tracker(federation, days).unwrap());
            (partners::shop(federation, stock, days).unwrap(), tracker.join().unwrap())
        });
        let (expected, expected_reports) = sequential(stock, days);
        assert_eq!((store.stock, store.owed), (expected.stock, expected.owed));
        assert_eq!(reports, expected_reports);
    }
}

#[test]
#[ignore = "needs an RTI"]
fn an_interaction_without_data_arrives() {
    let rti = Rti::start();
    let federation = &rti.federation().start_with(["bell", "ear"]);
    let mapping = || {
        Mapping::<Talker<()>>::new()
            .send("Ring", 0.5, |out| &out.say)
            .receive("Ring", |input, ()| input.hear.push(()))
    };
    thread::scope(|scope| {
        scope.spawn(|| {
            let bell = Talker::saying([(1.0, ()), (2.0, ())]);
            federation.join("bell", mapping(), bell).unwrap().run_until(3.0).unwrap();
        });
        let mut ear = federation.join("ear", mapping(), Talker::saying([])).unwrap();
        ear.run_until(10.0).unwrap();
        // The second ring is still on its way when the bell resigns.
        assert_eq!(ear.simulation().model().heard, [(1.5, ()), (3.5, ())]);
        assert_eq!(ear.simulation().now(), 10.0);
    });
}

#[test]
#[ignore = "needs an RTI"]
fn a_run_without_an_end_returns_when_all_are_idle() {
    let rti = Rti::start();
    let federation = &rti.federation().start_with(["ping", "pong"]);
    let play = |name: &str, other: &str, serve: Vec<u32>| {
        let mapping = Mapping::<Relay>::new()
            .send(other, Ticks::from_secs(2), |out| &out.say)
            .receive(name, |input, number| input.hear.push(number));
        let mut member = federation.join(name, mapping, Simulation::builder(Relay(serve))).unwrap();
        assert_eq!(member.run_until(Ticks::INFINITY).unwrap(), Outcome::Finished);
        member.simulation().now()
    };
    thread::scope(|scope| {
        let pong = scope.spawn(|| play("pong", "ping", vec![]));
        // Ten strokes of two seconds each.
        assert_eq!(play("ping", "pong", vec![10]), Ticks::from_secs(20));
        assert_eq!(pong.join().unwrap(), Ticks::from_secs(18));
    });
}

#[test]
#[ignore = "needs an RTI"]
fn links_without_delay_keep_their_times_and_rounds() {
    type Numbers = Talker<u32, Ticks>;
    let rti = Rti::start();
    let federation = &rti.federation().start_with(["source", "relay", "sink"]);
    let (one, end) = (Ticks::new(1), Ticks::new(3));
    thread::scope(|scope| {
        scope.spawn(|| {
            let mapping = Mapping::<Numbers>::new().send("Direct", Ticks::ZERO, |out| &out.say);
            let source = Talker::saying([(one, 10), (one, 20), (Ticks::ZERO, 30), (one, 40)]);
            federation.join("source", mapping, source).unwrap().run_until(end).unwrap();
        });
        scope.spawn(|| {
            let mapping = Mapping::<Relay>::new()
                .receive("Direct", |input, number| input.hear.push(number))
                .send("Relayed", Ticks::ZERO, |out| &out.say)
                .zero_delay_depth(1);
            let relay = Simulation::builder(Relay::default());
            federation.join("relay", mapping, relay).unwrap().run_until(end).unwrap();
        });
        let mapping = Mapping::<Numbers>::new()
            .receive("Relayed", |input, number| input.hear.push(number))
            .receive("Direct", |input, number| input.hear.push(number))
            .zero_delay_depth(2);
        let mut sink = federation.join("sink", mapping, Talker::saying([])).unwrap();
        sink.run_until(end).unwrap();
        // The relay takes two rounds more, so 30 of round 2 is ahead of what it makes of 20 of round 1.
        let expected = [(1, 10), (1, 9), (2, 20), (2, 30), (2, 19), (2, 29), (3, 40), (3, 39)];
        assert_eq!(sink.simulation().model().heard, expected.map(|(at, n)| (Ticks::new(at), n)));
    });
}

#[test]
#[ignore = "needs an RTI"]
fn the_last_updates_of_an_object_outlive_its_owner() {
    type Levels = Talker<Polynomial<2>>;
    let rti = Rti::start();
    let federation = &rti.federation().start_with(["tank", "gauge"]);
    let tank =
        &ObjectClass::new("Tank").attribute::<Polynomial<2>>("level").attribute::<bool>("open");
    let (rising, falling) = (Polynomial::new([0.0, 2.0]), Polynomial::new([4.0, -1.0]));
    let mapping = Mapping::<Levels>::new().reflect(tank, "level", |input, name, level| {
        assert_eq!(name, "north");
        input.hear.push(level);
    });
    thread::scope(|scope| {
        let owner = scope.spawn(|| {
            let mapping =
                Mapping::<Levels>::new().update(tank, "north", "level", 50.0, |out| &out.say);
            let levels = Talker::saying([(1.0, rising), (2.0, falling)]);
            federation.join("tank", mapping, levels).unwrap().run_until(3.0).unwrap();
        });
        let mut gauge = federation.join("gauge", mapping, Talker::saying([])).unwrap();
        gauge.run_until(10.0).unwrap();
        owner.join().unwrap();
        gauge.run_until(100.0).unwrap();
        assert_eq!(gauge.simulation().model().heard, [(51.0, rising), (53.0, falling)]);
    });
}

#[test]
#[ignore = "needs an RTI"]
fn a_federate_that_joins_late_starts_where_the_others_are() {
    type Levels = Talker<Polynomial<2>>;
    let rti = Rti::start();
    let federation = &rti.federation();
    let tank = &ObjectClass::new("Tank").attribute::<Polynomial<2>>("level");
    let (under_way, wait) = mpsc::channel();
    let (finished, is_finished) = mpsc::channel();
    thread::scope(|scope| {
        scope.spawn(move || {
            // From time 2 on, the level is the time.
            let mapping =
                Mapping::<Levels>::new().update(tank, "north", "level", 1.0, |out| &out.say);
            let level = Talker::saying([(1.0, Polynomial::new([2.0, 1.0]))]);
            let mut tank = federation.join("tank", mapping, level).unwrap();
            tank.run_until(100.0).unwrap();
            under_way.send(()).unwrap();
            for end in (101..).take_while(|_| is_finished.try_recv().is_err()) {
                tank.run_until(end.into()).unwrap();
                thread::sleep(Duration::from_millis(1));
            }
        });
        wait.recv().unwrap();
        let mapping = Mapping::<Levels>::new()
            .reflect(tank, "level", |input, _, level| input.hear.push(level));
        let mut gauge = federation.join("gauge", mapping, Talker::saying([])).unwrap();
        let start = gauge.simulation().now();
        gauge.run_until(start + 10.0).unwrap();
        finished.send(()).unwrap();
        let [(at, level)] = gauge.simulation().model().heard[..] else { panic!("not one value") };
        assert!(start >= 100.0 && at == start, "{start} {at}");
        assert!((level.value() - start).abs() < 1e-9, "{level:?} at {start}");
    });
}

#[test]
#[ignore = "needs an RTI"]
fn a_federate_that_joins_late_hears_all_that_is_sent_from_its_start() {
    type Numbers = Talker<i64, Ticks>;
    let rti = Rti::start();
    let federation = &rti.federation();
    let (under_way, wait) = mpsc::channel();
    let (finished, is_finished) = mpsc::channel::<()>();
    thread::scope(|scope| {
        scope.spawn(move || {
            // At each tick it sends the time.
            let mapping = Mapping::<Numbers>::new().send("Time", Ticks::new(5), |out| &out.say);
            let times = Talker::saying((1..100_000).map(|time| (Ticks::new(1), time)));
            let mut clock = federation.join("clock", mapping, times).unwrap();
            clock.run_until(Ticks::new(100)).unwrap();
            under_way.send(()).unwrap();
            let pause = || is_finished.recv_timeout(Duration::from_millis(1));
            for end in (101..).take_while(|_| pause() == Err(mpsc::RecvTimeoutError::Timeout)) {
                clock.run_until(Ticks::new(end)).unwrap();
            }
        });
        wait.recv().unwrap();
        let mapping = Mapping::<Numbers>::new().receive("Time", |input, n| input.hear.push(n));
        let mut late = federation.join("late", mapping, Talker::saying([])).unwrap();
        let start = late.simulation().now().get();
        late.run_until(Ticks::new(start + 30)).unwrap();
        drop(finished);
        let heard = late.resign().into_model().heard;
        let first = heard[0].1;
        assert!(start >= 100 && (start - 5..=start).contains(&first), "{start} {first}");
        let expected: Vec<_> = (first..=start + 25).map(|n| (Ticks::new(n + 5), n)).collect();
        assert_eq!(heard, expected);
    });
}

#[test]
#[ignore = "needs an RTI"]
fn a_run_in_stages_is_as_one_run() {
    let rti = Rti::start();
    let federation = &rti.federation().start_with(["whole", "staged"]);
    let run = |name, ends: &[f64]| {
        let mut member =
            federation.join(name, ticks(), Simulation::builder(Ticker::default())).unwrap();
        ends.iter().for_each(|&end| _ = member.run_until(end).unwrap());
        member.resign().model().sum
    };
    thread::scope(|scope| {
        let whole = scope.spawn(|| run("whole", &[101.0]));
        assert_eq!(run("staged", &[0.0, 0.5, 7.0, 7.0, 3.0, 50.25, 101.0]), 5050);
        assert_eq!(whole.join().unwrap(), 5050);
    });
}

#[test]
#[ignore = "needs an RTI"]
fn times_whose_sums_round_arrive_as_they_were_summed() {
    let rti = Rti::start();
    let federation = &rti.federation().start_with(["left", "right"]);
    // The wait between a federate's messages, and their delay.
    let (left, right) = ((0.1, 0.1), (0.3, 0.7));
    let run = |name, (wait, delay): (f64, f64)| {
        let mapping = Mapping::<Talker<u32>>::new()
            .send("Count", delay, |out| &out.say)
            .receive("Count", |input, number| input.hear.push(number));
        let script = Talker::saying((0..300).map(|number| (wait, number)));
        let mut member = federation.join(name, mapping, script).unwrap();
        member.run_until(100.0).unwrap();
        member.resign().into_model().heard
    };
    let arrivals = |(wait, delay): (f64, f64)| {
        let sent = std::iter::successors(Some(wait), |time| Some(time + wait));
        sent.map(|time| time + delay).zip(0..300).collect::<Vec<_>>()
    };
    thread::scope(|scope| {
        let other = scope.spawn(|| run("right", right));
        assert_eq!(run("left", left), arrivals(right));
        assert_eq!(other.join().unwrap(), arrivals(left));
    });
}
