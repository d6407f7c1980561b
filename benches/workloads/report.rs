//! Times cases in turn, so that a slow spell of the machine hits all alike, and prints their ratios.

use std::collections::BTreeMap;
use std::time::Duration;

use super::{Case, Ratio};

/// Each case runs at least this often, and again until it has used its budget or run `MOST` times.
const LEAST: usize = 2;
const MOST: usize = 15;
const BUDGET: Duration = Duration::from_secs(3);

/// The best time of each case.
pub type Times = BTreeMap<&'static str, Duration>;

/// Whether a name passes the filters on the command line.
pub fn selected(name: &str) -> bool {
    let mut filters =
        std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).peekable();
    filters.peek().is_none() || filters.any(|filter| name.contains(&filter))
}

#[allow(dead_code, reason = "Criterion does its own measuring")]
pub fn measure(cases: &[Case]) -> Times {
    let mut samples: BTreeMap<&str, Vec<Duration>> = BTreeMap::new();
    for _ in 0..MOST {
        for case in cases.iter().filter(|case| selected(case.name)) {
            let times = samples.entry(case.name).or_default();
            if times.len() < LEAST || times.iter().sum::<Duration>() < BUDGET {
                times.push((case.run)());
            }
        }
    }
    samples.into_iter().filter_map(|(name, times)| Some((name, times.into_iter().min()?))).collect()
}

pub fn print(times: &Times, ratios: &[&Ratio]) {
    println!("| case | ms | against | ms | ratio | target |\n|---|--:|---|--:|--:|---|");
    for Ratio { ours, against, target } in ratios {
        let (Some(a), Some(b)) = (times.get(ours), times.get(against)) else { continue };
        let (a, b) = (a.as_secs_f64() * 1e3, b.as_secs_f64() * 1e3);
        let verdict = target
            .map(|most| format!("{most:.2}: {}", if a / b <= most { "met" } else { "missed" }));
        println!(
            "| {ours} | {a:.2} | {against} | {b:.2} | {:.3} | {} |",
            a / b,
            verdict.unwrap_or_default()
        );
    }
}
