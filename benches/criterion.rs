//! The same cases under Criterion, to follow one over time. It needs the `criterion` feature:
//! `cargo bench --features criterion --bench criterion [filter]`.

mod workloads;

use std::time::Duration;

use criterion::{Criterion, SamplingMode};
use workloads::{memory, report};

fn main() {
    memory::serve();
    let mut criterion = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(200))
        .configure_from_args();
    let mut best = report::Times::new();
    let mut group = criterion.benchmark_group("devs");
    group.sampling_mode(SamplingMode::Flat);
    for case in workloads::cases() {
        group.bench_function(case.name, |bencher| {
            bencher.iter_custom(|runs| {
                let times = (0..runs).map(|_| (case.run)()).inspect(|&time| {
                    best.entry(case.name)
                        .and_modify(|best| *best = time.min(*best))
                        .or_insert(time);
                });
                times.sum()
            });
        });
    }
    group.finish();
    report::print(&best, &workloads::ratios());
    memory::print();
}
