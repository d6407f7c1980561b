//! The one error of the import.

use std::fmt::{self, Debug, Display};
use std::sync::Arc;

/// Why a unit could not be opened, built or read. Its text names the place and the cause.
#[derive(Clone)]
pub struct ImportError(Arc<String>);

pub(super) type Result<T, E = ImportError> = std::result::Result<T, E>;

impl ImportError {
    #[cold]
    #[inline(never)]
    pub(super) fn new(problem: impl Display) -> Self {
        Self(Arc::new(problem.to_string()))
    }

    /// Puts a place in front.
    #[cold]
    #[inline(never)]
    pub(super) fn at(self, place: impl Display) -> Self {
        Self::new(format_args!("{place}: {self}"))
    }
}

impl Display for ImportError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

/// The same text, since this is what a `main` that returns the error prints.
impl Debug for ImportError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}

impl std::error::Error for ImportError {}

/// An [`ImportError`] with a formatted text.
macro_rules! error {
    ($($text:tt)*) => { $crate::import::error::ImportError::new(format_args!($($text)*)) };
}
pub(super) use error;
