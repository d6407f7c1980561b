//! Reads what a test prints on the standard error.

use std::process::Command;
use std::{env, thread};

/// Runs the calling test again in a process of its own, where it does `work`, and gives what that
/// prints. In that process it gives `None`.
pub fn printed_by(work: impl FnOnce()) -> Option<String> {
    if env::var_os("DEVS_PRINTING").is_some() {
        work();
        return None;
    }
    let mut command = Command::new(env::current_exe().unwrap());
    command.args(["--exact", thread::current().name().unwrap(), "--nocapture"]);
    let output = command.env("DEVS_PRINTING", "1").env("RUST_BACKTRACE", "0").output().unwrap();
    assert!(output.status.success(), "{output:?}");
    Some(String::from_utf8(output.stderr).unwrap())
}
