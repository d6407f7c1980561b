//! A pedestrian crossing in real time. The Enter key is the button.
//!
//! ```text
//!   keyboard ── button ──> green ──> amber ──> walk ──> red and amber ──> green
//!                       (5 s or more)  (2 s)    (5 s)        (1 s)
//! ```
//!
//! It shows a `Pacer`, input from another thread, `Ticks`, and how a paced run is ended.

use std::error::Error;
use std::io::{BufRead, Write, stdin, stdout};

use clap::Parser;
use devs_runtime::prelude::*;
use devs_runtime::realtime::Pacer;

/// A pedestrian crossing in real time. Enter presses the button, and q and Enter quits.
#[derive(Parser)]
#[command(allow_negative_numbers = true)]
struct Arguments {
    /// Simulated seconds to the real second
    #[arg(long, default_value_t = 1.0)]
    speed: f64,
    /// End after this many simulated seconds, and not at the end of input
    #[arg(long, value_parser = seconds)]
    until: Option<Ticks>,
}

fn seconds(text: &str) -> Result<Ticks, &'static str> {
    let seconds = text.parse().ok().filter(|seconds| (0.0..=1e9).contains(seconds));
    seconds.map(Ticks::from_f64).ok_or("give a number of seconds from 0 to 1e9")
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Phase {
    /// Green, and too early to change.
    #[default]
    Go,
    /// Green, until the button is pressed.
    Ready,
    Amber,
    Walk,
    RedAmber,
}

impl Phase {
    fn next(self) -> Self {
        match self {
            Self::Go => Self::Ready,
            Self::Ready => Self::Amber,
            Self::Amber => Self::Walk,
            Self::Walk => Self::RedAmber,
            Self::RedAmber => Self::Go,
        }
    }

    /// What changes when it begins.
    fn lamps(self) -> Option<&'static str> {
        match self {
            Self::Go => Some("green"),
            Self::Ready => None,
            Self::Amber => Some("amber"),
            Self::Walk => Some("red: walk"),
            Self::RedAmber => Some("red and amber"),
        }
    }
}

#[atomic(time = Ticks, inputs(button: ()), outputs(lamps: &'static str))]
#[derive(Default)]
struct Crossing {
    phase: Phase,
    requested: bool,
}

impl Atomic for Crossing {
    fn time_advance(&self) -> Ticks {
        match self.phase {
            Phase::Go | Phase::Walk => Ticks::from_secs(5),
            Phase::Ready if self.requested => Ticks::ZERO,
            Phase::Ready => Ticks::INFINITY,
            Phase::Amber => Ticks::from_secs(2),
            Phase::RedAmber => Ticks::from_secs(1),
        }
    }
    fn output(&self, _: &Context<Ticks>, out: &mut Self::Output) {
        out.lamps.extend(self.phase.next().lamps());
    }
    fn internal(&mut self, _: &mut Context<Ticks>) {
        self.phase = self.phase.next();
        self.requested &= self.phase != Phase::Walk;
    }
    fn external(&mut self, cx: &mut Context<Ticks>, _: &Self::Input) {
        self.requested |= self.phase != Phase::Walk;
        if self.phase != Phase::Ready {
            cx.keep_schedule();
        }
    }
}

fn run(Arguments { speed, until }: Arguments) -> Result<(), Box<dyn Error>> {
    let (mut pacer, remote) = Pacer::new(Simulation::new(Crossing::default())?, speed)?;

    let keyboard = remote.clone();
    std::thread::spawn(move || {
        for line in stdin().lock().split(b'\n').map_while(Result::ok) {
            if line.trim_ascii() == b"q" || keyboard.send(|input| input.button.push(())).is_err() {
                return keyboard.cancel();
            }
        }
        if until.is_none() {
            keyboard.cancel();
        }
    });

    let show = |time: Ticks, lamps: &str| {
        if writeln!(stdout(), "{:8.2} s  {lamps}", time.to_f64()).is_err() {
            remote.cancel();
        }
    };
    eprintln!("Enter presses the button, and q and Enter quits.");
    show(Ticks::ZERO, "green");
    pacer.run_until_with(until.unwrap_or(Ticks::INFINITY), |time, output| {
        output.lamps.iter().for_each(|lamps| show(time, lamps));
    })?;
    show(pacer.simulation().now(), &format!("end; at worst {:?} late", pacer.lateness().worst));
    Ok(())
}

fn main() {
    if let Err(error) = run(Arguments::parse()) {
        eprintln!("error: {error}");
        std::process::exit(1);
    }
}

#[test]
fn an_early_press_waits_and_a_press_during_the_walk_is_ignored() {
    let at = Ticks::from_secs;
    let mut bench = devs_runtime::testing::TestBench::new(Crossing::default());
    bench.input(|p| p.button).send(at(1), ()).send(at(8), ()).send(at(30), ());
    bench.run_until(at(31));
    let lamps =
        [(5, "amber"), (7, "red: walk"), (12, "red and amber"), (13, "green"), (30, "amber")];
    bench.output(|p| p.lamps).assert_eq(lamps.map(|(time, lamps)| (at(time), lamps)));
}
