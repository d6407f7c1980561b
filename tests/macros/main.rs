//! Unusual inputs that the macros must accept without a warning. Each is run as a simulation.

#![deny(warnings, unused_qualifications, unused_lifetimes)]

/// Injects a message at time 0, runs to the end, and lists the times and values of the outputs.
macro_rules! trace {
    ($model:expr, $message:expr) => {
        trace!($model, job, $message, done)
    };
    ($model:expr, $input:ident, $message:expr, $output:ident) => {{
        use ::devs_runtime::{Simulation, Time};
        let mut sim = Simulation::new($model).unwrap();
        let mut seen = ::std::vec::Vec::new();
        sim.inject(Time::ZERO, |input| input.$input.push($message)).unwrap();
        sim.run_until_with(Time::INFINITY, |time, output| {
            seen.extend(output.$output.iter().cloned().map(|message| (time.to_f64(), message)));
        })
        .unwrap();
        seen
    }};
}

mod borrowed;
mod callers;
mod component_names;
mod components;
mod crates;
mod delay;
mod generics;
mod hidden_index;
mod items;
mod lints;
mod names;
mod size;
