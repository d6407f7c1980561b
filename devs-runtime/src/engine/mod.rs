//! The round, and the traits through which generated code joins it.
//!
//! Leaves are numbered depth first, in order of declaration. A multicomponent, or a network within a
//! `coupled!` model, is one leaf ([`compound`]). [`driver`] repeats these steps for a root of any kind:
//!
//! 1. The schedule finds the next time, and the leaves that are imminent then.
//! 2. [`Kind::send`] goes down to each imminent leaf in order and runs its output function. Each
//!    message goes up, across and down the couplings ([`route`]), into the bag of each receiving leaf,
//!    which is marked as influenced.
//! 3. [`Kind::transit`] goes down to each imminent or influenced leaf, makes its one transition,
//!    empties its bags and sets its clock.
//!
//! That touches only the leaves that take part. Where many elements of a collection do, [`dense`] takes
//! the collection over: its messages are [gathered](gather), and its elements are [swept](sweep).

mod atomic;
mod compound;
mod coupled;
mod dense;
mod descend;
pub(crate) mod driver;
mod gather;
#[cfg(feature = "rayon")]
pub(crate) mod jobs;
mod keep;
pub(crate) mod leaf;
pub(crate) mod lost;
pub(crate) mod mode;
mod model;
pub(crate) mod note;
pub(crate) mod root;
pub(crate) mod route;
pub(crate) mod start;
pub(crate) mod status;
pub(crate) mod subscripts;
pub(crate) mod sweep;
#[cfg(feature = "rayon")]
mod threaded;
pub(crate) mod top;
mod trace;
mod transitions;

pub use atomic::AtomicKind;
pub use compound::{Compound, CompoundKind, CompoundNode, Parent, Passing};
pub use coupled::{
    ChildField, Coupled, FieldVisitor, GatherOf, NodesOf, Router, SameTime, ScratchOf, field,
    from_occurrence, nodes, visit,
};
pub use descend::CoupledKind;
pub use gather::{Gather, Gatherable, GatherableCoupling};
pub(crate) use model::{Kind, Routing, describe};
pub use model::{Model, child, outline_after};
pub use start::Start;
pub use status::CompoundReport;
pub use trace::describe_element;
pub(crate) use transitions::Transitions;
