//! A model for each equation, and one that closes the loop.

use devs_runtime::prelude::*;

use super::physics;

const TOLERANCE: f64 = 1e-12;
const MAX_ITERATIONS: u32 = 1000;

/// Sends the value of a law each time that argument 0 arrives. It remembers the other arguments.
#[atomic(inputs(argument[]: f64), outputs(value: f64))]
#[derive(Clone)]
pub struct Equation<const N: usize> {
    law: fn([f64; N]) -> f64,
    arguments: [f64; N],
    pub value: f64,
    due: bool,
}

impl<const N: usize> Equation<N> {
    fn new(law: fn([f64; N]) -> f64) -> Self {
        Self { law, arguments: [f64::NAN; N], value: f64::NAN, due: false }
    }
}

impl<const N: usize> Atomic for Equation<N> {
    fn time_advance(&self) -> f64 {
        if self.due { 0.0 } else { f64::INFINITY }
    }
    fn output(&self, _: &Context, out: &mut Self::Output) {
        out.value.push(self.value);
    }
    fn internal(&mut self, _: &mut Context) {
        self.due = false;
    }
    fn external(&mut self, cx: &mut Context, input: &Self::Input) {
        for (lane, &value) in input.argument.iter() {
            self.arguments[lane] = value;
            self.due |= lane == 0;
        }
        if self.due {
            self.value = (self.law)(self.arguments);
            if !self.value.is_finite() {
                cx.fail("the equation has no solution in these conditions");
            }
        }
    }
}

/// What the fixed point sends next.
#[derive(Clone, Copy, Default)]
enum Step {
    #[default]
    Wait,
    /// Asks for the flame, with this damping of its radiation.
    Flame(f64),
    Guess,
    Answer,
}

/// Sends the rate of spread round the loop until it stops changing. Anything on `start` starts it.
#[atomic(
    inputs(start: f64, base_rate: f64, tilt: f64, better: f64),
    outputs(damping: f64, guess: f64, rate: f64)
)]
#[derive(Clone, Default)]
pub struct FixedPoint {
    /// Whether the flame is worked out again from each guess.
    through_tilt: bool,
    step: Step,
    rate: Option<f64>,
    base_rate: f64,
    tilt: f64,
    pub iterations: u32,
}

impl FixedPoint {
    fn try_rate(&mut self, rate: f64) {
        self.rate = Some(rate);
        let flame = Step::Flame(physics::damping(rate, self.tilt));
        self.step = if self.through_tilt { flame } else { Step::Guess };
    }
}

impl Atomic for FixedPoint {
    fn time_advance(&self) -> f64 {
        if matches!(self.step, Step::Wait) { f64::INFINITY } else { 0.0 }
    }
    fn output(&self, _: &Context, out: &mut Self::Output) {
        match self.step {
            Step::Wait => {}
            Step::Flame(damping) => out.damping.push(damping),
            Step::Guess => out.guess.extend(self.rate),
            Step::Answer => out.rate.extend(self.rate),
        }
    }
    fn internal(&mut self, _: &mut Context) {
        self.step = Step::Wait;
    }
    fn external(&mut self, cx: &mut Context, input: &Self::Input) {
        if !input.start.is_empty() {
            (self.step, self.rate, self.iterations) = (Step::Flame(1.0), None, 0);
        }
        self.base_rate = input.base_rate.last().copied().unwrap_or(self.base_rate);
        // The tilt is the last of the flame's values to arrive.
        for &tilt in &input.tilt {
            self.tilt = tilt;
            match self.rate {
                None => self.try_rate(self.base_rate),
                Some(_) => self.step = Step::Guess,
            }
        }
        for &better in &input.better {
            let settled = self.rate.is_some_and(|rate| (better - rate).abs() <= TOLERANCE);
            self.try_rate(better);
            self.iterations += 1;
            if settled {
                self.step = Step::Answer;
            } else if self.iterations == MAX_ITERATIONS {
                cx.fail(format!("the rate has not settled after {MAX_ITERATIONS} iterations"));
            }
        }
    }
}

coupled! {
    #[derive(Clone)]
    pub struct Flame {
        pub heat: Equation<2>,
        pub updraught: Equation<2>,
        pub calm: Equation<2>,
        pub lean: Equation<3>,
    }
    inputs { damping: f64, air: f64, wind: f64, slope: f64 }
    outputs { temperature: f64, base_rate: f64, tilt: f64 }
    couplings {
        self.damping -> heat.argument[0];
        self.air -> heat.argument[1], updraught.argument[1], calm.argument[1];
        self.wind -> lean.argument[1];
        self.slope -> lean.argument[2];
        heat.value -> updraught.argument[0], calm.argument[0], self.temperature;
        updraught.value -> lean.argument[0];
        calm.value -> self.base_rate;
        lean.value -> self.tilt;
    }
}

coupled! {
    #[derive(Clone)]
    pub struct Spread { pub energy: Equation<1>, pub law: Equation<4>, pub solver: FixedPoint }
    inputs { air: f64, base_rate: f64, tilt: f64 }
    outputs { damping: f64, rate: f64 }
    couplings {
        self.air -> energy.argument[0], solver.start;
        self.base_rate -> law.argument[1], solver.base_rate;
        self.tilt -> law.argument[2], solver.tilt;
        energy.value -> law.argument[3];
        solver.guess -> law.argument[0];
        law.value -> solver.better;
        solver.damping -> self.damping;
        solver.rate -> self.rate;
    }
}

coupled! {
    #[derive(Clone)]
    pub struct Radiation {
        pub length: Equation<1>,
        pub endless: Equation<3>,
        pub finite: Equation<5>,
    }
    inputs { rate: f64, tilt: f64, temperature: f64, width: f64 }
    outputs { distance: f64 }
    couplings {
        self.rate -> length.argument[0];
        length.value -> endless.argument[0], finite.argument[1];
        self.tilt -> endless.argument[1], finite.argument[2];
        self.temperature -> endless.argument[2], finite.argument[3];
        self.width -> finite.argument[4];
        endless.value -> finite.argument[0];
        finite.value -> self.distance;
    }
}

coupled! {
    /// The temperature of the air starts a calculation, with the latest of the other inputs.
    #[derive(Clone)]
    pub struct Front { pub flame: Flame, pub spread: Spread, pub radiation: Radiation }
    inputs { wind: f64, slope: f64, air: f64, width: f64 }
    outputs { distance: f64 }
    couplings {
        self.wind -> flame.wind;
        self.slope -> flame.slope;
        self.air -> flame.air, spread.air;
        self.width -> radiation.width;
        flame.base_rate -> spread.base_rate;
        flame.tilt -> spread.tilt, radiation.tilt;
        flame.temperature -> radiation.temperature;
        spread.damping -> flame.damping;
        spread.rate -> radiation.rate;
        radiation.distance -> self.distance;
    }
}

impl Front {
    pub fn new(through_tilt: bool) -> Self {
        Self {
            flame: Flame {
                heat: Equation::new(physics::temperature),
                updraught: Equation::new(physics::updraught),
                calm: Equation::new(physics::base_rate),
                lean: Equation::new(physics::tilt),
            },
            spread: Spread {
                energy: Equation::new(physics::energy_ratio),
                law: Equation::new(physics::spread),
                solver: FixedPoint { through_tilt, ..FixedPoint::default() },
            },
            radiation: Radiation {
                length: Equation::new(physics::length),
                endless: Equation::new(physics::endless),
                finite: Equation::new(physics::finite),
            },
        }
    }
}
