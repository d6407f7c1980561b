//! Compiles and runs the code of the manual.
//!
//! A page has two kinds of Rust block, and neither may hide a line behind `#`:
//!
//! - `rust` is a whole program. Rustdoc runs it: `cargo test -p devs-tests --doc`.
//! - `rs` goes on from an earlier block, so rustdoc skips it. In `docs/PAGE.md`, it must be an excerpt
//!   of a file in `docs/PAGE/`, which is compiled here: `cargo test -p devs-tests --lib`.

#[cfg(test)]
#[path = "manual/checks.rs"]
mod checks;

/// Makes a doc test of each `rust` block in a page.
macro_rules! pages {
    ($($name:ident: $path:literal,)*) => {
        $(
            #[cfg(doctest)]
            #[doc = include_str!($path)]
            mod $name {}
        )*
        #[cfg(test)]
        const PAGES: &[&str] = &[$($path),*];
    };
}

/// Compiles the files that `rs` blocks are taken from, and runs their tests.
macro_rules! programs {
    ($($(#[$attribute:meta])* $name:ident: $path:literal,)*) => {
        $(
            #[cfg(test)]
            $(#[$attribute])*
            mod $name {
                include!($path);
            }
        )*
        #[cfg(test)]
        const PROGRAMS: &[&str] = &[$($path),*];
    };
}

programs! {
    car_wash: "../docs/tutorial/car_wash.rs",
    shop: "../docs/debugging/shop.rs",
    #[cfg(feature = "mpi")]
    #[allow(dead_code, reason = "MPI starts only once in a process, so these are only compiled")]
    ranks: "../docs/parallel/ranks.rs",
}

pages! {
    readme: "../README.md",
    runtime_readme: "../devs-runtime/README.md",
    agents: "../docs/agents.md",
    architecture: "../docs/architecture.md",
    case_studies: "../docs/case-studies.md",
    cell_devs: "../docs/cell-devs.md",
    combinations: "../docs/combinations.md",
    coming_from: "../docs/coming-from.md",
    continuous: "../docs/continuous.md",
    data: "../docs/data.md",
    debugging: "../docs/debugging.md",
    decpdevs: "../docs/decpdevs.md",
    dsl: "../docs/dsl.md",
    experiments: "../docs/experiments.md",
    files: "../docs/files.md",
    multipdevs: "../docs/multipdevs.md",
    networks: "../docs/networks.md",
    operations: "../docs/operations.md",
    papers: "../docs/papers.md",
    parts: "../docs/parts.md",
    performance: "../docs/performance.md",
    random: "../docs/random.md",
    real_time: "../docs/real-time.md",
    report: "../docs/report.md",
    routines: "../docs/routines.md",
    observing: "../docs/observing.md",
    parallel: "../docs/parallel.md",
    semantics: "../docs/semantics.md",
    state: "../docs/state.md",
    shared: "../docs/shared.md",
    testing: "../docs/testing.md",
    tutorial: "../docs/tutorial.md",
    wasm: "../docs/wasm.md",
    workflows: "../docs/workflows.md",
}
