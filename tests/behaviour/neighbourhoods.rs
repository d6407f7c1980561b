//! Neighbourhoods against a brute-force definition: as iterators, as couplings and as roles.

use std::cell::RefCell;
use std::collections::BTreeSet;

use devs_runtime::prelude::*;

/// Sends its index at time 1, and keeps what it hears.
#[atomic(inputs(inp: usize), outputs(out: usize))]
struct Crier(usize, Vec<usize>, f64);

impl Atomic for Crier {
    fn time_advance(&self) -> f64 {
        self.2
    }
    fn output(&self, _: &Context, out: &mut Self::Output) {
        out.out.push(self.0);
    }
    fn internal(&mut self, _: &mut Context) {
        self.2 = f64::INFINITY;
    }
    fn external(&mut self, _: &mut Context, input: &Self::Input) {
        self.1.extend(input.inp.iter());
    }
}

coupled! {
    struct Modular<const D: usize> { cells: Grid<Crier, D>, #[param] reach: Neighbourhood<D> }
    couplings { cells[i].out -> cells[j].inp for j in self.cells.neighbours(i, &self.reach); }
}

/// At time 1, notes the slot and the index of each target, and proposes to all of them.
#[component(proposal = (), reads(own[]: Probe, other[]: Probe), writes(own[]: Probe, other[]: Probe))]
struct Probe {
    index: usize,
    rows: RefCell<[Vec<(usize, usize)>; 2]>,
    heard: Vec<usize>,
}

impl Component for Probe {
    fn time_advance(&self, _: &View<Self>) -> f64 {
        1.0
    }
    fn internal(&self, view: &View<Self>, propose: &mut Propose<Self>) {
        let roles = &mut **propose;
        let pairs = [(&view.own, &mut roles.own), (&view.other, &mut roles.other)];
        self.rows.replace(pairs.map(|(read, written)| {
            let row: Vec<_> = read.iter().map(|cell| (cell.slot(), cell.index)).collect();
            assert!(written.targets().map(|t| (t.slot(), t.id().index())).eq(row.clone()));
            assert_eq!([read.len(), written.len()], [row.len(); 2]);
            assert_eq!(
                read.iter().map(|cell| cell.index).sum::<usize>(),
                row.iter().map(|r| r.1).sum::<usize>()
            );
            for slot in 0..30 {
                let expected = row.iter().find(|entry| entry.0 == slot).map(|entry| entry.1);
                assert_eq!(read.get(slot).map(|cell| cell.index), expected);
                assert_eq!(written.get(slot).map(|target| target.id().index()), expected);
            }
            written.to_all(());
            row
        }));
    }
    fn reaction(&mut self, _: &mut Context, proposals: &Proposals<Self>) {
        let from_top = proposals.iter().filter(|p| p.proposer().field() == 0);
        self.heard = from_top.map(|p| p.proposer().index()).collect();
    }
}

multicomponent! {
    struct Layers<const D: usize> {
        top: Grid<Probe, D>,
        bottom: Grid<Probe, D>,
        #[param] reach: Neighbourhood<D>,
    }
    influences {
        top.own = self.reach.clone();
        top.other = self.reach.clone() in bottom;
        bottom.own = moore(0);
        bottom.other = moore(0) in top;
    }
}

/// A neighbourhood as a list of offsets, by slot.
struct Definition<const D: usize> {
    shape: [usize; D],
    steps: Vec<[isize; D]>,
    torus: bool,
}

impl<const D: usize> Definition<D> {
    fn leads_to(&self, cell: usize, step: [isize; D]) -> Option<usize> {
        let (mut index, mut stride) = (0, 1);
        for (side, step) in self.shape.into_iter().zip(step) {
            let to = (cell / stride % side) as isize + step;
            if !self.torus && !(0..side as isize).contains(&to) {
                return None;
            }
            index += stride * to.rem_euclid(side as isize) as usize;
            stride *= side;
        }
        Some(index)
    }

    fn reached(&self, cell: usize) -> BTreeSet<usize> {
        self.steps.iter().filter_map(|&step| self.leads_to(cell, step)).collect()
    }

    /// The cells that reach `cell`, in order.
    fn reaching(&self, cell: usize) -> Vec<usize> {
        (0..self.shape.iter().product())
            .filter(|&from| self.reached(from).contains(&cell))
            .collect()
    }
}

fn sorted(cells: impl IntoIterator<Item = usize>) -> Vec<usize> {
    let mut cells = Vec::from_iter(cells);
    cells.sort_unstable();
    cells
}

/// `centred` is whether, in another grid, the same position comes after the offsets.
fn check<const D: usize>(reach: Neighbourhood<D>, definition: Definition<D>, centred: bool) {
    let (shape, len) = (definition.shape, definition.shape.iter().product());
    let label = format!("{reach:?} on {shape:?}");
    let criers = (0..len).map(|index| Crier(index, Vec::new(), 1.0)).collect();
    let cells = Grid::from_vec(shape, criers).ok().unwrap();
    let mut modular = Simulation::new(Modular { cells, reach: reach.clone() }).expect(&label);
    modular.run_until(1.0).unwrap();
    let [top, bottom] = [(); 2].map(|()| {
        let probe = |index| Probe { index, rows: RefCell::default(), heard: Vec::new() };
        Grid::from_vec(shape, (0..len).map(probe).collect()).ok().unwrap()
    });
    let mut layers = Simulation::new(Layers { top, bottom, reach: reach.clone() }).expect(&label);
    layers.run_until(1.0).unwrap();

    let (grid, Layers { top, bottom, .. }) = (&modular.model().cells, layers.model());
    let mut across = Definition { steps: definition.steps.clone(), ..definition };
    across.steps.extend(centred.then_some([0; D]));
    for cell in 0..len {
        let label = format!("cell {cell} of {label}");
        let (mut neighbours, mut folded) = (grid.neighbours(cell, &reach), Vec::new());
        let stepped: Vec<_> = std::iter::from_fn(|| neighbours.next()).collect();
        grid.neighbours(cell, &reach).for_each(|index| folded.push(index));
        assert_eq!(folded, stepped, "{label}");
        let others = definition.reached(cell).into_iter().filter(|&other| other != cell);
        assert_eq!(sorted(stepped.clone()), sorted(others), "{label}");

        let [own, other] = top[cell].rows.take();
        assert!(own.iter().map(|entry| entry.1).eq(stepped), "{label}");
        assert!(own.is_sorted(), "{label}");
        assert_eq!(
            sorted(other.iter().map(|entry| entry.1)),
            sorted(across.reached(cell)),
            "{label}"
        );
        for &(slot, index) in own.iter().chain(&other) {
            assert_eq!(across.leads_to(cell, across.steps[slot]), Some(index), "{label}");
        }
        if centred {
            assert_eq!(other.last(), Some(&(definition.steps.len(), cell)), "{label}");
        }

        let mut senders = across.reaching(cell);
        assert_eq!(bottom[cell].heard, senders, "{label}");
        senders.retain(|&sender| sender != cell);
        assert_eq!([&top[cell].heard, &grid[cell].1], [&senders; 2], "{label}");
    }
}

/// Checks each kind of neighbourhood on each shape, bounded and as a torus.
fn check_all<const D: usize>(shapes: &[[usize; D]], radii: &[usize], lists: &[&[[isize; D]]]) {
    let mut kinds = Vec::new();
    for &radius in radii {
        let offset = |at: [usize; D]| at.map(|at| at as isize - radius as isize);
        let distance = |step: &[isize; D]| step.iter().map(|s| s.unsigned_abs()).sum::<usize>();
        let cube = Grid::from_fn([2 * radius + 1; D], offset);
        let within =
            |most| cube.iter().copied().filter(|s| (1..=most).contains(&distance(s))).collect();
        kinds.push((moore(radius), within(D * radius), true));
        kinds.push((von_neumann(radius), within(radius), true));
    }
    kinds.extend(lists.iter().map(|list| (offsets(list.to_vec()), list.to_vec(), false)));
    for (reach, steps, centred) in kinds {
        for &shape in shapes {
            for (reach, torus) in [(reach.clone(), false), (reach.clone().torus(), true)] {
                check(reach, Definition { shape, steps: steps.clone(), torus }, centred);
            }
        }
    }
}

#[test]
fn one_dimension() {
    let lists: &[&[_]] = &[&[], &[[0]], &[[1], [1], [0], [-3]], &[[1000], [-7]]];
    check_all(&[0, 1, 2, 3, 4, 5, 6, 9, 20].map(|side| [side]), &[0, 1, 2, 4, 50], lists);
}

#[test]
fn two_dimensions() {
    let shapes = [[0, 0], [0, 3], [3, 0], [1, 1], [1, 5], [5, 1], [2, 2], [2, 3], [4, 4], [7, 6]];
    let lists: &[&[_]] = &[&[], &[[0, 0], [1, 0]], &[[2, -1], [-1, 0], [2, -1], [0, 9], [1, 1]]];
    check_all(&shapes, &[0, 1, 2], lists);
    check_all(&[[1, 4], [3, 2]], &[9], &[]);
}

#[test]
fn three_dimensions() {
    let shapes = [[2, 0, 2], [1, 1, 1], [2, 2, 2], [1, 3, 2], [4, 3, 4]];
    check_all(&shapes, &[0, 1], &[&[[0, 0, 1], [-1, 2, 0], [0, 0, 0], [1, 1, -1]]]);
    check_all(&[[1, 3, 2], [6, 1, 2]], &[2], &[]);
}

#[test]
fn a_tiny_torus_has_each_neighbour_once_and_never_the_cell_itself() {
    let around = |shape, cell| sorted(Grid::new(shape, ()).neighbours(cell, moore(1).torus()));
    assert_eq!(around([2, 2], 1), [0, 2, 3]);
    assert_eq!(around([1, 5], 0), [1, 4]);
    assert_eq!(around([1, 1], 0), [0; 0]);
}
