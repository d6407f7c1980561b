//! The visits of a coupled model that only look.
//!
//! The work is generic over a field's type and not over the field, so it is compiled once for each type.

use alloc::vec::Vec;

use super::part::{self, KindOf, NodeOf};
use super::{ChildVisitor, Coupled, Inspector, Kind, Link, Part, Spans};
use crate::Model;
use crate::shape::{Detail, Field, Shape};

#[inline(never)]
pub(super) fn shape<M: Coupled>(model: &M, detail: Detail) -> Shape {
    struct Describe<'a, M>(&'a M, Vec<Field>, Detail);
    impl<M: Coupled> ChildVisitor<M> for Describe<'_, M> {
        fn child<L: Link<Parent = M>>(&mut self) {
            describe(L::part(self.0), L::NAME, L::SHARED, self.2, &mut self.1);
        }
    }
    let mut fields = Describe(model, Vec::new(), detail);
    M::children(&mut fields);
    Shape::coupled::<M>(M::OUTLINE, fields.1)
}

#[inline(never)]
fn describe<P: Part<Element: Model>>(
    part: &P,
    name: &'static str,
    shared: u64,
    detail: Detail,
    fields: &mut Vec<Field>,
) {
    let mut elements = part.elements().iter();
    let mut shape = || Some(KindOf::<P::Element>::shape(elements.next()?, detail));
    let mut field = Field::new(name, part.extent(), &mut shape);
    field.shared = shared;
    fields.push(field);
}

pub(super) fn fits<M: Coupled>(model: &M, shape: &Shape) -> bool {
    struct Fits<'a, M>(&'a M, &'a Shape, bool);
    impl<M: Coupled> ChildVisitor<M> for Fits<'_, M> {
        fn child<L: Link<Parent = M>>(&mut self) {
            self.2 = self.2 && part_fits(L::part(self.0), &self.1.fields[L::INDEX]);
        }
    }
    let mut fits = Fits(model, shape, true);
    M::children(&mut fits);
    fits.2
}

fn part_fits<P: Part<Element: Model>>(part: &P, field: &Field) -> bool {
    let fits = |(index, element)| KindOf::<P::Element>::fits(element, field.element(index).0);
    part.extent() == field.extent && part.elements().iter().enumerate().all(fits)
}

pub(super) fn inspect<M: Coupled, V: Inspector>(
    model: &M,
    node: &M::Node,
    base: usize,
    visitor: &mut V,
) {
    struct Inspect<'a, M: Coupled, V>(&'a M, &'a M::Node, usize, &'a mut V);
    impl<M: Coupled, V: Inspector> ChildVisitor<M> for Inspect<'_, M, V> {
        fn child<L: Link<Parent = M>>(&mut self) {
            inspect_part(L::part(self.0), L::nodes_ref(self.1), self.2 + L::start(self.1), self.3);
        }
    }
    M::children(&mut Inspect(model, node, base, visitor));
}

#[inline(never)]
fn inspect_part<P: Part<Element: Model>, V: Inspector>(
    part: &P,
    nodes: &P::Nodes<NodeOf<P::Element>>,
    start: usize,
    visitor: &mut V,
) {
    for (index, (model, node)) in part.elements().iter().zip(P::nodes(nodes)).enumerate() {
        KindOf::<P::Element>::inspect(model, node, start + part::start::<P>(nodes, index), visitor);
    }
}
