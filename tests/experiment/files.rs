//! Results files: their spelling, resuming from them, and refusing them.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};

use devs_runtime::experiment::{Experiment, ExperimentError, Results};

use crate::clock;

/// A path at which there is no file.
fn fresh(name: &str) -> PathBuf {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("experiment-{name}.csv"));
    let _ = fs::remove_file(&path);
    path
}

fn sweep(name: &str, end: f64, periods: &[f64]) -> Experiment<f64> {
    let experiment = Experiment::sweep(name, end, periods.to_vec());
    experiment.parameter("period", |period| *period).replications(2).seed(5).threads(1)
}

fn usual() -> Experiment<f64> {
    sweep("horloge à", 6.0, &[1.0, 1.5])
}

/// The results, and the number of replications that ran.
fn run(experiment: Experiment<f64>, path: &Path) -> Result<(Results<f64>, usize), ExperimentError> {
    let runs = AtomicUsize::new(0);
    let results = experiment.results_file(path).run(["ticks", "draw"], |replication| {
        runs.fetch_add(1, Ordering::Relaxed);
        let sim = replication.simulate(clock(*replication.parameters()))?;
        Ok([sim.model().ticks.into(), sim.model().draw()])
    })?;
    Ok((results, runs.into_inner()))
}

#[test]
fn results_and_file_are_the_same_on_any_number_of_threads() {
    let [one, rest @ ..] = [1, 2, 7].map(|threads| {
        let path = fresh("threads");
        (run(usual().replications(40).threads(threads), &path).unwrap(), fs::read(path).unwrap())
    });
    assert_eq!(one.0.1, 80);
    assert!(rest.iter().all(|other| *other == one));
}

#[test]
fn a_file_cut_at_any_byte_resumes() {
    let path = fresh("cut");
    let (results, _) = run(usual(), &path).unwrap();
    let whole = fs::read(&path).unwrap();
    for length in 0..=whole.len() {
        let mut cut = whole[..length].to_vec();
        let rows = cut.iter().filter(|&&byte| byte == b'\n').count().saturating_sub(1);
        cut.resize(length + length % 3, 0);
        fs::write(&path, cut).unwrap();
        assert_eq!(run(usual(), &path).unwrap(), (results.clone(), 4 - rows), "cut at {length}");
        assert_eq!(fs::read(&path).unwrap(), whole, "cut at {length}");
    }
}

#[test]
fn a_row_is_in_the_file_before_the_next_replication_starts() {
    let path = fresh("appended");
    let experiment = Experiment::new("lines", 1.0).replications(3).threads(1).results_file(&path);
    let results =
        experiment.run(["lines"], |_| Ok([fs::read_to_string(&path)?.lines().count() as f64]));
    assert!(results.unwrap().points()[0].values("lines").unwrap().eq([1.0, 2.0, 3.0]));
}

#[test]
fn a_sweep_grows_by_points_and_replications() {
    let (path, other) = (fresh("grown"), fresh("ungrown"));
    let larger = || sweep("horloge à", 6.0, &[3.0, 1.5, 1.0]).replications(3);
    let _ = run(usual(), &path).unwrap();
    assert_eq!(run(larger(), &path).unwrap(), (run(larger(), &other).unwrap().0, 9 - 4));
    assert_eq!(fs::read(path).unwrap(), fs::read(other).unwrap());
}

#[test]
fn a_file_saved_on_windows_resumes() {
    let path = fresh("windows");
    let (results, _) = run(usual(), &path).unwrap();
    let text = fs::read_to_string(&path).unwrap().replace('\n', "\r\n");
    fs::write(&path, format!("\u{feff}{text},,,\r\n\r\n")).unwrap();
    assert_eq!(run(usual(), &path).unwrap(), (results, 0));
}

#[test]
fn floats_come_back_exactly() {
    let numbers = [0.1 + 0.2, -0.0, 5e-324, f64::MAX, -1e21, f64::NEG_INFINITY, f64::NAN];
    let experiment = Experiment::new("floats", 1.0).replications(7).results_file(fresh("floats"));
    let _ = experiment.clone().run(["x"], |run| Ok([numbers[run.number() as usize]])).unwrap();
    let results = experiment.run(["x"], |_| Err("it ran again".into())).unwrap();
    let values = results.points()[0].values("x").unwrap();
    assert!(values.map(f64::to_bits).eq(numbers.map(f64::to_bits)));
}

#[test]
fn text_stays_text_and_a_failure_is_run_again() {
    let path = fresh("text");
    let experiment = Experiment::sweep("=1+1", 2.5, ["-2", "@a,b"]).parameter("+p", |text| *text);
    let experiment = experiment.results_file(&path);
    let results = experiment.clone().run(["007"], |replication| match *replication.parameters() {
        "-2" => Ok([-0.5]),
        _ => Err("=A1\n\"x\"".into()),
    });
    assert_eq!(results.unwrap().failures()[0].message(), "=A1\n\"x\"");
    let lines = [
        "experiment,seed,warm_up,end,'+p,replication,'007,error",
        "'=1+1,0,0,2.5,-2,0,-0.5,",
        r#"'=1+1,0,0,2.5,"'@a,b",0,,"'=A1\n""x""""#,
    ];
    assert_eq!(fs::read_to_string(&path).unwrap(), lines.join("\n") + "\n");

    let results = experiment.run(["007"], |_| Ok([8.0])).unwrap();
    let values = results.points().iter().flat_map(|point| point.values("007").unwrap());
    assert!(values.eq([-0.5, 8.0]) && results.failures().is_empty());
}

