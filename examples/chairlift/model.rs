//! The chair, and two observers of its position.

use devs_models::{continuous::Recorder, polynomial::Polynomial};
use devs_runtime::prelude::*;

/// The length of a ride, in metres.
pub const LENGTH: f64 = 100.0;

#[atomic(inputs(speed: f64), outputs(position: Polynomial<2>, skier: ()))]
#[derive(Default)]
pub struct Chair {
    /// The position and the speed at the last transition: the paper's bc and ac.
    motion: Polynomial<2>,
    /// Whether a new speed is yet to be announced.
    commanded: bool,
}

impl Chair {
    fn speed(&self) -> f64 {
        self.motion.derivative().value()
    }

    /// Whether the next event is an arrival. Rounding must not strand a skier at the top.
    fn arriving(&self) -> bool {
        !self.commanded || self.motion.value() > LENGTH - 1e-9
    }

    fn next_motion(&self) -> Polynomial<2> {
        if self.arriving() { Polynomial::new([0.0, self.speed()]) } else { self.motion }
    }
}

// By default a confluent transition is internal first, so an arrival comes before a new speed.
impl Atomic for Chair {
    fn time_advance(&self) -> f64 {
        if self.commanded {
            0.0
        } else {
            self.motion.first_crossing(LENGTH).unwrap_or(f64::INFINITY)
        }
    }

    fn output(&self, _: &Context<f64>, out: &mut Self::Output) {
        out.position.push(self.next_motion());
        out.skier.extend(self.arriving().then_some(()));
    }

    fn internal(&mut self, _: &mut Context<f64>) {
        *self = Self { motion: self.next_motion(), commanded: false };
    }

    fn external(&mut self, cx: &mut Context<f64>, input: &Self::Input) {
        if let Some(&speed) = input.speed.last() {
            let motion = Polynomial::new([self.motion.at(cx.elapsed()), speed]);
            *self = Self { motion, commanded: true };
        }
    }
}

coupled! {
    #[derive(Default)]
    pub struct Lift { chair: Chair, pub order_0: Recorder<1>, pub order_1: Recorder<2> }
    inputs { speed: f64 }
    outputs { skier: () }
    couplings {
        self.speed -> chair.speed;
        chair.position -> order_0.input map |event| event.resized();
        chair.position -> order_1.input;
        chair.skier -> self.skier;
    }
}
