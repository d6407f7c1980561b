//! What generated code needs. None of it is public API.

pub use devs_macros::hot;

pub use crate::atomic::AtomicBehaviour;
pub use crate::kernel::coupling::*;
pub use crate::kernel::shared::{Name, Sharing, Use, sharing, to_occurrence};
pub use crate::kernel::tokens::*;
pub use crate::kernel::{
    ChildVisitor, Coupled, CoupledKind, LeafKind, LeafNode, Link, NodesOf, Part, Place, SameTime,
    ScratchOf, Sink, Spans, Wire, bulk, total,
};
pub use crate::multi::engine::{MultiBehaviour, MultiEngine};
pub use crate::multi::glue::*;
pub use crate::observe::shown::Shown;
pub use crate::ports::{Reader, Writer, cast};
pub use crate::state::domain::*;
pub use crate::state::reflect::{AnyPart, Parts, PartsMut, Whole};
#[cfg(feature = "rayon")]
pub use crate::threads::{Threads, collection::Spread};
pub use crate::visit::{Decoder, Encoder, Visit, VisitPort};
