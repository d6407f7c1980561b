use devs_runtime::prelude::*;

// Mended: #[atomic(outputs(done: u64, lane[]: u64))]
#[atomic(outputs(done: u64, lane[4]: u64))]
struct Source;

impl Atomic for Source {
    fn output(&self, _: &Context, out: &mut Self::Output) {
        out.done.push(1);
    }
}

fn run() {
    let _ = Simulation::new(Source);
}

fn main() {}
