//! Dense rounds among neighbours: errors, stops, domains and the life of messages.

use std::rc::Rc;

use devs_runtime::prelude::*;

/// Sends its token to its neighbours once in each unit of time.
#[atomic(inputs(token: Rc<u8>, #[domain(..9)] level: u8), outputs(token: Rc<u8>, level: u8))]
#[derive(Clone, Default)]
struct Cell {
    token: Rc<u8>,
    level: u8,
    heard: usize,
    fails: bool,
    stops: bool,
}

impl Atomic for Cell {
    fn time_advance(&self) -> f64 {
        1.0
    }
    fn output(&self, _: &Context, out: &mut Self::Output) {
        out.token.push(self.token.clone());
        out.level.push(self.level);
    }
    fn external(&mut self, cx: &mut Context, input: &Self::Input) {
        self.heard += input.token.len();
        if self.fails {
            cx.fail("out of order");
        }
        if self.stops {
            cx.stop();
        }
    }
}

coupled! {
    struct Tokens { cells: Vec<Cell> }
    couplings {
        cells[i].token -> cells[i + 1].token if i + 1 < self.cells.len();
        cells[i].token -> cells[i - 1].token if i > 0;
    }
}

coupled! {
    struct Levels { cells: Grid<Cell> }
    couplings { cells[i].level -> cells[j].level for j in self.cells.neighbours(i, moore(1)); }
}

const LEN: usize = 200;

fn cells() -> Vec<Cell> {
    vec![Cell::default(); LEN]
}

fn heard(sim: &Simulation<Tokens>) -> usize {
    sim.model().cells.iter().map(|cell| cell.heard).sum()
}

#[test]
fn no_message_outlives_its_round() {
    let mut sim = Simulation::new(Tokens { cells: cells() }).unwrap();
    sim.run_until(3.0).unwrap();
    assert_eq!(heard(&sim), 3 * 2 * (LEN - 1));
    assert_eq!(Rc::strong_count(&sim.model().cells[0].token), LEN);
}

#[test]
fn the_first_failure_is_named_and_the_round_is_completed() {
    let mut cells = cells();
    (cells[77].fails, cells[150].fails) = (true, true);
    let mut sim = Simulation::new(Tokens { cells }).unwrap();
    assert_eq!(sim.run_until(3.0).unwrap_err().path(), "cells[77]");
    assert_eq!(heard(&sim), 2 * (LEN - 1));
}

#[test]
fn a_stop_ends_the_run_after_its_round() {
    let mut cells = cells();
    cells[LEN - 1].stops = true;
    let mut sim = Simulation::new(Tokens { cells }).unwrap();
    assert_eq!(sim.run_until(3.0), Ok(Outcome::Stopped));
    assert_eq!((sim.now(), heard(&sim)), (1.0, 2 * (LEN - 1)));
}

#[test]
fn the_domain_of_a_gathered_input_is_checked() {
    let cell = |at| Cell { level: if at == [5, 5] { 9 } else { 0 }, ..Cell::default() };
    let model = Levels { cells: Grid::from_fn([10, 10], cell) };
    let mut sim = Simulation::builder(model).check_domains(true).build().unwrap();
    let error = sim.run_until(1.0).unwrap_err();
    assert!(error.to_string().contains("level"), "{error}");
    assert_eq!(error.path(), "cells[[4, 4]]");
}
