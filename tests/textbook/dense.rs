//! Rounds in which most leaves are imminent, so that collections and networks sweep them.

use std::sync::Arc;

use devs_runtime::Bag;
use devs_runtime::prelude::*;

use crate::actor::{Custom, Plain};
use crate::dice::{Climate, Dice};
use crate::lockstep::{compare, compare_with};
use crate::models::{Description, LAYERS, Subject, Wiring, end, group, ports, sandwich};
use crate::regimes::{climates, crossing};
use crate::runs::floats;
use crate::states::{copy, reset};
use crate::support::tree::{Coupled, End, Link, Node};

/// The leaves march in step at first, and then drift apart.
pub fn marching() -> Climate<f64> {
    let delays = [1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 0.0, 2.0];
    Climate { steady: 4, life: 10, calls: 12, ..Climate::new(&[0.0, -2.0], &delays) }
}

/// The offsets from a member to those that it sends to.
#[derive(Clone)]
pub struct Stencil {
    offsets: Vec<isize>,
    wraps: bool,
    len: usize,
}

impl Stencil {
    pub fn draw(dice: &mut Dice, len: usize) -> Self {
        let mut offsets = vec![1, -1, 9, -9, 2, -10, 8, -8, 17];
        offsets.truncate(dice.pick(&[2, 3, 4, 6, 8, 9]));
        Self { offsets, wraps: dice.percent(50), len }
    }

    pub fn targets(&self, member: usize) -> impl Iterator<Item = usize> {
        let target = move |&offset: &isize| match self.wraps {
            true => Some((member + self.len).wrapping_add_signed(offset) % self.len),
            false => member.checked_add_signed(offset).filter(|&target| target < self.len),
        };
        self.offsets.iter().filter_map(target)
    }

    /// The links from each member's first output to the first input of its targets.
    pub fn links(&self) -> impl Iterator<Item = [End; 2]> {
        let from = move |i| self.targets(i).map(move |j| [at(i, 0), at(j, 0)]);
        (0..self.len).flat_map(from)
    }
}

fn at(member: usize, port: usize) -> End {
    End { child: Some(member), port }
}

fn own(port: usize) -> End {
    End { child: None, port }
}

coupled! {
    /// Only its neighbours hear a member, and it hears only them.
    #[derive(Clone)]
    struct Closed { members: Vec<Custom<f64>>, #[param] stencil: Stencil }
    inputs { i0: u32, i1: u32 }
    outputs { o0: u32, o1: u32 }
    couplings { members[i].o0 -> members[j].i0 for j in self.stencil.targets(i); }
}

coupled! {
    /// The port to the neighbours also leads out, and the other input has senders within and without.
    #[derive(Clone)]
    struct Open { members: Vec<Plain<f64>>, #[param] stencil: Stencil }
    inputs { i0: u32, i1: u32 }
    outputs { o0: u32, o1: u32 }
    couplings {
        members[i].o0 -> members[j].i0 for j in self.stencil.targets(i);
        members[i].o0 -> self.o0 if i % 31 == 0;
        members[i].o1 -> members[i - 1].i1 if i % 5 == 1;
        self.i0 -> members[..].i1;
    }
}

/// `$more` gives the links of the member `$i` beside those of the stencil.
macro_rules! grid {
    ($name:ident, |$i:ident| $more:expr) => {
        impl Subject<f64> for $name {
            fn draw(dice: &mut Dice, climate: &Arc<Climate<f64>>, size: usize) -> Self {
                let len = size.max(64 + dice.below(9));
                let climates = climates(dice, climate, [len, 1]);
                let members = climates.iter().map(|own| Subject::draw(dice, own, 0)).collect();
                Self { members, stencil: Stencil::draw(dice, len) }
            }
            fn describe(&self) -> Description<f64> {
                let members = self.members.iter().enumerate();
                let more = (0..self.members.len()).flat_map(|$i| $more).flatten();
                Node::Coupled(Coupled {
                    children: members
                        .map(|(i, m)| (format!("members[{i}]"), m.describe()))
                        .collect(),
                    links: self.stencil.links().chain(more).map(Link::from).collect(),
                })
            }
            ports!();
        }
    };
}

grid!(Closed, |_i| [None]);
grid!(Open, |i| [
    (i % 31 == 0).then(|| [at(i, 0), own(0)]),
    (i % 5 == 1).then(|| [at(i, 1), at(i - 1, 1)]),
    Some([own(0), at(i, 1)]),
]);
sandwich!(Enclosed, f64, Open);
group!(Grids, f64, None, Vec<Open>);

#[test]
fn a_grid_alone() {
    compare::<_, Closed>(&marching(), &[64, 200], 0..12);
    compare::<_, Open>(&marching(), &[64, 200], 0..6);
}

#[test]
fn grids_within_other_models() {
    compare::<_, Enclosed>(&marching(), &[64, 150], 0..4);
    compare::<_, Grids>(&marching(), &[3], 0..4);
}

#[test]
fn a_grid_with_few_imminent_members() {
    compare::<_, Open>(&Climate { life: 6, calls: 12, ..floats() }, &[70], 0..4);
}

#[test]
fn grids_between_sparse_and_dense_rounds() {
    compare::<_, Closed>(&crossing(1), &[300], 0..2);
    compare::<_, Open>(&crossing(1), &[257], 0..1);
}

#[test]
fn grids_on_threads() {
    let climate = Climate { threads: 3, ..marching() };
    compare::<_, Closed>(&climate, &[200], 0..6);
    compare::<_, Enclosed>(&climate, &[150], 0..4);
    compare::<_, Grids>(&climate, &[4], 0..3);
}

#[test]
fn a_grid_that_is_copied_or_reset_to_another_stencil() {
    compare_with::<_, Open>(&marching(), &[80], 0..4, copy);
    compare_with::<_, Open>(&marching(), &[80], 0..4, reset);
}
