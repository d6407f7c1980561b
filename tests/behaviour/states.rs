//! Total states, reset, snapshots and state by path.

use std::panic::{AssertUnwindSafe, catch_unwind};

use devs_runtime::prelude::*;
use devs_runtime::{Cause, SimulationBuilder};

/// Rings once in each period, and counts what it hears.
#[atomic(inputs(inp: ()), outputs(out: ()))]
#[derive(Clone, Debug, Default, PartialEq)]
struct Bell {
    period: f64,
    rung: u32,
    heard: usize,
    fails: bool,
    panics: bool,
}

impl Atomic for Bell {
    fn time_advance(&self) -> f64 {
        self.period
    }
    fn output(&self, _: &Context, out: &mut Self::Output) {
        out.out.push(());
    }
    fn internal(&mut self, cx: &mut Context) {
        assert!(!self.panics, "cracked");
        if self.fails {
            cx.fail("cracked");
        }
        self.rung += 1;
    }
    fn external(&mut self, cx: &mut Context, input: &Self::Input) {
        self.heard += input.inp.len();
        cx.keep_schedule();
    }
}

fn bell(period: f64) -> Bell {
    Bell { period, ..Bell::default() }
}

/// Once in each period, adds its source's value to its own.
#[component(reads(source: Self))]
#[derive(Clone, Debug, PartialEq)]
struct Cell {
    period: f64,
    value: u32,
}

impl Component for Cell {
    fn time_advance(&self, _: &View<Self>) -> f64 {
        self.period
    }
    fn internal(&self, view: &View<Self>, propose: &mut Propose<Self>) {
        propose.to_self(Self { value: self.value + view.source.value, ..*self });
    }
}

