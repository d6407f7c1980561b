//! Lets code that has no bound on a model use its `Deserialize`, if generated code can prove it has one.

use serde::de::DeserializeOwned;

use super::shown::{Shown, Unshown};

/// Work that can only be done if an `M` can be read.
pub trait IfReadable<M> {
    type Output;

    fn run(self) -> Self::Output
    where
        M: DeserializeOwned;
}

impl<M: DeserializeOwned> Shown<'_, M> {
    pub fn if_readable<W: IfReadable<M>>(&self, work: W) -> Option<W::Output> {
        Some(work.run())
    }
}

impl Unshown {
    pub fn if_readable<W, Output>(&self, _: W) -> Option<Output> {
        None
    }
}
