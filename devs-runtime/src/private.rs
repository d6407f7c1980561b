//! What generated code needs. None of it is public API.

#[cfg(feature = "serde")]
pub use crate::base::readable::IfReadable;
pub use crate::base::shown::{ShowNothing, Shown, show_ports};
pub use crate::description::reflect::{AnyPart, Parts, PartsMut, Whole};
pub use crate::description::sharing::SharedMessage;
pub use crate::description::tokens::{
    Checked, Feeds, HasInput, Indexed, InputOf, Named, NotAnInput, NotAnOutput, Plain, Takes,
    Token, Typed, message, one_instance, picked_by, port,
};
pub use crate::description::{Description, FieldOutline, Origin, Part, Use};
#[cfg(feature = "rayon")]
pub use crate::engine::jobs::Shareable;
pub use crate::engine::subscripts::*;
pub use crate::engine::{
    AtomicKind, ChildField, CompoundKind, CompoundNode, Coupled, CoupledKind, FieldVisitor, Gather,
    GatherOf, Gatherable, GatherableCoupling, NodesOf, Router, SameTime, ScratchOf, child,
    describe_element, field, from_occurrence, nodes, outline_after, visit,
};
pub use crate::model::atomic::behaviour;
pub use crate::model::domain::*;
pub use crate::model::path::Extent;
pub use crate::model::ports::{Reader, Writer, cast};
#[cfg(feature = "serde")]
pub use crate::model::visit::{Decoder, Encoder, Visit, VisitPort};
pub use crate::multi::checks::{
    PortsIn, grid, member, member_behaviour, member_time, ports_in, role_type, whole_state,
};
pub use crate::multi::engine::MultiEngine;
pub use crate::multi::glue::*;
#[cfg(feature = "rayon")]
pub use crate::schedule::threads::Threads;
pub use crate::simulation::precompiled::precompile;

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
