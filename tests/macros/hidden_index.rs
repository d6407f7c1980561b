//! A `for` that hides the index of its source is only warned of.

#![expect(deprecated)]

use devs_runtime::prelude::*;

#[atomic(inputs(job: u64), outputs(done: u64))]
#[derive(Default)]
struct Sum(Option<u64>);

impl Atomic for Sum {
    fn time_advance(&self) -> f64 {
        if self.0.is_some() { 1.0 } else { f64::INFINITY }
    }

    fn output(&self, _: &Context, output: &mut Self::Output) {
        output.done.extend(self.0);
    }

    fn internal(&mut self, _: &mut Context) {
        self.0 = None;
    }

    fn external(&mut self, _: &mut Context, input: &Self::Input) {
        self.0 = Some(input.job.iter().sum());
    }
}

coupled! {
    #[derive(Default)]
    struct Layers { r: [Sum; 2], s: [Sum; 3] }
    inputs { job: u64 }
    outputs { done: u64 }
    couplings {
        self.job -> r[..].job;
        r[i].done -> s[i + 1].job for i in 0..2;
        s[..].done -> self.done;
    }
}

#[test]
fn every_source_reaches_every_target() {
    assert_eq!(trace!(Layers::default(), 5), [(2.0, 5 + 5); 2]);
}
