//! The time of a step through an exported unit's C functions, against the same simulation stepped directly.

#![allow(unsafe_code, reason = "it calls the unit as an importer does")]

#[path = "../examples/rain_gauge.rs"]
mod rain_gauge;

use std::ffi::{CStr, CString, c_char, c_int, c_void};
use std::hint::black_box;
use std::ptr::null_mut;
use std::time::{Duration, Instant};

use devs_runtime::prelude::*;

type Pointer = *mut c_void;
type Log = unsafe extern "C" fn(Pointer, c_int, *const c_char, *const c_char);

#[rustfmt::skip]
unsafe extern "C" {
    fn devsFmiDescribe(environment: Pointer, log: Log);
    fn fmi3InstantiateCoSimulation(
        name: Pointer, token: *const c_char, resources: Pointer, visible: bool, logs: bool, events: bool,
        early: bool, required: Pointer, count: usize, environment: Pointer, log: Pointer, update: Pointer,
    ) -> Pointer;
    fn fmi3EnterInitializationMode(unit: Pointer, a: bool, b: f64, start: f64, c: bool, d: f64) -> c_int;
    fn fmi3ExitInitializationMode(unit: Pointer) -> c_int;
    fn fmi3SetFloat64(unit: Pointer, at: *const u32, n: usize, values: *const f64, m: usize) -> c_int;
    fn fmi3GetUInt64(unit: Pointer, at: *const u32, n: usize, values: *mut u64, m: usize) -> c_int;
    fn fmi3DoStep(
        unit: Pointer, from: f64, size: f64, a: bool, b: *mut bool, c: *mut bool, d: *mut bool, e: *mut f64,
    ) -> c_int;
    fn fmi3FreeInstance(unit: Pointer);
}

/// Value references, in the order in which the example declares its variables.
const RAIN: u32 = 4;
const TIPS: u32 = 6;

#[derive(Clone, Copy)]
struct Workload {
    /// 0 or a power of two, so that all times are exact.
    tips_a_step: f64,
    changes_input: bool,
}

impl Workload {
    fn steps(self) -> u32 {
        (20_000.0 / self.tips_a_step.max(1.0)) as u32
    }

    /// The rain from this step on, if it changes.
    fn rain(self, step: u32) -> Option<f64> {
        let rain = self.tips_a_step * 0.25;
        if self.changes_input {
            Some([2.0 * rain, 0.0][step as usize % 2])
        } else {
            (step == 0).then_some(rain)
        }
    }
}

fn token() -> CString {
    unsafe extern "C" fn keep(token: Pointer, _: c_int, _: *const c_char, xml: *const c_char) {
        // SAFETY: `token` is the pointer given below, and `xml` is a C string.
        let (token, xml) = unsafe { (&mut *token.cast::<CString>(), CStr::from_ptr(xml)) };
        let rest = xml.to_str().unwrap().split_once("instantiationToken=\"").unwrap().1;
        *token = CString::new(rest.split_once('"').unwrap().0).unwrap();
    }
    let mut token = CString::default();
    // SAFETY: it calls back before it returns.
    unsafe { devsFmiDescribe((&raw mut token).cast(), keep) };
    token
}

fn exported(workload: Workload) -> (Duration, u64) {
    let (token, null) = (token(), null_mut());
    // Hidden from the optimiser, as the functions of a loaded library are.
    let set = black_box(
        fmi3SetFloat64 as unsafe extern "C" fn(_, *const u32, usize, *const f64, usize) -> _,
    );
    let get = black_box(fmi3GetUInt64 as unsafe extern "C" fn(_, *const u32, usize, _, usize) -> _);
    let step = black_box(fmi3DoStep as unsafe extern "C" fn(_, _, _, _, _, _, _, _) -> _);
    let (mut tips, mut flag, mut reached) = (0, false, 0.0);
    let flag = &raw mut flag;
    // SAFETY: the calls follow the standard.
    unsafe {
        let unit = fmi3InstantiateCoSimulation(
            null,
            token.as_ptr(),
            null,
            false,
            false,
            false,
            false,
            null,
            0,
            null,
            null,
            null,
        );
        let mut status = fmi3EnterInitializationMode(unit, false, 0.0, 0.0, false, 0.0);
        status |= fmi3ExitInitializationMode(unit);
        let start = Instant::now();
        for index in 0..workload.steps() {
            if let Some(rain) = workload.rain(index) {
                status |= set(unit, &RAIN, 1, &rain, 1);
            }
            status |= step(unit, index.into(), 1.0, true, flag, flag, flag, &raw mut reached);
            status |= get(unit, &TIPS, 1, &raw mut tips, 1);
        }
        let elapsed = start.elapsed();
        fmi3FreeInstance(unit);
        assert_eq!(status, 0);
        (elapsed, tips)
    }
}

fn direct(workload: Workload) -> (Duration, u64) {
    let mut sim = Simulation::new(rain_gauge::Gauge::default()).unwrap();
    let (mut tips, mut last_tip) = (0, 0.0);
    let start = Instant::now();
    for index in 0..workload.steps() {
        if let Some(rain) = workload.rain(index) {
            sim.inject(index.into(), |input| input.rain.push(rain)).unwrap();
        }
        sim.run_until_with(f64::from(index) + 1.0, |_, output| {
            tips += output.tip.len() as u64;
            last_tip = output.tip.last().copied().unwrap_or(last_tip);
        })
        .unwrap();
        black_box((tips, last_tip));
    }
    (start.elapsed(), tips)
}

fn main() {
    println!("events a step  input      direct  exported  ratio");
    for (tips_a_step, changes_input) in
        [(0.0, false), (1.0, false), (1.0, true), (16.0, false), (16.0, true), (128.0, false)]
    {
        let workload = black_box(Workload { tips_a_step, changes_input });
        let mut best = [Duration::MAX; 2];
        for _ in 0..300 {
            for (best, run) in best.iter_mut().zip([direct, exported]) {
                let (time, tips) = run(workload);
                assert_eq!(tips as f64, tips_a_step * f64::from(workload.steps()));
                *best = time.min(*best);
            }
        }
        let [direct, exported] =
            best.map(|time| time.as_secs_f64() * 1e9 / f64::from(workload.steps()));
        let input = if changes_input { "changes" } else { "constant" };
        println!(
            "{tips_a_step:13}  {input:8} {direct:5.0} ns  {exported:5.0} ns  {:5.2}",
            exported / direct
        );
    }
}
