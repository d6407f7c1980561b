use devs_runtime::prelude::*;

#[atomic(inputs(job: u64, name: String), outputs(done: u64))]
#[derive(Clone)]
struct Relay;
impl Atomic for Relay {}

fn build(net: &mut Network, a: Handle<Relay>, b: Handle<Relay>) {
    // Mended: let _ = net.couple(a.output(|p| p.done), b.input(|p| p.job));
    let _ = net.couple(a.output(|p| p.done), b.input(|p| p.name));
}

fn main() {}
