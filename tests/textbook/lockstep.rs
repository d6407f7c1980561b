//! Makes the same random calls on the library and on the textbook simulator, and compares each.

use std::any::type_name;
use std::ops::Range;
use std::sync::Arc;
use std::time::Duration;

use devs_runtime::prelude::*;
use devs_runtime::{Counts, SimulationBuilder};

use crate::dice::{Climate, Dice};
use crate::leaf::Leaf;
use crate::models::Subject;
use crate::support::textbook::{Textbook, Totals};
use crate::support::tree::{Bags, Coupled, End, Link, Node};

/// Compares one run of a model of each size for each seed.
pub fn compare<T: Time, M: Subject<T>>(climate: &Climate<T>, sizes: &[usize], seeds: Range<u32>) {
    compare_with::<T, M>(climate, sizes, seeds, |_, _, _, _| {});
}

/// What is done before each call. It is also given the size of the first model.
pub type Disturbance<T, M> = fn(&mut Pair<T, M>, &mut Dice, &Arc<Climate<T>>, usize);

/// As `compare`, with a disturbance.
pub fn compare_with<T: Time, M: Subject<T>>(
    climate: &Climate<T>,
    sizes: &[usize],
    seeds: Range<u32>,
    disturb: Disturbance<T, M>,
) {
    let climate = Arc::new(climate.clone());
    let mut messages = 0;
    for (size, seed) in sizes.iter().flat_map(|&size| seeds.clone().map(move |seed| (size, seed))) {
        let label = format!("{} of size {size}, seed {seed}", type_name::<M>());
        let mut dice = Dice(seed << 16 | size as u32);
        let model = M::draw(&mut dice, &climate, size);
        let mut pair = Pair::new(model, dice.pick(&climate.starts), climate.threads, label);
        for _ in 0..climate.calls {
            disturb(&mut pair, &mut dice, &climate, size);
            pair.call(&mut dice, &climate);
            pair.assert_same_progress();
        }
        pair.run_until(None);
        pair.assert_same_progress();
        pair.assert_same_diaries();
        messages += pair.book.totals.messages;
    }
    assert!(messages > 0, "these settings exercise nothing");
}

pub struct Pair<T: Time, M: Subject<T>> {
    pub sim: Simulation<M>,
    pub book: Textbook<T, Leaf<T>>,
    pub label: String,
    /// The model that the run began with.
    pub first: M,
}

pub fn tree<T: Time>(model: &impl Subject<T>) -> Coupled<Leaf<T>, Link> {
    match model.describe() {
        Node::Coupled(tree) => tree,
        leaf => {
            let link = |port, ends: [Option<usize>; 2]| ends.map(|child| End { child, port });
            let links =
                [0, 1].map(|port| [link(port, [None, Some(0)]), link(port, [Some(0), None])]);
            let links = links.concat().into_iter().map(Link::from).collect();
            Coupled { children: vec![(String::new(), leaf)], links }
        }
    }
}

fn join(mut path: Vec<&str>, last: &str) -> String {
    path.retain(|step| !step.is_empty());
    let dot = if path.is_empty() || last.is_empty() { "" } else { "." };
    path.join(".") + dot + last
}

impl<T: Time, M: Subject<T>> Pair<T, M> {
    fn new(first: M, start: T, threads: usize, label: String) -> Self {
        let (state, book) = Self::begin(first.clone(), start);
        let builder = SimulationBuilder::from(state).threads(threads);
        Self {
            sim: builder.thread_threshold(Duration::ZERO).build().expect(&label),
            book,
            label,
            first,
        }
    }

    /// The library's simulation is reset, and the textbook's is built anew.
    pub fn reset(&mut self, model: M, start: T) {
        let (state, book) = Self::begin(model.clone(), start);
        self.sim.reset(state).expect(&self.label);
        (self.book, self.first) = (book, model);
        assert_eq!(Self::read(self.sim.output()), Bags::default(), "old output: {}", self.label);
        self.assert_same_progress();
    }

    fn begin(model: M, start: T) -> (TotalState<M>, Textbook<T, Leaf<T>>) {
        let tree = tree(&model);
        let mut state = TotalState::new(model).start_time(start);
        for (path, leaf) in tree.leaves() {
            for (name, elapsed, _) in leaf.parts().into_iter().filter(|part| part.1 != T::ZERO) {
                state = state.elapsed(join(path.clone(), name), elapsed);
            }
        }
        (state, Textbook::new(&tree, start, |leaf| leaf.started(start)))
    }

    fn read(output: &M::Output) -> Bags {
        M::outputs(output).map(|bag| bag.to_vec())
    }

    fn call(&mut self, dice: &mut Dice, climate: &Climate<T>) {
        let now = self.book.now;
        let (soon, next) = (now + dice.pick(&climate.leads), self.book.next_event_time());
        let next = next.unwrap_or(now);
        match dice.below(12) {
            0..3 => self.step(),
            3..5 => self.peek(),
            5..9 => self.inject(dice.pick(&[now, soon, soon, soon]), dice.bags()),
            9 => self.inject(next, dice.bags()),
            _ => self.run_until(Some(dice.pick(&[now, soon, soon, next, climate.starts[0]]))),
        }
    }

    pub fn step(&mut self) {
        let time = self.sim.step().expect(&self.label);
        let round = time.map(|time| (time, Self::read(self.sim.output())));
        assert_eq!(round, self.book.step(), "step: {}", self.label);
    }

    pub fn peek(&mut self) {
        let round = self.sim.peek_output().expect(&self.label);
        let round = round.map(|(time, output)| (time, Self::read(output)));
        assert_eq!(round, self.book.peek(), "peek_output: {}", self.label);
    }

    pub fn inject(&mut self, time: T, bags: Bags) {
        self.book.inject(time, bags.clone());
        let fill = |input: &mut M::Input| {
            M::inputs(input).into_iter().zip(bags).for_each(|(port, bag)| port.extend(bag));
        };
        self.sim.inject(time, fill).expect(&self.label);
    }

    pub fn run_until(&mut self, end: Option<T>) {
        let mut expected = self.book.run_until(end).into_iter();
        let check = |time, output: &_| {
            let round = Some((time, Self::read(output)));
            assert_eq!(round, expected.next(), "run_until: {}", self.label);
        };
        self.sim.run_until_with(end.unwrap_or(T::INFINITY), check).expect(&self.label);
        assert_eq!(expected.next(), None, "a missing output: {}", self.label);
    }

    fn assert_same_progress(&self) {
        let Counts { rounds, internal, external, confluent, messages, .. } = self.sim.counts();
        let totals = Totals { rounds, internal, external, confluent, messages };
        let mut expected = self.book.totals;
        self.book.leaves().iter().for_each(|leaf| leaf.count_components(&mut expected));
        assert_eq!(
            (self.sim.now(), self.sim.next_event_time(), totals),
            (self.book.now, self.book.next_event_time(), expected),
            "clock, next event and counts: {}",
            self.label
        );
    }

    pub fn assert_same_diaries(&self) {
        let tree = tree(self.sim.model());
        assert_eq!(tree.leaves().len(), self.book.leaves().len(), "leaves: {}", self.label);
        for ((path, leaf), expected) in tree.leaves().into_iter().zip(self.book.leaves()) {
            for (part, expected) in leaf.parts().into_iter().zip(expected.parts()) {
                assert_eq!(part, expected, "{}: {}", path.join("."), self.label);
            }
        }
    }
}
