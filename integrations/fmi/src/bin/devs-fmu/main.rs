//! Builds a crate that calls `export_fmu!`, and packs it as an FMI 3 co-simulation unit.

mod archive;
mod cargo;
#[allow(unsafe_code, reason = "it calls the unit's library")]
mod describe;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;

/// Builds a crate that calls `devs_fmi::export_fmu!`, and packs it as an FMI 3 co-simulation unit.
#[derive(Parser)]
#[command(name = "devs-fmu", version)]
struct Arguments {
    /// The crate's folder, or its Cargo.toml
    #[arg(default_value = ".")]
    path: PathBuf,
    /// The file to write [default: the unit's name with .fmu, in the current folder]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Pack this example, which has `crate-type = ["cdylib"]`, in place of the library
    #[arg(long, value_name = "NAME")]
    example: Option<String>,
    /// The profile to build with
    #[arg(long, value_name = "NAME", default_value = "release")]
    profile: String,
    /// More arguments for cargo, such as --features
    #[arg(last = true)]
    cargo: Vec<String>,
}

fn pack(arguments: Arguments) -> Result<PathBuf, String> {
    let library = cargo::build(&arguments)?;
    let unit = describe::describe(&library)?;
    let output = arguments.output.unwrap_or_else(|| format!("{}.fmu", unit.identifier).into());
    archive::write(&output, &unit, &library)
        .map_err(|error| format!("cannot write {}: {error}", output.display()))?;
    Ok(output)
}

fn main() -> ExitCode {
    match pack(Arguments::parse()) {
        Ok(output) => {
            println!("{}", output.display());
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}
