//! The stores and flows of GR4J. Amounts of water are depths in mm, and time is in days.

use std::collections::VecDeque;

use devs_runtime::prelude::*;

/// The four parameters.
#[derive(Clone, Copy, Debug)]
pub struct Parameters {
    /// The size of the production store.
    pub x1: f64,
    /// The groundwater exchange. It is negative for a loss.
    pub x2: f64,
    /// The reference size of the routing store.
    pub x3: f64,
    /// The time base of the unit hydrographs.
    pub x4: f64,
}

impl Parameters {
    /// Those of the example in airGR (Coron et al. 2017).
    pub const DEFAULT: Self = Self { x1: 257.238, x2: 1.012, x3: 88.235, x4: 2.208 };

    fn check(self) -> Result<(), String> {
        let positive = |name, value: f64, most: f64| match value > 0.0 && value <= most {
            true => Ok(()),
            false => Err(format!("{name} is {value}; it must be above 0 and at most {most}")),
        };
        positive("x1", self.x1, 1e6)?;
        positive("x3", self.x3, 1e6)?;
        positive("x4", self.x4, 1e3)?;
        match self.x2.abs() <= 1e6 {
            true => Ok(()),
            false => Err(format!("x2 is {}; it must be between -1000000 and 1000000", self.x2)),
        }
    }
}

/// The time advance of a model that answers at once, and otherwise waits.
fn at_once_if(due: bool) -> f64 {
    if due { 0.0 } else { f64::INFINITY }
}

/// What leaves a store in a day, by the law that both stores follow.
fn drainage(level: f64, scale: f64) -> f64 {
    level * (1.0 - (1.0 + (level / scale).powi(4)).powf(-0.25))
}

/// Sends each day's rain and potential evapotranspiration, from time 0.
#[atomic(outputs(rain: f64, demand: f64))]
#[derive(Clone)]
pub struct Weather {
    days: VecDeque<[f64; 2]>,
    wait: f64,
}

impl Atomic for Weather {
    fn time_advance(&self) -> f64 {
        if self.days.is_empty() { f64::INFINITY } else { self.wait }
    }
    fn output(&self, _: &Context, out: &mut Self::Output) {
        let [rain, demand] = self.days[0];
        out.rain.push(rain);
        out.demand.push(demand);
    }
    fn internal(&mut self, _: &mut Context) {
        self.days.pop_front();
        self.wait = 1.0;
    }
}

/// Sets the rain against the demand. What is left is Pn if positive, and -En if negative.
#[atomic(inputs(rain: f64, demand: f64), outputs(net: f64))]
#[derive(Clone, Default)]
pub struct Interception {
    net: Option<f64>,
}

impl Atomic for Interception {
    fn time_advance(&self) -> f64 {
        at_once_if(self.net.is_some())
    }
    fn output(&self, _: &Context, out: &mut Self::Output) {
        out.net.extend(self.net);
    }
    fn internal(&mut self, _: &mut Context) {
        self.net = None;
    }
    fn external(&mut self, _: &mut Context, input: &Self::Input) {
        self.net = Some(input.rain.iter().sum::<f64>() - input.demand.iter().sum::<f64>());
    }
}

/// The production store, S. It takes a share of the net rain, Ps, or dries by Es.
#[atomic(inputs(net: f64, loss: f64), outputs(level: f64, excess: f64))]
#[derive(Clone)]
pub struct Soil {
    x1: f64,
    pub level: f64,
    excess: Option<f64>,
}

impl Atomic for Soil {
    fn time_advance(&self) -> f64 {
        at_once_if(self.excess.is_some())
    }
    fn output(&self, _: &Context, out: &mut Self::Output) {
        out.level.push(self.level);
        out.excess.extend(self.excess);
    }
    fn internal(&mut self, _: &mut Context) {
        self.excess = None;
    }
    fn external(&mut self, _: &mut Context, input: &Self::Input) {
        self.level -= input.loss.iter().sum::<f64>();
        for &net in &input.net {
            let (full, push) = (self.level / self.x1, (net.abs() / self.x1).min(13.0).tanh());
            if net > 0.0 {
                let stored = self.x1 * (1.0 - full * full) * push / (1.0 + full * push);
                self.level += stored;
                self.excess = Some(net - stored);
            } else {
                let dried = self.level * (2.0 - full) * push / (1.0 + (1.0 - full) * push);
                self.level = (self.level - dried).max(0.0);
                self.excess = Some(0.0);
            }
        }
    }
}

