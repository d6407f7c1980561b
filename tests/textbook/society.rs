//! A multicomponent of four types that can be drawn at random, and its description as plain data.

use std::sync::Arc;

use devs_runtime::multi::{Proposal, Roles};
use devs_runtime::prelude::*;

use crate::actor::{follow, moment};
use crate::dice::{Climate, Dice};
use crate::equivalent::{Entry, Equivalent, Traits};
use crate::member::{Id, Kind, Member, Sight};

pub fn id(id: ComponentId) -> Id {
    [id.field(), id.index()]
}

/// The proposals with their proposers, once every way of reading them is found to agree.
pub fn received<C: Roles<Proposal = u32>>(proposals: &Proposals<C>) -> Vec<(Id, u32)> {
    let entry = |proposal: Proposal<u32>| (id(proposal.proposer()), *proposal);
    let all: Vec<_> = proposals.iter().map(entry).collect();
    let (own, others): (Vec<_>, Vec<_>) =
        all.iter().partition(|(proposer, _)| *proposer == id(proposals.receiver()));
    let mut folded = [Vec::new(), Vec::new(), Vec::new()];
    proposals.iter().for_each(|proposal| folded[0].push(entry(proposal)));
    proposals.iter().skip(1).for_each(|proposal| folded[1].push(entry(proposal)));
    proposals.others().for_each(|proposal| folded[2].push(entry(proposal)));
    assert_eq!(folded, [&all[..], &all[1..], &others]);
    assert_eq!((proposals.len(), proposals.own()), (all.len(), own.first().map(|own| &own.1)));
    all
}

/// A component that reads and writes `near`, only reads `seen`, and only writes `aimed`.
macro_rules! component_type {
    (
        $name:ident, near $near:ident, seen $seen:ident, aimed $aimed:ident,
        hears [$($in:ident)*], says [$($out:ident $port:literal)*], [$($option:tt)*] $($confluent:tt)*
    ) => {
        #[component(
            proposal = u32,
            reads(near[]: $near<T>, seen[]: $seen<T>),
            writes(near[]: $near<T>, aimed[]: $aimed<T>),
            inputs($($in: u32),*),
            outputs($($out: u32),*),
            time = T,
            $($option)*
        )]
        #[derive(Clone)]
        pub struct $name<T: Time>(Member<T>);

        impl<T: Time> $name<T> {
            fn sight(&self, view: &View<Self>) -> Sight {
                let near = view.near.iter().map(|i| (&i.state().0, i.elapsed()));
                let seen = view.seen.iter().map(|i| (&i.state().0, i.elapsed()));
                self.0.look(view.now(), view.elapsed(), near.chain(seen))
            }

            fn run(&self, view: &View<Self>, kind: Kind, input: &[u32], propose: &mut Propose<Self>) {
                let intent = self.0.intend(self.sight(view), kind, input);
                intent.own.into_iter().for_each(|value| propose.to_self(value));
                let roles = &mut **propose;
                for role in [&mut roles.near, &mut roles.aimed] {
                    if let Some(value) = intent.to_each {
                        role.to_each(|target| value ^ target.id().index() as u32);
                    }
                    intent.to_all.into_iter().for_each(|value| role.to_all(value));
                    for target in role.targets() {
                        if let Some(value) = intent.to(id(target.id())) {
                            role.to(target.id(), value);
                        }
                    }
                }
            }
        }

        impl<T: Time> Component for $name<T> {
            fn time_advance(&self, view: &View<Self>) -> T {
                self.0.advance(self.sight(view)).unwrap_or(T::INFINITY)
            }
            fn output(&self, _view: &View<Self>, _out: &mut Self::Output) {
                $(_out.$out.extend(self.0.emit(self.sight(_view))[$port].clone());)*
            }
            fn internal(&self, view: &View<Self>, propose: &mut Propose<Self>) {
                self.run(view, Kind::Internal, &[], propose);
            }
            fn external(&self, view: &View<Self>, _input: &Self::Input, propose: &mut Propose<Self>) {
                let bags: &[&[u32]] = &[$(&_input.$in),*];
                self.run(view, Kind::External, &bags.concat(), propose);
            }
            $($confluent)*
            fn reaction(&mut self, cx: &mut Context<T>, proposals: &Proposals<Self>) {
                follow(self.0.react(moment(cx), received(proposals)), cx);
            }
        }
    };
}

pub(crate) use component_type;

component_type!(Cell, near Cell, seen Chief, aimed Watcher, hears [], says [o0 0], []);
component_type!(Agent, near Agent, seen Watcher, aimed Cell, hears [i1], says [o1 1], []);
component_type!(Watcher, near Watcher, seen Cell, aimed Agent, hears [i0], says [], [wakes]);
component_type! {
    Chief, near Agent, seen Cell, aimed Watcher, hears [i0 i1], says [o0 0 o1 1], [wakes]
    fn confluent(&self, view: &View<Self>, input: &Self::Input, propose: &mut Propose<Self>) {
        self.run(view, Kind::Confluent, &[&input.i0[..], &input.i1].concat(), propose);
    }
}

