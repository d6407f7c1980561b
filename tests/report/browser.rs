//! Opens a page in headless Chromium.

use std::path::Path;
use std::process::{self, Command};
use std::sync::Mutex;
use std::{env, fs, io};

use serde_json::{Value, json};

/// Runs the body of a function on a page, with the helpers of `driver.js`, and checks what it returns.
/// Without Chromium it checks nothing, unless the variable `CI` is set.
#[track_caller]
pub fn check(page: &str, script: &str, expected: &Value) {
    static ONE_AT_A_TIME: Mutex<()> = Mutex::new(());
    let turn = ONE_AT_A_TIME.lock();
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("report-{}", process::id()));
    fs::create_dir_all(&folder).unwrap();
    let driver = format!(
        "<body><script>{}\ndrive(() => {{ {script} }});</script>",
        include_str!("driver.js")
    );
    let file = folder.join("page.html");
    fs::write(&file, page.replacen("<body>", &driver, 1)).unwrap();
    let output = Command::new("chromium")
        // The sandbox cannot start in a container, and the page is our own.
        .args([
            "--headless",
            "--no-sandbox",
            "--disable-gpu",
            "--window-size=1400,900",
            "--dump-dom",
        ])
        .args(["--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND"])
        .arg(format!("--user-data-dir={}", folder.join("profile").display()))
        .arg(file)
        .output();
    // A process of the browser may still be leaving its profile.
    let _ = fs::remove_dir_all(&folder);
    drop(turn);

    let output = match output {
        Err(error) if error.kind() == io::ErrorKind::NotFound && env::var_os("CI").is_none() => {
            // Unlike `eprintln!`, this is not captured.
            return io::Write::write_all(
                &mut io::stderr(),
                b"skipped: chromium is not installed\n",
            )
            .unwrap();
        }
        output => output.expect("chromium should start"),
    };
    let dom = String::from_utf8_lossy(&output.stdout);
    let Some((_, rest)) = dom.split_once(">RESULT") else {
        panic!("the page gave no result: {}", String::from_utf8_lossy(&output.stderr));
    };
    let outcome: Value = serde_json::from_str(rest.split('<').next().unwrap()).unwrap();
    assert_eq!(outcome, json!({ "result": expected, "problems": [] }));
}