/// What seeps out of the soil, Perc.
#[atomic(inputs(level: f64), outputs(water: f64))]
#[derive(Clone)]
pub struct Percolation {
    x1: f64,
    water: Option<f64>,
}

impl Atomic for Percolation {
    fn time_advance(&self) -> f64 {
        at_once_if(self.water.is_some())
    }
    fn output(&self, _: &Context, out: &mut Self::Output) {
        out.water.extend(self.water);
    }
    fn internal(&mut self, _: &mut Context) {
        self.water = None;
    }
    fn external(&mut self, _: &mut Context, input: &Self::Input) {
        self.water = Some(drainage(input.level[0], 2.25 * self.x1));
    }
}

/// Waits for two amounts, and sends their sum, or 0 if a loss outweighs the other.
#[atomic(inputs(water: f64), outputs(sum: f64))]
#[derive(Clone, Default)]
pub struct Confluence {
    sum: f64,
    received: usize,
}

impl Atomic for Confluence {
    fn time_advance(&self) -> f64 {
        at_once_if(self.received == 2)
    }
    fn output(&self, _: &Context, out: &mut Self::Output) {
        out.sum.push(self.sum.max(0.0));
    }
    fn internal(&mut self, _: &mut Context) {
        *self = Self::default();
    }
    fn external(&mut self, cx: &mut Context, input: &Self::Input) {
        self.sum += input.water.iter().sum::<f64>();
        self.received += input.water.len();
        if !self.sum.is_finite() {
            cx.fail("the flow is not a finite number");
        }
    }
}

/// A unit hydrograph. It spreads its share of a day's water over that day and the next ones.
#[atomic(inputs(water: f64), outputs(flow: f64))]
#[derive(Clone)]
pub struct Hydrograph {
    ordinates: Vec<f64>,
    coming: VecDeque<f64>,
    due: bool,
}

impl Hydrograph {
    /// `arrived` gives the part that has arrived after a part of the `base`, both from 0 to 1.
    fn new(share: f64, base: f64, arrived: fn(f64) -> f64) -> Self {
        let by = |day: usize| share * arrived((day as f64 / base).min(1.0));
        let ordinates: Vec<_> = (0..base.ceil() as usize).map(|j| by(j + 1) - by(j)).collect();
        Self { coming: vec![0.0; ordinates.len()].into(), ordinates, due: false }
    }
}

impl Atomic for Hydrograph {
    fn time_advance(&self) -> f64 {
        at_once_if(self.due)
    }
    fn output(&self, _: &Context, out: &mut Self::Output) {
        out.flow.push(self.coming[0]);
    }
    fn internal(&mut self, _: &mut Context) {
        self.coming.pop_front();
        self.coming.push_back(0.0);
        self.due = false;
    }
    fn external(&mut self, _: &mut Context, input: &Self::Input) {
        for (coming, ordinate) in self.coming.iter_mut().zip(&self.ordinates) {
            *coming += ordinate * input.water[0];
        }
        self.due = true;
    }
}

/// The gain from groundwater, F. Any amount on `day` asks for it, at yesterday's routing level.
#[atomic(inputs(day: f64, level: f64), outputs(gain: f64))]
#[derive(Clone)]
pub struct Exchange {
    x2: f64,
    x3: f64,
    level: f64,
    due: bool,
}

impl Atomic for Exchange {
    fn time_advance(&self) -> f64 {
        at_once_if(self.due)
    }
    fn output(&self, _: &Context, out: &mut Self::Output) {
        out.gain.push(self.x2 * (self.level / self.x3).powf(3.5));
    }
    fn internal(&mut self, _: &mut Context) {
        self.due = false;
    }
    fn external(&mut self, _: &mut Context, input: &Self::Input) {
        self.level = input.level.last().copied().unwrap_or(self.level);
        self.due = !input.day.is_empty();
    }
}

