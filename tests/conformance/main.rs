//! Holds the library against the results of independent engines. See `tests/vectors/README.md`.
//!
//! Each suite is a module here, which includes the tests that `generate/main.rs` writes for it.

#[path = "../support/mod.rs"]
mod support;

mod comparison;
mod decpdevs;
mod inspection;
mod multipdevs;
mod networks;
mod pdevs;
mod processes;
mod wiring;

use support::hashing::{absorb, mix};

#[test]
fn hashes_have_their_check_values() {
    assert_eq!([mix(0, 0), mix(1, 2)], [3_355_521_996, 970_851_217]);
    assert_eq!(absorb(1, [&[7, 7], &[]]), 1_963_039_776);
}