multicomponent! {
    #[derive(Clone, Debug, PartialEq)]
    struct Field { cells: Grid<Cell>, wells: Vec<Cell>, #[param] well: usize }
    influences { cells.source = wells[self.well]; wells.source = cells[0]; }
}

fn field(width: usize, well: usize) -> Field {
    let wells = [1, 100].map(|value| Cell { period: f64::INFINITY, value }).into();
    Field { cells: Grid::new([width, 2], Cell { period: 4.0, value: 0 }), wells, well }
}

coupled! {
    #[derive(Clone, Debug, PartialEq)]
    struct Tower { bells: Vec<Bell> }
    outputs { out: () }
    couplings { bells[..].out -> self.out; }
}

coupled! {
    #[derive(Clone, Debug, PartialEq)]
    struct Town { towers: [Tower; 2], field: Field, ear: Bell }
    inputs { inp: () }
    outputs { out: () }
    couplings { towers[..].out -> ear.inp; towers[..].out -> self.out; self.inp -> ear.inp; }
}

fn town() -> Town {
    let towers = [vec![bell(2.0)], vec![bell(3.0), bell(5.0)]].map(|bells| Tower { bells });
    Town { towers, field: field(2, 0), ear: bell(f64::INFINITY) }
}

fn town_at(time: f64) -> Simulation<Town> {
    let mut sim = Simulation::new(town()).unwrap();
    sim.run_until(time).unwrap();
    sim
}

/// Runs both on, and compares all that can be seen.
#[track_caller]
fn assert_same_future(sim: &mut Simulation<Town>, other: &mut Simulation<Town>) {
    for _ in 0..20 {
        let [seen, expected] =
            [&*sim, &*other].map(|s| (s.now(), s.counts(), s.output().out.len(), s.model()));
        assert_eq!(seen, expected);
        assert_eq!(sim.step().unwrap(), other.step().unwrap());
    }
}

#[test]
fn a_run_starts_from_any_total_state_at_any_time() {
    for start in [-7.5, 0.0, 1e6] {
        let state = TotalState::new(town()).start_time(start);
        let state = state
            .elapsed("towers[1].bells[1]", 4.5)
            .elapsed("field.cells[[1, 0]]", 4.0)
            .elapsed("ear", 9.0);
        let mut reset = town_at(11.0);
        reset.reset(state.clone()).unwrap();
        for mut sim in [SimulationBuilder::from(state).build().unwrap(), reset] {
            assert_eq!((sim.now(), sim.elapsed("ear")), (start, Ok(9.0)));
            for delay in [0.0, 0.5, 2.0, 3.0, 4.0] {
                assert_eq!(sim.step(), Ok(Some(start + delay)));
            }
        }
    }
}

#[test]
fn a_reset_takes_new_influences_and_gives_the_old_states_back() {
    let mut sim = Simulation::new(field(2, 0)).unwrap();
    for (next, before) in [(field(2, 1), 2), (field(3, 0), 200), (field(1, 1), 2)] {
        sim.run_until(8.0).unwrap();
        assert!(sim.reset(next).unwrap().cells.iter().all(|cell| cell.value == before));
    }
}

#[test]
fn a_reset_or_a_restore_ends_an_error_or_a_panic() {
    for (panics, restores) in [(false, false), (false, true), (true, false), (true, true)] {
        let mut broken = town();
        broken.towers[0].bells[0] = Bell { panics, fails: true, ..bell(4.0) };
        let mut sim = Simulation::new(broken).unwrap();
        sim.inject(9.0, |input| input.inp.push(())).unwrap();
        let run = catch_unwind(AssertUnwindSafe(|| sim.run_until(10.0)));
        assert!(run.is_err() == panics && sim.snapshot().is_err() && sim.fork().is_err());
        if restores {
            sim.restore(town_at(0.0).snapshot().unwrap()).unwrap();
        } else {
            sim.reset(town()).unwrap();
        }
        assert_same_future(&mut sim, &mut town_at(0.0));
    }
}

#[test]
fn a_run_saved_at_15_and_resumed_is_the_unbroken_one() {
    let [mut unbroken, mut sim] = [0.0; 2].map(town_at);
    for sim in [&mut unbroken, &mut sim] {
        sim.inject(22.5, |input| input.inp.push(())).unwrap();
    }
    sim.run_until(15.0).unwrap();
    let mut sim = Simulation::resume(sim.snapshot().unwrap()).unwrap();
    for sim in [&mut unbroken, &mut sim] {
        sim.run_until(30.0).unwrap();
        assert_eq!(sim.model().ear.heard, 15 + 10 + 6 + 1);
    }
    assert_same_future(&mut sim, &mut unbroken);
}

#[test]
fn a_snapshot_of_another_shape_is_refused() {
    let mut sim = town_at(7.0);
    let mut snapshot = sim.snapshot().unwrap();
    snapshot.model_mut().towers[1].bells.pop();
    let error = sim.restore(snapshot).unwrap_err();
    assert!(matches!(error.cause(), Cause::InvalidSnapshot(_)), "{error}");
    assert_eq!(error.path(), "towers[1].bells");
    assert_same_future(&mut sim, &mut town_at(7.0));
}

#[test]
fn states_and_elapsed_times_are_read_by_path() {
    let sim = town_at(7.0);
    assert_eq!(sim.state("towers[1].bells[0]"), Ok(&Bell { rung: 2, ..bell(3.0) }));
    assert_eq!(sim.state("field.cells[[1, 1]]"), Ok(&Cell { period: 4.0, value: 1 }));
    assert_eq!(sim.state("towers[1]"), Ok(&sim.model().towers[1]));
    assert_eq!(sim.state("field"), Ok(&sim.model().field));
    assert_eq!(sim.state(""), Ok(sim.model()));
    let paths = ["towers[1].bells[1]", "ear", "field.cells[3]", "field.wells[1]"];
    assert_eq!(paths.map(|path| sim.elapsed(path).unwrap()), [2.0, 1.0, 3.0, 7.0]);
    for path in ["", "towers[0]", "field"] {
        assert!(sim.elapsed(path).unwrap_err().to_string().contains("has no elapsed time"));
    }
}

#[test]
fn a_replaced_leaf_starts_now_and_the_others_keep_their_schedules() {
    let mut sim = town_at(7.0);
    assert_eq!(sim.replace("towers[1].bells[0]", bell(1.0), 0.75).unwrap().rung, 2);
    let cell = Cell { period: 0.5, value: 40 };
    assert_eq!(sim.replace("field.cells[[1, 1]]", cell, 0.0).unwrap().value, 1);
    assert_eq!([(); 4].map(|()| sim.step().unwrap().unwrap()), [7.25, 7.5, 8.0, 8.25]);
    assert!(sim.model().field.cells.iter().map(|cell| cell.value).eq([2, 2, 2, 42]));
}

#[test]
fn a_replaced_subtree_may_have_another_shape() {
    let mut sim = town_at(7.0);
    sim.inject(9.0, |input| input.inp.push(())).unwrap();
    sim.replace("towers[0]", Tower { bells: vec![bell(2.0); 30] }, 0.5).unwrap();
    sim.replace("field", field(5, 1), 1.0).unwrap();
    sim.run_until(10.0).unwrap();
    assert_eq!(sim.model().ear.heard, 3 + 30 + 3 + 2 + 1);
    assert!(sim.model().field.cells.iter().map(|cell| cell.value).eq([100; 10]));
}

#[test]
fn a_refused_replacement_leaves_the_simulation_as_it_was() {
    let [mut sim, mut untouched] = [5.5; 2].map(town_at);
    assert_eq!([sim.step(), untouched.step()], [Ok(Some(6.0)), Ok(Some(6.0))]);
    let wrong = [
        "era",
        "ear.period",
        "ear[0]",
        "towers",
        "towers[2]",
        "towers[0",
        "towers[0]",
        "field.well",
        "field.cells[0]",
        "field.cells[[2, 0]]",
        "",
    ];
    for path in wrong {
        for error in
            [sim.state::<Bell>(path).unwrap_err(), sim.replace(path, bell(1.0), 0.0).unwrap_err()]
        {
            assert!(matches!(error.cause(), Cause::InvalidPath(_)), "{error}");
            assert_eq!(error.path(), path);
        }
    }
    let error =
        sim.replace("towers[0]", Tower { bells: vec![bell(9.0), bell(1.0)] }, 2.0).unwrap_err();
    assert!(matches!(error.cause(), Cause::InvalidElapsed { .. }), "{error}");
    assert_eq!(error.path(), "towers[0].bells[1]");
    assert!(sim.replace("ear", bell(f64::NAN), 0.0).is_err());
    assert!(sim.replace("field", field(3, 2), 0.0).is_err());
    assert_same_future(&mut sim, &mut untouched);
}

#[test]
fn the_round_limit_names_only_the_models_that_loop() {
    for start in [0.0, -3.0] {
        // The first is due at the start too, but only once.
        let tower = Tower { bells: vec![bell(1.0), bell(0.0), bell(2.0)] };
        let builder = Simulation::builder(tower).start_time(start).elapsed("bells[0]", 1.0);
        let sim = builder.round_limit(10).build().unwrap();
        let mut halfway = sim.fork().unwrap();
        (0..7).for_each(|_| assert_eq!(halfway.step(), Ok(Some(start))));
        for mut sim in [halfway.fork().unwrap(), sim] {
            let error = sim.run_until(5.0).unwrap_err();
            let Cause::RoundLimit { active, .. } = error.cause() else { panic!("{error}") };
            assert_eq!(active, &["bells[1]"]);
            assert_eq!(sim.counts().rounds, 10);
        }
    }
}
