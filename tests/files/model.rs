//! The model of the fixtures. Its names and fields must stay as they are.

use devs_runtime::prelude::*;
use serde::{Deserialize, Serialize};

pub fn random(seed: u64) -> u64 {
    seed.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407)
}

#[atomic(outputs(done: u64))]
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Stage {
    pub period: f64,
    pub seed: u64,
}

impl Atomic for Stage {
    fn time_advance(&self) -> f64 {
        self.period
    }
    fn output(&self, _: &Context, out: &mut Self::Output) {
        out.done.push(1);
    }
    fn internal(&mut self, _: &mut Context) {
        self.seed = random(self.seed);
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Mode {
    Idle,
    Busy { job: u32, left: f64 },
    Down(f64),
}

#[atomic(inputs(add: u64))]
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Log {
    pub total: u64,
    pub bounds: [f64; 2],
    pub mean: f32,
    pub label: String,
    pub mode: Mode,
    pub limit: Option<u32>,
    pub patience: [Ticks; 2],
}

impl Atomic for Log {
    fn time_advance(&self) -> f64 {
        f64::INFINITY
    }
    fn external(&mut self, _: &mut Context, input: &Self::Input) {
        self.total = input.add.iter().fold(self.total, |sum, more| sum.wrapping_add(*more));
    }
}

coupled! {
    #[derive(Clone, Debug, Serialize, Deserialize)]
    pub struct Line { pub stages: Vec<Stage> }
    uses { log: Log }
    couplings { stages[..].done -> log.add; }
}

#[component(reads(around[]: Plot))]
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Plot {
    pub crop: u32,
}

impl Component for Plot {
    fn time_advance(&self, _: &View<Self>) -> f64 {
        4.0
    }
    fn internal(&self, view: &View<Self>, propose: &mut Propose<Self>) {
        let crop = view.around.iter().fold(self.crop, |sum, plot| sum.wrapping_add(plot.crop));
        propose.to_self(Self { crop });
    }
}

multicomponent! {
    #[derive(Clone, Debug, Serialize, Deserialize)]
    pub struct Yard { pub plots: Grid<Plot>, #[param] pub reach: Neighbourhood }
    influences { plots.around = self.reach.clone(); }
}

coupled! {
    #[derive(Clone, Debug, Serialize, Deserialize)]
    pub struct Plant { #[shared] pub log: Log, pub lines: Vec<Line>, pub yard: Yard, pub last: Stage }
    inputs { rush_job: u64, desk[]: u64 }
    couplings { self.rush_job -> log.add; self.desk[i] -> log.add; }
}

pub fn plant() -> Plant {
    let stage = |period| Stage { period, seed: 1 };
    Plant {
        log: Log {
            total: 0,
            bounds: [f64::NEG_INFINITY, f64::INFINITY],
            mean: f32::from_bits(0xffc0_0001),
            label: "NaN".into(),
            mode: Mode::Busy { job: 3, left: 0.1 },
            limit: Some(5),
            patience: [Ticks::new(7), Ticks::INFINITY],
        },
        lines: [vec![stage(2.0), stage(4.0)], vec![stage(7.0)]]
            .map(|stages| Line { stages })
            .into(),
        yard: Yard { plots: Grid::new([2, 1], Plot { crop: 1 }), reach: von_neumann(1) },
        last: stage(f64::INFINITY),
    }
}

/// What the fixtures hold.
pub fn at_15() -> Simulation<Plant> {
    let mut sim = Simulation::new(plant()).unwrap();
    sim.inject(20.0, |input| input.rush_job.push(98)).unwrap();
    sim.inject(21.0, |input| input.desk.push(1, 1000)).unwrap();
    sim.run_until(15.0).unwrap();
    sim
}

/// The whole state, with every bit.
pub fn text(sim: &Simulation<Plant>) -> String {
    serde_json::to_string(&sim.snapshot().unwrap()).unwrap()
}
