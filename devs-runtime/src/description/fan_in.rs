//! Counts how many messages may reach each bag of a `coupled!` model.

use alloc::string::String;
use alloc::vec::Vec;

use super::coupling::{ANY_LANE, Coupling, End, Party};
use super::describe::Described;
use super::flatten::{Flattener, Found, Hierarchy, Junction, Step};
use super::outline::ModelKind;
use super::shape::Shape;
use super::sharing::Arrival;
use crate::limits;
use crate::model::domain::Verdict;
use crate::model::error::{Cause, Fault};
use crate::model::ports;

/// A model and all that is in it, down to the leaves. Each has its [number](Shape::child_number).
#[derive(Clone, Copy)]
pub(crate) struct Tree<'a> {
    pub(crate) model: Described<'a>,
    pub(crate) shape: &'a Shape,
    /// Its own number and its first leaf, in the tree that it is a part of.
    number: usize,
    leaf: usize,
}

impl<'a> Tree<'a> {
    pub(crate) fn new(model: Described<'a>, shape: &'a Shape) -> Self {
        Self { model, shape, number: 0, leaf: 0 }
    }

    fn child(&self, field: usize, index: usize) -> Self {
        let (shape, leaf) = self.shape.fields[field].element(index);
        let number = self.number + self.shape.child_number(field, index);
        Self { model: self.model.child(field, index), shape, number, leaf: self.leaf + leaf }
    }

    /// The way down to a model: each of its ancestors, with the field and the index to go on with.
    fn way_to(self, number: usize) -> impl Iterator<Item = (Self, usize, usize)> {
        let at = move |model: Self| {
            let (field, index) = model.shape.holder_of_number(number - model.number);
            (model, field, index)
        };
        core::iter::successors((number != 0).then(|| at(self)), move |(model, field, index)| {
            let is_there = model.number + model.shape.child_number(*field, *index) == number;
            (!is_there).then(|| at(model.child(*field, *index)))
        })
    }

    /// Lists the couplings of the model `holder` that start at `from`.
    fn list(&self, holder: &Self, from: End, found: &mut Found<'_, usize>) -> Verdict {
        let mut take = |Coupling { origin, from, to }| {
            let (owner, field) = match to.party {
                Party::Own => {
                    let port = ports::position(holder.shape.outputs, to.port);
                    let to =
                        Junction { model: holder.number, is_input: false, port, lane: to.lane };
                    return found(Step { to, is_last: holder.number == 0, note: 0 }, None);
                }
                Party::Child(field) => (*holder, field),
                Party::Occurrence(name) => {
                    let owners = self.way_to(holder.number).filter_map(|(owner, ..)| {
                        Some((owner, owner.shape.outline.shared_field(name)?))
                    });
                    // Its owner may be a network, whose bags grow as they need to.
                    let Some(nearest) = owners.last() else { return };
                    nearest
                }
            };
            let (shape, leaf) = owner.shape.fields[field].element(to.index);
            let model = owner.number + owner.shape.child_number(field, to.index);
            let arrival = origin.shared.filter(|_| owner.shape.fields[field].shared != 0).map(
                |translation| {
                    let (ends, lanes) = ([0, model], [from.lane, to.lane]);
                    Arrival { ends, lanes, port: to.port, translation }
                },
            );
            let port = ports::position(shape.inputs, to.port);
            let to = Junction { model, is_input: true, port, lane: to.lane };
            let is_last = shape.kind != ModelKind::Coupled;
            found(Step { to, is_last, note: owner.leaf + leaf }, arrival);
        };
        let listed = holder.model.couplings_from(from, &mut take);
        listed.map_err(|fault| fault.under(&self.path(holder.number)))
    }

    /// Lists the couplings that start at the occurrences of the instance `name` in the children of `model`.
    fn list_below(
        &self,
        model: &Self,
        name: u64,
        from: End,
        found: &mut Found<'_, usize>,
    ) -> Verdict {
        for (field, index, _) in
            model.model.notable_children().filter(|each| each.2.outline.may_use)
        {
            let child = model.child(field, index);
            self.list(&child, End { party: Party::Occurrence(name), ..from }, found)?;
            if child.shape.outline.shared_field(name).is_none() {
                self.list_below(&child, name, from, found)?;
            }
        }
        Ok(())
    }
}

/// The note of a step is the first leaf of the model that it leads to.
impl Hierarchy for Tree<'_> {
    type Note = usize;

    fn steps(&self, from: Junction, found: &mut Found<'_, usize>) -> Verdict {
        let (parent, lane) = (self.way_to(from.model).last(), from.lane);
        if let (Some((parent, field, index)), false) = (parent, from.is_input) {
            let field_shape = &parent.shape.fields[field];
            let port = field_shape.element(index).0.outputs[from.port].id;
            let from = End { party: Party::Child(field), index, port, lane };
            self.list(&parent, from, found)?;
            return match field_shape.shared {
                0 => Ok(()),
                name => self.list_below(&parent, name, from, found),
            };
        }
        if self.shape.kind != ModelKind::Coupled {
            // The root is a leaf, so every path ends at once. Its input needs a model number that
            // differs from that of the boundary, and no other model has the number 1.
            let to = Junction { model: usize::from(from.is_input), ..from };
            found(Step { to, is_last: true, note: 0 }, None);
            return Ok(());
        }
        let model = parent.map_or(*self, |(parent, field, index)| parent.child(field, index));
        let port = model.shape.inputs[from.port].id;
        self.list(&model, End { party: Party::Own, index: 0, port, lane }, found)
    }

    fn path(&self, model: usize) -> String {
        let mut path = String::new();
        for (parent, field, index) in self.way_to(model) {
            parent.shape.fields[field].write_step(index, &mut path);
        }
        path
    }
}

