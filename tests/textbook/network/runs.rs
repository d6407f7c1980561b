//! Makes the same random calls on the library and on the naive coordinator, and compares each.

use devs_runtime::prelude::*;

use super::naive::{Level, Message, Part, Post, Round, crowd, messages, two};
use super::plan::{mind, top};
use super::real::{Agent, Crowd, Net, Two};
use crate::dice::Dice;
use crate::support::textbook::Totals;

trait Root: Model<Time = f64> + Clone + 'static {
    fn draw(seed: u32, dynamic: bool) -> (Self, Level);
    fn put(input: &mut Self::Input, message: Message);
    fn read(output: &Self::Output) -> Vec<Message>;
}

macro_rules! root {
    ($ty:ty, |$dice:ident, $dynamic:pat_param| $real:expr, $naive:expr) => {
        impl Root for $ty {
            fn draw(seed: u32, $dynamic: bool) -> (Self, Level) {
                let $dice = &mut Dice(seed);
                let real = $real;
                *$dice = Dice(seed);
                (real, $naive)
            }
            fn put(input: &mut Self::Input, (lane, value): Message) {
                match lane {
                    Some(lane) => input.l.push(lane, value),
                    None => input.p.push(value),
                }
            }
            fn read(output: &Self::Output) -> Vec<Message> {
                let indexed = output.l.iter().map(|(lane, &value)| (Some(lane), value));
                output.p.iter().map(|&value| (None, value)).chain(indexed).collect()
            }
        }
    };
}

root!(Net, |dice, dynamic| top(dice, 2, dynamic), top(dice, 2, dynamic));
root!(
    Two<Net>,
    |dice, dynamic| Two { head: Agent(mind(dice)), tail: top(dice, 1, dynamic) },
    two(mind(dice), Part::Whole(top(dice, 1, dynamic)))
);
root!(
    Two<Agent>,
    |dice, _| Two { head: Agent(mind(dice)), tail: Agent(mind(dice)) },
    two(mind(dice), Part::Unstarted(mind(dice)))
);
root!(
    Crowd,
    |dice, _| Crowd { agents: (0..dice.below(80)).map(|_| Agent(mind(dice))).collect() },
    crowd((0..dice.below(80)).map(|_| mind(dice)).collect())
);

#[derive(Clone)]
struct Book {
    root: Level,
    now: f64,
    inputs: Vec<(f64, Message)>,
    select: Option<Vec<String>>,
    totals: Totals,
    changes: usize,
}

impl Book {
    fn next(&self) -> Option<f64> {
        self.inputs.iter().map(|input| input.0).chain(self.root.next()).reduce(f64::min)
    }

    fn peek(&self) -> Option<(f64, Post)> {
        let round = Round { now: self.next()?, select: self.select.as_deref() };
        let input: Vec<_> = self.inputs.iter().filter(|i| i.0 == round.now).map(|i| i.1).collect();
        let fires = self.select.is_none() || input.is_empty();
        Some((round.now, self.root.exchange("", round, fires, &input)))
    }

    fn step(&mut self) -> Option<(f64, Vec<Message>)> {
        let (now, post) = self.peek()?;
        let round = Round { now, select: self.select.as_deref() };
        self.changes += self.root.update("", round, &post, &mut self.totals);
        self.inputs.retain(|input| input.0 != now);
        self.now = now;
        Some((now, post.leaving))
    }

    fn paths(&mut self) -> Vec<String> {
        let mut paths = Vec::new();
        self.root.agents("", &mut |path, _| paths.push(path));
        paths
    }
}

/// A few paths of agents, and of the models that hold them.
fn priorities(paths: &[String], dice: &mut Dice) -> Vec<String> {
    let chosen = (0..dice.below(6).min(paths.len())).map(|_| {
        let steps: Vec<_> = paths[dice.below(paths.len())].split('.').collect();
        steps[..=dice.below(steps.len())].join(".")
    });
    chosen.collect()
}

fn call<M: Root>(sim: &mut Simulation<M>, book: &mut Book, dice: &mut Dice, label: &str) {
    match dice.below(20) {
        0..3 => {
            let round = sim.peek_output().expect(label).map(|(time, out)| (time, M::read(out)));
            assert_eq!(round, book.peek().map(|(time, post)| (time, post.leaving)), "{label}");
        }
        3..6 => {
            let (time, input) = (book.now + dice.pick(&[0.0, 0.5, 1.0]), messages(dice.bags()));
            book.inputs.extend(input.iter().map(|&message| (time, message)));
            sim.inject(time, |ports| input.into_iter().for_each(|m| M::put(ports, m))).unwrap();
        }
        6..8 => {
            // Changes can keep an instant going for ever, so only a short run is made.
            let (end, mut ahead) = (book.now + dice.pick(&[0.0, 0.25]), book.clone());
            let mut step = || ahead.next().filter(|&next| next <= end).and_then(|_| ahead.step());
            let mut expected: Vec<_> = std::iter::from_fn(&mut step).take(6).collect();
            if expected.len() < 6 {
                let mut rounds = Vec::new();
                sim.run_until_with(end, |time, out| rounds.push((time, M::read(out))))
                    .expect(label);
                expected.retain(|round| !round.1.is_empty());
                assert_eq!(rounds, expected, "{label}");
                *book = Book { now: end, ..ahead };
            }
        }
        _ => {
            let round = sim.step().expect(label).map(|time| (time, M::read(sim.output())));
            assert_eq!(round, book.step(), "{label}");
        }
    }
}

