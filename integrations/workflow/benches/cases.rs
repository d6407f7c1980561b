//! Cases a second, and memory: `cargo bench -p devs-workflow -- [DIAGRAM SCENARIO]`, with whole paths.

use std::error::Error;
use std::io::{self, Write};
use std::time::Instant;

use devs_workflow::{Diagram, Scenario, Workflow};

fn peak_megabytes() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(line.split_whitespace().next()?.parse::<f64>().ok()? * 1024.0 / 1e6)
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut files = std::env::args().skip(1).filter(|argument| !argument.starts_with('-'));
    let diagram = Diagram::read(files.next().unwrap_or("examples/order.bpmn".into()))?;
    let scenario = Scenario::read(files.next().unwrap_or("examples/order.toml".into()), &diagram)?;
    let path = std::env::temp_dir().join(format!("devs-workflow-{}.csv", std::process::id()));
    let mut out = io::stdout().lock();
    writeln!(out, "| cases | log | cases a second | peak MB so far |\n|--:|---|--:|--:|")?;
    for (cases, logs) in [(30_000, false), (30_000, true), (300_000, false), (300_000, true)] {
        let (workflow, mut best) =
            (Workflow::new(diagram.clone(), scenario.clone().cases(cases))?, f64::MAX);
        for _ in 0..3 {
            let mut log = logs.then(|| std::fs::File::create(&path)).transpose()?;
            let (run, start) =
                (log.iter_mut().fold(workflow.run(), |run, log| run.log(log)), Instant::now());
            assert_eq!(run.finish()?.finished, cases);
            best = best.min(start.elapsed().as_secs_f64());
        }
        let peak = peak_megabytes().map_or("-".into(), |peak| format!("{peak:.1}"));
        writeln!(
            out,
            "| {cases} | {} | {:.0} | {peak} |",
            if logs { "yes" } else { "no" },
            cases as f64 / best
        )?;
    }
    Ok(std::fs::remove_file(path)?)
}
