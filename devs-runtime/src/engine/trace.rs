//! The description of a coupled model, from its generated routes. It is compiled for each type, and
//! not for each place.

use super::coupled::{ChildField, Coupled, FieldVisitor, Router, Spans, Taken};
use super::model::{Kind, KindOf};
use crate::Message;
use crate::description::{
    CoupledDescription, Description, EVERY_PORT, End, Part, Party, Problem, Tracer,
};
use crate::model::path::Extent;

impl<M: Coupled> CoupledDescription for M {
    fn field(&self, field: usize, index: usize) -> (Extent, Description<'_>) {
        self.element(field, index)
    }

    fn trace(&self, tracer: &mut Tracer<'_>) {
        let End { party, lane, .. } = tracer.from;
        let router = &mut Tracing(self, tracer);
        match party {
            Party::Own => M::route::<_, EVERY_PORT, ()>(router, lane, None),
            Party::Occurrence(name) => {
                M::route_shared::<_, EVERY_PORT, ()>(router, name, lane, None)
            }
            Party::Child(_) => M::fields(router),
        }
    }
}

/// What [`Coupled::element`] gives for one field.
#[inline]
pub fn describe_element<P: Part<Element: super::model::Model>>(
    part: &P,
    index: usize,
) -> (Extent, Description<'_>) {
    let element = match part.elements().get(index) {
        Some(element) => KindOf::<P::Element>::describe(element),
        None => Description::Plain,
    };
    (part.extent(), element)
}

struct Tracing<'a, 't, M>(&'a M, &'a mut Tracer<'t>);

impl<M: Coupled> FieldVisitor<M> for Tracing<'_, '_, M> {
    #[inline]
    fn field<L: ChildField<Parent = M>>(&mut self) {
        let End { party, index, lane, .. } = self.1.from;
        if matches!(party, Party::Child(field) if field == L::INDEX) {
            L::route::<_, EVERY_PORT, ()>(self, index, lane, None);
        }
    }
}

impl<'a, M: Coupled> Router<M> for Tracing<'a, '_, M> {
    const TRACES: bool = true;
    type Model = &'a M;

    #[inline]
    fn model(&self) -> &'a M {
        self.0
    }

    #[inline]
    fn wants(&self, port: u64) -> bool {
        self.1.from.port == port || self.1.from.port == EVERY_PORT
    }

    #[inline]
    fn to_child<L: ChildField<Parent = M>, const PORT: u64, T: Message>(
        &mut self,
        from: Taken,
        index: usize,
        lane: usize,
        _: Option<&T>,
    ) {
        let to = End { party: Party::Child(L::INDEX), index, port: PORT, lane };
        self.1.tell(from, to, L::FIELD.name);
    }

    #[inline]
    fn to_output<const PORT: u64, T: Message>(&mut self, from: Taken, lane: usize, _: Option<&T>) {
        self.1.tell(from, End { party: Party::Own, index: 0, port: PORT, lane }, "");
    }

    #[inline]
    fn to_occurrence<const PORT: u64, T: Message>(
        &mut self,
        from: Taken,
        name: u64,
        lane: usize,
        _: Option<&T>,
    ) {
        self.1.tell(from, End { party: Party::Occurrence(name), index: 0, port: PORT, lane }, "");
    }

    fn refuse(&mut self, text: &'static str, problem: Problem) {
        self.1.refuse(text, problem);
    }
}