fn disturb<M: Root>(sim: &mut Simulation<M>, book: &mut Book, dice: &mut Dice, label: &str) {
    match dice.below(40) {
        0 => *sim = sim.fork().expect(label),
        1 => {
            let snapshot = sim.snapshot().expect(label);
            sim.step().expect(label);
            sim.restore(snapshot).expect(label);
        }
        2 => {
            let (paths, mind) = (book.paths(), mind(dice));
            let Some(chosen) = paths.get(dice.below(paths.len() + 1)) else { return };
            sim.replace(chosen, Agent(mind.clone()), 0.0).expect(label);
            book.root.agents("", &mut |path, part| {
                if path == *chosen {
                    *part = Part::Unstarted(mind.clone());
                }
            });
            book.root.start(book.now);
        }
        _ => {}
    }
}

fn assert_same_states<M: Root>(sim: &Simulation<M>, book: &mut Book, dice: &mut Dice, label: &str) {
    book.root.agents("", &mut |path, part| {
        let Part::Agent(agent) = part else { unreachable!() };
        let state = sim.state::<Agent>(&path).expect(label);
        assert_eq!(state.0.diary, agent.model.diary, "{path}: {label}");
        if dice.percent(5) {
            assert_eq!(sim.elapsed(&path), Ok(book.now - agent.last), "{path}: {label}");
        }
    });
}

/// `DEVS_SEEDS=20` tries twenty times as many seeds.
fn compare<M: Root>(seeds: u32, dynamic: bool, classic: bool) {
    let (mut changes, mut delivered) = (0, 0);
    for seed in 0..seeds * std::env::var("DEVS_SEEDS").map_or(1, |n| n.parse().unwrap()) {
        let (dice, (model, root)) = (&mut Dice(!seed), M::draw(seed, dynamic));
        let totals = Totals::default();
        let mut first = Book { root, now: 0.0, inputs: vec![], select: None, totals, changes: 0 };
        first.root.start(0.0);
        first.select = classic.then(|| priorities(&first.paths(), dice));
        let mut builder = Simulation::builder(model.clone());
        if let Some(paths) = &first.select {
            builder = builder.select(Select::priority(paths));
        }
        let (mut sim, mut book) = (builder.build().unwrap(), first.clone());
        for number in 0..if classic { 100 } else { 40 } {
            let label = &format!("seed {seed}, call {number}");
            if dice.percent(2) {
                assert_same_states(&sim, &mut book, dice, label);
                sim.reset(model.clone()).expect(label);
                book = first.clone();
            }
            disturb(&mut sim, &mut book, dice, label);
            call(&mut sim, &mut book, dice, label);
            let (counts, Totals { internal, external, confluent, .. }) =
                (sim.counts(), book.totals);
            let found = (counts.internal, counts.external, counts.confluent, sim.next_event_time());
            if found != (internal, external, confluent, book.next()) {
                assert_same_states(&sim, &mut book, dice, label);
                panic!("{label}: {found:?} against {:?} and {:?}", book.totals, book.next());
            }
        }
        assert_same_states(&sim, &mut book, dice, &format!("seed {seed}"));
        (changes, delivered) = (changes + book.changes, delivered + book.totals.messages);
    }
    assert!(delivered > 0 && (changes > 0) == dynamic, "these settings exercise nothing");
}

#[test]
fn lanes_translations_and_shared_instances() {
    compare::<Net>(30, false, false);
    compare::<Two<Net>>(30, false, false);
}

#[test]
fn changes_of_structure() {
    compare::<Net>(30, true, false);
}

#[test]
fn changes_of_structure_in_a_child_of_coupled() {
    compare::<Two<Net>>(30, true, false);
}

#[test]
fn classic_coupled_models() {
    compare::<Two<Agent>>(50, false, true);
    compare::<Crowd>(10, false, true);
}

#[test]
fn classic_networks() {
    compare::<Net>(10, false, true);
    compare::<Two<Net>>(15, false, true);
}

#[test]
fn classic_networks_that_change() {
    compare::<Net>(10, true, true);
    compare::<Two<Net>>(15, true, true);
}
