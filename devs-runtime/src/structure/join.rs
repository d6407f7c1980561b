//! Makes one structure of the pieces on either side of each network's boundary.

use alloc::boxed::Box;
use alloc::collections::BTreeSet;
use alloc::vec;
use alloc::vec::Vec;

use super::{Coupling, Endpoint, Structure};
use crate::error::{Cause, Fault};
use crate::shape::ModelKind;
use crate::{PortInfo, limits};

pub(super) fn finish(mut structure: Structure) -> Result<Structure, Box<Fault>> {
    if structure.models.iter().any(|model| model.kind == ModelKind::Network) {
        sort_depth_first(&mut structure);
        structure.couplings = Pieces::new(&structure).join()?;
    }
    Ok(structure)
}

fn sort_depth_first(structure: &mut Structure) {
    let Structure { models, couplings, declared, influences } = structure;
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
    let of_couplings = couplings
        .iter_mut()
        .chain(declared)
        .flat_map(|Coupling { from, to }| [&mut from.model, &mut to.model]);
    let of_influences = influences.iter_mut().flat_map(|pair| [&mut pair.holder, &mut pair.target]);
    of_models
        .chain(of_couplings)
        .chain(of_influences)
        .for_each(|position| *position = new[*position]);
}

/// A model, whether the port is an input, and the port.
type Port = (usize, bool, &'static str);

fn port(end: &Endpoint) -> Port {
    (end.model, end.input, end.port)
}

struct Pieces<'a> {
    structure: &'a Structure,
    /// The port and the lane that each piece starts at, and its position.
    starts: BTreeSet<(Port, Option<usize>, usize)>,
}

impl<'a> Pieces<'a> {
    fn new(structure: &'a Structure) -> Self {
        let starts = structure.couplings.iter().zip(0..);
        let starts = starts.map(|(piece, position)| (port(&piece.from), piece.from.lane, position));
        Self { structure, starts: starts.collect() }
    }

    fn is_boundary(&self, end: &Endpoint) -> bool {
        let kind = self.structure.models[end.model].kind;
        end.model != 0 && matches!(kind, ModelKind::Coupled | ModelKind::Network)
    }

    /// A port's position among those of its model, and its declaration.
    fn declaration(&self, end: &Endpoint) -> Option<(usize, &PortInfo)> {
        let model = &self.structure.models[end.model];
        let ports = if end.input { model.inputs } else { model.outputs };
        ports.iter().enumerate().find(|(_, info)| info.name() == end.port)
    }

    /// The pieces that go on from a port, in order of declaration.
    fn after(&self, end: &Endpoint) -> Vec<usize> {
        let lanes =
            |first, last| self.starts.range((port(end), first, 0)..=(port(end), last, usize::MAX));
        let named = lanes(end.lane.or(Some(0)), end.lane.or(Some(usize::MAX)));
        let mut pieces: Vec<usize> = lanes(None, None).chain(named).map(|start| start.2).collect();
        pieces.sort_unstable();
        pieces
    }

    fn extend(&self, path: &Coupling, piece: &Coupling) -> Coupling {
        let (mut from, mut to) = (path.from.clone(), piece.to.clone());
        if path.to.lane.is_none() {
            // So far the message has kept its lane, so a piece that names one names the sender's.
            from.lane = from.lane.or(piece.from.lane);
        }
        if self.declaration(&to).is_some_and(|(_, info)| info.is_indexed()) {
            to.lane = to.lane.or(path.to.lane);
        }
        Coupling { from, to }
    }

    fn join(&self) -> Result<Vec<Coupling>, Box<Fault>> {
        let pieces = &self.structure.couplings;
        let mut stack: Vec<Coupling> =
            pieces.iter().filter(|piece| !self.is_boundary(&piece.from)).cloned().collect();
        stack.sort_by_key(|Coupling { from, .. }| {
            (from.model, self.declaration(from).map(|port| port.0))
        });
        stack.reverse();
        let (mut joined, mut hops) = (Vec::new(), 0);
        while let Some(path) = stack.pop() {
            hops += 1;
            if hops > limits::FLATTENING + 4 * pieces.len() {
                let cause = Cause::TooLarge {
                    what: "couplings to follow in all",
                    limit: limits::FLATTENING,
                };
                return Err(Fault::at(path.from.path().into(), cause));
            }
            if self.is_boundary(&path.to) {
                let next = self.after(&path.to).into_iter().rev();
                stack.extend(next.map(|piece| self.extend(&path, &pieces[piece])));
            } else {
                joined.push(path);
            }
        }
        Ok(joined)
    }
}
