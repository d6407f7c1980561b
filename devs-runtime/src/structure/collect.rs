//! Fills a [`Structure`] from a model's shape and a probe of its couplings.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::mem;

use super::{Coupling, Endpoint, Influence, ModelInfo, Structure};
use crate::error::Fault;
use crate::kernel::coupling::{ANY_LANE, End, Hop, Party};
use crate::kernel::probe::{Recorder, Terminal, probe};
use crate::kernel::round::Parts;
use crate::kernel::{Kind, Trail};
use crate::shape::Outline;
use crate::shape::RoleInfo;
use crate::shape::{Detail, ModelKind, Shape};
use crate::{Model, SimError, Time};

pub(super) fn structure<M: Model>(model: &M) -> Result<Structure, SimError> {
    let mut collector = Collector::default();
    let listed = collector.model(model, String::new(), None, false);
    listed
        .and_then(|_| super::join::finish(collector.structure))
        .map_err(|fault| fault.into_error(M::Time::ZERO))
}

/// What is within a network is listed after all that is around it, and a coupling that crosses its
/// boundary is listed in pieces. `join` puts both right.
#[derive(Default)]
pub struct Collector {
    structure: Structure,
    /// The position among the models of the one that is being probed, and of each of its leaves.
    root: usize,
    leaves: Vec<usize>,
    /// For each model, the positions of the elements of each of its fields.
    children: Vec<Vec<Vec<usize>>>,
    outlines: Vec<&'static Outline>,
}

impl Collector {
    /// Lists a model and all that is in it, and gives its position.
    pub(crate) fn model<M: Model>(
        &mut self,
        model: &M,
        path: String,
        parent: Option<usize>,
        shared: bool,
    ) -> Result<usize, Box<Fault>> {
        let shape = M::Kind::shape(model, Detail::Leaves);
        shape.check_sharing()?;
        let around = (self.root, mem::take(&mut self.leaves));
        let root = self.add(&shape, path, parent, shared);
        self.root = root;
        self.resolve_uses();
        probe(model, &mut Parts::new(model), Some(self))
            .map_err(|finding| finding.locate(&shape))?;
        (self.root, self.leaves) = around;
        Ok(root)
    }

    /// The path of a child of a network.
    pub(crate) fn path(&self, network: usize, name: &str) -> String {
        crate::error::join(&self.structure.models[network].path, name)
    }

    /// Notes an occurrence of a shared instance in a network.
    pub(crate) fn occurrence(&mut self, network: usize, instance: usize) {
        self.structure.models[network].uses.push(instance);
    }

    /// Lists a coupling of a network. `carries` says whether it is a piece of a flattened coupling.
    pub(crate) fn coupling(&mut self, from: Endpoint, to: Endpoint, carries: bool) {
        let coupling = Coupling { from, to };
        self.structure.couplings.extend(carries.then(|| coupling.clone()));
        self.structure.declared.push(coupling);
    }

    /// Where a network takes changes.
    pub(crate) fn changes(&self, network: usize) -> Endpoint {
        let path = self.structure.models[network].path.clone();
        Endpoint { model: network, path, port: "changes()", input: true, lane: None }
    }

    /// Lists a model without what is in it, and gives its position.
    pub(crate) fn enter(
        &mut self,
        shape: &Shape,
        path: &str,
        parent: Option<usize>,
        shared: bool,
    ) -> usize {
        let &Shape { kind, type_name, inputs, outputs, .. } = shape;
        let (path, uses) = (path.into(), Vec::new());
        let info = ModelInfo { path, parent, kind, shared, uses, type_name, inputs, outputs };
        self.structure.models.push(info);
        self.children.push(Vec::new());
        self.outlines.push(shape.outline);
        self.structure.models.len() - 1
    }

    fn add(&mut self, shape: &Shape, path: String, parent: Option<usize>, shared: bool) -> usize {
        let id = self.enter(shape, &path, parent, shared);
        if !matches!(shape.kind, ModelKind::Coupled | ModelKind::Component) {
            self.leaves.push(id);
        }
        for field in &shape.fields {
            let elements = (0..field.extent.len())
                .map(|index| {
                    let mut path = path.clone();
                    field.write_step(index, &mut path);
                    self.add(field.element(index).0, path, Some(id), field.shared != 0)
                })
                .collect();
            self.children[id].push(elements);
        }
        id
    }

    /// The instance that an occurrence of `name` in `model` stands for.
    fn instance(&self, model: usize, name: u64) -> Option<usize> {
        let models = &self.structure.models;
        let mut ancestors =
            core::iter::successors(models[model].parent, |&model| models[model].parent);
        ancestors.find_map(|owner| {
            Some(
                self.children[owner]
                    [self.outlines[owner].fields.iter().position(|field| field.shared == name)?][0],
            )
        })
    }

    fn resolve_uses(&mut self) {
        for model in self.root..self.outlines.len() {
            self.structure.models[model].uses = self.outlines[model]
                .uses
                .iter()
                .filter_map(|used| self.instance(model, used.id))
                .collect();
        }
    }

    pub(crate) fn endpoint(&self, model: usize, input: bool, port: u64, lane: usize) -> Endpoint {
        let info = &self.structure.models[model];
        let ports = if input { info.inputs } else { info.outputs };
        let port = ports.iter().find(|info| info.id == port);
        let indexed = port.is_some_and(|port| port.is_indexed());
        Endpoint {
            model,
            path: info.path.clone(),
            port: port.map_or("", |port| port.name()),
            input,
            lane: (indexed && lane != ANY_LANE).then_some(lane),
        }
    }
}

impl Recorder for Collector {
    fn network(&mut self, leaf: usize) -> (usize, &mut dyn core::any::Any) {
        (self.leaves[leaf], self)
    }

    fn declared(&mut self, trail: Trail, hop: Hop) {
        let owner = trail
            .iter()
            .fold(self.root, |model, &(field, index)| self.children[model][field][index]);
        let endpoint = |end: End, target: bool| {
            let model = match end.party {
                Party::Own => owner,
                Party::Child(field) => self.children[owner][field][end.index],
                Party::Occurrence(name) => self.instance(owner, name).unwrap_or_default(),
            };
            self.endpoint(model, target == (end.party != Party::Own), end.port, end.lane)
        };
        let coupling = Coupling { from: endpoint(hop.from.end, false), to: endpoint(hop.to, true) };
        self.structure.declared.push(coupling);
    }

    fn influence(
        &mut self,
        leaf: usize,
        holder: (usize, usize),
        target: (usize, usize),
        role: RoleInfo,
    ) {
        let fields = &self.children[self.leaves[leaf]];
        let [holder, target] = [holder, target].map(|(field, index)| fields[field][index]);
        self.structure.influences.push(Influence {
            holder,
            target,
            role: role.name,
            reads: role.reads,
            writes: role.writes,
        });
    }

    fn flattened(&mut self, from: Terminal, to: Terminal) {
        let endpoint = |end: Terminal, target: bool| {
            let model = end.leaf.map_or(self.root, |leaf| self.leaves[leaf]);
            self.endpoint(model, target == end.leaf.is_some(), end.port, end.lane)
        };
        let coupling = Coupling { from: endpoint(from, false), to: endpoint(to, true) };
        // A root that is itself a leaf has no couplings.
        if coupling.from.model != self.root || coupling.to.model != self.root {
            self.structure.couplings.push(coupling);
        }
    }
}
