//! A value that is moved to the stack for a while.

use core::mem::{self, ManuallyDrop};
use core::ops::{Deref, DerefMut};

use devs_macros::hot;

/// Holds a value, and puts it back when dropped. No call is shown where it is meanwhile, not even one
/// that drops it, so the optimiser can keep its fields in registers.
pub(crate) struct Lent<'a, T> {
    value: ManuallyDrop<T>,
    home: &'a mut T,
}

impl<'a, T: Default> Lent<'a, T> {
    /// What stands in for the value is never dropped, so `T::default()` should own nothing.
    #[hot]
    pub(crate) fn new(home: &'a mut T) -> Self {
        Self { value: ManuallyDrop::new(mem::take(home)), home }
    }
}

impl<T> Deref for Lent<'_, T> {
    type Target = T;

    #[hot]
    fn deref(&self) -> &T {
        &self.value
    }
}

impl<T> DerefMut for Lent<'_, T> {
    #[hot]
    fn deref_mut(&mut self) -> &mut T {
        &mut self.value
    }
}

impl<T> Drop for Lent<'_, T> {
    #[hot]
    fn drop(&mut self) {
        mem::swap(self.home, &mut self.value);
    }
}

#[cfg(test)]
mod tests {
    use alloc::vec;

    use super::*;

    #[test]
    fn the_changed_value_returns_to_its_place() {
        let mut home = vec![1];
        Lent::new(&mut home).push(2);
        assert_eq!(home, [1, 2]);
    }
}
