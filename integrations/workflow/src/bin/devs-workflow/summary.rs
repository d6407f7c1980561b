//! The results as text.

use std::fmt::Display;
use std::io::{self, Write};

use devs_workflow::scenario::readable;
use devs_workflow::{Estimate, Results};

/// The most warnings of one kind that are shown.
const SHOWN: usize = 10;

pub fn warn(warnings: &[impl Display]) {
    let mut out = io::stderr().lock();
    warnings.iter().take(SHOWN).for_each(|warning| _ = writeln!(out, "warning: {warning}"));
    if warnings.len() > SHOWN {
        _ = writeln!(out, "warning: and {} more like these", warnings.len() - SHOWN);
    }
}

fn show(estimate: Option<Estimate>, unit: fn(f64) -> String) -> String {
    match estimate {
        Some(Estimate { mean, half_width: Some(half), .. }) => {
            format!("{} ± {}", unit(mean), unit(half))
        }
        Some(Estimate { mean, .. }) => unit(mean),
        None => "-".into(),
    }
}

fn money(amount: f64) -> String {
    format!("{amount:.2}")
}

/// Prints rows, with the first column to the left and the others to the right.
fn table<const N: usize>(
    out: &mut impl Write,
    head: [&str; N],
    rows: impl Iterator<Item = [String; N]>,
) -> io::Result<()> {
    let rows = Vec::from_iter(std::iter::once(head.map(String::from)).chain(rows));
    let width = |column: usize| {
        rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0).min(60)
    };
    let widths: [usize; N] = std::array::from_fn(width);
    for row in rows.iter().filter(|_| rows.len() > 1) {
        write!(out, "{:1$}", row[0], widths[0])?;
        (1..N).try_for_each(|column| write!(out, "  {:>1$}", row[column], widths[column]))?;
        writeln!(out)?;
    }
    if rows.len() > 1 { writeln!(out) } else { Ok(()) }
}

/// The last line is for programs.
pub fn print(out: &mut impl Write, results: &Results) -> io::Result<()> {
    let each = |total: u64| (total as f64 / results.replications as f64 * 10.0).round() / 10.0;
    let tasks = results.tasks.iter().map(|task| {
        [
            task.name.clone(),
            each(task.runs).to_string(),
            show(task.waiting, readable),
            show(task.work, readable),
            show(task.cost, money),
        ]
    });
    writeln!(out)?;
    table(out, ["task", "runs", "mean wait", "mean work", "mean cost"], tasks)?;
    let resources = results.resources.iter().map(|resource| {
        let utilisation = show(resource.utilisation, |share| format!("{:.1} %", 100.0 * share));
        [resource.name.clone(), resource.count.to_string(), utilisation, show(resource.cost, money)]
    });
    table(out, ["resource", "count", "utilisation", "cost"], resources)?;
    writeln!(out, "cycle time of a case:   {}", show(results.cycle, readable))?;
    writeln!(out, "waiting time of a case: {}", show(results.waiting, readable))?;
    writeln!(out, "cost of a case:         {}", show(results.cost, money))?;
    if results.replications > 1 {
        writeln!(
            out,
            "± is a 95 % confidence interval, from {} replications",
            results.replications
        )?;
    }
    let mean = results.cycle.map_or(f64::NAN, |cycle| cycle.mean);
    write!(out, "cases={} mean_cycle_s={mean:.1}", each(results.finished))?;
    if let Some(half) = results.cycle.and_then(|cycle| cycle.half_width) {
        write!(out, " ci95_s={half:.1} replications={}", results.replications)?;
    }
    match results.stuck.iter().map(|stuck| stuck.count).sum() {
        0 => writeln!(out),
        stuck => writeln!(out, " stuck={}", each(stuck)),
    }
}
