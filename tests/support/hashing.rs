//! The functions and the atomic model that `tests/vectors/README.md` defines.

use super::tree::Bags;
use super::vectors::Parameters;

pub fn mix(a: u32, b: u32) -> u32 {
    let x = (a ^ b).wrapping_mul(0x9E37_79B1).wrapping_add(0x7F4A_7C15);
    let x = (x ^ (x >> 15)).wrapping_mul(0x85EB_CA77);
    x ^ (x >> 13)
}

pub fn absorb(h: u32, bags: [&[u32]; 2]) -> u32 {
    bags.iter().fold(h, |h, bag| {
        let sum = bag.iter().fold(0_u32, |sum, &value| sum.wrapping_add(mix(5, value)));
        mix(mix(h, bag.len() as u32), sum)
    })
}

impl Parameters {
    /// A time advance, which is `None` for infinity.
    pub fn pick(&self, key: u32, transitions: u32) -> Option<f64> {
        let advance = self.tas[key as usize % self.tas.len()]?;
        Some(if advance == 0 && transitions >= self.zmax { 1.0 } else { advance.into() })
    }

    pub fn emit(&self, key: u32) -> Bags {
        [16, 17].map(|salt| {
            let r = mix(key, salt);
            (0..self.outs[r as usize % self.outs.len()]).map(|k| mix(r, k) & self.mask).collect()
        })
    }
}

/// The state of the atomic model of the PDEVS vectors.
#[derive(Clone, Debug)]
pub struct State {
    parameters: Parameters,
    h: u32,
    internal: u32,
    external: u32,
    confluent: u32,
}

impl State {
    pub fn new(parameters: &Parameters) -> Self {
        let (parameters, h) = (parameters.clone(), parameters.seed);
        Self { parameters, h, internal: 0, external: 0, confluent: 0 }
    }

    pub fn advance(&self) -> Option<f64> {
        self.parameters.pick(self.h, self.internal + self.external + self.confluent)
    }

    pub fn emit(&self) -> Bags {
        self.parameters.emit(self.h)
    }

    pub fn on_internal(&mut self) {
        self.h = mix(self.h, 1);
        self.internal += 1;
    }

    pub fn on_external(&mut self, elapsed: f64, bags: [&[u32]; 2]) {
        self.h = absorb(mix(mix(self.h, 2), elapsed as u64 as u32), bags);
        self.external += 1;
    }

    pub fn on_confluent(&mut self, bags: [&[u32]; 2]) {
        self.h = absorb(mix(self.h, 3), bags);
        self.confluent += 1;
    }

    pub fn result(&self) -> [u32; 4] {
        [self.h, self.internal, self.external, self.confluent]
    }
}
