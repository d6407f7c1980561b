//! A ball that falls from 10 m and keeps 80 % of its speed at each bounce.
//!
//! ```text
//! gravity --> velocity --> height --> floor
//!              ^  |          ^          | trigger
//!              |  +----------|------> impact
//!              +--- reset ---+----------+
//! ```
//!
//! It shows a hybrid system: a comparator finds each impact, which resets the integrators. Events
//! of order 2 carry a parabola exactly, so the times are right to rounding error for any quantum.

#[path = "common/plot.rs"]
mod plot;

use std::{error::Error, path::PathBuf, process::ExitCode};

use clap::Parser;
use devs_models::continuous::{Comparator, Qss3, Recorder, Sampler, Source};
use devs_models::{ParameterError, polynomial::Polynomial};
use devs_runtime::prelude::*;

/// Bounces would pile up without end, so a ball that lands slower than this (m/s) stays down.
const REST: f64 = 0.01;
const END: f64 = 14.0;

coupled! {
    struct Ball {
        gravity: Source<3>,
        velocity: Qss3,
        height: Qss3,
        floor: Comparator<3>,
        impact: Sampler<3>,
        record: Recorder<3>,
    }
    outputs { impact_speed: f64 }
    couplings {
        gravity.output -> velocity.derivative;
        velocity.output -> height.derivative, impact.input;
        height.output -> floor.input, record.input;
        floor.above -> impact.trigger filter_map |above| (!above).then_some(());
        impact.sample -> height.reset map |_| 0.0;
        impact.sample -> velocity.reset map |v| if v < -REST { -0.8 * v } else { 0.0 };
        impact.sample -> velocity.derivative filter_map |v| (v >= -REST).then_some(Polynomial::ZERO);
        impact.sample -> self.impact_speed map |v| -v;
    }
}

impl Ball {
    fn new(quantum: f64) -> Result<Self, ParameterError> {
        Ok(Self {
            gravity: Source::constant(-9.81)?,
            velocity: Qss3::new(0.0, quantum)?,
            height: Qss3::new(10.0, quantum)?,
            floor: Comparator::new(0.0)?,
            impact: Sampler::triggered(),
            record: Recorder::new(),
        })
    }

    /// The ball at the end, and the time and the speed of each impact.
    fn fall(self) -> Result<(Self, Vec<(f64, f64)>), SimError> {
        let (mut sim, mut impacts) = (Simulation::new(self)?, Vec::new());
        sim.run_until_with(END, |time, out| impacts.push((time, out.impact_speed[0])))?;
        Ok((sim.into_model(), impacts))
    }
}

/// Drops a ball and draws its height.
#[derive(Parser)]
struct Options {
    /// Where to write the SVG picture
    #[arg(long, default_value = "bouncing_ball.svg")]
    out: PathBuf,
}

fn run(options: Options) -> Result<(), Box<dyn Error>> {
    let (ball, impacts) = Ball::new(1e-3)?.fall()?;
    for (time, speed) in impacts {
        println!("time={time:.9} speed={speed:.9}");
    }
    let points = ball.record.trajectory().points(END, 1000);
    plot::lines(&options.out, "Bouncing ball", "time (s)", "height (m)", &[("ball", &points)])?;
    println!("picture={}", options.out.display());
    Ok(())
}

fn main() -> ExitCode {
    let result = run(Options::parse()).inspect_err(|error| eprintln!("error: {error}"));
    ExitCode::from(u8::from(result.is_err()))
}

#[test]
fn impacts_follow_the_closed_form_for_any_quantum() {
    let first = (20.0_f64 / 9.81).sqrt();
    for quantum in [1e-9, 1e-3, 100.0] {
        let (ball, impacts) = Ball::new(quantum).unwrap().fall().unwrap();
        // 14.007 m/s falls below `REST` after 33 bounces.
        assert_eq!(impacts.len(), 34);
        for (bounces, (time, speed)) in (0..).zip(impacts) {
            let share = 0.8_f64.powi(bounces);
            assert!((time - first * (9.0 - 8.0 * share)).abs() < 1e-12, "{bounces}: {time}");
            assert!((speed - 9.81 * first * share).abs() < 1e-12, "{bounces}: {speed}");
        }
        let height = ball.record.trajectory();
        assert!((height.at(1.0).unwrap() - 5.095).abs() < 1e-12);
        assert_eq!(height.at(END), Some(0.0));
    }
}
