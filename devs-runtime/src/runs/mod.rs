//! Ways to run simulations: as logical processes, in replications, in real time, and on a test bench.

#[cfg(feature = "rayon")]
pub mod experiment;
#[cfg(feature = "std")]
pub mod process;
#[cfg(feature = "std")]
pub mod realtime;
pub mod testing;
