//! Logical processes and experiments on MPI. `.ci/ranks` starts it on 1, 2 and 4 ranks.

mod application;
#[path = "../processes/models.rs"]
mod models;
#[path = "../processes/parts.rs"]
mod parts;
#[path = "../processes/random.rs"]
mod random;

use std::{env, fs};

use devs_runtime::experiment::Experiment;
use devs_runtime::prelude::*;
use devs_runtime::process::{Checkpoint, ProcessCause, Processes, Ranks};
use mpi::Threading;

use parts::{pair, rally, ticker};
use random::{Case, EXACT, ROUNDING, SHORT};

fn random_models_give_the_sequential_trace(ranks: &Ranks) {
    let launch = |processes: Processes<f64, _>| processes.on_ranks(ranks).unwrap();
    for seed in 0..25 {
        Case::draw(seed, &EXACT).check(&launch);
        Case::draw(seed, &ROUNDING).check(&launch);
        Case::draw(seed, &SHORT.map(Ticks::new)).check(&|ticks| ticks.on_ranks(ranks).unwrap());
        Case::draw(seed, &EXACT).check_failure(&launch);
        Case::draw(seed, &EXACT).check_stops(&launch);
    }
}

fn a_checkpoint_moves_between_threads_and_ranks(ranks: &Ranks) {
    let (processes, relay) = pair(2.5, None);
    let mut spread = processes.on_ranks(ranks).unwrap();
    let fixture = concat!(env!("CARGO_MANIFEST_DIR"), "/processes/fixtures/version-1.devs");
    spread.restore(&Checkpoint::load(fixture).unwrap()).unwrap();
    spread.run_until(20.0).unwrap();
    assert_eq!(spread.gather(relay, |sim| sim.model().sum), Ok(16 * 17 / 2));
    let (processes, relay) = pair(2.5, None);
    let mut local = random::threads(1)(processes);
    local.restore(&spread.checkpoint().unwrap()).unwrap();
    local.run_until(30.0).unwrap();
    assert_eq!(local.gather(relay, |sim| sim.model().sum), Ok(26 * 27 / 2));
}

fn every_rank_hears_of_a_failure(ranks: &Ranks) {
    let error = pair(2.0, Some(13)).0.on_ranks(ranks).unwrap().run_until(f64::INFINITY);
    assert_eq!(error.unwrap_err().to_string(), "process `relay`: it panicked: unlucky 13");
    let error = rally(0.0).0.on_ranks(ranks).unwrap().run_until(1.0).unwrap_err();
    assert!(error.to_string().contains("more than 100 rounds"), "{error}");
    let (mut processes, _) = pair(1.0, None);
    ticker(&mut processes, "backwards", -1.0);
    assert_eq!(processes.on_ranks(ranks).unwrap_err().process(), "backwards");
}

#[atomic(inputs(inp: Option<()>), outputs(out: Option<()>))]
struct Vague;

impl Atomic for Vague {
    fn time_advance(&self) -> f64 {
        1.0
    }
    fn output(&self, _: &Context, out: &mut Self::Output) {
        out.out.push(Some(()));
    }
}

fn a_message_that_would_not_read_back_is_an_error(ranks: &Ranks) {
    let mut processes = Processes::portable();
    let [a, b] = ["a", "b"].map(|name| processes.add(name, || Simulation::builder(Vague)).unwrap());
    processes.link(a.output(|p| p.out), b.input(|p| p.inp), 1.0).unwrap();
    let error = processes.on_ranks(ranks).unwrap().run_until(5.0).unwrap_err();
    assert!(error.to_string().starts_with("process `a`: on `a.out -> b.inp`: "), "{error}");
}

fn a_sweep_gives_the_results_of_one_rank(ranks: &Ranks) {
    let sweep = |replications| {
        let sweep = Experiment::sweep("sums", 1.0, [1.0, 2.0, 3.0]).parameter("x", |x| *x);
        sweep.replications(replications).progress(false)
    };
    let file = env::temp_dir().join(format!("ranks-{}.csv", std::process::id()));
    let other = file.with_extension("other.csv");
    let run = |replications, file: &std::path::Path, spread: bool| {
        let (sweep, runs) = (sweep(replications).results_file(file), std::sync::Mutex::new(0));
        let replicate = |run: &devs_runtime::experiment::Replication<'_, f64, f64>| {
            *runs.lock().unwrap() += 1;
            if run.number() == 5 {
                return Err("the fifth".into());
            }
            Ok([run.parameters() * run.number() as f64])
        };
        let results = match spread {
            true => sweep.run_on_ranks(ranks, ["y"], replicate),
            false => sweep.run(["y"], replicate),
        };
        (format!("{:?}", results.unwrap().points()), runs.into_inner().unwrap())
    };
    let (expected, _) = run(20, &other, false);
    assert_eq!(run(4, &file, true).1, 12 / ranks.count());
    // The rows in rank 0's file are not run again.
    assert_eq!(run(20, &file, true), (expected, 48 / ranks.count()));
    assert_eq!(fs::read(&file).ok(), fs::read(&other).ok().filter(|_| ranks.rank() == 0));
    let error = sweep(1).seed(7).results_file(&file).run_on_ranks(ranks, ["y"], |_| Ok([0.0]));
    assert!(error.unwrap_err().to_string().contains("mend the file"));
    let _ = (fs::remove_file(file), fs::remove_file(other));
}

fn runs() {
    let ranks = Ranks::init().unwrap();
    Ranks::init().unwrap_err();
    random_models_give_the_sequential_trace(&ranks);
    a_checkpoint_moves_between_threads_and_ranks(&ranks);
    every_rank_hears_of_a_failure(&ranks);
    a_sweep_gives_the_results_of_one_rank(&ranks);
    if ranks.count() > 1 {
        a_message_that_would_not_read_back_is_an_error(&ranks);
        // Rank 1 leaves early, and the others do not wait for it.
        let mut federation = pair(1.0, None).0.on_ranks(&ranks).unwrap();
        if ranks.rank() != 1 {
            let error = federation.run_until(5.0).unwrap_err();
            assert!(matches!(error.cause(), ProcessCause::Ranks(_)));
            assert!(
                error.to_string().ends_with("would run until 5, and rank 1 would end"),
                "{error}"
            );
        }
    }
}

fn main() {
    match env::args().nth(1).as_deref() {
        Some("single") => application::owner(Threading::Single),
        Some("serialized") => application::owner(Threading::Serialized),
        Some("threads") => application::threads(),
        Some("panic") => application::panic(),
        _ => runs(),
    }
    println!("all checks passed");
}
