//! Seeded choices, and the settings that they are made from.

use crate::support::hashing::mix;
use crate::support::tree::Bags;

pub struct Dice(pub u32);

impl Dice {
    pub fn roll(&mut self) -> u32 {
        self.0 = self.0.wrapping_add(0x9E37_79B9);
        mix(self.0, 0)
    }

    pub fn below(&mut self, bound: usize) -> usize {
        self.roll() as usize % bound
    }

    pub fn percent(&mut self, chance: usize) -> bool {
        self.below(100) < chance
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    /// A few messages on each port, or often none.
    pub fn bags(&mut self) -> Bags {
        [(); 2].map(|()| (0..self.pick(&[0, 0, 1, 1, 2, 3])).map(|_| self.roll()).collect())
    }
}

/// An internal event that is fixed beforehand.
#[derive(Clone, Copy, Debug)]
pub struct Appointment<T> {
    pub time: T,
    /// Whether just one message is sent on each port.
    pub steady: bool,
}

/// The kind of model and of run to draw.
#[derive(Clone, Debug)]
pub struct Climate<T> {
    pub starts: Vec<T>,
    /// The first time advances. `None` is infinity.
    pub first: Vec<Option<T>>,
    /// The later time advances.
    pub delays: Vec<Option<T>>,
    /// How far ahead inputs and end times are.
    pub leads: Vec<T>,
    /// The transitions after which a leaf sets no new event, so that every run ends.
    pub life: usize,
    /// The most links that leave one model.
    pub fan_out: usize,
    /// The most links that leave a coupled model's inputs.
    pub inward: usize,
    /// For about this many transitions, every actor fires once a `delays[0]` and sends one message.
    pub steady: usize,
    /// The events of an actor, in place of random ones.
    pub timetable: Option<Vec<Appointment<T>>>,
    pub threads: usize,
    /// The calls made before the last run.
    pub calls: usize,
}

impl<T: Copy> Climate<T> {
    pub fn new(starts: &[T], delays: &[T]) -> Self {
        let choices: Vec<_> = delays.iter().copied().map(Some).chain([None]).collect();
        Self {
            starts: starts.to_vec(),
            first: choices.clone(),
            delays: choices,
            leads: delays.to_vec(),
            life: 12,
            fan_out: 4,
            inward: 4,
            steady: 0,
            timetable: None,
            threads: 1,
            calls: 40,
        }
    }
}
