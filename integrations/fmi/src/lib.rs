//! FMI co-simulation units as DEVS models, and DEVS models as FMI units.
//!
//! | module and feature | what it does |
//! |---|---|
//! | `import` | Runs an FMI 2 or FMI 3 co-simulation unit as an atomic model |
//! | `export` | Makes an FMI 3 co-simulation unit of a model |
//!
//! Both are on by default, and so is `cli`, the program `devs-fmu` that packs an exported unit.

#[cfg(feature = "export")]
pub mod export;
#[cfg(feature = "import")]
pub mod import;
