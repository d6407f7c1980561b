//! FMI co-simulation units as DEVS models, and DEVS models as FMI units.

#[cfg(feature = "export")]
pub mod export;
