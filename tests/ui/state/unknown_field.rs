use devs_runtime::prelude::*;

#[atomic]
struct Tank {
    // Mended: #[domain(..=self.capacity)]
    #[domain(..=self.volume)]
    level: u32,
    capacity: u32,
}

impl Atomic for Tank {}

fn main() {}
