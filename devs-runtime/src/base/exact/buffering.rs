//! Tells, while a struct or a map is written, which of its values serde will buffer on reading.
//!
//! It buffers flattened fields and internally tagged enums, and its buffer holds less than a format
//! does. A serialiser is not told of either, but the place from which it is called shows them. If
//! serde's code changes, they go unnoticed here. An untagged enum leaves no such trace.

use std::any::type_name;
use std::panic::Location;

/// Where a method of a serialiser was called.
#[derive(Clone, Copy)]
pub(super) struct Caller(&'static Location<'static>);

impl Caller {
    #[inline]
    #[track_caller]
    pub(super) fn here() -> Self {
        Self(Location::caller())
    }

    /// Whether it is one of the adapters by which serde flattens a value or adds a tag to it.
    pub(super) fn is_adapter(self) -> bool {
        let file = self.0.file();
        (file.ends_with("private/ser.rs") || file.ends_with("private\\ser.rs"))
            && file.contains("serde")
    }

    /// Whether it writes a tag, a `V`, into what `opener` opened. Derived code has one location.
    pub(super) fn writes_tag<V: ?Sized>(self, opener: Self) -> bool {
        is_name::<V>() && (self.0 == opener.0 || self.is_adapter() && opener.is_adapter())
    }
}

/// Names and tags are passed as `str`. A string in a state is a `String` or a reference.
#[inline]
pub(super) fn is_name<T: ?Sized>() -> bool {
    type_name::<T>() == "str"
}
