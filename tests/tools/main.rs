//! The tools around a simulation.

mod bench;
mod diagrams;
mod lint;
mod models;
mod realtime;
