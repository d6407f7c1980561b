//! A model of each kind.

use devs_runtime::prelude::*;

/// Sends on what it last received, a second later.
#[atomic(inputs(inp: u32, lanes[]: u32), outputs(out: u32, lanes[]: u32))]
#[derive(Clone, Default)]
pub struct Delay {
    plain: Vec<u32>,
    lanes: Vec<(usize, u32)>,
}

impl Atomic for Delay {
    fn time_advance(&self) -> f64 {
        if self.plain.is_empty() && self.lanes.is_empty() { f64::INFINITY } else { 1.0 }
    }
    fn output(&self, _: &Context, out: &mut Self::Output) {
        out.out.extend(self.plain.iter().copied());
        out.lanes.extend(self.lanes.iter().copied());
    }
    fn internal(&mut self, _: &mut Context) {
        *self = Self::default();
    }
    fn external(&mut self, _: &mut Context, input: &Self::Input) {
        self.plain = input.inp.iter().copied().collect();
        self.lanes = input.lanes.iter().map(|(lane, &value)| (lane, value)).collect();
    }
}

/// Sends the time at each multiple of its period, and stops the run at `last`.
#[atomic(time = Ticks, outputs(beat: Ticks))]
pub struct Metronome {
    pub period: Ticks,
    pub last: Ticks,
}

pub fn metronome(millis: i64) -> Metronome {
    Metronome { period: Ticks::from_millis(millis), last: Ticks::INFINITY }
}

impl Atomic for Metronome {
    fn time_advance(&self) -> Ticks {
        self.period
    }
    fn output(&self, cx: &Context<Ticks>, out: &mut Self::Output) {
        out.beat.push(cx.now());
    }
    fn internal(&mut self, cx: &mut Context<Ticks>) {
        if cx.now() == self.last {
            cx.stop();
        }
    }
}

coupled! {
    #[derive(Clone)]
    pub struct Line { stages: Vec<Delay> }
    inputs { inp: u32 }
    outputs { out: u32 }
    couplings {
        self.inp -> stages[0].inp;
        stages[i].out -> stages[i + 1].inp if i + 1 < self.stages.len();
        stages[self.stages.len() - 1].out -> self.out;
    }
}

pub fn line(stages: usize) -> Line {
    Line { stages: vec![Delay::default(); stages] }
}

/// Sends what it is given, half a second later.
#[component(reads(around[]: Cell), inputs(inp: u32), outputs(out: u32))]
#[derive(Clone)]
pub struct Cell(Option<u32>);

impl Component for Cell {
    fn time_advance(&self, _: &View<Self>) -> f64 {
        self.0.map_or(f64::INFINITY, |_| 0.5)
    }
    fn output(&self, _: &View<Self>, out: &mut Self::Output) {
        out.out.extend(self.0);
    }
    fn internal(&self, _: &View<Self>, propose: &mut Propose<Self>) {
        propose.to_self(Cell(None));
    }
    fn external(&self, _: &View<Self>, input: &Self::Input, propose: &mut Propose<Self>) {
        propose.to_self(Cell(input.inp.first().copied()));
    }
}

#[component(writes(home: Cell))]
#[derive(Clone)]
pub struct Keeper;
impl Component for Keeper {}

multicomponent! {
    #[derive(Clone)]
    pub struct Field { cells: Grid<Cell>, keeper: Keeper }
    inputs { inp: u32, spare: u32 }
    outputs { out: u32 }
    influences { cells.around = von_neumann(1); keeper.home = cells[0]; }
}

pub fn field(side: usize) -> Field {
    Field { cells: Grid::from_fn([side, side], |_| Cell(None)), keeper: Keeper }
}

coupled! {
    pub struct User { own: Delay }
    uses { bus: Delay }
    couplings { own.out -> bus.inp; }
}

coupled! {
    pub struct Plant { #[shared] bus: Delay, user: User, line: Line, field: Field }
    inputs { inp: u32 }
    outputs { lanes[]: u32 }
    couplings {
        self.inp -> line.inp;
        line.out -> field.inp;
        bus.out -> self.lanes[3];
    }
}

pub fn plant(stages: usize, side: usize) -> Plant {
    let (bus, user) = (Delay::default(), User { own: Delay::default() });
    Plant { bus, user, line: line(stages), field: field(side) }
}

/// A chain of delays with these names, between the network's ports.
pub fn chain(names: impl IntoIterator<Item = impl AsRef<str>>) -> Network<Line> {
    let mut network = Network::<Line>::new();
    let mut last = network.input(|p| p.inp);
    for name in names {
        let child = network.add(name.as_ref(), Delay::default()).unwrap();
        network.couple(last, child.input(|p| p.inp)).unwrap();
        last = child.output(|p| p.out);
    }
    network.couple(last, network.output(|p| p.out)).unwrap();
    network
}
