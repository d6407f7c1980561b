//! Components on grids of one to three dimensions, with neighbourhoods that are drawn at random.

use std::sync::Arc;

use devs_runtime::prelude::*;
use devs_runtime::{Bag, Neighbourhood};

use crate::actor::{follow, moment};
use crate::dice::{Climate, Dice};
use crate::equivalent::{Entry, Equivalent, Traits};
use crate::leaf::Leaf;
use crate::lockstep::{compare, compare_with};
use crate::member::{Kind, Member, Sight};
use crate::models::{Description, Subject, ports};
use crate::runs::floats;
use crate::society::{component_type, id, received};
use crate::states::{copy, reset};
use crate::support::tree::Node;

component_type!(Lower, near Lower, seen Upper, aimed Upper, hears [], says [o0 0], []);
component_type!(Upper, near Upper, seen Lower, aimed Lower, hears [i0], says [], [wakes]);

const TRAITS: [Traits; 2] = [
    Traits { inputs: [false, false], outputs: [true, false], own_confluent: false, wakes: false },
    Traits { inputs: [true, false], outputs: [false, false], own_confluent: false, wakes: true },
];

/// A neighbourhood, and its offsets as plain data.
#[derive(Clone)]
struct Stencil<const D: usize> {
    neighbourhood: Neighbourhood<D>,
    offsets: Vec<[isize; D]>,
    is_torus: bool,
}

impl<const D: usize> Stencil<D> {
    fn draw(dice: &mut Dice) -> Self {
        let radius = dice.pick(&[1, 1, 2]);
        let cube =
            Grid::from_fn([2 * radius + 1; D], |at| at.map(|x| x as isize - radius as isize));
        let mut list = cube.into_vec();
        let neighbourhood = match dice.below(3) {
            0 => moore(radius),
            1 => {
                list.retain(|offset| {
                    offset.iter().map(|x| x.unsigned_abs()).sum::<usize>() <= radius
                });
                von_neumann(radius)
            }
            // These may repeat, and may include the centre at any place.
            _ => {
                list = (0..dice.below(12)).map(|_| dice.pick(&list)).collect();
                offsets(list.clone())
            }
        };
        let is_torus = dice.percent(40);
        let neighbourhood = if is_torus { neighbourhood.torus() } else { neighbourhood };
        Self { neighbourhood, offsets: list, is_torus }
    }

    /// The cells that the offsets reach from `cell`, which may be among them.
    fn targets<C>(&self, grid: &Grid<C, D>, cell: usize) -> Vec<usize> {
        let (from, shape) = (grid.position(cell), grid.shape());
        let reach = |offset: &[isize; D]| {
            grid.index_of(std::array::from_fn(|axis| {
                let to = from[axis] as isize + offset[axis];
                (if self.is_torus { to.rem_euclid(shape[axis] as isize) } else { to }) as usize
            }))
        };
        let mut targets: Vec<_> = self.offsets.iter().filter_map(reach).collect();
        targets.sort_unstable();
        targets.dedup();
        targets
    }
}

multicomponent! {
    /// The first stencil that writes to `lower` is its own, and the first for `upper` is not.
    #[derive(Clone)]
    struct Layers<const D: usize> {
        lower: Grid<Lower<f64>, D>,
        upper: Grid<Upper<f64>, D>,
        #[param] stencils: [Stencil<D>; 6],
    }
    inputs { i0: u32, i1: u32 }
    outputs { o0: u32, o1: u32 }
    influences {
        lower.near = self.stencils[0].neighbourhood.clone();
        lower.seen = self.stencils[1].neighbourhood.clone() in upper;
        lower.aimed = self.stencils[2].neighbourhood.clone() in upper;
        upper.near = self.stencils[3].neighbourhood.clone();
        upper.seen = self.stencils[4].neighbourhood.clone() in lower;
        upper.aimed = self.stencils[5].neighbourhood.clone() in lower;
    }
}

impl<const D: usize> Subject<f64> for Layers<D> {
    /// `size` is the length of the first side.
    fn draw(dice: &mut Dice, climate: &Arc<Climate<f64>>, size: usize) -> Self {
        let shape =
            std::array::from_fn(|axis| if axis == 0 { size } else { 1 + dice.below(12 / D) });
        Self {
            lower: Grid::from_fn(shape, |_| Lower(Member::draw(dice, climate))),
            upper: Grid::from_fn(shape, |_| Upper(Member::draw(dice, climate))),
            stencils: std::array::from_fn(|_| Stencil::draw(dice)),
        }
    }

    fn describe(&self) -> Description<f64> {
        let len = self.lower.len();
        let entry = |number: usize| {
            let (field, index) = (number / len, number % len);
            let role = |role: usize, target_field: usize| {
                let targets = self.stencils[3 * field + role].targets(&self.lower, index);
                targets
                    .into_iter()
                    .map(move |j| target_field * len + j)
                    .filter(move |&j| j != number)
            };
            let (name, member) =
                [("lower", &self.lower[index].0), ("upper", &self.upper[index].0)][field];
            Entry {
                id: [field, index],
                path: format!("{name}[{:?}]", self.lower.position(index)),
                member: member.clone(),
                traits: TRAITS[field],
                influencers: role(0, field).chain(role(1, 1 - field)).collect(),
                influencees: role(0, field).chain(role(2, 1 - field)).collect(),
            }
        };
        Node::Atomic(Leaf::Multi(Equivalent::new((0..2 * len).map(entry).collect())))
    }
    ports!();
}

/// Most components are imminent together.
fn in_step() -> Climate<f64> {
    Climate { life: 5, calls: 8, ..Climate::new(&[0.0, -2.0], &[1.0; 12]) }
}

#[test]
fn any_neighbourhood_with_most_cells_imminent() {
    compare::<_, Layers<1>>(&in_step(), &[1, 4, 150], 0..10);
    compare::<_, Layers<2>>(&in_step(), &[2, 5, 14], 0..20);
    compare::<_, Layers<3>>(&in_step(), &[1, 9], 0..12);
}

#[test]
fn any_neighbourhood_with_few_cells_imminent() {
    compare::<_, Layers<2>>(&Climate { life: 8, calls: 12, ..floats() }, &[3, 20], 0..10);
}

#[test]
fn any_neighbourhood_on_threads() {
    let climate = Climate { threads: 3, ..in_step() };
    compare::<_, Layers<2>>(&climate, &[40], 0..10);
    compare::<_, Layers<3>>(&climate, &[16], 0..4);
}

#[test]
fn grids_that_are_copied_or_reset_to_other_neighbourhoods() {
    compare_with::<_, Layers<2>>(&in_step(), &[9], 0..6, copy);
    compare_with::<_, Layers<2>>(&in_step(), &[9], 0..6, reset);
}
