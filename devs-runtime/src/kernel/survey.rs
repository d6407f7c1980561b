//! The visits of a coupled model that only look.

use alloc::vec::Vec;

use super::part::{self, KindOf};
use super::{ChildVisitor, Coupled, Inspector, Kind, Link, Part, Spans};
use crate::structure::{Detail, Field, Shape};

pub(super) fn shape<M: Coupled>(model: &M, detail: Detail) -> Shape {
    struct Describe<'a, M>(&'a M, Vec<Field>, Detail);
    impl<M: Coupled> ChildVisitor<M> for Describe<'_, M> {
        fn child<L: Link<Parent = M>>(&mut self) {
            let part = L::part(self.0);
            let mut field = Field::new(
                L::NAME,
                part.extent(),
                &mut part
                    .elements()
                    .iter()
                    .map(|element| KindOf::<L::Child>::shape(element, self.2)),
            );
            field.shared = L::SHARED;
            self.1.push(field);
        }
    }
    let mut fields = Describe(model, Vec::new(), detail);
    M::children(&mut fields);
    Shape::coupled::<M>(fields.1)
}

pub(super) fn fits<M: Coupled>(model: &M, shape: &Shape) -> bool {
    struct Fits<'a, M>(&'a M, &'a Shape, bool);
    impl<M: Coupled> ChildVisitor<M> for Fits<'_, M> {
        fn child<L: Link<Parent = M>>(&mut self) {
            let (part, field) = (L::part(self.0), &self.1.fields[L::INDEX]);
            let fits = |(index, element)| KindOf::<L::Child>::fits(element, field.element(index).0);
            self.2 = self.2
                && part.extent() == field.extent
                && part.elements().iter().enumerate().all(fits);
        }
    }
    let mut fits = Fits(model, shape, true);
    M::children(&mut fits);
    fits.2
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
            let (nodes, start) = (L::nodes_ref(self.1), self.2 + L::start(self.1));
            for (index, (model, node)) in
                L::part(self.0).elements().iter().zip(L::Part::nodes(nodes)).enumerate()
            {
                KindOf::<L::Child>::inspect(
                    model,
                    node,
                    start + part::start::<L::Part>(nodes, index),
                    self.3,
                );
            }
        }
    }
    M::children(&mut Inspect(model, node, base, visitor));
}
