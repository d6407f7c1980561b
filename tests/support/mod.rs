//! What several test binaries share. Nothing here uses the library.

#![allow(dead_code, reason = "each test binary uses a part")]

pub mod hashing;
pub mod multi_vectors;
pub mod protocol;
pub mod textbook;
pub mod tree;
pub mod vectors;
