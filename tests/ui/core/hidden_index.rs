#![deny(deprecated)]

use devs_runtime::prelude::*;

#[atomic(inputs(job: u64), outputs(done: u64))]
struct Relay;
impl Atomic for Relay {}

coupled! {
    struct Top { a: [Relay; 3], b: [Relay; 3], c: [Relay; 3] }
    couplings {
        // Mended: a[i].done -> b[i + 1].job, c[i].job if i < 2;
        a[i].done -> b[i + 1].job, c[i].job for i in 0..2;
        b[i].done -> c[i].job for i in 0..i;
    }
}

fn main() {}
