//! Fills a [`Structure`] from a model's shape and a probe of its couplings.

use alloc::string::String;
use alloc::vec::Vec;

use super::{Coupling, Detail, Endpoint, Influence, ModelInfo, ModelKind, Shape, Structure};
use crate::kernel::coupling::{ANY_LANE, End, Hop, Party};
use crate::kernel::probe::{Recorder, Terminal, probe};
use crate::kernel::round::Parts;
use crate::kernel::shared::Sharing;
use crate::kernel::{Kind, Trail};
use crate::multi::glue::RoleInfo;
use crate::{Model, SimError, Time};

pub(super) fn structure<M: Model>(model: &M) -> Result<Structure, SimError> {
    let shape = M::Kind::shape(model, Detail::Leaves);
    shape.check_sharing().map_err(|fault| fault.into_error(M::Time::ZERO))?;
    let mut collector = Collector::default();
    collector.add(&shape, String::new(), None);
    collector.resolve_uses();
    probe(model, &mut Parts::new(model), Some(&mut collector))
        .map_err(|finding| finding.locate(&shape).into_error(M::Time::ZERO))?;
    Ok(collector.structure)
}

#[derive(Default)]
struct Collector {
    structure: Structure,
    /// For each leaf, its position among the models.
    leaves: Vec<usize>,
    /// For each model, the positions of the elements of each of its fields.
    children: Vec<Vec<Vec<usize>>>,
    sharing: Vec<&'static Sharing>,
}

impl Collector {
    fn add(&mut self, shape: &Shape, path: String, parent: Option<usize>) -> usize {
        let id = self.structure.models.len();
        let &Shape { kind, type_name, inputs, outputs, .. } = shape;
        self.structure.models.push(ModelInfo {
            path: path.clone(),
            parent,
            kind,
            shared: false,
            uses: Vec::new(),
            type_name,
            inputs,
            outputs,
        });
        self.children.push(Vec::new());
        self.sharing.push(shape.sharing);
        if !matches!(kind, ModelKind::Coupled | ModelKind::Component) {
            self.leaves.push(id);
        }
        for field in &shape.fields {
            let elements = (0..field.extent.len())
                .map(|index| {
                    let mut path = path.clone();
                    field.write_step(index, &mut path);
                    let child = self.add(field.element(index).0, path, Some(id));
                    self.structure.models[child].shared = field.shared != 0;
                    child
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
                    [self.sharing[owner].owns.iter().position(|&owned| owned == name)?][0],
            )
        })
    }

    fn resolve_uses(&mut self) {
        for model in 0..self.sharing.len() {
            self.structure.models[model].uses = self.sharing[model]
                .uses
                .iter()
                .filter_map(|used| self.instance(model, used.id))
                .collect();
        }
    }

    fn endpoint(&self, model: usize, input: bool, port: u64, lane: usize) -> Endpoint {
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
    fn declared(&mut self, trail: Trail, hop: Hop) {
        let owner =
            trail.iter().fold(0, |model, &(field, index)| self.children[model][field][index]);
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
            let model = end.leaf.map_or(0, |leaf| self.leaves[leaf]);
            self.endpoint(model, target == end.leaf.is_some(), end.port, end.lane)
        };
        let coupling = Coupling { from: endpoint(from, false), to: endpoint(to, true) };
        // A root that is itself a leaf has no couplings.
        if coupling.from.model != 0 || coupling.to.model != 0 {
            self.structure.couplings.push(coupling);
        }
    }
}
