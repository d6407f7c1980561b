//! The pipeline and hold workloads in NeXosim, on one thread. A unit of time is a second.

use std::time::Duration;

use nexosim::model::{Context, Model, schedulable};
use nexosim::ports::Output;
use nexosim::simulation::{Mailbox, SimInit};
use nexosim::time::MonotonicTime;
use serde::{Deserialize, Serialize};

use crate::shortened;
use crate::tally::{Tally, Total};
use crate::workloads::hold::{HUNDRED_THOUSAND, MILLION, Size, THOUSAND, draw};
use crate::workloads::{Case, case, timed};

pub const CASES: &[Case] = &[
    case("pipeline/nexosim (scaled)", || pipeline(1e6)),
    case("hold-1k/nexosim (scaled)", || hold(THOUSAND, 5e5)),
    case("hold-100k/nexosim (scaled)", || hold(HUNDRED_THOUSAND, 3e3)),
    case("hold-1m/nexosim (scaled)", || hold(MILLION, 4e2)),
];

/// Times the events before `end`.
fn run(bench: SimInit, end: f64) -> Duration {
    let mut simulation = bench.init(MonotonicTime::EPOCH).unwrap();
    let last = Duration::from_secs_f64(end) - Duration::from_nanos(1);
    timed(|| simulation.step_until(last).unwrap())
}

#[derive(Default, Serialize, Deserialize)]
struct Generator {
    job: Output<u64>,
    next_id: u64,
}

#[Model]
impl Generator {
    #[nexosim(init)]
    async fn init(&mut self, cx: &Context<Self>) {
        let period = Duration::from_secs(1);
        cx.schedule_periodic_event(period, period, schedulable!(Self::send), ()).unwrap();
        self.send().await;
    }

    #[nexosim(schedulable)]
    async fn send(&mut self) {
        self.job.send(self.next_id).await;
        self.next_id += 1;
    }
}

#[derive(Default, Serialize, Deserialize)]
struct Processor {
    done: Output<u64>,
    busy: bool,
}

#[Model]
impl Processor {
    fn job(&mut self, id: u64, cx: &Context<Self>) {
        if !self.busy {
            self.busy = true;
            cx.schedule_event(Duration::from_millis(2500), schedulable!(Self::finish), id).unwrap();
        }
    }

    #[nexosim(schedulable)]
    async fn finish(&mut self, id: u64) {
        self.busy = false;
        self.done.send(id).await;
    }
}

#[derive(Serialize, Deserialize)]
struct Counter {
    #[serde(skip)]
    sum: Tally<u64>,
}

#[Model]
impl Counter {
    fn job(&mut self, id: u64) {
        self.sum.value += id;
    }
}

fn pipeline(end: f64) -> Duration {
    let total = Total::default();
    let (mut generator, mut processor) = (Generator::default(), Processor::default());
    let (to_processor, to_counter) = (Mailbox::new(), Mailbox::new());
    generator.job.connect(Processor::job, &to_processor);
    processor.done.connect(Counter::job, &to_counter);
    let bench = SimInit::with_num_threads(1)
        .add_model(generator, Mailbox::new(), "generator")
        .add_model(processor, to_processor, "processor")
        .add_model(Counter { sum: total.tally() }, to_counter, "counter");
    let time = run(bench, end);
    shortened::pipeline(end, total.sum(), time)
}

#[derive(Serialize, Deserialize)]
struct Node {
    next: Output<u64>,
    index: u64,
    random: u64,
    #[serde(skip)]
    sum: Tally<u64>,
}

#[Model]
impl Node {
    #[nexosim(init)]
    async fn init(&mut self, cx: &Context<Self>) {
        self.wait(cx);
    }

    fn token(&mut self, index: u64) {
        self.sum.value += index;
    }

    #[nexosim(schedulable)]
    async fn fire(&mut self, _: (), cx: &Context<Self>) {
        self.next.send(self.index).await;
        self.wait(cx);
    }

    fn wait(&mut self, cx: &Context<Self>) {
        let delay = Duration::from_secs_f64(draw(&mut self.random));
        cx.schedule_event(delay, schedulable!(Self::fire), ()).unwrap();
    }
}

fn hold(size: Size, end: f64) -> Duration {
    let total = Total::default();
    // A node has at most its own event and one token waiting, and small mailboxes spare the caches.
    let mailboxes: Vec<_> = (0..size.nodes).map(|_| Mailbox::with_capacity(2)).collect();
    let mut addresses: Vec<_> = mailboxes.iter().map(Mailbox::address).collect();
    addresses.rotate_left(1);
    let mut bench = SimInit::with_num_threads(1);
    for (index, (mailbox, next)) in (0..).zip(mailboxes.into_iter().zip(addresses)) {
        let mut node = Node { next: Output::default(), index, random: index, sum: total.tally() };
        node.next.connect(Node::token, next);
        bench = bench.add_model(node, mailbox, &index.to_string());
    }
    let time = run(bench, end);
    shortened::hold(size, end, total.sum(), time)
}
