//! Multicomponents: grids that read, propose and wake, adjacency lists, and ports.

use devs_runtime::prelude::*;

use crate::models::{Pulse, Tally, run_without_allocating};

/// One side for a few components, and one for enough to need a real queue.
pub const SIDES: [usize; 2] = [3, 40];

/// At its own pace, takes the greatest value around it.
#[component(reads(around[]: Reader))]
#[derive(Clone)]
struct Reader(usize, f64);

impl Component for Reader {
    fn time_advance(&self, _: &View<Self>) -> f64 {
        self.1
    }
    fn internal(&self, view: &View<Self>, propose: &mut Propose<Self>) {
        propose
            .to_self(Self(view.around.iter().fold(self.0, |most, cell| most.max(cell.0)), self.1));
    }
}

/// Sleeps until a neighbour is lit, and is lit one second later.
#[component(wakes, reads(around[]: Fuse))]
#[derive(Clone)]
struct Fuse(bool);

impl Component for Fuse {
    fn time_advance(&self, view: &View<Self>) -> f64 {
        if !self.0 && view.around.iter().any(|cell| cell.0) { 1.0 } else { f64::INFINITY }
    }
    fn internal(&self, _: &View<Self>, propose: &mut Propose<Self>) {
        propose.to_self(Self(true));
    }
}

/// Each second, and on input, proposes along every influence. It counts what it receives.
#[component(proposal = (), writes(around[]: Giver), inputs(inp: u64), outputs(out: u64))]
#[derive(Clone)]
pub struct Giver(usize);

impl Component for Giver {
    fn time_advance(&self, _: &View<Self>) -> f64 {
        1.0
    }
    fn output(&self, _: &View<Self>, out: &mut Self::Output) {
        out.out.push(0);
    }
    fn internal(&self, _: &View<Self>, propose: &mut Propose<Self>) {
        propose.to_self(());
        propose.around.to_each(|_| ());
    }
    fn external(&self, view: &View<Self>, _: &Self::Input, propose: &mut Propose<Self>) {
        self.internal(view, propose);
    }
    fn reaction(&mut self, _: &mut Context, proposals: &Proposals<Self>) {
        self.0 += proposals.len();
    }
}

multicomponent! {
    struct Readers { cells: Grid<Reader> }
    influences { cells.around = moore(1); }
}

multicomponent! {
    struct Fuses { cells: Grid<Fuse>, chain: Vec<Fuse> }
    influences {
        cells.around = von_neumann(1);
        chain[i].around = chain[j] for j in i.checked_sub(1);
    }
}

multicomponent! {
    pub struct Givers { cells: Grid<Giver>, star: Vec<Giver>, #[param] links: Vec<Vec<usize>> }
    inputs { inp: u64 }
    outputs { out: u64 }
    influences {
        cells.around = moore(1).torus();
        star[i].around = star[j] for j in &self.links[i];
    }
}

pub fn givers(side: usize) -> Givers {
    let links = (0..side).map(|i| if i == 0 { (1..side).collect() } else { vec![0] }).collect();
    Givers { cells: Grid::new([side; 2], Giver(0)), star: vec![Giver(0); side], links }
}

#[test]
fn a_reading_grid() {
    for side in SIDES {
        let cells = Grid::from_fn([side; 2], |[x, y]| Reader(x, 0.5 + (x * y % 17) as f64 / 34.0));
        let sim = run_without_allocating(Readers { cells }, side as f64);
        assert!(sim.model().cells.iter().all(|cell| cell.0 == side - 1));
    }
}

#[test]
fn a_waking_grid_and_a_waking_list() {
    for side in SIDES {
        let cells = Grid::from_fn([side; 2], |at| Fuse(at == [0, 0]));
        let chain = (0..side).map(|i| Fuse(i == 0)).collect();
        let sim = run_without_allocating(Fuses { cells, chain }, 2.0 * (side - 1) as f64);
        assert!(sim.model().cells.iter().chain(&sim.model().chain).all(|cell| cell.0));
    }
}

#[test]
fn a_proposing_grid_and_an_adjacency_list() {
    for side in SIDES {
        let sim = run_without_allocating(givers(side), 10.0);
        assert_eq!((sim.model().cells[0].0, sim.model().star[0].0), (90, 10 * side));
    }
}

/// Each second, proposes to each neighbour. It counts what it receives.
#[component(proposal = usize, writes(around[]: Spreader))]
#[derive(Clone)]
struct Spreader(usize);

impl Component for Spreader {
    fn time_advance(&self, _: &View<Self>) -> f64 {
        1.0
    }
    fn internal(&self, _: &View<Self>, propose: &mut Propose<Self>) {
        propose.around.to_each(|target| target.slot());
    }
    fn reaction(&mut self, _: &mut Context, proposals: &Proposals<Self>) {
        self.0 += proposals.len();
    }
}

#[test]
fn a_wide_neighbourhood_with_edges() {
    multicomponent! {
        struct Spreaders { cells: Grid<Spreader> }
        influences { cells.around = moore(2); }
    }
    for side in SIDES {
        let cells = Grid::new([side; 2], Spreader(0));
        let sim = run_without_allocating(Spreaders { cells }, 10.0);
        assert_eq!(sim.model().cells[0].0, 80);
    }
}

#[test]
fn ports_with_confluent_transitions() {
    coupled! {
        struct Driven { sources: Vec<Pulse>, givers: Givers, tally: Tally }
        couplings {
            sources[..].out -> givers.inp;
            givers.out -> tally.inp;
        }
    }
    for side in SIDES {
        let model =
            Driven { sources: vec![Pulse { burst: 1 }; 30], givers: givers(side), tally: Tally(0) };
        let sim = run_without_allocating(model, 10.0);
        let Driven { givers, tally, .. } = sim.model();
        assert_eq!((givers.cells[0].0, tally.0), (180, 10 * side * (side + 1)));
    }
}
