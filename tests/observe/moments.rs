//! The start of a run, its changes of structure and its end.

use std::sync::atomic::{AtomicU32, Ordering};

use devs_runtime::observe::{
    Event, Moment, Observer, ObserverError, Probe, Report, StructureChange,
};
use devs_runtime::prelude::*;
use devs_runtime::realtime::{Clock, FakeClock, Pacer};
use devs_runtime::testing::TestBench;

use crate::errors::complaint;
use crate::networks::changing;
use crate::scenes::*;
use crate::trace::start;

/// Writes a line for each call, with the state at `path`.
struct Diary {
    path: &'static str,
    lines: Vec<String>,
}

fn diary(path: &'static str) -> Diary {
    Diary { path, lines: Vec::new() }
}

impl Diary {
    fn write(&mut self, what: &str, moment: &Moment<'_>) -> Result<(), ObserverError> {
        let state = moment.state(self.path).map_or("-".into(), |state| format!("{state:?}"));
        self.lines.push(format!("{what} {} {state}", moment.time()));
        Ok(())
    }
}

impl Observer for Diary {
    fn observe(&mut self, _: &Event<'_>) -> Result<(), ObserverError> {
        Ok(())
    }
    fn run_started(&mut self, moment: &Moment<'_>) -> Result<(), ObserverError> {
        self.write("start", moment)
    }
    fn structure_changed(
        &mut self,
        path: &str,
        change: StructureChange,
        moment: &Moment<'_>,
    ) -> Result<(), ObserverError> {
        self.write(&format!("{change:?} `{path}`"), moment)
    }
    fn run_ended(&mut self, moment: &Moment<'_>) -> Result<(), ObserverError> {
        self.write("end", moment)
    }
}

#[test]
fn each_run_and_step_starts_and_ends() {
    let (mut sim, mut both) = (start(tally()), (diary("sum"), diary("nobody")));
    sim.observe(&mut both).run_until(2.5).unwrap();
    sim.observe(&mut both).step().unwrap();
    assert_eq!(
        both.0.lines,
        ["start 0 Sum(0)", "end 2.5 Sum(15)", "start 2.5 Sum(15)", "end 3 Sum(24)"]
    );
    assert_eq!(both.1.lines, ["start 0 -", "end 2.5 -", "start 2.5 -", "end 3 -"]);
}

#[test]
fn a_narrowed_observer_starts_and_ends_with_its_window() {
    let lines = |mut observer: devs_runtime::observe::Narrowed<Diary>| {
        start(tally()).observe(&mut observer).run_until(9.0).unwrap();
        observer.into_inner().lines
    };
    assert_eq!(lines(diary("sum").between(2.0, 3.5)), ["start 2 Sum(7)", "end 3.5 Sum(24)"]);
    assert_eq!(lines(diary("sum").between(1.25, 1.5)), ["start 1.25 Sum(7)", "end 1.5 Sum(7)"]);
    assert_eq!(lines(diary("sum").between(-1.0, 1.0)), ["start 0 Sum(0)", "end 1 Sum(7)"]);
    assert_eq!(lines(diary("sum").between(10.0, 11.0)), [""; 0]);
    assert_eq!(lines(diary("sum").only("counter")), ["start 0 -", "end 9 -"]);
}

coupled! { struct Holder { net: Network } }

#[test]
fn changes_are_told_with_their_paths() {
    let mut both =
        (diary("net.new"), (diary("net.new").only("net.old"), diary("").between(2.0, 2.0)));
    start(Holder { net: changing("new") }).observe(&mut both).run_until(2.0).unwrap();
    let changes = ["Removed `net.old` 1 Counter(50)", "Added `net.new` 1 Counter(50)"];
    assert_eq!(both.0.lines, ["start 0 -", changes[0], changes[1], "end 2 Counter(51)"]);
    assert_eq!(both.1.0.into_inner().lines, ["start 0 -", "Removed `net.old` 1 -", "end 2 -"]);
    assert_eq!(both.1.1.into_inner().lines, ["start 2 _", "end 2 _"]);
}

