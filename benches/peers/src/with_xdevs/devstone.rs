//! The twelve DEVStone models. Those that come with xdevs do not give out their counts.

use std::time::Duration;

use xdevs::modeling::Coupled;
use xdevs::simulation::Simulator;

use super::{BOTH, Behaviour, add, simulate};
use crate::tally::{Tally, Total};
use crate::workloads::devstone::{Kind, twelve};
use crate::workloads::timed;

struct Relay {
    sigma: f64,
    events: u64,
    transitions: Tally<u64>,
}

impl Behaviour for Relay {
    type Message = u64;

    fn ta(&self) -> f64 {
        self.sigma
    }
    fn lambda(&self) -> Option<u64> {
        Some(self.events)
    }
    fn delta_int(&mut self) {
        self.transitions.value += 1;
        self.sigma = f64::INFINITY;
    }
    fn delta_ext(&mut self, _: f64, input: &[u64]) {
        self.transitions.value += 1;
        self.events += input.len() as u64;
        self.sigma = 0.0;
    }
}

struct Builder {
    kind: Kind,
    transitions: Total<u64>,
}

impl Builder {
    fn top(&self, depth: usize, width: usize) -> Coupled {
        let mut innermost = self.level();
        let relay = &self.row(&mut innermost, 1, 1)[0];
        innermost.add_eic("in1", relay, "in");
        innermost.add_eoc(relay, "out", "out1");
        let outermost = (1..depth).fold(innermost, |inner, _| self.wrap(inner, width - 1));

        let mut top = Coupled::new("top");
        let seed = Relay { sigma: 0.0, events: 0, transitions: Tally::default() };
        add(&mut top, "seed", &["out"], seed);
        top.add_component(Box::new(outermost));
        for input in self.inputs() {
            top.add_ic("seed", "out", "level", input);
        }
        top
    }

    fn inputs(&self) -> &'static [&'static str] {
        if matches!(self.kind, Kind::Li | Kind::Hi) { &["in1"] } else { &["in1", "in2"] }
    }

    fn level(&self) -> Coupled {
        let mut level = Coupled::new("level");
        for input in self.inputs() {
            level.add_in_port::<u64>(input);
        }
        level.add_out_port::<u64>("out1");
        if self.kind == Kind::Ho {
            level.add_out_port::<u64>("out2");
        }
        level
    }

    fn row(&self, level: &mut Coupled, row: usize, len: usize) -> Vec<String> {
        let names: Vec<_> = (0..len).map(|index| format!("relay_{row}_{index}")).collect();
        for name in &names {
            let transitions = self.transitions.tally();
            add(level, name, &BOTH, Relay { sigma: f64::INFINITY, events: 0, transitions });
        }
        names
    }

    fn wrap(&self, inner: Coupled, relays: usize) -> Coupled {
        let mut level = self.level();
        level.add_component(Box::new(inner));
        level.add_eic("in1", "level", "in1");
        level.add_eoc("level", "out1", "out1");
        let mut above = self.row(&mut level, 1, relays);
        for relay in &above {
            level.add_eic(self.inputs().last().unwrap(), relay, "in");
            match self.kind {
                Kind::Ho => level.add_eoc(relay, "out", "out2"),
                Kind::HoMod => level.add_ic(relay, "out", "level", "in2"),
                Kind::Li | Kind::Hi => {}
            }
        }
        if matches!(self.kind, Kind::Hi | Kind::Ho) {
            above.windows(2).for_each(|pair| level.add_ic(&pair[0], "out", &pair[1], "in"));
        }
        if self.kind == Kind::Ho {
            level.add_eic("in1", "level", "in2");
        }
        if self.kind == Kind::HoMod {
            for number in 2..relays + 2 {
                let below = self.row(&mut level, number, relays + 2 - number);
                level.add_eic("in2", &below[0], "in");
                for (index, relay) in below.iter().enumerate() {
                    let fed = if number == 2 { &above[..] } else { &above[index + 1..][..1] };
                    fed.iter().for_each(|fed| level.add_ic(relay, "out", fed, "in"));
                }
                above = below;
            }
        }
        level
    }
}

pub fn build() -> Duration {
    let build = |(kind, depth, width)| {
        let (builder, mut top) = (Builder { kind, transitions: Total::default() }, None);
        timed(|| top.insert(builder.top(depth, width)).start(0.0))
    };
    twelve().map(build).sum()
}

pub fn run() -> Duration {
    let run = |(kind, depth, width)| {
        let builder = Builder { kind, transitions: Total::default() };
        let time = simulate(builder.top(depth, width), f64::INFINITY);
        assert_eq!(builder.transitions.sum(), 2 * kind.transitions(depth, width));
        time
    };
    twelve().map(run).sum()
}
