//! The influence tables of one multicomponent, made at build from its bindings.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use alloc::{format, vec};
use core::borrow::Borrow;
use core::ops::Range;

use devs_macros::hot;

use super::glue::{Binds, Bound, Member, MemberVisitor, Multi, RoleInfo, RoleVisitor};
use super::table::Table;
use super::{ComponentId, Roles};
use crate::error::{Cause, Fault};
use crate::kernel::Part;
use crate::kernel::coupling::Problem;
use crate::structure::{Field, ModelKind, Shape};
use crate::{Grid, Neighbourhood, limits};

/// One role of one field.
#[derive(Debug)]
pub(super) struct Binding {
    pub(super) role: RoleInfo,
    pub(super) holders: usize,
    pub(super) targets: usize,
    pub(super) table: Table,
    /// Whether its holders wake when a target changes.
    pub(super) wakes: bool,
    /// From each target to its holders, if they wake or write through a stencil.
    pub(super) back: Option<Table>,
}

#[derive(Debug, Default)]
pub(super) struct Wiring {
    pub(super) fields: Vec<Field>,
    /// The number of each field's first component, and then the total.
    starts: Vec<usize>,
    pub(super) bindings: Vec<Binding>,
}

impl Wiring {
    pub(super) fn new<M: Multi>(model: &M) -> Result<Self, Box<Fault>> {
        let fields = fields(model);
        let mut starts = vec![0];
        for (index, field) in fields.iter().enumerate() {
            starts.push(starts[index] + field.extent.len());
        }
        if starts[fields.len()] > limits::LEAVES {
            return Err(Fault::new(Cause::TooLarge { what: "components", limit: limits::LEAVES }));
        }
        let mut build = Build { model, bindings: Vec::new(), fault: None };
        M::members(&mut build);
        build.bindings.sort_by_key(|&(number, _)| number);
        let bindings = build.bindings.into_iter().map(|(_, binding)| binding).collect();
        build.fault.map_or(Ok(Self { fields, starts, bindings }), Err)
    }

    pub(super) fn len(&self) -> usize {
        self.starts[self.fields.len()]
    }

    /// The numbers of a field's components.
    #[hot]
    pub(super) fn range(&self, field: usize) -> Range<usize> {
        self.starts[field]..self.starts[field + 1]
    }

    #[inline]
    pub(super) fn id(&self, component: usize) -> ComponentId {
        let field = self.starts.partition_point(|&start| start <= component) - 1;
        ComponentId::new(field, component - self.starts[field])
    }

    pub(super) fn path(&self, component: usize) -> String {
        let (id, mut path) = (self.id(component), String::new());
        self.fields[id.field()].write_step(id.index(), &mut path);
        path
    }

    /// The number of the component at a path.
    pub(super) fn find(&self, path: &str) -> Result<usize, Box<Fault>> {
        let found = match path {
            "" => Err("a multicomponent has no elapsed time; name one of its components".into()),
            _ => Field::find(&self.fields, path).map(|(field, index)| self.starts[field] + index),
        };
        found.map_err(|problem| Fault::at(path.into(), Cause::InvalidPath(problem)))
    }
}

pub(super) fn fields<M: Multi>(model: &M) -> Vec<Field> {
    struct Describe<'a, M>(&'a M, Vec<Field>);
    impl<M: Multi> MemberVisitor<M> for Describe<'_, M> {
        fn member<F: Member<Parent = M, Component: Bound<F>>>(&mut self) {
            let mut shape = core::iter::once(Shape::leaf::<F::Component>(ModelKind::Component));
            self.1.push(Field::new(F::NAME, F::part(self.0).extent(), &mut shape));
        }
    }
    let mut describe = Describe(model, Vec::new());
    M::members(&mut describe);
    describe.1
}

struct Build<'a, M> {
    model: &'a M,
    bindings: Vec<(usize, Binding)>,
    fault: Option<Box<Fault>>,
}

impl<M: Multi> MemberVisitor<M> for Build<'_, M> {
    fn member<F: Member<Parent = M, Component: Bound<F>>>(&mut self) {
        F::Component::roles(self);
    }
}

impl<F: Member> RoleVisitor<F> for Build<'_, F::Parent> {
    fn role<const ROLE: u64>(&mut self, role: RoleInfo)
    where
        F: Binds<ROLE>,
    {
        let binder = Binder {
            holders: F::part(self.model).elements().len(),
            targets: F::Target::part(self.model).elements().len(),
            target_name: F::Target::NAME,
            apart: F::INDEX != F::Target::INDEX,
            wakes: role.reads && F::Component::__WAKES,
            writes: role.writes,
        };
        match F::bind(self.model, binder).0 {
            Ok((table, back)) => self.bindings.push((
                F::NUMBER,
                Binding {
                    role,
                    holders: F::INDEX,
                    targets: F::Target::INDEX,
                    table,
                    wakes: binder.wakes,
                    back,
                },
            )),
            Err(problem) => {
                self.fault.get_or_insert(Fault::new(Cause::InvalidInfluence {
                    influence: F::TEXT.into(),
                    problem,
                }));
            }
        }
    }
}

/// Makes the tables of one binding, in whichever form it is written.
#[derive(Clone, Copy)]
pub struct Binder {
    holders: usize,
    targets: usize,
    target_name: &'static str,
    /// Whether holders and targets are in different fields.
    apart: bool,
    wakes: bool,
    writes: bool,
}

/// A binding's table and its reverse, or what is wrong with it.
pub struct Tables(Result<(Table, Option<Table>), String>);

impl Binder {
    /// `= field;` and `= field[..];`
    pub fn all(self) -> Tables {
        Tables(Ok((
            Table::all(self.holders, self.targets),
            self.wakes.then(|| Table::all(self.targets, self.holders)),
        )))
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
        let back = (self.wakes || self.writes).then(|| {
            Table::stencil(shape, &neighbourhood.reversed(shape), self.apart).map(Table::sorted)
        });
        Tables(
            Table::stencil(shape, neighbourhood, self.apart)
                .and_then(|table| Ok((table, back.transpose()?))),
        )
    }

    /// `= field[j] for j in ..;`. For each holder, `list` names its targets.
    pub fn each(self, mut list: impl FnMut(usize, &mut dyn FnMut(Option<usize>))) -> Tables {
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
        Tables(Ok((table, wakes)))
    }
}
