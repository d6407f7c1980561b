//! The program `devs-workflow`.

mod summary;
mod watch;

use std::error::Error;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{Args, Parser, value_parser};
use devs_workflow::{Diagram, Scenario, Start, Workflow, scenario};
use indicatif::{ProgressBar, ProgressStyle};

type Result<T = ()> = std::result::Result<T, Box<dyn Error>>;

/// Simulates a BPMN 2.0 diagram.
#[derive(Parser)]
#[command(version)]
enum Command {
    /// Runs a diagram, and prints its times, its use of resources and its cost.
    Run(RunFlags),
    /// Writes a commented scenario to fill in, beside the diagram.
    Init {
        /// A BPMN 2.0 file.
        diagram: PathBuf,
        /// Where to write it [default: the name of the diagram, with .toml].
        #[arg(long, value_name = "FILE")]
        out: Option<PathBuf>,
    },
    /// Says what is wrong with a diagram and what is assumed, and tries it on 100 cases.
    Check(Files),
}

#[derive(Args)]
struct Files {
    /// A BPMN 2.0 file.
    diagram: PathBuf,
    /// Arrivals, durations, branches, resources, calendars and costs: our TOML, or the JSON of Prosimos.
    #[arg(long, value_name = "FILE")]
    scenario: Option<PathBuf>,
}

#[derive(Args)]
struct RunFlags {
    #[command(flatten)]
    files: Files,
    /// How many cases arrive [default: as the scenario says, or 1000].
    #[arg(long, value_name = "N", value_parser = value_parser!(u64).range(1..=1 << 53))]
    cases: Option<u64>,
    /// The date and time of the start [default: as the scenario says, or 2024-01-01T00:00:00Z].
    #[arg(long, value_name = "TIME")]
    start: Option<Start>,
    /// Picks the random numbers.
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// Independent runs. Confidence intervals take at least two.
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = value_parser!(u64).range(1..=100_000))]
    replications: u64,
    /// Writes each task that is done in the first replication to a CSV file.
    #[arg(long, value_name = "FILE")]
    log: Option<PathBuf>,
    /// Writes a page that shows the diagram with its results.
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,
    /// Runs again each time that the diagram or the scenario is saved.
    #[arg(long)]
    watch: bool,
}

impl Files {
    fn paths(&self) -> Vec<&Path> {
        std::iter::once(&self.diagram).chain(&self.scenario).map(PathBuf::as_path).collect()
    }

    /// Reads both, with `adjust` to change the scenario, and says what is left out and what is assumed.
    fn load(&self, adjust: impl FnOnce(Scenario) -> Scenario) -> Result<Workflow> {
        let diagram = Diagram::read(&self.diagram)?;
        let scenario =
            self.scenario.as_ref().map(|path| Scenario::read(path, &diagram)).transpose()?;
        let workflow = Workflow::new(diagram, adjust(scenario.unwrap_or_default()))?;
        summary::warn(workflow.warnings());
        let mut out = io::stdout().lock();
        workflow
            .assumptions()
            .iter()
            .try_for_each(|assumption| writeln!(out, "assumed: {assumption}"))?;
        let beside = self.diagram.with_extension("toml");
        if self.scenario.is_none() && beside.exists() {
            writeln!(out, "note: {0} is not used; add --scenario {0}", beside.display())?;
        }
        Ok(workflow)
    }
}

fn main() -> ExitCode {
    let outcome = match Command::parse() {
        Command::Run(flags) if flags.watch => {
            watch::watch(&flags.files.paths(), || complain(run(&flags)))
        }
        Command::Run(flags) => run(&flags),
        Command::Init { diagram, out } => {
            init(&diagram, &out.unwrap_or_else(|| diagram.with_extension("toml")))
        }
        Command::Check(files) => check(&files),
    };
    let code = if outcome.is_ok() { ExitCode::SUCCESS } else { ExitCode::FAILURE };
    complain(outcome);
    code
}

fn complain(outcome: Result) {
    // Whoever has closed the output wants no more of it.
    let is_closed = |error: &io::Error| error.kind() == io::ErrorKind::BrokenPipe;
    if let Some(error) = outcome.err().filter(|error| !error.downcast_ref().is_some_and(is_closed))
    {
        _ = writeln!(io::stderr(), "error: {error}");
    }
}

fn cannot_write(path: &Path) -> impl Fn(io::Error) -> String {
    move |error| format!("cannot write {}: {error}", path.display())
}

