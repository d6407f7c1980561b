//! Compiles the shim and links the RTI, if `RTI_HOME` names one.

use std::env;
use std::path::{Path, PathBuf};

/// Where vendors put the headers of IEEE 1516-2010, below their home.
const INCLUDE: [&str; 4] = ["include/rti1516e", "include/ieee1516e", "include/HLA1516E", "include"];

fn main() {
    println!("cargo::rustc-check-cfg=cfg(rti)");
    println!("cargo::rerun-if-changed=shim/shim.cpp");
    let Some(home) = variable("RTI_HOME").map(PathBuf::from) else { return };
    if let Err(problem) = build(&home) {
        println!("cargo::error={problem}");
    }
}

fn build(home: &Path) -> Result<(), String> {
    let has_headers = |folder: &Path| folder.join("RTI/time/HLAfloat64Time.h").is_file();
    let include = folder(home, "RTI_INCLUDE_DIR", &INCLUDE, has_headers)?;
    let lib = folder(home, "RTI_LIB_DIR", &["lib", "lib64"], Path::is_dir)?;
    let libraries = variable("RTI_LIBS").unwrap_or_else(|| "rti1516e fedtime1516e".into());

    // The standard's headers have `auto_ptr` and exception specifications, which C++17 removed.
    cc::Build::new()
        .cpp(true)
        .std("c++14")
        .flag_if_supported("-Wno-deprecated")
        .flag_if_supported("-Wno-deprecated-declarations")
        .flag_if_supported("-Wno-unused-parameter")
        .flag_if_supported("/EHsc")
        .include(&include)
        .file("shim/shim.cpp")
        .try_compile("devs_hla_shim")
        .map_err(|error| error.to_string())?;

    println!("cargo::rustc-cfg=rti");
    println!("cargo::rustc-link-search=native={}", lib.display());
    for library in libraries.split_whitespace() {
        println!("cargo::rustc-link-lib={library}");
    }
    // For this package's own tests and examples, and the C++ federate that they compile.
    if env::var_os("CARGO_CFG_UNIX").is_some() {
        println!("cargo::rustc-link-arg=-Wl,-rpath,{}", lib.display());
    }
    println!("cargo::rustc-env=DEVS_HLA_INCLUDE={}", include.display());
    println!("cargo::rustc-env=DEVS_HLA_LIB={}", lib.display());
    println!("cargo::rustc-env=DEVS_HLA_LIBS={libraries}");
    Ok(())
}

/// The folder that the variable `name` gives, or else the first of the usual ones that fits.
fn folder(
    home: &Path,
    name: &str,
    usual: &[&str],
    fits: impl Fn(&Path) -> bool,
) -> Result<PathBuf, String> {
    let tried: Vec<_> = match variable(name) {
        Some(given) => vec![home.join(given)],
        None => usual.iter().map(|folder| home.join(folder)).collect(),
    };
    tried.iter().find(|folder| folder.is_absolute() && fits(folder)).cloned().ok_or_else(|| {
        format!(
            "no RTI for IEEE 1516-2010 is in {tried:?}: set RTI_HOME to the absolute path of its \
             installation, and {name} if its folders have other names"
        )
    })
}

fn variable(name: &str) -> Option<String> {
    println!("cargo::rerun-if-env-changed={name}");
    env::var(name).ok().filter(|value| !value.is_empty())
}
