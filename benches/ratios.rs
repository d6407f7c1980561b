//! Every target as a ratio from one run: `cargo bench --bench ratios [filter..]`.

mod workloads;

use workloads::{memory, report};

fn main() {
    memory::serve();
    report::print(&report::measure(&workloads::cases()), &workloads::ratios());
    memory::print();
}
