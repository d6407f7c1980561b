//! A paced simulation inside a tokio program.
//!
//! ```text
//!   async task ── Remote::send ──> Oven, on a blocking thread
//!       ^                            │
//!       └─────── tokio channel ──────┘
//! ```
//!
//! It shows that only the run blocks: a task sends input without waiting, and awaits the output.

use std::error::Error;

use devs_runtime::prelude::*;
use devs_runtime::realtime::Pacer;
use tokio::sync::mpsc;

/// Bakes a dish for a number of seconds. A new order replaces the one in hand.
#[atomic(inputs(order: (&'static str, f64)), outputs(ready: &'static str))]
struct Oven {
    order: Option<(&'static str, f64)>,
}

impl Atomic for Oven {
    fn time_advance(&self) -> f64 {
        self.order.map_or(f64::INFINITY, |(_, seconds)| seconds)
    }
    fn output(&self, _: &Context, out: &mut Self::Output) {
        out.ready.extend(self.order.map(|(dish, _)| dish));
    }
    fn internal(&mut self, _: &mut Context) {
        self.order = None;
    }
    fn external(&mut self, _: &mut Context, input: &Self::Input) {
        self.order = input.order.last().copied();
    }
}

async fn bake() -> Result<(), Box<dyn Error>> {
    let (mut pacer, remote) = Pacer::new(Simulation::new(Oven { order: None })?, 3600.0)?;
    let (sender, mut ready) = mpsc::unbounded_channel();
    let run = tokio::task::spawn_blocking(move || {
        pacer.run_until_with(f64::INFINITY, |time, output| {
            for &dish in &output.ready {
                // If nobody listens any more, there is nobody to tell.
                let _ = sender.send((time, dish));
            }
        })
    });

    for order in [("scones", 720.0), ("bread", 2100.0)] {
        remote.send(move |input| input.order.push(order))?;
        let Some((time, dish)) = ready.recv().await else { break };
        println!("{dish} ready after {:.0} minutes", time / 60.0);
    }
    remote.cancel();
    run.await??;
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    tokio::runtime::Builder::new_current_thread().build()?.block_on(bake())
}
