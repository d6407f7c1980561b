//! A request to change a network's structure.

use alloc::sync::Arc;
use core::any::Any;
use core::fmt::{self, Debug};
use core::marker::PhantomData;
use core::mem;

use super::{Boundary, Graph, Network, NetworkError, NoPorts};

pub(super) type Apply = Arc<dyn Fn(&mut Graph) -> Result<(), NetworkError> + Send + Sync>;

/// A message that changes the structure of a `Network<P>`, as in DSDEVS (Barros 1997).
///
/// A child sends it on a port that is coupled to [`Network::changes`]. Changes are made after the
/// round's transitions, in the order of a bag, and an error in one ends the run. A model that is
/// added starts at once, with no time elapsed.
pub struct Change<P: Boundary = NoPorts>(Apply, PhantomData<fn() -> P::Time>);

impl<P: Boundary> Change<P> {
    /// The change that `edit` makes, with the same calls that build a network.
    pub fn new(
        edit: impl Fn(&mut Network<P>) -> Result<(), NetworkError> + Send + Sync + 'static,
    ) -> Self {
        Self(
            Arc::new(move |graph: &mut Graph| {
                let mut network =
                    Network { graph: mem::replace(graph, Graph::void()), boundary: PhantomData };
                let result = edit(&mut network);
                *graph = network.graph;
                result
            }),
            PhantomData,
        )
    }
}

/// Takes the function out of a message that is a `Change<P>`.
pub(super) fn unwrap<P: Boundary>(message: &dyn Any, keep: &mut dyn FnMut(&dyn Any)) {
    message.downcast_ref::<Change<P>>().into_iter().for_each(|change| keep(&change.0));
}

/// The function that `unwrap` has passed on.
pub(super) fn function(unwrapped: &dyn Any) -> Option<Apply> {
    unwrapped.downcast_ref().cloned()
}

impl<P: Boundary> Clone for Change<P> {
    fn clone(&self) -> Self {
        Self(Arc::clone(&self.0), PhantomData)
    }
}

impl<P: Boundary> Debug for Change<P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Change")
    }
}
