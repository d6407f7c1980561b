//! How long things take, in seconds.

use devs_models::ParameterError;
use devs_models::random::rand_distr::Distribution;
use devs_models::random::{
    Exponential, Gamma, LogNormal, Normal, Stream, Triangular, Truncated, Uniform,
};
use serde::{Deserialize, Serialize};

use crate::limits;

const DAY: f64 = 86_400.0;

/// A fixed or a random duration.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Duration {
    Fixed(f64),
    Uniform(Uniform),
    Triangular(Triangular),
    /// The least value, and what is added to that.
    Exponential(f64, Truncated<Exponential>),
    Normal(Truncated<Normal>),
    LogNormal(Truncated<LogNormal>),
    Gamma(Truncated<Gamma>),
}

type Made = Result<Duration, String>;

/// Makes a distribution that is cut off at `bounds`, and below 0.
fn within<D: Distribution<f64>>(
    made: Result<D, ParameterError>,
    bounds: [f64; 2],
    wrap: impl FnOnce(Truncated<D>) -> Duration,
) -> Made {
    let [min, max] = [bounds[0].max(0.0), bounds[1].min(limits::DURATION)];
    let made = made.map_err(|error| error.to_string())?;
    if min == max {
        Duration::fixed(min)
    } else {
        Truncated::new(made, min, max).map(wrap).map_err(|error| error.to_string())
    }
}

impl Duration {
    pub(crate) fn fixed(seconds: f64) -> Made {
        checked(seconds).map(Self::Fixed)
    }

    pub(super) fn uniform(min: f64, max: f64) -> Made {
        if checked(min)? == checked(max)? {
            return Self::fixed(min);
        }
        Uniform::new(min, max).map(Self::Uniform).map_err(|error| error.to_string())
    }

    pub(super) fn triangular(min: f64, mode: f64, max: f64) -> Made {
        if [checked(min)?, checked(max)?] == [mode; 2] {
            return Self::fixed(mode);
        }
        Triangular::new(min, max, mode).map(Self::Triangular).map_err(|error| error.to_string())
    }

    /// It starts at `min`, and would have this mean if it were not cut off at `max`.
    pub(super) fn exponential(mean: f64, [min, max]: [f64; 2]) -> Made {
        if checked(min)? == mean || min == max {
            return Self::fixed(min);
        } else if mean < min || max < min {
            return Err(format!("its min, {min}, is above its mean or its max"));
        }
        within(Exponential::with_mean(mean - min), [0.0, max - min], |rest| {
            Self::Exponential(min, rest)
        })
    }

    pub(super) fn normal(mean: f64, deviation: f64, bounds: [f64; 2]) -> Made {
        if deviation == 0.0 {
            Self::fixed(mean)
        } else {
            within(Normal::new(mean, deviation), bounds, Self::Normal)
        }
    }

    pub(super) fn log_normal(mean: f64, deviation: f64, bounds: [f64; 2]) -> Made {
        if deviation == 0.0 {
            Self::fixed(mean)
        } else {
            within(LogNormal::with_mean(mean, deviation), bounds, Self::LogNormal)
        }
    }

    pub(super) fn gamma(mean: f64, deviation: f64, bounds: [f64; 2]) -> Made {
        let scale = deviation * deviation / mean;
        if deviation == 0.0 {
            Self::fixed(mean)
        } else {
            within(Gamma::new(mean / scale, scale), bounds, Self::Gamma)
        }
    }

    #[inline]
    pub(crate) fn draw(&self, stream: &mut Stream) -> f64 {
        match self {
            Self::Fixed(seconds) => *seconds,
            Self::Uniform(distribution) => stream.draw(distribution),
            Self::Triangular(distribution) => stream.draw(distribution),
            Self::Exponential(min, rest) => min + stream.draw(rest),
            Self::Normal(distribution) => stream.draw(distribution),
            Self::LogNormal(distribution) => stream.draw(distribution),
            Self::Gamma(distribution) => stream.draw(distribution),
        }
    }
}

fn checked(seconds: f64) -> Result<f64, String> {
    let is_possible = (0.0..=limits::DURATION).contains(&seconds);
    is_possible
        .then_some(seconds)
        .ok_or_else(|| format!("{seconds} s is not between 0 and a thousand years"))
}

/// The seconds of `15 min`, `1 h 30 min`, `1.5 days` or `PT15M`.
pub(super) fn seconds(text: &str) -> Result<f64, String> {
    const UNITS: [(&[&str], f64); 6] = [
        (&["ms", "millisecond", "milliseconds"], 0.001),
        (&["s", "sec", "secs", "second", "seconds"], 1.0),
        (&["m", "min", "mins", "minute", "minutes"], 60.0),
        (&["h", "hr", "hrs", "hour", "hours"], 3600.0),
        (&["d", "day", "days"], DAY),
        (&["w", "week", "weeks"], 7.0 * DAY),
    ];
    let unit = |name: &str| {
        UNITS.iter().find(|unit| unit.0.contains(&&*name.to_lowercase())).map(|unit| unit.1)
    };
    let seconds = if text.trim() == "0" {
        Some(0.0)
    } else {
        iso_duration(text.trim()).or_else(|| sum(text, unit))
    };
    let help = if text.contains(',') {
        "write a point for a fraction, as in \"1.5 h\""
    } else {
        "write a number and one of s, min, h, d and w, as in \"15 min\""
    };
    checked(seconds.ok_or_else(|| format!("{text:?} is no duration: {help}"))?)
}

/// Adds up numbers that are each followed by a unit.
fn sum(text: &str, unit: impl Fn(&str) -> Option<f64>) -> Option<f64> {
    let (mut rest, mut total) = (text.trim(), None);
    while !rest.is_empty() {
        let (number, after) =
            rest.split_at(rest.find(|char: char| !char.is_ascii_digit() && char != '.')?);
        let after = after.trim_start();
        let (name, after) =
            after.split_at(after.find(|char: char| !char.is_alphabetic()).unwrap_or(after.len()));
        *total.get_or_insert(0.0) += number.parse::<f64>().ok()? * unit(name)?;
        rest = after.trim_start();
    }
    total
}

/// The seconds of a duration in ISO 8601, such as `P1DT2H`. A month has 30 days, and a year 365.
pub(crate) fn iso_duration(text: &str) -> Option<f64> {
    let rest = text.strip_prefix('P')?.replace(',', ".");
    let (date, time) = rest.split_once('T').unwrap_or((&rest, ""));
    let part = |text: &str, units: &[(&str, f64)]| match text {
        "" => Some(0.0),
        _ => sum(text, |name| Some(units.iter().find(|unit| unit.0 == name)?.1)),
    };
    let days = part(date, &[("Y", 365.0), ("M", 30.0), ("W", 7.0), ("D", 1.0)])?;
    let seconds = days * DAY + part(time, &[("H", 3600.0), ("M", 60.0), ("S", 1.0)])?;
    checked(seconds).ok().filter(|_| date.len() + time.len() > 0)
}

/// Seconds for reading, to three figures and in the unit that suits them: `7.62 min`.
pub fn readable(seconds: f64) -> String {
    let (value, unit) = match seconds {
        ..120.0 => (seconds, "s"),
        120.0..7200.0 => (seconds / 60.0, "min"),
        7200.0..172_800.0 => (seconds / 3600.0, "h"),
        _ => (seconds / DAY, "d"),
    };
    let decimals = usize::from(value < 10.0) + usize::from(value < 100.0);
    let text = format!("{value:.decimals$}");
    format!(
        "{} {unit}",
        if decimals > 0 { text.trim_end_matches('0').trim_end_matches('.') } else { &text }
    )
}
