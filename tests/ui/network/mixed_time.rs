use devs_runtime::prelude::*;

#[atomic(inputs(job: u64, name: String), outputs(done: u64))]
#[derive(Clone)]
struct Relay;
impl Atomic for Relay {}

#[atomic(time = Ticks)]
#[derive(Clone)]
struct Exact;
impl Atomic for Exact {}

fn build(net: &mut Network, a: Handle<Relay>, b: Handle<Relay>) {
    // Mended: let _ = net.add("c", Relay);
    let _ = (a, b, net.add("c", Exact));
}

fn main() {}
