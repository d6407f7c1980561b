//! Counts a model's protocol messages under the three algorithms of Bisgambiglia and Bisgambiglia (2021).

use std::fmt::{self, Debug, Display};

use devs_runtime::prelude::*;
use devs_runtime::structure::{Coupling, Endpoint, ModelKind};

use crate::support::protocol::{Leaf, Mail, Topology, count};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Messages {
    pub hierarchical: u64,
    pub flat: u64,
    pub direct: u64,
}

impl Messages {
    /// The percentage that direct coupling saves, against the hierarchical and the flat algorithm.
    pub fn savings(self) -> [f64; 2] {
        [self.hierarchical, self.flat]
            .map(|other| 100.0 * (1.0 - self.direct as f64 / other as f64))
    }
}

/// The cells of a row in `docs/decpdevs.md`.
impl Display for Messages {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Self { hierarchical, flat, direct }, [first, second]) = (self, self.savings());
        write!(f, "{hierarchical} | {flat} | {direct} | {first:.0} % | {second:.0} %")
    }
}

/// What the textbook simulator needs to run the same model as the library.
pub struct Twin<'a, M: Model, V> {
    /// The initial state of the atomic model at a path.
    pub leaf: &'a dyn Fn(&str) -> Box<dyn Leaf<V>>,
    /// Puts a value on the root's input of this name.
    pub put: fn(&mut M::Input, &str, V),
    /// The values on the root's outputs.
    pub take: fn(&M::Output) -> Mail<V>,
}

fn topology(couplings: &[Coupling], parents: impl Iterator<Item = (usize, usize)>) -> Topology {
    let port = |end: &Endpoint| match end.lane() {
        Some(lane) => format!("{}[{lane}]", end.port()),
        None => end.port().to_owned(),
    };
    let mut topology = Topology::default();
    parents.for_each(|(child, parent)| topology.children.entry(parent).or_default().push(child));
    for (from, to) in couplings.iter().map(|coupling| (coupling.from(), coupling.to())) {
        let targets = topology.links.entry((from.model(), from.is_input(), port(from)));
        targets.or_default().push((to.model(), port(to)));
    }
    topology
}

/// Runs a simulation that is at time 0, and its twin in both forms. Asserts that all three have
/// the same rounds, with the same output in each.
///
/// The model has atomic leaves, and no shared instance, translation or coupling of all lanes at once.
pub fn compare<M: Model<Time = f64>, V: Clone + Debug + PartialOrd>(
    mut sim: Simulation<M>,
    twin: Twin<'_, M, V>,
    inputs: &[(f64, Mail<V>)],
    end: f64,
) -> Messages {
    let sorted = |mut rounds: Vec<(f64, Mail<V>)>| {
        rounds.iter_mut().for_each(|round| round.1.sort_by(|a, b| a.partial_cmp(b).unwrap()));
        rounds
    };
    let structure = Structure::of(sim.model()).unwrap();
    let models = || structure.models().iter().enumerate();
    let leaves = || models().filter(|(_, model)| model.kind() == ModelKind::Atomic);
    let tree = models().filter_map(|(child, model)| Some((child, model.parent()?)));
    let topologies = [
        topology(structure.declared_couplings(), tree),
        topology(structure.couplings(), leaves().map(|(leaf, _)| (leaf, 0))),
    ];

    let (mut crossing, mut rounds) = (0, Vec::new());
    for (time, mail) in inputs.iter().filter(|input| input.0 <= end) {
        let fill = |input: &mut M::Input| {
            mail.iter().for_each(|(port, value)| (twin.put)(input, port, value.clone()))
        };
        sim.inject(*time, fill).unwrap();
        crossing += mail.len();
    }
    while sim.next_event_time().is_some_and(|next| next <= end) {
        rounds.push((sim.step().unwrap().unwrap(), (twin.take)(sim.output())));
    }
    crossing += rounds.iter().map(|round| round.1.len()).sum::<usize>();
    let (counts, rounds) = (sim.counts(), sorted(rounds));
    let collects = counts.rounds + counts.internal + counts.confluent;
    let direct =
        collects + counts.rounds + counts.transitions() + counts.messages + crossing as u64;

    let [hierarchical, flat] = topologies.map(|topology| {
        let leaves = leaves().map(|(leaf, model)| (leaf, (twin.leaf)(model.path())));
        let run = count(&topology, leaves, inputs, end);
        assert_eq!(sorted(run.rounds), rounds);
        run.messages
    });
    Messages { hierarchical, flat, direct }
}
