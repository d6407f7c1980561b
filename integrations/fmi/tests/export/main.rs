//! Units that `devs-fmu` packs, as FMPy and our own import run them.

mod fmpy;
mod packing;
#[cfg(feature = "import")]
mod round_trip;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::sync::LazyLock;

/// Runs `devs-fmu` in this crate, with the profile of the tests, so that little is built anew.
fn devs_fmu(arguments: &[&str]) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_devs-fmu"));
    let profile = if cfg!(debug_assertions) { "dev" } else { "release" };
    command.current_dir(env!("CARGO_MANIFEST_DIR")).args(["--profile", profile]);
    command.args(arguments).output().unwrap()
}

/// The folder that has each unit, under the name of its example.
static UNITS: LazyLock<PathBuf> = LazyLock::new(|| {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("exported");
    fs::create_dir_all(&folder).unwrap();
    for example in ["rain_gauge", "test_echo", "test_local"] {
        let file = folder.join(example).with_extension("fmu");
        let output = devs_fmu(&["--example", example, "-o", file.to_str().unwrap()]);
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    }
    folder
});
