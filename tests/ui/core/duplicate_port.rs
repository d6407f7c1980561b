use devs_runtime::prelude::*;

// Mended: #[atomic(outputs(done: u64))]
#[atomic(outputs(done: u64, done: u8))]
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
