use devs_runtime::prelude::*;

#[atomic(inputs(r#in: u64))]
struct Sink;

impl Atomic for Sink {}

coupled! {
    struct Shop { sink: Sink }
    inputs { job: u64 }
    couplings {
        // Mended: self.job -> sink.r#in;
        self.job -> sink.in;
    }
}

fn main() {}
