//! The tools around a simulation.

mod bench;
mod diagrams;
mod layers;
mod lint;
mod models;
mod realtime;
