//! Lists the models of a description, and the couplings that each declares.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;

use super::flattened::{self, Declared, Port};
use super::{Influence, ModelInfo, Structure};
use crate::base::hash::{Map, id};
use crate::description::sharing::{Instance, Visible};
use crate::description::{
    self, Coupling, Described, Description, Detail, End, FanInCounter, Outline, Party, Recorder,
    RoleInfo, Shape, Tree,
};
use crate::model::domain::Verdict;
use crate::model::error::{Fault, join};
use crate::model::ports;

pub(crate) fn structure(model: Described<'_>) -> Result<Structure, Box<Fault>> {
    let mut collector = Collector::default();
    collector.add(&model.shape(Detail::Leaves), String::new(), None, None);
    collector.list_member(model, 0)?;
    flattened::finish(collector.structure, collector.declared)
}

/// What is within a network is listed after all that is around it, and is put in its place at the end.
#[derive(Default)]
pub(crate) struct Collector {
    structure: Structure,
    declared: Vec<Declared>,
    /// For each model, the positions of the elements of each of its fields.
    children: Vec<Vec<Vec<usize>>>,
    outlines: Vec<&'static Outline>,
    /// The shared instances, by their owner and the hash of their name.
    instances: Map<(usize, u64), usize>,
}

impl Collector {
    /// Lists a child of a network, without what is in it, and gives its position.
    pub(crate) fn enter_child(
        &mut self,
        shape: &Shape,
        parent: usize,
        (name, shared): (&str, bool),
    ) -> usize {
        let path = join(&self.structure.models[parent].path, name);
        self.add(shape, path, Some(parent), shared.then(|| id(name)))
    }

    /// Lists a member of a network with the models in it, and gives its position.
    pub(crate) fn add_member(
        &mut self,
        model: Described<'_>,
        parent: usize,
        name: (&str, bool),
    ) -> usize {
        self.enter_child(&model.shape(Detail::Leaves), parent, name)
    }

    fn add(
        &mut self,
        shape: &Shape,
        path: String,
        parent: Option<usize>,
        shared: Option<u64>,
    ) -> usize {
        let (&Shape { kind, type_name, inputs, outputs, .. }, position) =
            (shape, self.outlines.len());
        let (own, uses, is_shared) = (path.as_str().into(), Vec::new(), shared.is_some());
        self.structure.models.push(ModelInfo {
            path: own,
            parent,
            kind,
            shared: is_shared,
            uses,
            type_name,
            inputs,
            outputs,
        });
        self.children.push(Vec::new());
        self.outlines.push(shape.outline);
        self.instances.extend(parent.zip(shared).map(|key| (key, position)));
        for field in &shape.fields {
            let element = |index| {
                let mut path = path.clone();
                field.write_step(index, &mut path);
                self.add(
                    field.element(index).0,
                    path,
                    Some(position),
                    Some(field.shared).filter(|&name| name != 0),
                )
            };
            let elements = (0..field.extent.len()).map(element).collect();
            self.children[position].push(elements);
        }
        position
    }

    pub(crate) fn outline(&self, model: usize) -> &'static Outline {
        self.outlines[model]
    }

    /// The nearest instance above `model` whose name has this hash.
    fn instance(&self, model: usize, name: u64) -> Option<usize> {
        let models = &self.structure.models;
        let mut ancestors =
            core::iter::successors(models[model].parent, |&model| models[model].parent);
        ancestors.find_map(|owner| self.instances.get(&(owner, name)).copied())
    }

    /// Notes an occurrence in a model, and gives its instance.
    pub(crate) fn use_instance(&mut self, model: usize, name: &str) -> Option<usize> {
        let instance = self.instance(model, id(name));
        self.structure.models[model].uses.extend(instance);
        instance
    }

    /// Checks a root or a member of a network as build does, but for its states, and lists its couplings.
    pub(crate) fn list_member(&mut self, model: Described<'_>, position: usize) -> Verdict {
        let (shape, mut visible) = (model.shape(Detail::Leaves), Visible::new());
        model.each_need(&mut |name| {
            let instance = |found| Instance {
                name: id(name),
                outline: self.outlines[found],
                is_around: false,
            };
            visible.extend(self.instance(position, id(name)).map(instance));
        });
        description::check_sharing(model, &shape, &visible)?;
        description::check(model, &shape, false)?;
        FanInCounter::default().count_all(Tree::new(model, &shape), &mut Vec::new(), &mut [])?;
        let mut compounds = Vec::new();
        self.list_couplings(model, position, &mut compounds)?;
        let own = self.structure.models[position].path.len();
        compounds.into_iter().try_for_each(|(compound, position)| {
            let listed = compound.list(position, self);
            listed.map_err(|fault| {
                fault.under(self.structure.models[position].path[own..].trim_start_matches('.'))
            })
        })
    }

    fn list_couplings<'a>(
        &mut self,
        model: Described<'a>,
        position: usize,
        compounds: &mut Vec<(&'a dyn description::CompoundDescription, usize)>,
    ) -> Verdict {
        if let Description::Compound(compound) = model.value {
            compounds.push((compound, position));
        }
        model.outline.uses.iter().for_each(|used| _ = self.use_instance(position, used.name));
        model.couplings(None, &mut |Coupling { origin, from, to }| {
            let [from, to] =
                [(from, false), (to, true)].map(|(End { party, index, port, lane }, is_target)| {
                    let model = match party {
                        Party::Own => position,
                        Party::Child(field) => self.children[position][field][index],
                        Party::Occurrence(name) => {
                            self.instance(position, name).unwrap_or_default()
                        }
                    };
                    let (is_input, outline) =
                        (is_target == (party != Party::Own), self.outlines[model]);
                    let all = if is_input { outline.inputs } else { outline.outputs };
                    let number = ports::position(all, port);
                    // A network gives a plain port the lane 0, and equal couplings must look alike.
                    let lane = if all[number].is_indexed() { lane } else { 0 };
                    Port { model, is_input, number: Some(number), lane }
                });
            self.declare(from, to, origin.shared.unwrap_or(0));
        })?;
        model.notable_children().try_for_each(|(field, index, child)| {
            self.list_couplings(child, self.children[position][field][index], compounds)
        })
    }

    /// Lists a coupling, with the hash of its translation.
    pub(crate) fn declare(&mut self, from: Port, to: Port, translation: u64) {
        self.declared.push(Declared { from, to, translation });
    }
}

impl Recorder for Collector {
    fn influence(
        &mut self,
        model: usize,
        holder: (usize, usize),
        target: (usize, usize),
        role: RoleInfo,
    ) {
        let [holder, target] =
            [holder, target].map(|(field, index)| self.children[model][field][index]);
        let RoleInfo { name, reads, writes } = role;
        self.structure.influences.push(Influence { holder, target, role: name, reads, writes });
    }
}