#[test]
fn edits_and_couplings_in_a_merged_network_are_told() {
    let change = Change::new(|network: &mut Network| {
        let (counter, sum) = (network.find::<Counter>("counter")?, network.find::<Sum>("sum")?);
        network.get_mut(sum)?.0 = 100;
        network.couple(counter.output(|p| p.out), sum.input(|p| p.from).lane(0))
    });
    let (mut outer, mut inner): (Network, Network) = (Network::new(), Network::new());
    inner.add("counter", Counter(7)).unwrap();
    inner.add("sum", Sum(0)).unwrap();
    let editor = inner.add("editor", script(1.5, [change])).unwrap();
    inner.couple(editor.output(|p| p.out), inner.changes()).unwrap();
    outer.add("inner", inner).unwrap();
    let mut diary = diary("inner.sum");
    start(outer).observe(&mut diary).run_until(2.0).unwrap();
    let expected =
        ["Edited `inner.sum` 1.5 Sum(100)", "Rewired `inner` 1.5 Sum(100)", "end 2 Sum(108)"];
    assert_eq!(diary.lines[1..], expected);
}

#[test]
fn a_pacer_and_a_bench_take_an_observer() {
    let observers = || (diary("sum"), Probe::<u32>::output("counter.out"));
    let (clock, mut paced, mut benched) = (FakeClock::default(), observers(), observers());
    let (mut pacer, _remote) = Pacer::with_clock(start(tally()), 1.0, clock.clone()).unwrap();
    let wrong = pacer.run_observed(2.5, &mut Probe::<u32>::output("no.out"), |_, _| {});
    assert!(complaint(wrong).starts_with("cannot probe") && clock.now().is_zero());
    assert_eq!(pacer.run_observed(2.5, &mut paced, |_, _| {}), Ok(Outcome::Finished));
    assert_eq!(clock.now().as_millis(), 2500);
    TestBench::new(tally()).run_observed(2.5, &mut benched);
    for (diary, probe) in [paced, benched] {
        assert_eq!(diary.lines, ["start 0 Sum(0)", "end 2.5 Sum(15)"]);
        assert_eq!(probe.values(), [(1.0, 7), (2.0, 8)]);
    }

    let mut bench = TestBench::new(Counter(7));
    bench.run_observed(2.0, &mut diary(""));
    bench.output(|p| p.out).assert_eq([(1.0, 7), (2.0, 8)]);
}

/// A log holds a clone of each message, so these count what is logged.
static CLONES: AtomicU32 = AtomicU32::new(0);

#[derive(Debug)]
struct Counted;

impl Clone for Counted {
    fn clone(&self) -> Self {
        CLONES.fetch_add(1, Ordering::Relaxed);
        Self
    }
}

#[atomic(outputs(#[open] out: Counted))]
#[derive(Clone, Debug)]
struct Beacon(u8);

impl Atomic for Beacon {
    fn time_advance(&self) -> f64 {
        1.0
    }
    fn output(&self, _: &Context, out: &mut Self::Output) {
        out.out.push(Counted);
    }
}

#[component(outputs(out: Counted))]
#[derive(Clone, Debug)]
struct Lamp(u8);

impl Component for Lamp {
    fn time_advance(&self, _: &View<Self>) -> f64 {
        1.0
    }
    fn output(&self, _: &View<Self>, out: &mut Self::Output) {
        out.out.push(Counted);
    }
    fn internal(&self, _: &View<Self>, propose: &mut Propose<Self>) {
        propose.to_self(Lamp(self.0 + 1));
    }
}

multicomponent! {
    struct Lamps { cells: Grid<Lamp>, last: Lamp }
    outputs { #[open] out: Counted }
}
coupled! { struct Coast { beacons: Grid<Beacon>, lamps: Lamps, counter: Counter } }

#[test]
fn mapped_cells_are_logged_only_for_another_observer() {
    fn clones(mut observer: impl Observer) -> u32 {
        let lamps = Lamps { cells: Grid::new([5, 4], Lamp(0)), last: Lamp(0) };
        let mut sim =
            start(Coast { beacons: Grid::new([3, 2], Beacon(0)), lamps, counter: Counter(0) });
        CLONES.store(0, Ordering::Relaxed);
        sim.observe(&mut observer).run_until(1.0).unwrap();
        CLONES.load(Ordering::Relaxed)
    }
    let report = || Report::new(Vec::new());
    let beacons = || report().map_numbers("beacons", 1.0, "", |one: &Beacon, _| one.0.into());
    let both = || beacons().map_numbers("lamps.cells", 1.0, "", |_: &Lamp, _| 0.0);
    let (unlogged, all) = (clones(Probe::<u32>::output("counter.out")), clones(report()));
    assert_eq!(clones(beacons()), all - 6);
    assert_eq!(clones(both()), all - 6 - 20);
    assert_eq!(clones((both(), Probe::<u32>::output("counter.out"))), all - 6 - 20);
    assert_eq!(clones((both(), |_: &Event<'_>| {})), all);
    assert_eq!(clones(both().max_events(0)), unlogged);
}
