//! Compiles the logger of FMI 2, which is variadic and so cannot be written in Rust.

fn main() {
    let logger = "src/import/native/logger.c";
    println!("cargo::rerun-if-changed={logger}");
    #[cfg(feature = "import")]
    cc::Build::new().file(logger).compile("devs_fmi_logger");
}
