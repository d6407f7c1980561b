//! What generated code needs. None of it is public API.

pub use devs_macros::hot;

pub use crate::atomic::{AtomicBehaviour, behaviour};
pub use crate::domain::*;
pub use crate::kernel::coupling::*;
#[cfg(feature = "rayon")]
pub use crate::kernel::lattice::threaded::SpreadSweep;
pub use crate::kernel::lattice::{Lattice, LatticeOf, Weave, is_gathered};
pub use crate::kernel::reflect::{AnyPart, Parts, PartsMut, Whole};
pub use crate::kernel::shared::{Common, Exclusive, Name, to_occurrence};
pub use crate::kernel::tokens::*;
pub use crate::kernel::{
    ChildVisitor, Coupled, CoupledKind, LeafKind, LeafNode, Link, NodesOf, Part, Place, SameTime,
    ScratchOf, Sink, Spans, Wire, field,
};
pub use crate::multi::checks::*;
pub use crate::multi::engine::{MultiBehaviour, MultiEngine};
pub use crate::multi::glue::*;
pub use crate::ports::{Reader, Writer, cast};
pub use crate::shape::{Outline, Use};
pub use crate::shown::{ShowNothing, Shown};
#[cfg(feature = "serde")]
pub use crate::visit::{Decoder, Encoder, Visit, VisitPort};
#[cfg(feature = "rayon")]
pub use crate::{kernel::round::threaded::Spread, threads::Threads};

/// Keeps generated items only if this build of the runtime has a feature. Cargo builds the macros
/// once, so they also have the features that only a build script has asked for.
#[doc(hidden)]
#[macro_export]
macro_rules! __keep {
    ($($item:tt)*) => { $($item)* };
}

#[doc(hidden)]
#[macro_export]
macro_rules! __omit {
    ($($item:tt)*) => {};
}

#[cfg(feature = "rayon")]
pub use __keep as with_rayon;
#[cfg(feature = "serde")]
pub use __keep as with_serde;
#[cfg(not(feature = "rayon"))]
pub use __omit as with_rayon;
#[cfg(not(feature = "serde"))]
pub use __omit as with_serde;
