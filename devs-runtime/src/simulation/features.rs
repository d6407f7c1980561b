//! Stands in for the methods that need a feature, so that the compiler's error names it.
//!
//! Each block has a bound that no model meets. A method of the user's own trait thus still takes the name.

#![allow(missing_docs, reason = "no program can call these")]

#[cfg(not(feature = "serde"))]
mod serde {
    use crate::{Model, SimError, Simulation, Snapshot, TotalState};

    #[diagnostic::on_unimplemented(
        message = "files need the `serde` feature of `devs-runtime`",
        label = "this method needs that feature",
        note = "add `features = [\"serde\"]` to the line of `devs-runtime` in Cargo.toml"
    )]
    pub trait SerdeFeature {}

    #[doc(hidden)]
    impl<M: Model> Simulation<M>
    where
        Self: SerdeFeature,
    {
        pub fn save<P>(&self, _: P) -> Result<(), SimError> {
            unreachable!()
        }
        pub fn load<P>(&mut self, _: P) -> Result<(), SimError> {
            unreachable!()
        }
    }

    #[doc(hidden)]
    impl<M: Model> Snapshot<M>
    where
        Self: SerdeFeature,
    {
        pub fn save<P>(&self, _: P) -> Result<(), SimError> {
            unreachable!()
        }
        pub fn load<P>(_: P) -> Result<Self, SimError> {
            unreachable!()
        }
    }

    #[doc(hidden)]
    impl<M: Model> TotalState<M>
    where
        Self: SerdeFeature,
    {
        pub fn with_scenario<P>(self, _: P) -> Result<Self, SimError> {
            unreachable!()
        }
        pub fn with_scenario_text(self, _: &str) -> Result<Self, SimError> {
            unreachable!()
        }
    }
}

#[cfg(not(feature = "rayon"))]
mod rayon {
    use crate::{Model, SimulationBuilder};

    #[diagnostic::on_unimplemented(
        message = "threads need the `rayon` feature of `devs-runtime`",
        label = "this method needs that feature",
        note = "add `features = [\"rayon\"]` to the line of `devs-runtime` in Cargo.toml"
    )]
    pub trait RayonFeature {}

    #[doc(hidden)]
    impl<M: Model> SimulationBuilder<M>
    where
        Self: RayonFeature,
    {
        pub fn threads(self, _: usize) -> Self {
            unreachable!()
        }
        pub fn thread_threshold(self, _: core::time::Duration) -> Self {
            unreachable!()
        }
    }
}
