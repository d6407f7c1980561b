//! The time of a step in a simulation, over that of the same calls in a plain loop.
//!
//! In the open loop each step reads one output and gives it to a receiver. In the closed loop the
//! receiver also answers with an input, each time.
#![allow(unsafe_code, reason = "the plain loop calls the unit itself")]

#[path = "../units/mod.rs"]
mod units;

use std::error::Error;
use std::ffi::{c_char, c_void};
use std::ptr::null;
use std::time::Instant;

use devs_fmi::import::{Fmu, Unit};
use devs_runtime::prelude::*;

type Result<T> = std::result::Result<T, Box<dyn Error>>;
type Pointer = *const c_void;

const STEP: f64 = 60.0;
const SAMPLES: usize = 101;

#[interface(inputs(heating: bool), outputs(celsius: f64))]
struct Room;

#[atomic(inputs(celsius: f64), outputs(heating: bool))]
struct Controller {
    answers: bool,
    answer: Option<bool>,
    sum: f64,
}

impl Atomic for Controller {
    fn time_advance(&self) -> f64 {
        if self.answer.is_some() { 0.0 } else { f64::INFINITY }
    }

    fn output(&self, _: &Context, out: &mut Self::Output) {
        out.heating.push(self.answer == Some(true));
    }

    fn internal(&mut self, _: &mut Context) {
        self.answer = None;
    }

    fn external(&mut self, _: &mut Context, input: &Self::Input) {
        self.sum += input.celsius[0];
        self.answer = self.answers.then(|| input.celsius[0] < 20.0);
    }
}

coupled! {
    struct House { room: Unit<Room>, controller: Controller }
    couplings {
        room.celsius -> controller.celsius;
        controller.heating -> room.heating;
    }
}

/// The seconds of the steps, and the sum of the temperatures.
fn simulated(fmu: &Fmu, steps: u32, answers: bool) -> Result<(f64, f64)> {
    let room = (fmu.unit::<Room>().step(STEP))
        .input("heating", |ports| &ports.heating)
        .output("temperature", |ports| &mut ports.celsius)
        .build()?;
    let controller = Controller { answers, answer: None, sum: 0.0 };
    let mut sim = Simulation::new(House { room, controller })?;
    let start = Instant::now();
    sim.run_until(f64::from(steps) * STEP)?;
    Ok((start.elapsed().as_secs_f64(), sim.model().controller.sum))
}

/// The same, without a simulation.
fn plain(unit: &libloading::Library, steps: u32, answers: bool) -> Result<(f64, f64)> {
    macro_rules! function {
        ($name:literal($($argument:ty),*) -> $result:ty) => {
            *unit.get::<unsafe extern "C" fn($($argument),*) -> $result>($name)?
        };
    }
    type Text = *const c_char;
    // SAFETY: the signatures are those of `units/unit.c`, which only logs when a call is wrong.
    unsafe {
        let make = function!(b"fmi3InstantiateCoSimulation"(Text, Text, Text, bool, bool, bool, bool, Pointer, usize, Pointer, Pointer, Pointer) -> Pointer);
        let enter =
            function!(b"fmi3EnterInitializationMode"(Pointer, bool, f64, f64, bool, f64) -> i32);
        let exit = function!(b"fmi3ExitInitializationMode"(Pointer) -> i32);
        let step = function!(b"fmi3DoStep"(Pointer, f64, f64, bool, &mut bool, &mut bool, &mut bool, &mut f64) -> i32);
        let get = function!(b"fmi3GetFloat64"(Pointer, &u32, usize, &mut f64, usize) -> i32);
        let set = function!(b"fmi3SetBoolean"(Pointer, &u32, usize, &bool, usize) -> i32);
        let free = function!(b"fmi3FreeInstance"(Pointer) -> ());

        let (name, no) = (c"devs-room".as_ptr(), false);
        let room = make(name, name, null(), no, no, no, no, null(), 0, null(), null(), null());
        assert_eq!(enter(room, no, 0.0, 0.0, no, 0.0) | exit(room), 0);
        let (mut celsius, mut reached, [mut event, mut ends, mut is_early]) = (0.0, 0.0, [no; 3]);
        assert_eq!(get(room, &1, 1, &mut celsius, 1), 0);
        let (mut sum, start) = (celsius, Instant::now());
        for k in 0..steps {
            assert!(!answers || set(room, &2, 1, &(celsius < 20.0), 1) == 0);
            let from = f64::from(k) * STEP;
            let status =
                step(room, from, STEP, true, &mut event, &mut ends, &mut is_early, &mut reached);
            assert!(status == 0 && !ends && get(room, &1, 1, &mut celsius, 1) == 0);
            sum += celsius;
        }
        let seconds = start.elapsed().as_secs_f64();
        free(room);
        Ok((seconds, sum))
    }
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

fn main() -> Result<()> {
    let units: [(_, &[_], _); 3] = [
        ("1 state, closed form", &[], 10_000),
        ("10 states, 1 step of RK4", &["LAYERS=9", "SUBSTEPS=1"], 3000),
        ("50 states, 10 steps of RK4", &["LAYERS=49", "SUBSTEPS=10"], 200),
    ];
    println!("{:28} {:7} {:>9} {:>9} {:>6}", "unit", "loop", "plain ns", "added ns", "ratio");
    for (name, defines, steps) in units {
        let fmu = Fmu::open(units::Package::new("room", 3, defines).pack())?;
        let binary = tempfile::NamedTempFile::new()?;
        std::fs::write(&binary, units::compile("room", 3, defines))?;
        // SAFETY: the unit has no initialisers.
        let unit = unsafe { libloading::Library::new(binary.path())? };
        for (kind, answers) in [("open", false), ("closed", true)] {
            let mut pairs = Vec::new();
            for _ in 0..SAMPLES {
                let (theirs, ours) =
                    (plain(&unit, steps, answers)?, simulated(&fmu, steps, answers)?);
                assert_eq!(theirs.1, ours.1, "both must do the same work");
                pairs.push([theirs.0, ours.0].map(|seconds| 1e9 * seconds / f64::from(steps)));
            }
            let of = |figure: fn(&[f64; 2]) -> f64| median(pairs.iter().map(figure).collect());
            let (own, added, ratio) = (of(|t| t[0]), of(|t| t[1] - t[0]), of(|t| t[1] / t[0]));
            println!("{name:28} {kind:7} {own:9.0} {added:9.0} {ratio:6.2}");
        }
    }
    Ok(())
}
