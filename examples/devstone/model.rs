//! The four kinds of DEVStone model, each level a network of its own.

use devs_runtime::prelude::*;

/// The shape of a level.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Kind {
    /// Atomics that the level's input feeds.
    Li,
    /// The same, each also feeding the next.
    Hi,
    /// The same, on a second input and with a second output.
    Ho,
    /// Rows of atomics that multiply the events on their way to the next level.
    #[value(name = "homod")]
    HoMod,
}

/// Passive until it has input. It then sends one integer at once.
#[atomic(inputs(inp: u64), outputs(out: u64))]
#[derive(Clone, Debug, Default)]
pub struct Relay {
    due: bool,
    events: u64,
}

impl Atomic for Relay {
    fn time_advance(&self) -> f64 {
        if self.due { 0.0 } else { f64::INFINITY }
    }
    fn output(&self, _: &Context, out: &mut Self::Output) {
        out.out.push(self.events);
    }
    fn internal(&mut self, _: &mut Context) {
        self.due = false;
    }
    fn external(&mut self, _: &mut Context, input: &Self::Input) {
        self.events += input.inp.len() as u64;
        self.due = true;
    }
}

/// The ports of every level.
#[interface(inputs(in1: u64, in2: u64), outputs(out1: u64, out2: u64))]
pub struct Ports;

pub type Level = Network<Ports>;

/// Builds the levels from the innermost outwards. The depth and the width are at least 1.
pub fn build(kind: Kind, depth: usize, width: usize) -> Result<Level, NetworkError> {
    let mut innermost = Level::new();
    let relay = innermost.add("relay", Relay::default())?;
    innermost.couple(innermost.input(|p| p.in1), relay.input(|p| p.inp))?;
    innermost.couple(relay.output(|p| p.out), innermost.output(|p| p.out1))?;
    (1..depth).try_fold(innermost, |inner, _| wrap(kind, inner, width - 1))
}

fn wrap(kind: Kind, inner: Level, relays: usize) -> Result<Level, NetworkError> {
    let mut level = Level::new();
    let (in1, in2) = (level.input(|p| p.in1), level.input(|p| p.in2));
    let inner = level.add("inner", inner)?;
    level.couple(in1, inner.input(|p| p.in1))?;
    level.couple(inner.output(|p| p.out1), level.output(|p| p.out1))?;

    let first = row(&mut level, 1, relays)?;
    for relay in &first {
        level.couple(
            if matches!(kind, Kind::Li | Kind::Hi) { in1 } else { in2 },
            relay.input(|p| p.inp),
        )?;
    }
    if matches!(kind, Kind::Hi | Kind::Ho) {
        for pair in first.windows(2) {
            feed(&mut level, pair[0], pair[1])?;
        }
    }
    if kind == Kind::Ho {
        level.couple(in1, inner.input(|p| p.in2))?;
        for relay in &first {
            level.couple(relay.output(|p| p.out), level.output(|p| p.out2))?;
        }
    }
    if kind == Kind::HoMod {
        for relay in &first {
            level.couple(relay.output(|p| p.out), inner.input(|p| p.in2))?;
        }
        let mut above = first;
        for number in 2..relays + 2 {
            let below = row(&mut level, number, relays + 2 - number)?;
            level.couple(in2, below[0].input(|p| p.inp))?;
            for (index, &relay) in below.iter().enumerate() {
                for &fed in if number == 2 { &above[..] } else { &above[index + 1..][..1] } {
                    feed(&mut level, relay, fed)?;
                }
            }
            above = below;
        }
    }
    Ok(level)
}

fn row(level: &mut Level, row: usize, len: usize) -> Result<Vec<Handle<Relay>>, NetworkError> {
    (0..len).map(|index| level.add(format!("relay_{row}_{index}"), Relay::default())).collect()
}

fn feed(level: &mut Level, from: Handle<Relay>, to: Handle<Relay>) -> Result<(), NetworkError> {
    level.couple(from.output(|p| p.out), to.input(|p| p.inp))
}

/// Sends one event to every input of the top level.
pub fn seed(sim: &mut Simulation<Level>) -> Result<(), SimError> {
    sim.inject(0.0, |input| {
        input.in1.push(0);
        input.in2.push(0);
    })
}

impl Kind {
    /// The number of internal transitions, which is also that of the external ones.
    pub fn transitions(self, depth: usize, width: usize) -> u64 {
        let (levels, w) = (depth as u64 - 1, width as u64 - 1);
        let triangle = w * (w + 1) / 2;
        1 + match self {
            Self::Li => w * levels,
            Self::Hi | Self::Ho => triangle * levels,
            // Level k has input in `1 + k w` rounds running, and its first row is busy for `w` more.
            Self::HoMod => (0..levels).map(|k| (1 + k * w) * (triangle + w) + w * w).sum(),
        }
    }
}
