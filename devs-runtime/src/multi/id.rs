//! The identity of a component.

/// Which component of a multicomponent. Identities sort in order of declaration.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct ComponentId {
    field: u32,
    index: u32,
}

impl ComponentId {
    #[inline]
    pub(crate) fn new(field: usize, index: usize) -> Self {
        Self { field: field as u32, index: index as u32 }
    }

    /// The place of its field among those that hold components, from 0.
    #[inline]
    pub fn field(self) -> usize {
        self.field as usize
    }

    /// Its index in its collection, or 0 for a single component.
    #[inline]
    pub fn index(self) -> usize {
        self.index as usize
    }
}
