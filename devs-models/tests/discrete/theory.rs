//! Queues against queueing theory, and the station against its two halves.

use devs_models::discrete::*;
use devs_models::random::{Durations, Exponential, Fixed};
use devs_models::statistics::Tally;
use devs_runtime::prelude::*;

coupled! {
    struct Shop<D: Durations<Job>> { source: Generator<Job>, station: Station<Job, D>, sink: Sink<Job> }
    couplings { source.job -> station.job; station.done -> sink.job; }
}

/// With service of mean 1, the mean wait gives the other measures by Little's law.
fn check(rate: f64, servers: usize, service: impl Durations<Job> + Clone, wait: f64) {
    let (warm_up, end) = (100.0, 3000.0);
    let mut tallies = [(); 4].map(|()| Tally::new());
    for replication in 0..20 {
        let shop = Shop {
            source: Generator::poisson(rate).unwrap(),
            station: Station::new(servers, service.clone()).unwrap().warm_up(warm_up).unwrap(),
            sink: Sink::new().warm_up(warm_up).unwrap(),
        };
        let mut sim = Simulation::builder(shop).seed(1).replication(replication).build().unwrap();
        sim.run_until(end).unwrap();
        let Shop { station, sink, .. } = sim.model();
        let found = [
            station.waits().mean(),
            sink.times().mean(),
            station.length().mean(end),
            station.utilisation(end),
        ];
        tallies.iter_mut().zip(found).for_each(|(tally, value)| tally.record(value.unwrap()));
    }
    for (tally, theory) in
        tallies.iter().zip([wait, wait + 1.0, rate * wait, rate / servers as f64])
    {
        let interval = tally.confidence_interval(0.99).unwrap();
        assert!(interval.contains(theory), "{theory} is not in {interval:?}");
        assert!(interval.half_width < 0.15 * theory, "{interval:?} is too wide to tell");
    }
}

#[test]
fn m_m_1() {
    check(0.6, 1, Exponential::with_mean(1.0).unwrap(), 0.6 / (1.0 - 0.6));
}

#[test]
fn m_m_3() {
    // Erlang's C formula gives a chance of 4/9 of waiting, and the spare rate is 3 − 2.
    check(2.0, 3, Exponential::with_mean(1.0).unwrap(), 4.0 / 9.0);
}

#[test]
fn m_d_1() {
    check(0.6, 1, Fixed::new(1.0).unwrap(), 0.6 / (2.0 * (1.0 - 0.6)));
}

coupled! {
    struct Twins {
        source: Replay<Job>,
        station: Station<Job, crate::ById, Lifo>,
        queue: Queue<Job, Lifo>,
        server: Server<Job, crate::ById>,
        ends: [Collector<Job>; 4],
    }
    couplings {
        source.job -> station.job, queue.job;
        queue.next -> server.job;
        server.ready -> queue.ready;
        station.done -> ends[0].job;
        server.done -> ends[1].job;
        station.overflow -> ends[2].job;
        queue.overflow -> ends[3].job;
    }
}

#[test]
fn a_station_is_a_queue_and_a_server() {
    let rows = (0..300).map(|n| ((n * 4 / 3) as f64, Job::new(1 + n * n % 7, n as f64)));
    let twins = Twins {
        source: Replay::new(rows).unwrap(),
        station: Station::with_discipline(2, crate::ById, Lifo).unwrap().capacity(2),
        queue: Queue::new(Lifo).capacity(2),
        server: Server::new(2, crate::ById).unwrap(),
        ends: Default::default(),
    };
    let mut sim = Simulation::new(twins).unwrap();
    sim.run_until(500.0).unwrap();
    let Twins { station, queue, server, ends, .. } = sim.model();
    let [done, twin_done, lost, twin_lost] = ends.each_ref().map(Collector::jobs);
    assert_eq!((done, lost), (twin_done, twin_lost));
    assert!(done.len() + lost.len() == 300 && !lost.is_empty());
    assert_eq!(
        (station.waits(), station.utilisation(500.0)),
        (queue.waits(), server.utilisation(500.0))
    );
}
