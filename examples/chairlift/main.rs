//! The chairlift of Zacharewicz (2018, section 3): a chair climbs 100 m at a commanded speed.
//!
//! ```text
//! speed --> chair --+--> order_0   hears the position
//!             |     +--> order_1   hears the position and its slope
//!             +--> skier
//! ```
//!
//! It shows what G-DEVS gains: from the same few events, order 1 knows where the chair is at all
//! times, and order 0 (plain DEVS) only at the events.

mod model;
#[path = "../common/plot.rs"]
mod plot;

use std::{error::Error, path::PathBuf, process::ExitCode};

use clap::Parser;
use devs_models::continuous::Trajectory;
use devs_runtime::prelude::*;
use model::{LENGTH, Lift};

const MOST_RIDES: f64 = 1e6;

/// Runs a chairlift, prints when the skiers arrive and draws the position of the chair.
#[derive(Parser)]
struct Options {
    /// Commands as TIME:SPEED, in order of time. The chair stands still until the first
    #[arg(long, default_value = "0:10,4:0,7:10", allow_hyphen_values = true)]
    #[arg(value_delimiter = ',', value_parser = command)]
    speeds: Vec<(f64, f64)>,
    /// The end of the run, which may hold up to a million rides
    #[arg(long, default_value = "35", allow_hyphen_values = true)]
    #[arg(value_parser = |text: &str| number("time", text))]
    until: f64,
    /// Where to write the SVG picture
    #[arg(long, default_value = "chairlift.svg")]
    out: PathBuf,
}

fn number(name: &str, text: &str) -> Result<f64, String> {
    match text.trim().parse::<f64>() {
        Ok(value) if value < 0.0 => Err(format!("the {name} must not be negative")),
        Ok(value) if value.is_finite() => Ok(value),
        _ => Err(format!("the {name} `{text}` is not a finite number")),
    }
}

fn command(text: &str) -> Result<(f64, f64), String> {
    let (time, speed) = text.split_once(':').ok_or("expected TIME:SPEED, such as 4:10")?;
    Ok((number("time", time)?, number("speed", speed)?))
}

/// The distance covered by `time`, from the commands alone.
fn distance(speeds: &[(f64, f64)], time: f64) -> f64 {
    let ends = speeds.iter().skip(1).map(|next| next.0).chain([time]);
    speeds.iter().zip(ends).map(|(&(start, v), end)| v * (end.min(time) - start).max(0.0)).sum()
}

/// The lift at the end, and the times of the arrivals.
fn simulate(speeds: &[(f64, f64)], until: f64) -> Result<(Lift, Vec<f64>), Box<dyn Error>> {
    if let Some([before, after]) = speeds.windows(2).find(|pair| pair[1].0 <= pair[0].0) {
        let (before, after) = (before.0, after.0);
        return Err(format!("--speeds: times must increase, but {after} follows {before}").into());
    }
    if distance(speeds, until) > MOST_RIDES * LENGTH {
        return Err("that is more than a million rides: lower --speeds or --until".into());
    }
    let (mut sim, mut arrivals) = (Simulation::new(Lift::default())?, Vec::new());
    for &(time, speed) in [(0.0, 0.0)].iter().chain(speeds) {
        sim.inject(time, |input| input.speed.push(speed))?;
    }
    sim.run_until_with(until, |time, _| arrivals.push(time))?;
    Ok((sim.into_model(), arrivals))
}

/// The largest error of the position, in metres, over the middles of 10,007 equal intervals.
fn error<const N: usize>(heard: &Trajectory<N>, speeds: &[(f64, f64)], until: f64) -> f64 {
    let error = |time| {
        let (position, exact) = (heard.at(time)?, distance(speeds, time) % LENGTH);
        // At an arrival, rounding decides between the top and the bottom.
        (1e-6..LENGTH - 1e-6).contains(&exact).then(|| (position - exact).abs())
    };
    (0..10_007).filter_map(|k| error(until / 10_007.0 * (f64::from(k) + 0.5))).fold(0.0, f64::max)
}

fn run(Options { speeds, until, out }: Options) -> Result<(), Box<dyn Error>> {
    let (lift, arrivals) = simulate(&speeds, until)?;
    let short = |time| format!("{time:.9}").trim_end_matches('0').trim_end_matches('.').to_owned();
    println!("arrivals={}", arrivals.into_iter().map(short).collect::<Vec<_>>().join(","));
    let (held, sloped) = (lift.order_0.trajectory(), lift.order_1.trajectory());
    println!("order_0_max_error_m={:.1}", error(held, &speeds, until));
    println!("order_1_max_error_m={:.1}", error(sloped, &speeds, until));
    let (held, sloped) = (held.points(until, 0), sloped.points(until, 0));
    let series = [("order 1", &sloped[..]), ("order 0", &held[..])];
    plot::lines(&out, "Chairlift", "time", "position (m)", &series)?;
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

    fn parse(speeds: &str) -> Result<Vec<(f64, f64)>, clap::Error> {
        Options::try_parse_from(["chairlift", "--speeds", speeds]).map(|options| options.speeds)
    }

    #[test]
    fn four_scenarios_arrive_as_worked_out_by_hand() {
        let all = "0:10,14:0,17:10,23:5,28:15";
        for (speeds, until, expected, (time, position)) in [
            ("0:10", 35.0, [10.0, 20.0, 30.0], (4.0, 40.0)),
            ("0:10,4:0,7:10", 35.0, [13.0, 23.0, 33.0], (5.5, 40.0)),
            ("0:5,5:15", 25.0, [10.0, 50.0 / 3.0, 70.0 / 3.0], (5.0, 25.0)),
            (all, 35.0, [10.0, 23.0, 33.0], (28.0, 25.0)),
        ] {
            let speeds = parse(speeds).unwrap();
            let (lift, arrivals) = simulate(&speeds, until).unwrap();
            assert_eq!(arrivals.len(), 3);
            assert!(arrivals.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-13));
            assert_eq!(lift.order_1.trajectory().at(time), Some(position));
            assert!(error(lift.order_1.trajectory(), &speeds, until) < 1e-12);
            assert!((error(lift.order_0.trajectory(), &speeds, until) - LENGTH).abs() < 0.1);
        }
    }

    #[test]
    fn a_stop_at_the_top_lets_the_skier_off() {
        assert_eq!(simulate(&[(0.0, 10.0), (10.0, 0.0)], 35.0).unwrap().1, [10.0]);
    }

    #[test]
    fn bad_speeds_are_refused() {
        for (speeds, cause) in [
            ("0:-1", "speed must not be negative"),
            ("-1:1", "time must not be negative"),
            ("0:NaN", "not a finite number"),
            ("0:1,5", "TIME:SPEED"),
            ("4:1,2:1", "2 follows 4"),
            ("0:1e300", "million rides"),
        ] {
            let result = parse(speeds).map_err(Box::from).and_then(|speeds| simulate(&speeds, 9.0));
            assert!(result.err().unwrap().to_string().contains(cause), "{speeds}");
        }
    }
}