/// The routing store, R. A day's inflow and exchange reach it in one bag, and it releases Qr.
#[atomic(inputs(water: f64), outputs(flow: f64, level: f64))]
#[derive(Clone)]
pub struct Store {
    x3: f64,
    pub level: f64,
    flow: Option<f64>,
}

impl Atomic for Store {
    fn time_advance(&self) -> f64 {
        at_once_if(self.flow.is_some())
    }
    fn output(&self, _: &Context, out: &mut Self::Output) {
        out.flow.extend(self.flow);
        out.level.push(self.level);
    }
    fn internal(&mut self, _: &mut Context) {
        self.flow = None;
    }
    fn external(&mut self, _: &mut Context, input: &Self::Input) {
        let filled = (self.level + input.water.iter().sum::<f64>()).max(0.0);
        let flow = drainage(filled, self.x3);
        (self.level, self.flow) = (filled - flow, Some(flow));
    }
}

coupled! {
    /// How much of the rain runs off, Pr.
    #[derive(Clone)]
    pub struct Production {
        pub interception: Interception,
        pub soil: Soil,
        pub percolation: Percolation,
        pub runoff: Confluence,
    }
    inputs { rain: f64, demand: f64 }
    outputs { water: f64 }
    couplings {
        self.rain -> interception.rain;
        self.demand -> interception.demand;
        interception.net -> soil.net;
        soil.level -> percolation.level;
        percolation.water -> soil.loss;
        soil.excess, percolation.water -> runoff.water;
        runoff.sum -> self.water;
    }
}

coupled! {
    /// When the runoff reaches the outlet, as the flow Q.
    #[derive(Clone)]
    pub struct Routing {
        pub to_store: Hydrograph,
        pub to_direct: Hydrograph,
        pub exchange: Exchange,
        pub store: Store,
        pub direct: Confluence,
        pub outlet: Confluence,
    }
    inputs { water: f64 }
    outputs { flow: f64 }
    couplings {
        self.water -> to_store.water, to_direct.water, exchange.day;
        to_store.flow, exchange.gain -> store.water;
        to_direct.flow, exchange.gain -> direct.water;
        store.level -> exchange.level;
        store.flow, direct.sum -> outlet.water;
        outlet.sum -> self.flow;
    }
}

coupled! {
    #[derive(Clone)]
    pub struct Catchment { pub weather: Weather, pub production: Production, pub routing: Routing }
    outputs { flow: f64 }
    couplings {
        weather.rain -> production.rain;
        weather.demand -> production.demand;
        production.water -> routing.water;
        routing.flow -> self.flow;
    }
}

impl Catchment {
    /// The soil starts 30 % full, the routing store at half of X3, and the hydrographs empty.
    pub fn new(parameters: Parameters, days: &[[f64; 2]]) -> Result<Self, String> {
        parameters.check()?;
        let Parameters { x1, x2, x3, x4 } = parameters;
        let level = 0.5 * x3;
        let symmetric = |t: f64| {
            let tail = 0.5 * (2.0 * t.min(1.0 - t)).powf(2.5);
            if t <= 0.5 { tail } else { 1.0 - tail }
        };
        Ok(Self {
            weather: Weather { days: days.to_vec().into(), wait: 0.0 },
            production: Production {
                interception: Interception::default(),
                soil: Soil { x1, level: 0.3 * x1, excess: None },
                percolation: Percolation { x1, water: None },
                runoff: Confluence::default(),
            },
            routing: Routing {
                to_store: Hydrograph::new(0.9, x4, |t| t.powf(2.5)),
                to_direct: Hydrograph::new(0.1, 2.0 * x4, symmetric),
                exchange: Exchange { x2, x3, level, due: false },
                store: Store { x3, level, flow: None },
                direct: Confluence::default(),
                outlet: Confluence::default(),
            },
        })
    }
}
