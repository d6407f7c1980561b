//! The generator, processor and transducer of Zeigler's textbook experiment.
//!
//! ```text
//! ┌ Experiment ─────────────────────────────────────────┐
//! │ ┌ Frame ──────────────────────┐                     │
//! │ │ generator ──────┬─── job ───┼──> processor ──┐    │
//! │ │     ^ stop      v           │                │    │
//! │ │     └────── transducer <────┼───── done ─────┘    │
//! │ │                 └─ report ──┼─────────────────────┼──>
//! │ └─────────────────────────────┘                     │
//! └─────────────────────────────────────────────────────┘
//! ```
//!
//! It shows atomic models, a coupled model inside another, `keep_schedule`, a translated coupling
//! and a root output. Jobs come faster than the processor serves them, so every second one is lost.

use devs_runtime::prelude::*;

#[derive(Clone, Copy)]
struct Job {
    created: f64,
}

#[derive(Clone, Copy, Default)]
struct Report {
    arrived: usize,
    solved: usize,
    total_turnaround: f64,
}

/// Makes a job every period, until it is told to stop.
#[atomic(inputs(stop: ()), outputs(job: Job))]
struct Generator {
    period: f64,
}

impl Atomic for Generator {
    fn time_advance(&self) -> f64 {
        self.period
    }
    fn output(&self, cx: &Context, out: &mut Self::Output) {
        out.job.push(Job { created: cx.now() });
    }
    fn external(&mut self, _: &mut Context, _: &Self::Input) {
        self.period = f64::INFINITY;
    }
}

/// Serves one job at a time, and drops those that arrive meanwhile.
#[atomic(inputs(job: Job), outputs(done: Job))]
struct Processor {
    service_time: f64,
    current: Option<Job>,
}

impl Atomic for Processor {
    fn time_advance(&self) -> f64 {
        self.current.map_or(f64::INFINITY, |_| self.service_time)
    }
    fn output(&self, _: &Context, out: &mut Self::Output) {
        out.done.extend(self.current);
    }
    fn internal(&mut self, _: &mut Context) {
        self.current = None;
    }
    fn external(&mut self, cx: &mut Context, input: &Self::Input) {
        match self.current {
            None => self.current = input.job.first().copied(),
            Some(_) => cx.keep_schedule(),
        }
    }
}

/// Counts jobs, and reports when the observation ends.
#[atomic(inputs(arrived: Job, solved: Job), outputs(report: Report))]
struct Transducer {
    observation: f64,
    report: Report,
}

impl Atomic for Transducer {
    fn time_advance(&self) -> f64 {
        self.observation
    }
    fn output(&self, _: &Context, out: &mut Self::Output) {
        out.report.push(self.report);
    }
    fn internal(&mut self, _: &mut Context) {
        self.observation = f64::INFINITY;
    }
    fn external(&mut self, cx: &mut Context, input: &Self::Input) {
        self.report.arrived += input.arrived.len();
        for job in &input.solved {
            self.report.solved += 1;
            self.report.total_turnaround += cx.now() - job.created;
        }
        cx.keep_schedule();
    }
}

coupled! {
    /// The experimental frame: it loads a system and measures it.
    struct Frame { generator: Generator, transducer: Transducer }
    inputs { done: Job }
    outputs { job: Job, report: Report }
    couplings {
        generator.job -> self.job, transducer.arrived;
        self.done -> transducer.solved;
        transducer.report -> self.report;
        transducer.report -> generator.stop map |_| ();
    }
}

coupled! {
    struct Experiment { frame: Frame, processor: Processor }
    outputs { report: Report }
    couplings {
        frame.job -> processor.job;
        processor.done -> frame.done;
        frame.report -> self.report;
    }
}

fn main() -> Result<(), SimError> {
    let mut sim = Simulation::new(Experiment {
        frame: Frame {
            generator: Generator { period: 3.0 },
            transducer: Transducer { observation: 1000.0, report: Report::default() },
        },
        processor: Processor { service_time: 5.0, current: None },
    })?;

    sim.run_until_with(f64::INFINITY, |time, output| {
        for report in &output.report {
            println!("observed until   {time}");
            println!("jobs arrived     {}", report.arrived);
            println!("jobs solved      {}", report.solved);
            println!("throughput       {:.3}", report.solved as f64 / time);
            println!("mean turnaround  {:.3}", report.total_turnaround / report.solved as f64);
        }
    })?;

    let counts = sim.counts();
    println!("{} rounds, {} transitions", counts.rounds, counts.transitions());
    Ok(())
}
