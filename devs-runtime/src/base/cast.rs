//! A type that is known under two names.

use core::any::Any;

/// Recovers a message's type once its port's `ID` has matched. Both types are constants of the
/// instantiation, so an optimised build keeps nothing of this.
#[inline]
pub fn cast<A: 'static, B: 'static>(message: &A) -> Option<&B> {
    <dyn Any>::downcast_ref(message)
}