const TRAITS: [Traits; 4] = [
    Traits { inputs: [false, false], outputs: [true, false], own_confluent: false, wakes: false },
    Traits { inputs: [true, true], outputs: [true, true], own_confluent: true, wakes: true },
    Traits { inputs: [false, true], outputs: [false, true], own_confluent: false, wakes: false },
    Traits { inputs: [true, false], outputs: [false, false], own_confluent: false, wakes: true },
];

/// These are not symmetric, so reading, writing and waking each go their own way.
const SKEW: &[[isize; 2]] = &[[1, 0], [0, -1], [-1, 2]];
const BELOW: &[[isize; 2]] = &[[0, 0], [1, 1]];

/// A list of targets for each holder.
type Lists = Vec<Vec<usize>>;

multicomponent! {
    #[derive(Clone)]
    pub struct Society<T: Time> {
        cells: Grid<Cell<T>>,
        chief: Chief<T>,
        agents: Vec<Agent<T>>,
        watchers: Grid<Watcher<T>>,
        #[param] of_agents: [Lists; 3],
        #[param] of_watchers: [Lists; 2],
    }
    time = T;
    inputs { i0: u32, i1: u32 }
    outputs { o0: u32, o1: u32 }
    influences {
        cells.near = offsets(SKEW);
        cells.seen = chief;
        cells.aimed = offsets(SKEW) in watchers;
        chief.near = agents[..];
        chief.seen = cells[..];
        chief.aimed = watchers[..];
        agents[i].near = agents[j] for j in &self.of_agents[0][i] if *j != i;
        agents[i].seen = watchers[j] for j in &self.of_agents[1][i];
        agents[i].aimed = cells[j] for j in &self.of_agents[2][i];
        watchers[i].near = watchers[j] for j in &self.of_watchers[0][i] if *j != i;
        watchers.seen = offsets(BELOW) in cells;
        watchers[i].aimed = agents[j] for j in &self.of_watchers[1][i];
    }
}

fn lists(dice: &mut Dice, holders: usize, targets: usize) -> Lists {
    (0..holders).map(|_| (0..targets).filter(|_| dice.below(targets + 1) < 2).collect()).collect()
}

impl<T: Time> Society<T> {
    /// It has `size` components, or the chief alone.
    pub fn draw(dice: &mut Dice, climate: &Arc<Climate<T>>, size: usize) -> Self {
        let (rest, width) = (size.saturating_sub(1), dice.pick(&[1, 2, 3, 7]));
        let shape = [width, rest * 2 / 5 / width];
        let area = width * shape[1];
        let agents = rest - 2 * area;
        Self {
            cells: Grid::from_fn(shape, |_| Cell(Member::draw(dice, climate))),
            chief: Chief(Member::draw(dice, climate)),
            agents: (0..agents).map(|_| Agent(Member::draw(dice, climate))).collect(),
            watchers: Grid::from_fn(shape, |_| Watcher(Member::draw(dice, climate))),
            of_agents: [agents, area, area].map(|targets| lists(dice, agents, targets)),
            of_watchers: [area, agents].map(|targets| lists(dice, area, targets)),
        }
    }

    pub fn equivalent(&self) -> Equivalent<T> {
        let (area, agents, width) = (self.cells.len(), self.agents.len(), self.cells.width());
        let starts = [0, area, area + 1, area + 1 + agents];
        let mut entries = Vec::new();
        // Each role is a field and indices in it.
        let mut add = |id: Id, path, member: &Member<T>, roles: [(usize, Vec<usize>); 3]| {
            let [mut near, seen, aimed] = roles.map(|(field, indices)| {
                indices.iter().map(|index| starts[field] + index).collect::<Vec<_>>()
            });
            near.retain(|&other| other != entries.len());
            let (influencers, influencees) = ([&near[..], &seen].concat(), [near, aimed].concat());
            let (member, traits) = (member.clone(), TRAITS[id[0]]);
            entries.push(Entry { id, path, member, traits, influencers, influencees });
        };
        let place = |i: usize| format!("[[{}, {}]]", i % width, i / width);
        let shifted = |i: usize, offsets: &[[isize; 2]]| -> Vec<usize> {
            let apart = |j: usize| {
                [(j % width, i % width), (j / width, i / width)]
                    .map(|(a, b)| a as isize - b as isize)
            };
            (0..area).filter(|&j| offsets.contains(&apart(j))).collect()
        };
        for (i, cell) in self.cells.iter().enumerate() {
            let roles = [(0, shifted(i, SKEW)), (1, vec![0]), (3, shifted(i, SKEW))];
            add([0, i], format!("cells{}", place(i)), &cell.0, roles);
        }
        let roles =
            [(2, agents), (0, area), (3, area)].map(|(field, len)| (field, (0..len).collect()));
        add([1, 0], "chief".into(), &self.chief.0, roles);
        for (i, agent) in self.agents.iter().enumerate() {
            let [near, seen, aimed] = self.of_agents.each_ref().map(|lists| lists[i].clone());
            add([2, i], format!("agents[{i}]"), &agent.0, [(2, near), (3, seen), (0, aimed)]);
        }
        for (i, watcher) in self.watchers.iter().enumerate() {
            let [near, aimed] = self.of_watchers.each_ref().map(|lists| lists[i].clone());
            let roles = [(3, near), (0, shifted(i, BELOW)), (2, aimed)];
            add([3, i], format!("watchers{}", place(i)), &watcher.0, roles);
        }
        Equivalent::new(entries)
    }
}
