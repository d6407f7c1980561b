//! Evaluates the fields and the bindings of a model, to make its [`Wiring`] or to check one.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::binder::{Binder, Tables};
use super::glue::{Binds, Bound, Member, MemberVisitor, Multi, RoleVisitor};
use super::roles::Roles;
use super::wiring::{Binding, Wiring};
use crate::description::Part;
use crate::description::{Field, ModelKind, Outline, RoleInfo, Shape};
use crate::model::error::{Cause, Fault};

pub(super) fn wiring<M: Multi>(model: &M) -> Result<Wiring, Box<Fault>> {
    Wiring::new(fields(model), &|| {
        let Evaluated { bindings, fault, .. } = evaluate(model, None);
        fault.map_or(Ok(bindings), Err)
    })
}

/// Whether these are still the model's tables. If so, it allocates nothing.
pub(super) fn is_current<M: Multi>(model: &M, wiring: &Wiring) -> bool {
    fits(model, &wiring.fields) && !evaluate(model, Some(&wiring.bindings)).has_changed
}

/// Whether the model's fields have the extents of `fields`.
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
            let mut shape =
                Some(Shape::bare(const { &Outline::leaf::<F::Component>(ModelKind::Component) }));
            self.1.push(Field::new(F::NAME, F::part(self.0).extent(), &mut || shape.take()));
        }
    }
    let mut describe = Describe(model, Vec::new());
    M::members(&mut describe);
    describe.1
}

/// The bindings that are not the known ones.
#[derive(Default)]
struct Evaluated {
    has_changed: bool,
    bindings: Vec<(usize, Binding)>,
    fault: Option<Box<Fault>>,
}

/// What `multicomponent!` says of a binding.
struct Statement {
    number: usize,
    text: &'static str,
    holders: usize,
    targets: usize,
}

impl Evaluated {
    fn add(&mut self, statement: Statement, role: RoleInfo, wakes: bool, tables: Tables) {
        let Statement { number, text, holders, targets } = statement;
        let Some(tables) = tables.0.transpose() else { return };
        self.has_changed = true;
        match tables {
            Ok((table, reverse)) => {
                let (has_outboxes, has_columns) = (false, false);
                let binding = Binding {
                    role,
                    holders,
                    targets,
                    table,
                    wakes,
                    reverse,
                    has_outboxes,
                    has_columns,
                };
                self.bindings.push((number, binding));
            }
            Err(problem) => {
                let cause = Cause::InvalidInfluence { influence: text.into(), problem };
                self.fault.get_or_insert(Fault::new(cause));
            }
        }
    }
}

fn evaluate<M: Multi>(model: &M, known: Option<&[Binding]>) -> Evaluated {
    let mut evaluate = Evaluate { model, known, result: Evaluated::default() };
    M::members(&mut evaluate);
    evaluate.result
}

struct Evaluate<'a, M> {
    model: &'a M,
    known: Option<&'a [Binding]>,
    result: Evaluated,
}

impl<M: Multi> MemberVisitor<M> for Evaluate<'_, M> {
    fn member<F: Member<Parent = M, Component: Bound<F>>>(&mut self) {
        F::Component::roles(self);
    }
}

impl<F: Member> RoleVisitor<F> for Evaluate<'_, F::Parent> {
    fn role<const ROLE: u64>(&mut self, role: RoleInfo)
    where
        F: Binds<ROLE>,
    {
        let binder = Binder {
            holders: F::part(self.model).elements().len(),
            targets: F::Target::part(self.model).elements().len(),
            target_name: F::Target::NAME,
            in_other_field: F::INDEX != F::Target::INDEX,
            wakes: role.reads && F::Component::__WAKES,
            writes: role.writes,
            known: self.known.map(|known| &known[F::NUMBER].table),
        };
        let statement = Statement {
            number: F::NUMBER,
            text: F::TEXT,
            holders: F::INDEX,
            targets: F::Target::INDEX,
        };
        self.result.add(statement, role, binder.wakes, F::bind(self.model, binder));
    }
}