/// Whether two paths are hard links to one file.
fn is_same_file(one: &Path, other: &Path) -> bool {
    #[cfg(unix)]
    let identity = |file: fs::Metadata| {
        use std::os::unix::fs::MetadataExt;
        file.is_file().then(|| (file.dev(), file.ino()))
    };
    #[cfg(not(unix))]
    let identity = |_| None::<()>;
    let [one, other] = [one, other].map(|path| fs::metadata(path).ok().and_then(identity));
    one.is_some() && one == other
}

/// Refuses to write over an input, or to write two things to one file.
fn check_outputs(flags: &RunFlags) -> Result {
    let real = |path: &Path| {
        let path = std::path::absolute(path).unwrap_or(path.into());
        // A file that does not exist yet has the real path of its folder.
        let in_folder = || Some(fs::canonicalize(path.parent()?).ok()?.join(path.file_name()?));
        fs::canonicalize(&path).ok().or_else(in_folder).unwrap_or(path)
    };
    let mut taken = Vec::from_iter(flags.files.paths().into_iter().map(real));
    for path in flags.log.iter().chain(&flags.report) {
        if taken.iter().any(|other| *other == real(path) || is_same_file(other, path)) {
            return Err(
                format!("{} is named twice, and would be written over", path.display()).into()
            );
        } else if path.is_dir() || !real(path).parent().is_some_and(Path::is_dir) {
            return Err(format!(
                "cannot write {}: it must be a file in a folder that exists",
                path.display()
            )
            .into());
        }
        taken.push(real(path));
    }
    Ok(())
}

fn run(flags: &RunFlags) -> Result {
    check_outputs(flags)?;
    let workflow = flags.files.load(|scenario| {
        let scenario = flags.cases.into_iter().fold(scenario, Scenario::cases);
        flags.start.into_iter().fold(scenario, Scenario::start)
    })?;
    let mut log = flags
        .log
        .as_ref()
        .map(|path| File::create(path).map_err(cannot_write(path)))
        .transpose()?;
    let bar = ProgressBar::new(workflow.cases().saturating_mul(flags.replications));
    bar.set_style(ProgressStyle::with_template(
        "{wide_bar} {human_pos} of {human_len} cases, {eta} left",
    )?);
    let advance = |cases| bar.inc(cases);
    let run = workflow.run().seed(flags.seed).replications(flags.replications).progress(&advance);
    let results = log.iter_mut().fold(run, |run, log| run.log(log)).finish();
    bar.finish_and_clear();
    let results = results?;
    summary::warn(&results.stuck);
    if let Some(path) = &flags.report {
        fs::write(path, devs_workflow::report(&workflow, &results)).map_err(cannot_write(path))?;
    }
    if results.finished == 0 {
        return Err(format!("{}: no case has finished", workflow.diagram().file()).into());
    }
    Ok(summary::print(&mut io::stdout().lock(), &results)?)
}

fn init(diagram: &Path, out: &Path) -> Result {
    let text = scenario::template(&Diagram::read(diagram)?);
    let file = File::create_new(out).map_err(|error| match error.kind() {
        io::ErrorKind::AlreadyExists => {
            format!("{} exists, and stays as it is; name another file with --out", out.display())
        }
        _ => cannot_write(out)(error),
    });
    file?.write_all(text.as_bytes()).map_err(cannot_write(out))?;
    let (diagram, out) = (diagram.display(), out.display());
    Ok(writeln!(
        io::stdout(),
        "wrote {out}; fill it in, and then: devs-workflow run {diagram} --scenario {out}"
    )?)
}

fn check(files: &Files) -> Result {
    let workflow = files.load(|scenario| scenario.cases(100))?;
    let (results, file) = (workflow.run().finish()?, workflow.diagram().file());
    summary::warn(&results.stuck);
    let idle =
        results.tasks.iter().filter(|task| task.runs == 0).map(|task| format!("{:?}", task.name));
    let (idle, mut out) = (Vec::from_iter(idle), io::stdout().lock());
    if !idle.is_empty() {
        writeln!(out, "note: no case has done {}", idle.join(", "))?;
    }
    if results.finished < 100 {
        return Err(format!(
            "{file}: {} of 100 trial cases have not finished",
            100 - results.finished
        )
        .into());
    }
    Ok(writeln!(out, "{file}: all 100 trial cases have finished")?)
}
