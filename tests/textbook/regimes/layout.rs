//! A grid between two leaves, whose couplings can be switched on and off.

use std::sync::Arc;

use devs_runtime::Neighbourhood;
use devs_runtime::prelude::*;

use crate::dice::Dice;
use crate::support::tree::{End, Link};

/// Injected input and the leaves on both sides also feed the cells' first input.
pub const SOURCES: usize = 1;
/// The cells' first output also leaves the grid.
pub const EXITS: usize = 1 << 1;
/// The grid has 12 cells, and not over 200.
pub const SMALL: usize = 1 << 2;
/// The leaves of a cell also feed the bags that its neighbours feed.
pub const MINGLING: usize = 1 << 3;
/// The first switch that is free for a model's own couplings.
pub const OWN: usize = 1 << 4;

const SHAPES: [[usize; 2]; 5] = [[20, 16], [16, 14], [70, 4], [64, 4], [131, 2]];
const SKEW: &[[isize; 2]] = &[[1, 0], [0, -1], [-2, 1]];
const FAR: &[[isize; 2]] = &[[-1, 0], [65, 0], [3, 1], [-13, -1], [0, 1]];

/// A neighbourhood, and beside it the neighbours of each cell as its definition gives them.
#[derive(Clone)]
pub struct Stencil {
    pub neighbourhood: Neighbourhood,
    /// Each is the place of an offset in the list, and the cell that it leads to.
    pub slots: Vec<Vec<(usize, usize)>>,
}

impl Stencil {
    fn draw(dice: &mut Dice, [width, height]: [usize; 2]) -> Self {
        let within = |radius: isize, steps: isize| {
            let square = (-radius..=radius).flat_map(|y| (-radius..=radius).map(move |x| [x, y]));
            square.filter(|[x, y]| (1..=steps).contains(&(x.abs() + y.abs()))).collect()
        };
        let (neighbourhood, list): (_, Vec<_>) = match dice.below(7) {
            0 | 1 => (moore(1), within(1, 2)),
            2 | 3 => (von_neumann(1), within(1, 1)),
            4 => (von_neumann(2), within(2, 2)),
            5 => (offsets(SKEW), SKEW.to_vec()),
            _ => (offsets(FAR), FAR.to_vec()),
        };
        let torus = dice.percent(40);
        let shift = |at: usize, step: isize, side: usize| {
            let to = (at as isize + step).rem_euclid(side as isize);
            (torus || to == at as isize + step).then_some(to as usize)
        };
        let mut slots = vec![Vec::new(); width * height];
        for (i, own) in slots.iter_mut().enumerate() {
            for (slot, &[x, y]) in list.iter().enumerate() {
                let to = shift(i % width, x, width).zip(shift(i / width, y, height));
                let j = to.map_or(i, |(x, y)| y * width + x);
                if j != i && own.iter().all(|&(_, known)| known != j) {
                    own.push((slot, j));
                }
            }
        }
        Self { neighbourhood: if torus { neighbourhood.torus() } else { neighbourhood }, slots }
    }
}

#[derive(Clone)]
pub struct Layout {
    switches: usize,
    pub shape: [usize; 2],
    pub near: Stencil,
    pub other: Stencil,
    pub salt: u32,
}

impl Layout {
    pub fn draw(dice: &mut Dice, switches: usize) -> Self {
        let shape = if switches & SMALL == 0 { dice.pick(&SHAPES) } else { [4, 3] };
        let [near, other] = [(); 2].map(|()| Stencil::draw(dice, shape));
        Self { switches, shape, near, other, salt: dice.roll() }
    }

    pub fn has(&self, switch: usize) -> bool {
        self.switches & switch != 0
    }

    pub fn len(&self) -> usize {
        self.shape[0] * self.shape[1]
    }
}

pub fn own(port: usize) -> End {
    End { child: None, port }
}

pub fn child(index: usize, port: usize) -> End {
    End { child: Some(index), port }
}

/// The cells come after one leaf.
pub fn cell(index: usize, port: usize) -> End {
    child(index + 1, port)
}

pub fn translated(ends: [End; 2], translation: impl Fn(u32) -> Option<u32> + 'static) -> Link {
    Link { ends, translation: Some(Arc::new(translation)) }
}

/// The links of a grid, in the order in which its couplings are declared.
pub struct Links<'a> {
    pub layout: &'a Layout,
    pub all: Vec<Link>,
}

