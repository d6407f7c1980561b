//! Observers that refuse or fail, and models that fail while they are observed.

use std::io::{self, Write};

use devs_runtime::Cause;
use devs_runtime::observe::{
    CsvWriter, Event, JsonLinesWriter, Observer, ObserverError, Probe, TextWriter, VcdWriter,
};
use devs_runtime::prelude::*;

use crate::models::*;
use crate::scenes::*;
use crate::trace::{Trace, start};

/// The text of an observer's error.
#[track_caller]
pub fn complaint<R: std::fmt::Debug>(result: Result<R, SimError>) -> String {
    match result.unwrap_err().cause() {
        Cause::Observer(text) => text.clone(),
        other => panic!("{other:?}"),
    }
}

#[test]
fn a_wrong_probe_is_refused_before_any_round() {
    let mut sim = start(tally());
    let mut refusal = |mut probe: Probe<u32>| complaint(sim.observe(&mut probe).run_until(1.0));
    assert_eq!(
        refusal(Probe::output("countr.out")),
        "cannot probe `countr.out`: there is no model `countr`; did you mean `counter`?"
    );
    assert_eq!(
        refusal(Probe::input("sum.fron")),
        "cannot probe `sum.fron`: there is no input `fron`; did you mean `from`?"
    );
    assert_eq!(
        refusal(Probe::input("counter.out")),
        "cannot probe `counter.out`: there is no input `out`"
    );
    let mistyped = complaint(sim.observe(&mut Probe::<f64>::output("counter.out")).step());
    assert_eq!(mistyped, "cannot probe `counter.out`: it carries `u32`, not `f64`");
    assert_eq!((sim.counts().rounds, sim.step()), (0, Ok(Some(1.0))));
}

#[derive(Default)]
struct FailsAtTwo {
    failures: u32,
    flushes: u32,
}

impl Observer for FailsAtTwo {
    fn observe(&mut self, event: &Event<'_>) -> Result<(), ObserverError> {
        self.failures += u32::from(event.time() == 2.0);
        if self.failures > 0 { Err("enough".into()) } else { Ok(()) }
    }
    fn flush(&mut self) -> Result<(), ObserverError> {
        self.flushes += 1;
        Ok(())
    }
}

#[test]
fn the_error_of_an_observer_ends_the_run() {
    let (mut sim, mut observer) = (start(tally()), FailsAtTwo::default());
    let error = sim.observe(&mut observer).run_until(9.0).unwrap_err();
    assert_eq!((error.cause(), error.time()), (&Cause::Observer("enough".into()), 2.0.into()));
    assert_eq!((observer.failures, observer.flushes, sim.model().sum.0), (1, 1, 7 + 8));
    assert_eq!(sim.run_until(9.0), Err(error));
}

#[test]
fn the_round_in_which_a_model_fails_is_told() {
    let failing = Puppet { on_internal: |_, cx| cx.fail("broken"), ..puppet(1.0) };
    let mut trace = Trace::default();
    let error = start(failing).observe(&mut trace).run_until(9.0).unwrap_err();
    assert_eq!(error.cause(), &Cause::Failed("broken".into()));
    assert!(
        matches!(&trace.0[..], [(1.0, lines)] if lines[0].starts_with("Internal 1")),
        "{trace:?}"
    );
}

#[test]
fn a_stop_and_the_round_limit_work_as_in_a_plain_run() {
    let stopping = Puppet { on_internal: |_, cx| cx.stop(), ..puppet(1.0) };
    let mut trace = Trace::default();
    assert_eq!(start(stopping).observe(&mut trace).run_until(9.0), Ok(Outcome::Stopped));
    trace.assert_is(&[(1.0, "Internal 1 2")]);

    let looping = || Simulation::builder(puppet(0.0)).round_limit(5).build().unwrap();
    let expected = looping().run_until(1.0).unwrap_err();
    assert_eq!(looping().observe(&mut trace).run_until(1.0), Err(expected));
}

/// Takes this many bytes, and cannot be flushed.
struct Disk(usize);

impl Write for Disk {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0 = self.0.checked_sub(bytes.len()).ok_or_else(|| io::Error::other("full"))?;
        Ok(bytes.len())
    }
    fn flush(&mut self) -> io::Result<()> {
        Err(io::Error::other("unplugged"))
    }
}

fn check_failures<O: Observer>(writer: fn(Disk) -> O) {
    let mut sim = start(tally());
    let full = sim.observe(&mut writer(Disk(20_000))).run_until(1e4);
    assert_eq!(complaint(full), "cannot write the trace: full");
    assert!(sim.now() < 1e4, "the run went on");
    let unflushed = start(tally()).observe(&mut writer(Disk(usize::MAX))).run_until(1.0);
    assert_eq!(complaint(unflushed), "cannot write the trace: unplugged");
}

#[test]
fn a_failed_write_or_flush_is_an_error_of_the_run() {
    check_failures(TextWriter::new);
    check_failures(CsvWriter::new);
    check_failures(JsonLinesWriter::new);
    check_failures(VcdWriter::new);
}
