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
    /// Whether its holders have outboxes. Of the stencils that write to a field, the first has.
    pub(super) has_outboxes: bool,
    /// Whether `to_each` may use them. An outbox is read before the other proposals of its holder,
    /// so no earlier role may write to the same field.
    pub(super) has_columns: bool,
}

#[derive(Debug, Default)]
pub(super) struct Wiring {
    pub(super) fields: Vec<Field>,
    /// The number of each field's first component, and then the total.
    starts: Vec<usize>,
    pub(super) bindings: Vec<Binding>,
    /// For each field, the binding that writes to it through outboxes.
    outbox_bindings: Vec<Option<usize>>,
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
        if let Some(fault) = build.fault {
            return Err(fault);
        }
        let mut bindings = build.bindings;
        let outbox_bindings =
            (0..fields.len()).map(|field| assign_outboxes(&mut bindings, field, &starts)).collect();
        bindings.sort_by_key(|&(number, _)| number);
        let bindings = bindings.into_iter().map(|(_, binding)| binding).collect();
        Ok(Self { fields, starts, bindings, outbox_bindings })
    }

    /// The binding that writes to a field through outboxes.
    #[hot]
    pub(super) fn outbox_binding(&self, field: usize) -> Option<&Binding> {
        Some(&self.bindings[self.outbox_bindings[field]?])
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

/// Chooses the binding that writes to `field` through outboxes, and returns its number. `bindings`
/// have their numbers, and are in order of field and then of role.
fn assign_outboxes(
    bindings: &mut [(usize, Binding)],
    field: usize,
    starts: &[usize],
) -> Option<usize> {
    let writers =
        || bindings.iter().filter(|(_, binding)| binding.role.writes && binding.targets == field);
    let stencils = writers().filter(|(_, binding)| binding.table.is_stencil());
    let (chosen, holders) = stencils.map(|(number, binding)| (*number, binding.holders)).min()?;
    let is_first_role = writers().find(|(_, binding)| binding.holders == holders)?.0 == chosen;
    let (_, binding) = bindings.iter_mut().find(|(number, _)| *number == chosen)?;
    let values = binding.table.width.saturating_mul(starts[field + 1] - starts[field]);
    binding.has_outboxes = true;
    binding.has_columns = is_first_role && values < u32::MAX as usize;
    Some(chosen)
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
                    has_outboxes: false,
                    has_columns: false,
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
