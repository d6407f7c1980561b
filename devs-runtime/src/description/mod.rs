//! One plain description of a model, and all that is worked out from it.
//!
//! Nothing here is generic over a model's type, so it is compiled once. A type gives its constant
//! [`Outline`], and a value its [`Description`]: the lengths of its collections, and its couplings one
//! step at a time. From those come the [`Shape`], the checks, and the [flattened](flatten) couplings.

mod check;
mod coupling;
mod describe;
mod directory;
mod fan_in;
pub(crate) mod flatten;
mod outline;
pub(crate) mod part;
pub(crate) mod reflect;
mod shape;
pub(crate) mod sharing;
mod timing;
pub(crate) mod tokens;

pub(crate) use check::{check, check_sharing};
pub use coupling::{ANY_LANE, Coupling, EVERY_PORT, End, Origin, Party, Problem, Tracer};
pub use describe::{
    CompoundDescription, CoupledDescription, Described, Description, Recorder, RoleInfo,
};
pub(crate) use directory::{Directory, Listing};
pub(crate) use fan_in::{FanInCounter, Tree};
pub use outline::{FieldOutline, ModelKind, Outline, Use};
pub use part::Part;
pub use shape::{Detail, Field, Shape, Trail};
pub(crate) use timing::Timing;
