//! Why a federate could not join, or go on.

use std::time::Duration;

use devs_runtime::SimError;

/// Why a federate could not join, or go on. After an error it has resigned.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum HlaError {
    /// The crate was built without `RTI_HOME`.
    #[error(
        "devs-hla was built without an RTI: set RTI_HOME to where one is installed, and build again"
    )]
    NoRti,
    /// The mapping or the settings are wrong. The text says where and why.
    #[error("{0}")]
    Invalid(String),
    /// The RTI refused a call.
    #[error("the RTI refused {call} with {exception}: {message}")]
    #[non_exhaustive]
    Refused {
        /// The service, and the name that it was given.
        call: String,
        /// The name of the standard's exception, such as `NameNotFound`.
        exception: String,
        /// The RTI's own words.
        message: String,
    },
    /// The connection to the RTI is gone, for the reason that it gave.
    #[error("the connection to the RTI is lost: {0}")]
    ConnectionLost(String),
    /// A wait lasted longer than [`Federation::timeout`](crate::Federation::timeout).
    #[error(
        "waited {timeout:?} for {what}: a federate or the RTI is stuck, or needs a longer `timeout`"
    )]
    #[non_exhaustive]
    TimedOut {
        /// What did not happen.
        what: String,
        /// How long it had.
        timeout: Duration,
    },
    /// A message cannot be sent, or cannot become input.
    #[error("{class} at time {time}: {problem}")]
    #[non_exhaustive]
    Message {
        /// The interaction class, or the object class and attribute.
        class: String,
        /// The message's time, as text.
        time: String,
        /// What is wrong with it.
        problem: String,
    },
    /// The model failed.
    #[error(transparent)]
    Model(#[from] SimError),
}

impl HlaError {
    /// Whether the RTI threw the exception with this name.
    pub(crate) fn is(&self, name: &str) -> bool {
        matches!(self, Self::Refused { exception, .. } if exception == name)
    }
}
