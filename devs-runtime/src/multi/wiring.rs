//! The influence tables of one multicomponent, made at build from its bindings.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use devs_macros::hot;

use super::binder::Binder;
use super::glue::{Binds, Bound, Member, MemberVisitor, Multi, RoleInfo, RoleVisitor};
use super::table::Table;
use super::{ComponentId, Roles};
use crate::error::{Cause, Fault};
use crate::kernel::Part;
use crate::limits;
use crate::shape::{Field, ModelKind, Shape};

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
        let mut build = Build { model, known: None, same: true, bindings: Vec::new(), fault: None };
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

    /// Whether any component wakes when one of this field changes.
    #[hot]
    pub(super) fn wakes_on(&self, field: usize) -> bool {
        self.bindings.iter().any(|binding| binding.targets == field && binding.wakes)
    }

    #[inline]
    pub(super) fn id(&self, component: usize) -> ComponentId {
        let field = self.starts.partition_point(|&start| start <= component) - 1;
        ComponentId::new(field, component - self.starts[field])
    }

    pub(super) fn path(&self, component: usize) -> String {
        let id = self.id(component);
        self.fields[id.field()].step(id.index())
    }

    pub(super) fn write_path(&self, component: usize, path: &mut String) {
        let id = self.id(component);
        self.fields[id.field()].write_step(id.index(), path);
    }

    /// Whether these are still the model's tables. It allocates nothing.
    pub(super) fn fits<M: Multi>(&self, model: &M) -> bool {
        let mut build = Build {
            model,
            known: Some(&self.bindings),
            same: true,
            bindings: Vec::new(),
            fault: None,
        };
        fits(model, &self.fields) && {
            M::members(&mut build);
            build.same
        }
    }
}

pub(super) fn fits<M: Multi>(model: &M, fields: &[Field]) -> bool {
    struct Fits<'a, M>(&'a M, &'a [Field], bool);
    impl<M: Multi> MemberVisitor<M> for Fits<'_, M> {
        fn member<F: Member<Parent = M, Component: Bound<F>>>(&mut self) {
            self.2 &= F::part(self.0).extent() == self.1[F::INDEX].extent;
        }
    }
    let mut fits = Fits(model, fields, true);
    M::members(&mut fits);
    fits.2
}

pub(super) fn fields<M: Multi>(model: &M) -> Vec<Field> {
    struct Describe<'a, M>(&'a M, Vec<Field>);
    impl<M: Multi> MemberVisitor<M> for Describe<'_, M> {
        fn member<F: Member<Parent = M, Component: Bound<F>>>(&mut self) {
            let mut shape = Some(Shape::leaf::<F::Component>(ModelKind::Component));
            self.1.push(Field::new(F::NAME, F::part(self.0).extent(), &mut || shape.take()));
        }
    }
    let mut describe = Describe(model, Vec::new());
    M::members(&mut describe);
    describe.1
}

struct Build<'a, M> {
    model: &'a M,
    /// With these, nothing is built: `same` says whether it would come out as they are.
    known: Option<&'a [Binding]>,
    same: bool,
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
            known: self.known.map(|known| &known[F::NUMBER].table),
        };
        match F::bind(self.model, binder).0 {
            Ok(None) => {}
            _ if self.known.is_some() => self.same = false,
            Ok(Some((table, back))) => {
                let binding = Binding {
                    role,
                    holders: F::INDEX,
                    targets: F::Target::INDEX,
                    table,
                    wakes: binder.wakes,
                    back,
                };
                self.bindings.push((F::NUMBER, binding));
            }
            Err(problem) => {
                self.fault.get_or_insert(Fault::new(Cause::InvalidInfluence {
                    influence: F::TEXT.into(),
                    problem,
                }));
            }
        }
    }
}
