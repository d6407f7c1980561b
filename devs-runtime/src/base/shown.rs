//! Gives generated code a value as `Debug` if its type is known to have that, and otherwise `None`.

use core::any::Any;
use core::fmt::{self, Debug};

pub(crate) type Show = fn(&dyn Any) -> Option<&dyn Debug>;

pub struct Shown<'a, T>(pub &'a T);
pub struct Unshown;

impl<'a, T: Debug> Shown<'a, T> {
    pub fn debug(&self) -> Option<&'a dyn Debug> {
        Some(self.0)
    }
}

impl<T: Any + Debug> Shown<'_, T> {
    pub const SHOW: Show = |value| value.downcast_ref::<T>().map(|value| value as &dyn Debug);
}

/// Where the bounds of the constant above do not hold, the compiler takes this one.
pub trait ShowNothing {
    const SHOW: Show = |_| None;
}

impl<T> ShowNothing for Shown<'_, T> {}

impl Unshown {
    pub fn debug<'a>(&self) -> Option<&'a dyn Debug> {
        None
    }
}

impl<T> core::ops::Deref for Shown<'_, T> {
    type Target = Unshown;

    fn deref(&self) -> &Unshown {
        &Unshown
    }
}

/// Formats a set of ports as a struct with these fields.
pub fn show_ports(
    f: &mut fmt::Formatter<'_>,
    name: &str,
    ports: &[(&str, &dyn Debug)],
) -> fmt::Result {
    let mut fields = f.debug_struct(name);
    for (name, port) in ports {
        fields.field(name, port);
    }
    fields.finish()
}