/// The buffers for following every path of a tree. They are kept, so that a reset allocates nothing.
pub(crate) struct FanInCounter {
    pub(crate) flattener: Flattener<usize>,
    /// Each compound leaf, in order, and how many messages its parts may send on one port.
    pub(crate) compounds: Vec<(usize, usize)>,
}

impl Default for FanInCounter {
    fn default() -> Self {
        Self { flattener: Flattener::new(limits::HOPS, usize::MAX), compounds: Vec::new() }
    }
}

/// Is given the position of a bag in a list of fan-ins, and the leaf that has it.
type Arrive<'a> = dyn FnMut(usize, usize) + 'a;

impl FanInCounter {
    /// The length of a list of fan-ins: the bags of the leaves, and then the root's outputs.
    pub(crate) fn bags(shape: &Shape) -> usize {
        shape.numbers + shape.outputs.len()
    }

    /// Calls `arrive` at the end of each path from a junction.
    pub(crate) fn follow(
        &mut self,
        tree: Tree<'_>,
        from: Junction,
        arrive: &mut Arrive<'_>,
    ) -> Verdict {
        let is_coupled = tree.shape.kind == ModelKind::Coupled;
        self.flattener.walk(&tree, from, 0, |&Step { to, is_last, note }, _| {
            match (is_last, to.is_input) {
                (false, _) => {}
                (true, true) => arrive(if is_coupled { to.model } else { 0 } + to.port, note),
                (true, false) => arrive(tree.shape.numbers + to.port, usize::MAX),
            }
            0
        })
    }

    /// Adds `weight` to the fan-in of each bag that a junction leads to. Gives the first leaf among them.
    pub(crate) fn count(
        &mut self,
        tree: Tree<'_>,
        from: Junction,
        weight: usize,
        fan_in: &mut [u32],
    ) -> Result<Option<usize>, alloc::boxed::Box<Fault>> {
        let (mut first, mut crowded) = (None, None);
        self.follow(tree, from, &mut |bag, leaf| {
            first = first.or((leaf != usize::MAX).then_some(leaf));
            crowded =
                crowded.or(Self::add(&mut fan_in[bag], weight).err().map(|fault| (fault, leaf)));
        })?;
        match crowded {
            Some((cause, usize::MAX)) => Err(Fault::new(cause())),
            Some((cause, leaf)) => Err(Fault::at(tree.shape.path_of_leaf(leaf), cause())),
            None => Ok(first),
        }
    }

    /// Adds to the fan-in of one bag, within the limit.
    #[inline]
    pub(crate) fn add(fan_in: &mut u32, weight: usize) -> Result<(), fn() -> Cause> {
        let total = weight.saturating_add(*fan_in as usize);
        *fan_in = total.min(limits::FAN_IN) as u32;
        if total <= limits::FAN_IN {
            return Ok(());
        }
        Err(|| Cause::TooLarge {
            what: "messages to reserve room for on one port",
            limit: limits::FAN_IN,
        })
    }

    /// Counts the messages of a root's inputs and of its leaves, in a list that is made to fit.
    pub(crate) fn count_all(
        &mut self,
        tree: Tree<'_>,
        fan_in: &mut Vec<u32>,
        receivers: &mut [u32],
    ) -> Verdict {
        fan_in.clear();
        fan_in.resize(Self::bags(tree.shape), 0);
        for (port, info) in tree.shape.inputs.iter().enumerate() {
            self.count(tree, Self::input(tree.shape, port), info.capacity(), fan_in)?;
        }
        self.count_leaves(tree, fan_in, receivers)
    }

    /// Counts the messages of every leaf, and notes in `receivers`, if that is not empty, one leaf
    /// that each sends to.
    pub(crate) fn count_leaves(
        &mut self,
        tree: Tree<'_>,
        fan_in: &mut [u32],
        receivers: &mut [u32],
    ) -> Verdict {
        Self::each_output(tree.shape, 0, 0, &mut |from, leaf, capacity| {
            let parts = self.compounds.binary_search_by_key(&leaf, |compound| compound.0);
            let weight = parts.map_or(1, |at| self.compounds[at].1).max(capacity);
            let first = self.count(tree, from, weight, fan_in)?;
            if let (Some(first), Some(receiver)) = (first, receivers.get_mut(leaf)) {
                *receiver = first as u32;
            }
            Ok(())
        })
    }

    /// Calls `visit` with each output of each leaf of a model, the leaf, and the port's capacity.
    pub(crate) fn each_output(
        shape: &Shape,
        model: usize,
        leaf: usize,
        visit: &mut dyn FnMut(Junction, usize, usize) -> Verdict,
    ) -> Verdict {
        if shape.kind != ModelKind::Coupled {
            return shape.outputs.iter().enumerate().try_for_each(|(port, info)| {
                let lane = if info.is_indexed() { ANY_LANE } else { 0 };
                visit(Junction { model, is_input: false, port, lane }, leaf, info.capacity())
            });
        }
        for (position, field) in shape.fields.iter().enumerate() {
            for index in 0..field.extent.len() {
                let ((child, start), number) =
                    (field.element(index), shape.child_number(position, index));
                Self::each_output(child, model + number, leaf + start, visit)?;
            }
        }
        Ok(())
    }

    /// The junction of one of the root's inputs, for a message on any lane.
    pub(crate) fn input(shape: &Shape, port: usize) -> Junction {
        let lane = if shape.inputs[port].is_indexed() { ANY_LANE } else { 0 };
        Junction { model: 0, is_input: true, port, lane }
    }
}
