//! Finds the flattened couplings of a structure from the declared ones, across both kinds of model.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec;
use alloc::vec::Vec;

use super::{Coupling, Endpoint, ModelInfo, Structure};
use crate::description::flatten::{Flattener, Found, Hierarchy, Junction, Step};
use crate::description::sharing::Arrival;
use crate::description::{ANY_LANE, ModelKind};
use crate::limits;
use crate::model::domain::Verdict;
use crate::model::error::Fault;

/// One end of a declared coupling.
#[derive(Clone, Copy)]
pub(crate) struct Port {
    pub(crate) model: usize,
    pub(crate) is_input: bool,
    /// `None` for where a network takes changes.
    pub(crate) number: Option<usize>,
    pub(crate) lane: usize,
}

pub(super) struct Declared {
    pub(super) from: Port,
    pub(super) to: Port,
    pub(super) translation: u64,
}

pub(super) fn finish(
    mut structure: Structure,
    mut declared: Vec<Declared>,
) -> Result<Structure, Box<Fault>> {
    if structure.models.iter().any(|model| model.kind == ModelKind::Network) {
        sort_depth_first(&mut structure, &mut declared);
    }
    let models = &structure.models[..];
    let coupling = |from, to| Coupling { from: endpoint(models, from), to: endpoint(models, to) };
    structure.declared = declared.iter().map(|one| coupling(one.from, one.to)).collect();
    let starts = declared.iter().zip(0..).filter(|(one, _)| one.to.number.is_some());
    let mut starts = Vec::from_iter(starts.filter_map(|(one, at)| Some((junction(one.from)?, at))));
    starts.sort_unstable();
    let levels = Levels { models, declared: &declared, starts };
    let mut flattener = Flattener::new(limits::HOPS, usize::MAX);
    let sources = levels.starts.iter().map(|start| Junction { lane: ANY_LANE, ..start.0 });
    let mut sources = Vec::from_iter(sources.filter(|source| levels.is_end(source.model)));
    sources.dedup();
    if models.iter().any(|model| model.kind == ModelKind::Network) {
        flattener = Flattener::new(limits::HOPS, limits::FLATTENING);
        flattener.allow(declared.len());
    }
    for source in sources {
        // The state of a path is the sender's lane, which is the first that a coupling names while the message keeps it.
        flattener.walk(&levels, source, ANY_LANE, |&Step { to, is_last, note }, lane| {
            let lane = if lane == ANY_LANE { note } else { lane };
            if is_last {
                structure.couplings.push(coupling(port(Junction { lane, ..source }), port(to)));
            }
            lane
        })?;
    }
    Ok(structure)
}

fn junction(Port { model, is_input, number, lane }: Port) -> Option<Junction> {
    Some(Junction { model, is_input, port: number?, lane })
}

fn port(Junction { model, is_input, port, lane }: Junction) -> Port {
    Port { model, is_input, number: Some(port), lane }
}

fn endpoint(models: &[ModelInfo], Port { model, is_input, number, lane }: Port) -> Endpoint {
    let port = number
        .map(|port| &(if is_input { models[model].inputs } else { models[model].outputs })[port]);
    let lane =
        Some(lane).filter(|&lane| lane != ANY_LANE && port.is_some_and(|port| port.is_indexed()));
    let (path, port) = (models[model].path.clone(), port.map_or("changes()", |port| port.name()));
    Endpoint { model, path, port, input: is_input, lane }
}

fn sort_depth_first(
    Structure { models, influences, .. }: &mut Structure,
    declared: &mut [Declared],
) {
    let mut children = vec![Vec::new(); models.len()];
    for (child, model) in models.iter().enumerate() {
        model.parent.into_iter().for_each(|parent| children[parent].push(child));
    }
    let (mut new, mut sorted, mut stack) = (vec![0; models.len()], Vec::new(), vec![0]);
    while let Some(old) = stack.pop() {
        new[old] = sorted.len();
        sorted.push(models[old].clone());
        stack.extend(children[old].iter().rev());
    }
    *models = sorted;
    let of_models =
        models.iter_mut().flat_map(|model| model.parent.iter_mut().chain(&mut model.uses));
    let of_couplings = declared.iter_mut().flat_map(|one| [&mut one.from.model, &mut one.to.model]);
    let of_influences = influences.iter_mut().flat_map(|pair| [&mut pair.holder, &mut pair.target]);
    of_models
        .chain(of_couplings)
        .chain(of_influences)
        .for_each(|position| *position = new[*position]);
}

struct Levels<'a> {
    models: &'a [ModelInfo],
    declared: &'a [Declared],
    /// Where each declared coupling starts, and its position.
    starts: Vec<(Junction, usize)>,
}

impl Levels<'_> {
    fn is_end(&self, model: usize) -> bool {
        model == 0 || !matches!(self.models[model].kind, ModelKind::Coupled | ModelKind::Network)
    }
}

/// The note of a step is the lane that it is for, if the message could have had any.
impl Hierarchy for Levels<'_> {
    type Note = usize;

    fn steps(&self, from: Junction, found: &mut Found<'_, usize>) -> Verdict {
        let on = |first, last| {
            let start =
                self.starts.partition_point(|start| start.0 < Junction { lane: first, ..from });
            self.starts[start..]
                .iter()
                .take_while(move |start| start.0 <= Junction { lane: last, ..from })
        };
        let named =
            if from.lane == ANY_LANE { on(0, ANY_LANE - 1) } else { on(from.lane, from.lane) };
        let mut taken = Vec::from_iter(named.chain(on(ANY_LANE, ANY_LANE)).map(|start| start.1));
        taken.sort_unstable();
        for &Declared { from: start, to: end, translation } in
            taken.into_iter().map(|at| &self.declared[at])
        {
            let Some(to) = junction(end) else { continue };
            let is_between = !from.is_input
                && to.is_input
                && self.models[from.model].shared
                && self.models[to.model].shared;
            let arrival = Arrival {
                ends: [0, to.model],
                lanes: [start.lane, to.lane],
                port: to.port as u64,
                translation,
            };
            let to = Junction { lane: if to.lane == ANY_LANE { from.lane } else { to.lane }, ..to };
            let note = if from.lane == ANY_LANE { start.lane } else { ANY_LANE };
            found(Step { to, is_last: self.is_end(to.model), note }, is_between.then_some(arrival));
        }
        Ok(())
    }

    fn path(&self, model: usize) -> String {
        self.models[model].path().into()
    }
}
