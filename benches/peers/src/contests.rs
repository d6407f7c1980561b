//! Which of our cases each peer is set against, and the table of the results.

use crate::workloads::report::Times;

/// Our case for each workload. Its rivals are the cases `workload/rival`.
pub const OURS: &[&str] = &[
    "pipeline/flat",
    "hold-1k/coupled",
    "hold-100k/coupled",
    "hold-1m/coupled",
    "devstone/run",
    "devstone/build",
    "grid-500/modular",
];
pub const RIVALS: [&str; 3] = ["plain", "xdevs", "nexosim"];

/// The times of our case and of a rival on the same workload.
pub struct Contest {
    pub rival: &'static str,
    pub ours_ms: f64,
    pub rival_ms: f64,
}

impl Contest {
    /// `None` unless both were timed.
    pub fn find(times: &Times, ours: &str, rival: &str) -> Option<Self> {
        let prefix = match ours.split_once('/')? {
            ("devstone", phase) => format!("devstone/{phase}-{rival}"),
            (workload, _) => format!("{workload}/{rival}"),
        };
        let (rival, time) = times.iter().find(|(name, _)| name.starts_with(&prefix))?;
        let ours_ms = times.get(ours)?.as_secs_f64() * 1e3;
        Some(Self { rival, ours_ms, rival_ms: time.as_secs_f64() * 1e3 })
    }

    /// How many times as long the rival takes.
    pub fn ratio(&self) -> f64 {
        self.rival_ms / self.ours_ms
    }
}

pub fn print(times: &Times) {
    println!("\n| case | ms | peer | ms | times as fast | at least |\n|---|--:|---|--:|--:|---|");
    for &ours in OURS {
        let least = if ours == "devstone/run" { 25.0 } else { 1.0 };
        for contest in RIVALS[1..].iter().filter_map(|peer| Contest::find(times, ours, peer)) {
            let (ratio, Contest { rival, ours_ms, rival_ms }) = (contest.ratio(), contest);
            let verdict = if ratio >= least { "met" } else { "missed" };
            println!(
                "| {ours} | {ours_ms:.1} | {rival} | {rival_ms:.1} | {ratio:.1} | {least}: {verdict} |"
            );
        }
    }
    println!("\n(scaled): a shortened run with its own checksum, scaled by the number of events.");
}
