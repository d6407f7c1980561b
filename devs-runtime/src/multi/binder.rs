//! Makes the tables of one binding, in whichever form it is written.

use alloc::format;
use alloc::string::String;
use core::borrow::Borrow;

use super::table::Table;
use crate::description::Problem;
use crate::{Grid, Neighbourhood, limits};

/// What is known of a binding before its right-hand side is evaluated. Generated code calls the
/// method for the form of that side.
#[derive(Clone, Copy)]
pub struct Binder<'a> {
    pub(super) holders: usize,
    pub(super) targets: usize,
    pub(super) target_name: &'static str,
    /// Whether holders and targets are in different fields.
    pub(super) in_other_field: bool,
    pub(super) wakes: bool,
    pub(super) writes: bool,
    /// At a reset, the present table. It is kept if the binding gives the same again.
    pub(super) known: Option<&'a Table>,
}

/// A binding's table and its reverse, or `None` if the known one is still right, or what is wrong.
pub struct Tables(pub(super) Result<Option<(Table, Option<Table>)>, String>);

impl Binder<'_> {
    /// `= field;` and `= field[..];`
    pub fn all(self) -> Tables {
        let tables = || {
            (
                Table::all(self.holders, self.targets),
                self.wakes.then(|| Table::all(self.targets, self.holders)),
            )
        };
        Tables(Ok(self.known.is_none().then(tables)))
    }

    /// `= moore(1);` and `= moore(1) in field;`
    pub fn around<A, B, const D: usize>(
        self,
        holders: &Grid<A, D>,
        targets: &Grid<B, D>,
        neighbourhood: &impl Borrow<Neighbourhood<D>>,
    ) -> Tables {
        let (shape, neighbourhood) = (holders.shape(), neighbourhood.borrow());
        if shape != targets.shape() {
            return Tables(Err(format!(
                "the two grids must have one shape, but they are {shape:?} and {:?}",
                targets.shape()
            )));
        }
        if self.known.is_some_and(|known| known.is_stencil_of(neighbourhood)) {
            return Tables(Ok(None));
        }
        let (in_other_field, needs_reverse) = (self.in_other_field, self.wakes || self.writes);
        Tables(Table::stencil(shape, neighbourhood, in_other_field).map(|table| {
            let reverse =
                needs_reverse.then(|| table.reversed_stencil(shape, neighbourhood, in_other_field));
            Some((table, reverse))
        }))
    }

    /// `= field[j] for j in ..;`. For each holder, `list` names its targets.
    pub fn each(self, mut list: impl FnMut(usize, &mut dyn FnMut(Option<usize>))) -> Tables {
        let mut same = |known: &Table, holder| {
            let (mut targets, mut same) = (known.row(holder).targets(), true);
            list(holder, &mut |target| same &= target.is_some() && targets.next() == target);
            same && targets.len() == 0
        };
        if self.known.is_some_and(|known| (0..self.holders).all(|holder| same(known, holder))) {
            return Tables(Ok(None));
        }
        let (mut table, mut problem) = (Table::default(), None);
        for holder in 0..self.holders {
            list(holder, &mut |target| match target {
                _ if problem.is_some() => {}
                _ if table.pairs == limits::INFLUENCES => {
                    problem = Some(format!("it lists more than {} influences", limits::INFLUENCES))
                }
                Some(target) if target < self.targets => {
                    table.push(table.row_len(), target);
                    table.pairs += 1;
                }
                Some(index) => {
                    problem = Some(format!(
                        "{}",
                        Problem::OutOfRange { field: self.target_name, index, len: self.targets }
                    ))
                }
                None => problem = Some(format!("{}", Problem::Arithmetic)),
            });
            if let Some(problem) = problem {
                return Tables(Err(format!("for element {holder}, {problem}")));
            }
            table.end_row();
        }
        let wakes = self.wakes.then(|| table.transposed(self.targets));
        Tables(Ok(Some((table, wakes))))
    }
}
