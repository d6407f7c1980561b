use devs_runtime::prelude::*;
use std::collections::VecDeque;

/// Sends jobs 1, 2 and 3, at times 2, 4 and 6.
#[atomic(outputs(job: u32))]
#[derive(Debug)]
struct Source { next: u32 }

impl Atomic for Source {
    fn time_advance(&self) -> f64 { if self.next <= 3 { 2.0 } else { f64::INFINITY } }
    fn output(&self, _: &Context, out: &mut Self::Output) { out.job.push(self.next) }
    fn internal(&mut self, _: &mut Context) { self.next += 1 }
}

/// Serves the first job of its queue, in 3 units of time.
#[atomic(inputs(job: u32), outputs(done: u32, left: usize))]
#[derive(Debug, Default)]
struct Server { queue: VecDeque<u32> }

impl Atomic for Server {
    fn time_advance(&self) -> f64 { if self.queue.is_empty() { f64::INFINITY } else { 3.0 } }
    fn output(&self, _: &Context, out: &mut Self::Output) {
        out.done.push(self.queue[0]);
        out.left.push(self.queue.len() - 1);
    }
    fn internal(&mut self, _: &mut Context) { self.queue.pop_front(); }
    fn external(&mut self, _: &mut Context, input: &Self::Input) { self.queue.extend(&input.job) }
}

coupled! {
    struct Shop { source: Source, server: Server }
    outputs { done: u32 }
    couplings {
        source.job -> server.job;
        server.done -> self.done;
    }
}

fn shop() -> Shop {
    Shop { source: Source { next: 1 }, server: Server::default() }
}
