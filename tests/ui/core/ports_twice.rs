use devs_runtime::prelude::*;

#[interface(inputs(job: u64))]
struct Pipe;

// Mended: #[atomic(ports = Pipe)]
#[atomic(ports = Pipe, outputs(done: u64))]
struct Server;

impl Atomic for Server {}

fn main() {}
