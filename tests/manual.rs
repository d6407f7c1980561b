//! The doc tests of the manual.
//!
//! Rustdoc compiles them as one program, in another folder. Mark a block that includes a file
//! `standalone_crate`, or every block falls back to being compiled alone, which is much slower.

/// Makes a doc test of each Rust block in a page.
macro_rules! pages {
    ($($name:ident: $path:literal,)*) => {
        $(
            #[cfg(doctest)]
            #[doc = include_str!($path)]
            mod $name {}
        )*
    };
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
    diagrams: "../docs/diagrams.md",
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
