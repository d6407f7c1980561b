//! A panic is told with its model, its function and its time.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Duration;

use devs_runtime::prelude::*;
use devs_runtime::{Cause, SimulationBuilder};

use crate::stderr::printed_by;

/// Fires every 2, and panics in the function that it names.
#[atomic(inputs(inp: u8), outputs(out: u8))]
#[derive(Clone, Default)]
struct Bomb(&'static str);

impl Bomb {
    fn pass(&self, function: &str) {
        assert!(self.0 != function, "boom");
    }
}

impl Atomic for Bomb {
    fn start(&mut self, _: &Setup) {
        self.pass("start");
    }
    fn time_advance(&self) -> f64 {
        self.pass("time_advance");
        2.0
    }
    fn output(&self, _: &Context, out: &mut Self::Output) {
        self.pass("output");
        out.out.push(u8::from(self.0 != "route"));
    }
    fn internal(&mut self, _: &mut Context) {
        self.pass("internal");
        if self.0 == "later" {
            self.0 = "time_advance";
        }
    }
    fn external(&mut self, _: &mut Context, _: &Self::Input) {
        self.pass("external");
    }
    fn confluent(&mut self, _: &mut Context, _: &Self::Input) {
        self.pass("confluent");
    }
}

coupled! {
    struct Pair { first: Bomb, second: Bomb, third: Bomb }
    inputs { inp: u8 }
    couplings { first.out -> second.inp map |n: u8| 1 / n; self.inp -> third.inp; }
}

coupled! {
    struct Plate { idle: Bomb, cells: Grid<Bomb> }
    couplings { cells[i].out -> cells[j].inp for j in self.cells.neighbours(i, moore(1)); }
}

coupled! { struct Row { idle: Bomb, all: Vec<Bomb> } }

#[interface]
struct Closed;

coupled! { struct Outer { idle: Bomb, net: Network<Closed> } }

#[component(inputs(inp: u8), outputs(out: u8), proposal = u8)]
#[derive(Clone, Default)]
struct Cell(Bomb);

impl Component for Cell {
    fn start(&mut self, _: &Setup) {
        self.0.pass("start");
    }
    fn time_advance(&self, _: &View<Self>) -> f64 {
        self.0.time_advance()
    }
    fn output(&self, _: &View<Self>, _: &mut Self::Output) {
        self.0.pass("output");
    }
    fn internal(&self, _: &View<Self>, propose: &mut Propose<Self>) {
        self.0.pass("internal");
        propose.to_self(0);
    }
    fn reaction(&mut self, _: &mut Context, _: &Proposals<Self>) {
        self.0.pass("reaction");
        if self.0.0 == "later" {
            self.0.0 = "time_advance";
        }
    }
}

multicomponent! {
    struct Tissue { cells: Vec<Cell> }
    inputs { inp: u8 }
    outputs { out: u8 }
}

coupled! { struct Body { idle: Bomb, skin: Tissue } }

fn pair(bombs: [&'static str; 3]) -> Pair {
    let [first, second, third] = bombs.map(Bomb);
    Pair { first, second, third }
}

fn row(at: usize, function: &'static str) -> Vec<Bomb> {
    (0..100).map(|index| Bomb(if index == at { function } else { "" })).collect()
}

fn network(inner: Bomb) -> Network<Closed> {
    let (mut net, mut sub) = (Network::<Closed>::new(), Network::<Closed>::new());
    net.add("idle", Bomb("")).unwrap();
    sub.add("member", inner).unwrap();
    net.add("sub", sub).unwrap();
    net
}

/// Runs a model that panics, and checks that its panic and its path come through.
fn explode<M: Model<Time = f64>>(builder: SimulationBuilder<M>, path: &str) {
    let mut built = None;
    let run = || built.insert(builder.leave_open("").build().unwrap()).run_until(9.0);
    let payload = catch_unwind(AssertUnwindSafe(run)).unwrap_err();
    assert!(payload.downcast_ref::<&str>().is_some());
    if let Some(error) = built.map(|mut sim| sim.step().unwrap_err()) {
        assert_eq!((error.cause(), error.path()), (&Cause::Panicked, path));
    }
}

/// Each model, with where it panics and when.
fn cases(mut case: impl FnMut(&dyn Fn(), &str, &str, f64)) {
    macro_rules! case {
        ($model:expr, $function:expr, $path:expr, $time:expr $(, $option:ident($($value:expr),*))*) => {
            case(&|| explode(Simulation::builder($model)$(.$option($($value),*))*, $path), $function, $path, $time)
        };
    }
    let phrase = |function: &str| format!("`{}` of", function.replace("later", "time_advance"));
    let times = [("start", 0.0), ("time_advance", 0.0), ("output", 2.0), ("later", 2.0)];
    for (function, time) in times.into_iter().chain([("internal", 2.0)]) {
        let (phrase, idle) = (&phrase(function), Bomb::default);
        case!(pair([function, "", ""]), phrase, "first", time);
        case!(network(Bomb(function)), phrase, "sub.member", time);
        case!(Outer { idle: idle(), net: network(Bomb(function)) }, phrase, "net.sub.member", time);
        let tissue = || Tissue { cells: row(93, function).into_iter().map(Cell).collect() };
        for threads in [1, 2] {
            let at_once = Duration::ZERO;
            let all = || Row { idle: idle(), all: row(93, function) };
            case!(all(), phrase, "all[93]", time, threads(threads), thread_threshold(at_once));
            let body = || Body { idle: idle(), skin: tissue() };
            let path = "skin.cells[93]";
            case!(body(), phrase, path, time, threads(threads), thread_threshold(at_once));
        }
    }
    for function in ["output", "confluent"] {
        let cell = |at| Bomb(if at == [27, 5] { function } else { "" });
        let plate = || Plate { idle: Bomb(""), cells: Grid::from_fn([30, 30], cell) };
        for threads in [1, 2] {
            let (phrase, at_once) = (&phrase(function), Duration::ZERO);
            case!(
                plate(),
                phrase,
                "cells[[27, 5]]",
                2.0,
                threads(threads),
                thread_threshold(at_once)
            );
        }
    }
    let tissue = || Tissue { cells: vec![Cell(Bomb("")), Cell(Bomb("reaction"))] };
    case!(tissue(), "`reaction` of", "cells[1]", 2.0);
    case!(pair(["", "external", ""]), "`external` of", "second", 1.0, elapsed("first", 1.0));
    case!(pair(["route", "", ""]), "the routing of a message from", "first", 2.0);
}

#[test]
fn each_function_of_each_kind_of_model() {
    let Some(printed) = printed_by(|| cases(|run, _, _, _| run())) else { return };
    let mut expected = Vec::new();
    cases(|_, function, path, time| {
        expected.push(format!("note: the panic was in {function} `{path}`, at time {time}"))
    });
    let notes = printed.lines().filter(|line| line.starts_with("note: the panic"));
    assert_eq!(Vec::from_iter(notes), expected);
}

#[test]
fn a_panic_outside_the_models_blames_none() {
    let run = || {
        explode(Simulation::builder(pair(["output", "", ""])), "first");
        let mut sim = Simulation::new(Bomb("")).unwrap();
        let run = || sim.run_until_with(9.0, |_, _| panic!("in the caller"));
        assert!(catch_unwind(AssertUnwindSafe(run)).is_err());
    };
    let Some(printed) = printed_by(run) else { return };
    assert_eq!(printed.matches("note: the panic").count(), 1, "{printed}");
}
