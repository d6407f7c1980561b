//! A hierarchical model as plain data. Every model has two input ports and two output ports.

/// The messages on a model's two input ports, or on its two output ports.
pub type Bags = [Vec<u32>; 2];

/// One end of a link: a port of a child, or of the coupled model itself.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct End {
    pub child: Option<usize>,
    pub port: usize,
}

#[derive(Clone, Debug)]
pub enum Node<A> {
    Atomic(A),
    Coupled(Coupled<A>),
}

#[derive(Clone, Debug)]
pub struct Coupled<A> {
    pub children: Vec<(String, Node<A>)>,
    /// Each is a source and a target.
    pub links: Vec<[End; 2]>,
}

impl<A> Coupled<A> {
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
