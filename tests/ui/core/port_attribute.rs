use devs_runtime::prelude::*;

// Mended: #[atomic(outputs(#[capacity(4)] done: u64))]
#[atomic(outputs(#[size(4)] done: u64))]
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
