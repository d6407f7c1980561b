//! A field of a coupled model: one child, or a collection of them.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::slice;

use devs_macros::hot;

use crate::model::path::Extent;

/// A model's ports by name. It is apart from `Model` so that a bound on that does not hide them.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a model",
    note = "declare it with `#[atomic]` or `coupled!`"
)]
pub trait Named {
    /// A `Token` for each input. An output that has no input's name is `NotAnInput`.
    type Inputs;
    type Outputs;
    const INPUTS: Self::Inputs;
    const OUTPUTS: Self::Outputs;
}

/// One model, or a collection, seen as a slice.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a model, nor an array, `Vec` or `Grid` of models",
    label = "every field is a child, unless it is marked `#[param]`",
    note = "declare a model with `#[atomic]` or `coupled!`; put `#[param]` on a field that holds plain data"
)]
pub trait Part {
    type Element;
    /// What picks an element: nothing for one child, so that its place has no size.
    type Slot: Slot;
    /// One `N` for each element.
    type Nodes<N>;
    const LEN: Option<usize>;

    fn elements(&self) -> &[Self::Element];
    fn elements_mut(&mut self) -> &mut [Self::Element];
    /// One element. For one child these need neither a slice nor a check of the index.
    #[hot]
    fn at(&self, index: usize) -> &Self::Element {
        &self.elements()[index]
    }
    #[hot]
    fn at_mut(&mut self, index: usize) -> &mut Self::Element {
        &mut self.elements_mut()[index]
    }
    #[hot]
    fn node_at<N>(nodes: &mut Self::Nodes<N>, index: usize) -> &mut N {
        &mut Self::nodes_mut(nodes)[index]
    }
    fn extent(&self) -> Extent;
    /// `leaves` is given if the elements may differ in their number of leaves.
    fn make<N>(
        &self,
        node: impl Fn(&Self::Element) -> N,
        leaves: Option<fn(&N) -> usize>,
    ) -> Self::Nodes<N>;
    fn nodes<N>(nodes: &Self::Nodes<N>) -> &[N];
    fn nodes_mut<N>(nodes: &mut Self::Nodes<N>) -> &mut [N];
    fn starts<N>(nodes: &Self::Nodes<N>) -> &[usize];
    /// The seconds that an element of a collection last took for its output and for its transition.
    #[cfg(feature = "rayon")]
    fn costs<N>(_: &mut Self::Nodes<N>) -> &mut [f64] {
        &mut []
    }
}

pub trait Slot: Copy {
    const SINGLE: bool;
    fn new(index: usize) -> Self;
    fn index(self) -> usize;
}

impl Slot for () {
    const SINGLE: bool = true;
    #[hot]
    fn new(_: usize) {}
    #[hot]
    fn index(self) -> usize {
        0
    }
}

impl Slot for usize {
    const SINGLE: bool = false;
    #[hot]
    fn new(index: usize) -> Self {
        index
    }
    #[hot]
    fn index(self) -> usize {
        self
    }
}

#[diagnostic::do_not_recommend]
impl<M: Named> Part for M {
    type Element = M;
    type Slot = ();
    type Nodes<N> = N;
    const LEN: Option<usize> = Some(1);

    #[hot]
    fn elements(&self) -> &[M] {
        slice::from_ref(self)
    }
    #[hot]
    fn elements_mut(&mut self) -> &mut [M] {
        slice::from_mut(self)
    }
    #[hot]
    fn at(&self, _: usize) -> &M {
        self
    }
    #[hot]
    fn at_mut(&mut self, _: usize) -> &mut M {
        self
    }
    #[hot]
    fn node_at<N>(node: &mut N, _: usize) -> &mut N {
        node
    }
    fn extent(&self) -> Extent {
        Extent::Single
    }
    #[inline]
    fn make<N>(&self, node: impl Fn(&M) -> N, _: Option<fn(&N) -> usize>) -> N {
        node(self)
    }
    #[hot]
    fn nodes<N>(node: &N) -> &[N] {
        slice::from_ref(node)
    }
    #[hot]
    fn nodes_mut<N>(node: &mut N) -> &mut [N] {
        slice::from_mut(node)
    }
    #[hot]
    fn starts<N>(_: &N) -> &[usize] {
        &[]
    }
}

/// The nodes of a collection.
pub struct Many<N> {
    nodes: Box<[N]>,
    /// The first leaf of each element and then the total, if the type does not fix them.
    starts: Box<[usize]>,
    #[cfg(feature = "rayon")]
    costs: [f64; 2],
}

impl<N> Many<N> {
    fn new(nodes: Box<[N]>, leaves: Option<fn(&N) -> usize>) -> Self {
        let mut starts = Vec::new();
        if let Some(leaves) = leaves {
            starts.reserve_exact(nodes.len() + 1);
            starts.push(0);
            for (index, node) in nodes.iter().enumerate() {
                starts.push(starts[index] + leaves(node));
            }
        }
        Self {
            nodes,
            starts: starts.into(),
            #[cfg(feature = "rayon")]
            costs: [crate::schedule::threads::FIRST_COST; 2],
        }
    }
}

macro_rules! collection {
    ([$($generics:tt)*] $collection:ty, $len:expr, $extent:expr) => {
        #[diagnostic::do_not_recommend]
        impl<M: Named, $($generics)*> Part for $collection {
            type Element = M;
            type Slot = usize;
            type Nodes<N> = Many<N>;
            const LEN: Option<usize> = $len;

            #[hot]
            fn elements(&self) -> &[M] {
                self.as_slice()
            }
            #[hot]
            fn elements_mut(&mut self) -> &mut [M] {
                self.as_mut_slice()
            }
            fn extent(&self) -> Extent {
                $extent(self)
            }
            fn make<N>(&self, node: impl Fn(&M) -> N, leaves: Option<fn(&N) -> usize>) -> Many<N> {
                Many::new(self.elements().iter().map(node).collect(), leaves)
            }
            #[hot]
            fn nodes<N>(many: &Many<N>) -> &[N] {
                &many.nodes
            }
            #[hot]
            fn nodes_mut<N>(many: &mut Many<N>) -> &mut [N] {
                &mut many.nodes
            }
            #[hot]
            fn starts<N>(many: &Many<N>) -> &[usize] {
                &many.starts
            }
            #[cfg(feature = "rayon")]
            fn costs<N>(many: &mut Many<N>) -> &mut [f64] {
                &mut many.costs
            }
        }
    };
}

collection!([const D: usize] crate::Grid<M, D>, None, crate::Grid::extent);
collection!([] Vec<M>, None, |list: &Self| Extent::List(list.len()));
collection!([const LEN: usize] [M; LEN], Some(LEN), |_| Extent::List(LEN));
