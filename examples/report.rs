//! A small workshop, whose run is written to `report.html`.
//!
//! ```text
//!             ┌ Workshop ────────────────────┐
//! orders ───> │ dispatcher ──> machines[..] ─┼──> done
//!             │     ^──── done ────┘         │
//!             └──────────────────────────────┘
//! ```
//!
//! It shows a [`Report`] with a plot of a port, and a plot of values that a [`Probe`] has collected.
//! Orders come in bursts, so the queue fills and drains.

use std::collections::VecDeque;
use std::error::Error;

use devs_runtime::observe::{Probe, Report};
use devs_runtime::prelude::*;

#[derive(Clone, Copy, Debug)]
struct Job {
    ordered: f64,
}

/// Orders eight jobs in quick succession, and then pauses.
#[atomic(outputs(job: Job))]
#[derive(Debug)]
struct Orders {
    sent: u32,
}

impl Atomic for Orders {
    fn time_advance(&self) -> f64 {
        if self.sent % 8 == 7 { 12.0 } else { 0.75 }
    }
    fn output(&self, cx: &Context, out: &mut Self::Output) {
        out.job.push(Job { ordered: cx.now() });
    }
    fn internal(&mut self, _: &mut Context) {
        self.sent += 1;
    }
}

/// Gives each waiting job to an idle machine, and tells how many are left waiting.
#[atomic(inputs(job: Job, done[]: Job), outputs(start[]: Job, #[open] waiting: usize))]
#[derive(Debug)]
struct Dispatcher {
    queue: VecDeque<Job>,
    idle: VecDeque<usize>,
    has_news: bool,
}

impl Dispatcher {
    fn ready(&self) -> usize {
        self.queue.len().min(self.idle.len())
    }
}

impl Atomic for Dispatcher {
    fn time_advance(&self) -> f64 {
        if self.has_news { 0.0 } else { f64::INFINITY }
    }
    fn output(&self, _: &Context, out: &mut Self::Output) {
        for (&machine, &job) in self.idle.iter().zip(&self.queue) {
            out.start.push(machine, job);
        }
        out.waiting.push(self.queue.len() - self.ready());
    }
    fn internal(&mut self, _: &mut Context) {
        let started = self.ready();
        self.queue.drain(..started);
        self.idle.drain(..started);
        self.has_news = false;
    }
    fn external(&mut self, _: &mut Context, input: &Self::Input) {
        self.queue.extend(&input.job);
        self.idle.extend(input.done.iter().map(|(machine, _)| machine));
        self.has_news = true;
    }
}

#[atomic(inputs(job: Job), outputs(done: Job))]
#[derive(Debug)]
struct Machine {
    service_time: f64,
    job: Option<Job>,
}

impl Atomic for Machine {
    fn time_advance(&self) -> f64 {
        self.job.map_or(f64::INFINITY, |_| self.service_time)
    }
    fn output(&self, _: &Context, out: &mut Self::Output) {
        out.done.extend(self.job);
    }
    fn internal(&mut self, _: &mut Context) {
        self.job = None;
    }
    fn external(&mut self, _: &mut Context, input: &Self::Input) {
        self.job = input.job.first().copied();
    }
}

coupled! {
    struct Workshop { dispatcher: Dispatcher, machines: Vec<Machine> }
    inputs { job: Job }
    outputs { done: Job }
    couplings {
        self.job -> dispatcher.job;
        dispatcher.start[i] -> machines[i].job;
        machines[i].done -> dispatcher.done[i], self.done;
    }
}

coupled! {
    struct Factory { orders: Orders, workshop: Workshop }
    outputs { done: Job }
    couplings {
        orders.job -> workshop.job;
        workshop.done -> self.done;
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let machines = Vec::from([3.5, 5.0].map(|service_time| Machine { service_time, job: None }));
    let idle = (0..machines.len()).collect();
    let dispatcher = Dispatcher { queue: VecDeque::new(), idle, has_news: false };
    let workshop = Workshop { dispatcher, machines };
    let mut sim = Simulation::new(Factory { orders: Orders { sent: 0 }, workshop })?;

    let report = Report::create("report.html")?.title("A workshop with two machines");
    let report = report.plot_output("workshop.dispatcher.waiting");
    let mut observers = (report, Probe::<Job>::output("self.done"));
    let result = sim.observe(&mut observers).run_until(60.0);

    let (mut report, finished) = observers;
    let lead_times = finished.values().iter().map(|&(time, job)| (time, time - job.ordered));
    report.add_series("lead time", lead_times);
    report.finish()?;
    println!("wrote report.html");
    result?;
    Ok(())
}
