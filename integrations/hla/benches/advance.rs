//! The cost of a time advance, against a C++ federate that does the same. It needs OpenRTI in `RTI_HOME`.
//!
//! Each federate is a program of its own. At each whole time it sends one interaction and hears the
//! others'. Our federate and the C++ one take turns in the same place: alone, and beside a C++ federate.
//! The time ends once it has resigned, when the RTI has taken all its messages.

#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../tests/rti/support.rs"]
mod support;

use std::path::Path;
use std::time::Instant;

use devs_hla::{Federation, Mapping};
use devs_runtime::Simulation;
use support::{Rti, Running, Ticker, ticks};

const RUNS: usize = 9;

/// Takes the arguments of the C++ federate, and prints what it does.
fn be_a_federate(arguments: &[String]) {
    let [rti, federation, _, name, end] = arguments else { panic!("five arguments") };
    let federation = Federation::new(rti, federation).start_point("ReadyToRun");
    let mut member =
        federation.join(name, ticks(), Simulation::builder(Ticker::default())).unwrap();
    let began = Instant::now();
    member.run_until(end.parse().unwrap()).unwrap();
    let sum = member.resign().model().sum;
    print!("{sum} {}", began.elapsed().as_secs_f64());
}

/// The microseconds for an advance of the first of these programs.
fn time(programs: &[&Path], advances: u32) -> f64 {
    let rti = Rti::start();
    let module = rti.module(&ticks().fom_module().unwrap());
    let names = &["timed", "peer"][..programs.len()];
    let launch =
        |(program, name): (&&Path, &&str)| rti.launch(program, &module, name, advances.into());
    let running: Vec<_> = programs.iter().zip(names).map(launch).collect();
    // It registers the start, and leaves.
    let starter = Simulation::builder(Ticker::default());
    drop(
        rti.federation()
            .start_with(names.iter().copied())
            .join("starter", Mapping::new(), starter)
            .unwrap(),
    );

    let printed: Vec<_> = running.into_iter().map(Running::finish).collect();
    let (sum, seconds) = printed[0].split_once(' ').unwrap();
    let ticks_heard =
        (programs.len() as u64 - 1) * u64::from(advances) * u64::from(advances - 1) / 2;
    assert_eq!(sum.parse(), Ok(ticks_heard));
    seconds.parse::<f64>().unwrap() * 1e6 / f64::from(advances)
}

fn main() {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    if arguments.len() == 5 {
        return be_a_federate(&arguments);
    }
    if option_env!("DEVS_HLA_LIB").is_none() {
        return println!("This benchmark needs OpenRTI in RTI_HOME.");
    }
    let compiler = Rti::start();
    let (ours, cpp) = (std::env::current_exe().unwrap(), compiler.compile("ticker"));
    println!(
        "µs for an advance, as the median of {RUNS} runs\n{:22} {:>7} {:>7} {:>7}",
        "", "ours", "C++", "ratio"
    );
    for (case, peers, advances) in
        [("beside a C++ federate", &[&*cpp][..], 3_000), ("alone", &[], 50_000)]
    {
        let mut times = [Vec::new(), Vec::new()];
        for _ in 0..RUNS {
            for (times, timed) in times.iter_mut().zip([&ours, &cpp]) {
                times.push(time(&[&[timed.as_path()], peers].concat(), advances));
            }
        }
        let [ours, cpp] =
            times.map(|mut times| *times.select_nth_unstable_by(RUNS / 2, f64::total_cmp).1);
        println!("{case:22} {ours:7.2} {cpp:7.2} {:7.2}", ours / cpp);
    }
}
