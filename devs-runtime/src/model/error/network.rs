//! Why a call on a network was refused.

use alloc::string::String;

/// A call on a [`Network`](crate::Network) that was refused. Children are named by their paths from it.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NetworkError {
    /// This cannot be a step of a path.
    #[error(
        "`{0}` cannot be a name: a name is not empty, has no `.`, and neither starts nor ends with white space"
    )]
    InvalidName(String),
    /// A child already has this name.
    #[error("there is already a child `{0}`")]
    NameTaken(String),
    /// There is no child of this name, or it is not what the call needs.
    #[error("{0}")]
    NotFound(String),
    /// The handle, of a model of this type, was made by another network.
    #[error(
        "this handle of a `{0}` is another network's; a network takes those of its own children, and `find` gives one by name"
    )]
    ForeignHandle(&'static str),
    /// The child of the handle, a model of this type, has been removed.
    #[error("this handle is stale: its `{0}` has been removed")]
    StaleHandle(&'static str),
    /// The two ports cannot be coupled, or uncoupled.
    #[error("in `{coupling}`: {problem}")]
    #[non_exhaustive]
    InvalidCoupling {
        /// The coupling, as `coupled!` would spell it.
        coupling: String,
        /// What is wrong with it.
        problem: &'static str,
    },
    /// A change tried to put the network that it was changing, or a clone of it, inside a network.
    #[error("`{0}` is a network that is being changed, and cannot be put inside one")]
    ContainsItself(String),
}
