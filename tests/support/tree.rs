//! A hierarchical model as plain data. Every model has two input ports and two output ports.

use std::sync::Arc;

/// The messages on a model's two input ports, or on its two output ports.
pub type Bags = [Vec<u32>; 2];

/// One end of a link: a port of a child, or of the coupled model itself.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct End {
    pub child: Option<usize>,
    pub port: usize,
}

/// A source and a target, with a translation (Z) that may drop the message.
#[derive(Clone)]
pub struct Link {
    pub ends: [End; 2],
    pub translation: Option<Arc<dyn Fn(u32) -> Option<u32>>>,
}

impl From<[End; 2]> for Link {
    fn from(ends: [End; 2]) -> Self {
        Self { ends, translation: None }
    }
}

#[derive(Clone, Debug)]
pub enum Node<A, L = [End; 2]> {
    Atomic(A),
    Coupled(Coupled<A, L>),
}

#[derive(Clone, Debug)]
pub struct Coupled<A, L = [End; 2]> {
    pub children: Vec<(String, Node<A, L>)>,
    /// Each is a source and a target, or a [`Link`].
    pub links: Vec<L>,
}

impl<A, L> Coupled<A, L> {
    /// Every atomic model with the names that lead to it, depth first.
    pub fn leaves(&self) -> Vec<(Vec<&str>, &A)> {
        let mut leaves = Vec::new();
        for (name, child) in &self.children {
            let below = match child {
                Node::Atomic(atomic) => vec![(Vec::new(), atomic)],
                Node::Coupled(coupled) => coupled.leaves(),
            };
            for (mut path, atomic) in below {
                path.insert(0, name.as_str());
                leaves.push((path, atomic));
            }
        }
        leaves
    }
}
