//! The Van der Pol oscillator: x' = v and v' = μ (1 - x²) v - x, from (2, 0).
//!
//! ```text
//! +-> acceleration --> v --+--> x --+--> sign
//! +------------------------+--------+
//! ```
//!
//! For a large μ it is stiff: x creeps for about 0.8 μ, and then jumps in about 1 / μ. It shows the
//! linearly implicit integrators, and a right-hand side that is one expression.

#[path = "common/plot.rs"]
mod plot;

use std::{error::Error, path::PathBuf, process::ExitCode};

use clap::Parser;
use devs_models::continuous::{Comparator, Function, Liqss3, Recorder};
use devs_runtime::prelude::*;

coupled! {
    struct Oscillator {
        x: Liqss3,
        v: Liqss3,
        acceleration: Function<3, 2>,
        sign: Comparator<3>,
        records: [Recorder<3>; 2],
    }
    outputs { positive: bool }
    couplings {
        x.output -> acceleration.input[0], sign.input, records[0].input;
        v.output -> acceleration.input[1], x.derivative, records[1].input;
        acceleration.output -> v.derivative;
        sign.above -> self.positive;
    }
}

struct Outcome {
    /// The times at which x changes sign.
    crossings: Vec<f64>,
    /// The steps of both integrators.
    steps: usize,
    x: Recorder<3>,
}

fn simulate(mu: f64, until: f64, quantum: f64) -> Result<Outcome, Box<dyn Error>> {
    if !(mu.is_finite() && mu >= 0.0) {
        return Err(format!("--mu must be finite and at least 0, not {mu}").into());
    }
    if !(until.is_finite() && until > 0.0) {
        return Err(format!("--until must be finite and above 0, not {until}").into());
    }
    // The size of v runs from 1 / μ, while x creeps, to μ in a jump.
    let mut sim = Simulation::new(Oscillator {
        x: Liqss3::new(2.0, quantum)?,
        v: Liqss3::new(0.0, quantum / mu.max(1.0))?.relative_quantum(quantum)?,
        acceleration: Function::new(quantum, move |[x, v]| mu * (1.0 - x * x) * v - x)?
            .relative_tolerance(quantum)?,
        sign: Comparator::with_hysteresis(-4.0 * quantum, 4.0 * quantum)?,
        records: Default::default(),
    })?;
    let mut crossings = Vec::new();
    // At time 0, the comparator only reports that x starts above zero.
    sim.run_until_with(until, |time, _| crossings.extend((time > 0.0).then_some(time)))?;
    let [x, v] = sim.into_model().records;
    let steps = x.trajectory().segments().len() + v.trajectory().segments().len();
    Ok(Outcome { crossings, steps, x })
}

const QUANTUM: f64 = 1e-4;

/// Integrates the Van der Pol equation with LIQSS3, and draws x.
#[derive(Parser)]
#[command(allow_negative_numbers = true)]
struct Options {
    /// The damping, which makes the equation stiff
    #[arg(long, default_value_t = 1000.0)]
    mu: f64,
    /// The time at which the run ends
    #[arg(long, default_value_t = 4000.0)]
    until: f64,
    /// The quantum of x, and the relative quantum of v
    #[arg(long, default_value_t = QUANTUM)]
    quantum: f64,
    /// Where to write the SVG picture
    #[arg(long, default_value = "van_der_pol.svg")]
    out: PathBuf,
}

fn run(Options { mu, until, quantum, out }: Options) -> Result<(), Box<dyn Error>> {
    let Outcome { crossings, steps, x } = simulate(mu, until, quantum)?;
    let crossings: Vec<_> = crossings.iter().map(|time| format!("{time:.3}")).collect();
    println!("crossings={} steps={steps}", crossings.join(","));
    let points = x.trajectory().points(until, 500);
    plot::lines(&out, &format!("Van der Pol, μ = {mu}"), "time", "x", &[("x", &points[..])])?;
    println!("picture={}", out.display());
    Ok(())
}

fn main() -> ExitCode {
    let result = run(Options::parse()).inspect_err(|error| eprintln!("error: {error}"));
    ExitCode::from(u8::from(result.is_err()))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Values of μ and the first crossings, from SciPy's Radau with a relative tolerance of 1e-10.
    const REFERENCE: [(f64, [f64; 4]); 4] = [
        (100.0, [81.1724, 162.5909, 244.0094, 325.4280]),
        (237.0, [191.5946, 383.3749, 575.1551, 766.9354]),
        (613.0, [494.8730, 989.8821, 1484.8911, 1979.9002]),
        (1000.0, [807.0847, 1614.2853, 2421.4859, 3228.6864]),
    ];

    /// The largest relative error of a crossing, and the steps.
    fn error((mu, exact): (f64, [f64; 4]), quantum: f64) -> (f64, usize) {
        let Outcome { crossings, steps, .. } = simulate(mu, 4.0 * mu, quantum).unwrap();
        assert_eq!(crossings.len(), exact.len(), "{crossings:?} for {mu}");
        let errors = crossings.iter().zip(exact).map(|(found, exact)| (found / exact - 1.0).abs());
        (errors.fold(0.0, f64::max), steps)
    }

    #[test]
    fn the_crossings_are_within_a_hundredth_in_few_steps() {
        for case in REFERENCE {
            let (error, steps) = error(case, QUANTUM);
            assert!(error < 0.01 && steps < 100_000, "{error} in {steps} steps for {}", case.0);
        }
    }

    #[test]
    fn the_error_falls_with_the_quantum() {
        assert!(error(REFERENCE[3], 1e-5).0 < error(REFERENCE[3], 1e-3).0 / 10.0);
    }

    #[test]
    fn bad_flags_are_refused_by_name() {
        for (mu, until, quantum, name) in
            [(f64::NAN, 1.0, 0.1, "--mu"), (1.0, -1.0, 0.1, "--until"), (1.0, 1.0, 0.0, "quantum")]
        {
            assert!(simulate(mu, until, quantum).err().unwrap().to_string().contains(name));
        }
    }
}
