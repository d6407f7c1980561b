use devs_runtime::prelude::*;

#[atomic(inputs(job: u64), outputs(done: u64))]
struct Relay;
impl Atomic for Relay {}

#[atomic(inputs(task: u64))]
struct Sink;
impl Atomic for Sink {}

coupled! {
    struct Top<P> { a: P }
    inputs { job: u64 }
    couplings {
        self.job -> a.job;
    }
}

// Mended: fn run(top: Top<Relay>) {
fn run(top: Top<Sink>) {
    accept(top);
}

fn accept(_: impl Model) {}

fn main() {}
