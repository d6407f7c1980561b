//! Which tokens an inclusive gateway has to wait for.

use serde::{Deserialize, Serialize};

use super::{Action, Node, NodeId};

/// For each flow into a gateway, a bit for each node from which a token can come to it without passing the gateway.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Reach(Vec<Vec<u64>>);

impl Reach {
    /// The flows that a token at a node can come to.
    pub(crate) fn entries_from(&self, node: NodeId) -> impl Iterator<Item = usize> + Clone {
        let reaches = move |bits: &Vec<u64>| bits[node as usize / 64] >> (node % 64) & 1 == 1;
        self.0.iter().enumerate().filter(move |(_, bits)| reaches(bits)).map(|(entry, _)| entry)
    }

    pub(crate) fn entries(&self) -> usize {
        self.0.len()
    }
}

/// Works out the reach of every inclusive join.
pub(super) fn fill(nodes: &mut [Node]) {
    // The nodes from which a token can move to each node, with the flow that it takes.
    let mut before = vec![Vec::new(); nodes.len()];
    for (from, node) in nodes.iter().enumerate() {
        node.ways.iter().for_each(|way| before[way.to as usize].push((way.entry, from)));
        node.boundary.iter().for_each(|&event| before[event as usize].push((u32::MAX, from)));
    }
    let words = nodes.len().div_ceil(64);
    for (gateway, node) in nodes.iter_mut().enumerate() {
        let Action::JoinSome(Reach(reach)) = &mut node.action else { continue };
        before[gateway].sort_unstable();
        for &(_, source) in &before[gateway] {
            let (mut bits, mut open) = (vec![0_u64; words], vec![source]);
            while let Some(at) = open.pop() {
                if at != gateway && bits[at / 64] >> (at % 64) & 1 == 0 {
                    bits[at / 64] |= 1 << (at % 64);
                    open.extend(before[at].iter().map(|&(_, from)| from));
                }
            }
            reach.push(bits);
        }
    }
}
