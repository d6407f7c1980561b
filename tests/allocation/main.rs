//! Running allocates nothing. The allocator counts for each thread, so tests do not disturb each other.

mod bags;
mod grid;
mod models;
mod multi;
mod network;
mod queue;
mod reset;
mod shared;

/// How many times `work` allocates or reallocates.
fn allocations(work: impl FnOnce()) -> u64 {
    allocation_counter::measure(work).count_total
}

#[test]
fn the_counter_sees_allocation_and_growth() {
    let mut bytes = Vec::<u8>::new();
    assert_eq!(allocations(|| bytes.reserve(1)), 1);
    assert_eq!(allocations(|| bytes.reserve(1000)), 1);
}
