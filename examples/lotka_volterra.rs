//! Prey and predators: x' = 1.5 x - x y and y' = x y - 3 y, from (1, 1).
//!
//! ```text
//! +-> births --> prey ------+--> meetings --+
//! +-> deaths --> predators -+               |
//! +-----------------------------------------+   (each sum also reads its own population)
//! ```
//!
//! It shows a nonlinear system as a block diagram, written once for every order of integrator.

#[path = "common/plot.rs"]
mod plot;

use std::{error::Error, path::PathBuf, process::ExitCode};

use clap::Parser;
use devs_models::continuous::{Integrator, Product, Recorder, Sum};
use devs_runtime::prelude::*;

const END: f64 = 10.0;

coupled! {
    struct Habitat<const N: usize> {
        prey: Integrator<N>,
        predators: Integrator<N>,
        meetings: Product<N>,
        births: Sum<N>,
        deaths: Sum<N>,
        records: [Recorder<N>; 2],
    }
    couplings {
        prey.output -> meetings.left, births.input[0], records[0].input;
        predators.output -> meetings.right, deaths.input[0], records[1].input;
        meetings.output -> births.input[1], deaths.input[1];
        births.output -> prey.derivative;
        deaths.output -> predators.derivative;
    }
}

/// The records of the prey and of the predators.
fn simulate<const N: usize>(quantum: f64) -> Result<[Recorder<N>; 2], Box<dyn Error>> {
    let mut sim = Simulation::new(Habitat {
        prey: Integrator::new(1.0, quantum)?,
        predators: Integrator::new(1.0, quantum)?,
        meetings: Product::new(),
        births: Sum::new([1.5, -1.0])?,
        deaths: Sum::new([-3.0, 1.0])?,
        records: Default::default(),
    })?;
    sim.run_until(END)?;
    Ok(sim.into_model().records)
}

/// Integrates the Lotka-Volterra equations with QSS3 and draws both populations.
#[derive(Parser)]
struct Options {
    /// The quantum of both integrators
    #[arg(long, default_value_t = 1e-6, allow_hyphen_values = true)]
    quantum: f64,
    /// Where to write the SVG picture
    #[arg(long, default_value = "lotka_volterra.svg")]
    out: PathBuf,
}

fn run(options: Options) -> Result<(), Box<dyn Error>> {
    let records = simulate::<3>(options.quantum)?;
    let [prey, predators] = records.each_ref().map(Recorder::trajectory);
    for time in [1.0, 2.0, 5.0, END] {
        if let (Some(x), Some(y)) = (prey.at(time), predators.at(time)) {
            println!("time={time} prey={x:.6} predators={y:.6}");
        }
    }
    println!("steps={}", prey.segments().len() + predators.segments().len());
    let [x, y] = [prey, predators].map(|population| population.points(END, 500));
    let series = [("prey", &x[..]), ("predators", &y[..])];
    plot::lines(&options.out, "Lotka-Volterra", "time", "population", &series)?;
    println!("picture={}", options.out.display());
    Ok(())
}

fn main() -> ExitCode {
    let result = run(Options::parse()).inspect_err(|error| eprintln!("error: {error}"));
    ExitCode::from(u8::from(result.is_err()))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Times and populations from SciPy's DOP853, with a relative tolerance of 1e-12.
    const REFERENCE: [(f64, [f64; 2]); 7] = [
        (1.0, [2.7728509018, 0.2587108781]),
        (2.0, [6.7771893883, 2.0127537116]),
        (5.0, [6.0984946760, 0.6281379022]),
        (10.0, [1.0263447676, 0.9096910781]),
        // One, two and three periods.
        (3.3174570685, [1.0, 1.0]),
        (6.6349141370, [1.0, 1.0]),
        (9.9523712055, [1.0, 1.0]),
    ];

    fn error<const N: usize>(quantum: f64) -> f64 {
        let records = simulate::<N>(quantum).unwrap();
        let errors = REFERENCE.iter().flat_map(|&(time, exact)| {
            [0, 1].map(|k| (records[k].trajectory().at(time).unwrap() - exact[k]).abs())
        });
        errors.fold(0.0, f64::max)
    }

    #[test]
    fn the_error_falls_with_the_quantum() {
        assert!(error::<1>(1e-3) < error::<1>(1e-2) / 3.0);
        assert!(error::<2>(1e-5) < error::<2>(1e-3) / 30.0);
        assert!(error::<3>(1e-6) < error::<3>(1e-4) / 30.0);
        assert!(error::<3>(1e-9) < 1e-6);
    }

    #[test]
    fn it_keeps_its_invariant_and_crosses_three_on_time() {
        let records = simulate::<3>(1e-8).unwrap();
        let at = |time| records.each_ref().map(|record| record.trajectory().at(time).unwrap());
        for [x, y] in (0..=100).map(|k| at(f64::from(k) / 10.0)) {
            assert!((x - 3.0 * x.ln() + y - 1.5 * y.ln() - 2.0).abs() < 1e-5);
        }
        for time in [1.0633672499, 2.3935075903] {
            assert!((at(time)[0] - 3.0).abs() < 1e-5);
        }
    }
}
