//! The textbook simulator for models with any ports, which counts the messages of its protocol.
//!
//! `docs/decpdevs.md` states the counting rule. Give [`count`] a model's tree and its declared
//! couplings for the hierarchical algorithm, or one level and the flattened couplings for the flat one.

use std::collections::BTreeMap;

/// Values, each with the name of its port. A lane is a port of its own: `job[3]`.
pub type Mail<V> = Vec<(String, V)>;

/// An atomic model.
pub trait Leaf<V> {
    /// The time that it has already spent in its initial state.
    fn elapsed(&self) -> f64 {
        0.0
    }
    fn time_advance(&self) -> f64;
    fn output(&self) -> Mail<V>;
    /// Internal without input, external if it is not imminent, and otherwise confluent.
    fn transition(&mut self, imminent: bool, elapsed: f64, input: &Mail<V>);
}

/// Models by number. The root is 0, and a parent comes before its children.
#[derive(Default)]
pub struct Topology {
    /// The children of each model.
    pub children: BTreeMap<usize, Vec<usize>>,
    /// From a model, whether the port is an input, and the port, to models and their ports.
    pub links: BTreeMap<(usize, bool, String), Vec<(usize, String)>>,
}

/// A run: its protocol messages, and the root's output in each round.
pub struct Run<V> {
    pub messages: u64,
    pub rounds: Vec<(f64, Mail<V>)>,
}

/// A leaf, with the times of its last and its next event.
type Simulator<V> = (Box<dyn Leaf<V>>, f64, f64);

struct Processors<'a, V> {
    topology: &'a Topology,
    leaves: BTreeMap<usize, Simulator<V>>,
    /// What each model's parent holds for it.
    mail: BTreeMap<usize, Mail<V>>,
    messages: u64,
}

impl<'a, V: Clone> Processors<'a, V> {
    fn children(&self, model: usize) -> &'a [usize] {
        self.topology.children.get(&model).map_or(&[], Vec::as_slice)
    }

    fn next(&self, model: usize) -> f64 {
        let below = self.children(model).iter().map(|&child| self.next(child));
        below.chain(self.leaves.get(&model).map(|leaf| leaf.2)).fold(f64::INFINITY, f64::min)
    }

    /// Passes values along the links of `parent` that start at `from`, and returns those that leave.
    fn route(&mut self, parent: usize, from: usize, values: Mail<V>) -> Mail<V> {
        let mut leaving = Vec::new();
        for (port, value) in values {
            for (to, port) in
                self.topology.links.get(&(from, from == parent, port)).into_iter().flatten()
            {
                assert!(
                    *to == parent || self.children(parent).contains(to),
                    "a link skips a level"
                );
                let bag =
                    if *to == parent { &mut leaving } else { self.mail.entry(*to).or_default() };
                bag.push((port.clone(), value.clone()));
            }
        }
        leaving
    }

    /// An @-message, a y-message for each value that comes back, and a done message.
    fn collect(&mut self, model: usize, now: f64) -> Mail<V> {
        let mut output = self.leaves.get(&model).map_or(Vec::new(), |leaf| leaf.0.output());
        for &child in self.children(model) {
            if self.next(child) == now {
                let sent = self.collect(child, now);
                output.extend(self.route(model, child, sent));
            }
        }
        self.messages += 2 + output.len() as u64;
        output
    }

    /// An x-message for each value, a *-message, and a done message.
    fn transition(&mut self, model: usize, now: f64, input: Mail<V>) {
        self.messages += 2 + input.len() as u64;
        if let Some((leaf, last, next)) = self.leaves.get_mut(&model) {
            leaf.transition(*next == now, now - *last, &input);
            (*last, *next) = (now, now + leaf.time_advance());
            return;
        }
        self.route(model, model, input);
        for &child in self.children(model) {
            let input = self.mail.remove(&child).unwrap_or_default();
            if !input.is_empty() || self.next(child) == now {
                self.transition(child, now, input);
            }
        }
    }
}

/// Runs from time 0 up to and including `end`.
pub fn count<V: Clone>(
    topology: &Topology,
    leaves: impl IntoIterator<Item = (usize, Box<dyn Leaf<V>>)>,
    inputs: &[(f64, Mail<V>)],
    end: f64,
) -> Run<V> {
    let leaves = leaves.into_iter().map(|(model, leaf)| {
        let (last, advance) = (-leaf.elapsed(), leaf.time_advance());
        (model, (leaf, last, last + advance))
    });
    let mut processors =
        Processors { topology, leaves: leaves.collect(), mail: BTreeMap::new(), messages: 0 };
    let (mut inputs, mut rounds) = (inputs.to_vec(), Vec::new());
    inputs.retain(|input| !input.1.is_empty());
    loop {
        let now = inputs.iter().map(|input| input.0).fold(processors.next(0), f64::min);
        if now > end || now == f64::INFINITY {
            return Run { messages: processors.messages, rounds };
        }
        rounds.push((now, processors.collect(0, now)));
        let input = inputs.extract_if(.., |input| input.0 == now).flat_map(|input| input.1);
        processors.transition(0, now, input.collect());
    }
}