impl<'a> Links<'a> {
    /// Those that every grid has.
    pub fn around(layout: &'a Layout) -> Self {
        let (before, after) = (|port| child(0, port), |port| cell(layout.len(), port));
        let mut all = vec![[own(1), before(1)], [before(1), after(1)], [after(1), own(1)]];
        for i in 0..layout.len() {
            let sources =
                [(own(0), i == 0 || i % 50 == 9), (before(0), true), (after(0), i % 3 == 0)];
            let sources = sources.into_iter().filter(|source| source.1 && layout.has(SOURCES));
            all.extend(sources.map(|(source, _)| [source, cell(i, 0)]));
            let exits = [(own(0), i % 31 == 0), (before(0), i == 5), (after(0), true)];
            let exits = exits.into_iter().filter(|exit| exit.1 && layout.has(EXITS));
            all.extend(exits.map(|(exit, _)| [cell(i, 0), exit]));
        }
        Self { layout, all: all.into_iter().map(Link::from).collect() }
    }

    /// Links each cell `i` to its neighbours `j`. The translation is given `[i, j, slot]`.
    pub fn among(
        &mut self,
        switch: usize,
        stencil: &Stencil,
        [from, to]: [usize; 2],
        translation: impl Fn([usize; 3], u32) -> Option<u32> + Copy + 'static,
    ) {
        for (i, slots) in stencil.slots.iter().enumerate().filter(|_| self.layout.has(switch)) {
            for &(slot, j) in slots {
                let ends = [cell(i, from), cell(j, to)];
                self.all.push(translated(ends, move |value| translation([i, j, slot], value)));
            }
        }
    }
}

/// Declares a grid of `$element`. It is drawn with its switches in place of a size, and `$describe`
/// adds the links that stand for `$couplings`.
macro_rules! grid {
    ($name:ident, $element:ty, $describe:ident, { $($couplings:tt)* }) => {
        coupled! {
            #[derive(Clone)]
            pub struct $name {
                before: Custom<f64>,
                cells: Grid<$element>,
                after: Plain<f64>,
                #[param] layout: Layout,
            }
            inputs { i0: u32, i1: u32 }
            outputs { o0: u32, o1: u32 }
            couplings {
                self.i1 -> before.i1;
                before.o1 -> after.i1;
                after.o1 -> self.o1;
                after.o0 -> cells[j].i0 for j in (0..self.cells.len()).step_by(3) if self.layout.has(SOURCES);
                self.i0 -> cells[[0, 0]].i0 if self.layout.has(SOURCES);
                self.i0 -> cells[j].i0 for j in (9..self.cells.len()).step_by(50) if self.layout.has(SOURCES);
                cells[i].o0 -> self.o0 if self.layout.has(EXITS) && i % 31 == 0;
                cells[5].o0 -> before.i0 if self.layout.has(EXITS);
                $($couplings)*
                before.o0 -> cells[..].i0 if self.layout.has(SOURCES);
                cells[..].o0 -> after.i0 if self.layout.has(EXITS);
            }
        }

        impl Subject<f64> for $name {
            fn draw(dice: &mut Dice, climate: &Arc<Climate<f64>>, switches: usize) -> Self {
                let layout = Layout::draw(dice, switches);
                let mut climates = climates(dice, climate, layout.shape).into_iter();
                let cell = |_| <$element>::draw(dice, &climates.next().unwrap(), switches & MINGLING);
                let cells = Grid::from_fn(layout.shape, cell);
                let (before, after) = (Subject::draw(dice, climate, 0), Subject::draw(dice, climate, 0));
                Self { before, cells, after, layout }
            }
            fn describe(&self) -> Description<f64> {
                let mut children = vec![("before".into(), self.before.describe())];
                let cells = self.cells.iter().enumerate();
                children.extend(cells.map(|(i, cell)| (format!("cells[{i}]"), cell.describe())));
                children.push(("after".into(), self.after.describe()));
                let mut links = Links::around(&self.layout);
                $describe(&mut links);
                Node::Coupled(Coupled { children, links: links.all })
            }
            ports!();
        }
    };
}

/// What the expansion of `grid!` names.
pub mod prelude {
    pub use std::sync::Arc;

    pub use devs_runtime::Bag;
    pub use devs_runtime::prelude::*;

    pub use super::{EXITS, Layout, Links, MINGLING, OWN, SOURCES};
    pub use crate::actor::{Custom, Plain};
    pub use crate::dice::{Climate, Dice};
    pub(crate) use crate::models::ports;
    pub use crate::models::{Description, Subject};
    pub use crate::regimes::climates;
    pub use crate::support::tree::{Coupled, Node};
    pub(crate) use grid;
}
