//! Limits of size, the stable hash behind seeds, and small aids. Nothing here knows of models.

pub(crate) mod bits;
pub(crate) mod cache;
pub(crate) mod cast;
#[cfg(any(feature = "rayon", feature = "serde"))]
pub(crate) mod disk;
#[cfg(feature = "serde")]
pub(crate) mod exact;
#[cfg(feature = "std")]
pub(crate) mod formula;
pub(crate) mod hash;
pub(crate) mod lent;
pub mod limits;
#[cfg(feature = "serde")]
#[allow(missing_docs, reason = "only generated code uses it")]
pub(crate) mod readable;
#[allow(missing_docs, reason = "only generated code uses it")]
pub(crate) mod shown;
#[cfg(feature = "std")]
pub(crate) mod stack;
#[cfg(feature = "std")]
pub(crate) mod stderr;
#[cfg(feature = "std")]
pub(crate) mod stream;
pub(crate) mod suggest;