/// Each point measures its own length, unless it is to fail.
fn formulas(path: &Path, replications: u64, fails: bool) -> Result<Vec<f64>, ExperimentError> {
    let experiment = Experiment::sweep("e;=1", 1.0, ["a;=1", "a;'=1"]).parameter("p;+", |p| *p);
    let experiment = experiment.replications(replications).threads(1).results_file(path);
    let results = experiment.run(["m; @"], |run| {
        fs::copy(path, path.with_extension("crashed"))?;
        if fails { Err("no;\"-1".into()) } else { Ok([-(run.parameters().len() as f64)]) }
    })?;
    Ok(results.points().iter().flat_map(|point| point.values("m; @").unwrap()).collect())
}

const GUARDED: &str = "experiment,seed,warm_up,end,p;'+,replication,m;' @,error
e;'=1,0,0,1,a;'=1,0,-4.0,
e;'=1,0,0,1,a;''=1,0,-5.0,
";

#[test]
fn a_formula_after_a_semicolon_is_guarded_and_reads_back() {
    let path = fresh("guarded");
    assert!(formulas(&path, 1, true).unwrap().is_empty());
    assert!(fs::read_to_string(&path).unwrap().ends_with(",0,,\"no;'\"\"-1\"\n"));
    assert_eq!(formulas(&path, 1, false).unwrap(), [-4.0, -5.0]);
    assert_eq!(formulas(&path, 1, true).unwrap(), [-4.0, -5.0]);
    assert_eq!(fs::read_to_string(&path).unwrap(), GUARDED);
}

#[test]
fn a_released_file_without_those_guards_resumes() {
    let released = "experiment,seed,warm_up,end,p;+,replication,m; @,error
e;=1,0,0,1,a;=1,0,-4.0,
e;=1,0,0,1,a;'=1,0,-5.0,
";
    let path = fresh("unguarded");
    fs::write(&path, released).unwrap();
    assert_eq!(formulas(&path, 1, true).unwrap(), [-4.0, -5.0]);
    assert_eq!(fs::read_to_string(&path).unwrap(), GUARDED);

    // A crash after one more row leaves a file that resumes too.
    fs::write(&path, released).unwrap();
    formulas(&path, 2, false).unwrap();
    fs::rename(path.with_extension("crashed"), &path).unwrap();
    assert_eq!(formulas(&path, 2, true).unwrap(), [-4.0, -4.0, -5.0]);

    fs::write(&path, released.replace("-5.0", "five")).unwrap();
    let error = formulas(&path, 1, true).unwrap_err();
    assert!(matches!(error, ExperimentError::Refused { line: 3, .. }), "{error}");
}

#[test]
fn another_or_a_damaged_file_is_refused_at_its_line_and_kept() {
    let path = fresh("refused");
    let _ = run(usual(), &path).unwrap();
    let good = fs::read_to_string(&path).unwrap();
    let with = |line: &str| format!("{good}{line}");
    for (experiment, text, at, reason) in [
        (sweep("other", 6.0, &[1.0, 1.5]), good.clone(), 2, "`experiment` is `horloge à`"),
        (usual().seed(6), good.clone(), 2, "`seed` is `5`, but this experiment's is `6`"),
        (usual().warm_up(1.0), good.clone(), 2, "`warm_up` is `0`"),
        (sweep("horloge à", 7.0, &[1.0, 1.5]), good.clone(), 2, "`end` is `6`"),
        (sweep("horloge à", 6.0, &[1.0, 2.0]), good.clone(), 4, "no point with period = 1.5"),
        (usual().replications(1), good.clone(), 3, "are 0 to 0"),
        (usual().parameter("more", |_| 1), good.clone(), 1, "the header is"),
        (usual(), good.replace(',', ";"), 1, "not separated by commas"),
        (usual(), "my notes, without a line end".into(), 1, "the header is"),
        (usual(), "e\0x\0\n".into(), 1, "not UTF-8"),
        (usual(), good.replacen("6.0", "six", 1), 2, "`ticks` is `six`"),
        (usual(), good.replacen("6.0", "\"6.0", 1), 2, "has 7 cells, not 9"),
        (usual(), with("horloge à,5,0,6,1,0,7.0,0.5,\n"), 6, "with other values"),
        (usual(), with("horloge à,55,0,6,1,0,7.0,0.5,"), 6, "`seed` is `55`"),
        (usual(), with("horloge à,5,0,6,9,0,7"), 6, "no point with period = 9"),
    ] {
        fs::write(&path, &text).unwrap();
        let error = run(experiment, &path).unwrap_err();
        assert!(matches!(error, ExperimentError::Refused { line, .. } if line == at), "{error}");
        assert!(error.to_string().contains(reason), "{error}");
        assert_eq!(fs::read_to_string(&path).unwrap(), text);
    }
}

#[test]
fn a_folder_and_a_file_in_use_are_refused() {
    let path = fresh("busy");
    let error = run(usual(), path.parent().unwrap()).unwrap_err();
    assert!(error.to_string().ends_with("not a regular file"), "{error}");
    let holder = fs::File::create(&path).unwrap();
    holder.lock().unwrap();
    let error = run(usual(), &path).unwrap_err();
    assert!(error.to_string().ends_with("another experiment is writing to it"), "{error}");
}
