//! Writing to standard output, to other open descriptors, to pipes and to devices.

use std::fs::{self, File};
use std::io::{Read, Write};
use std::os::fd::{AsRawFd, OwnedFd};
use std::os::unix::fs::{FileTypeExt, symlink};
use std::os::unix::net::UnixStream;
use std::path::Path;
use std::process::{Command, Stdio};
use std::{env, thread};

use devs_runtime::experiment::Experiment;
use devs_runtime::observe::Report;
use devs_runtime::prelude::*;

use crate::Folder;
use crate::model::at_15;
use crate::values::Holder;

const RESULTS: &str = "experiment,seed,warm_up,end,replication,x,error\nlog,0,0,1,0,0.5,\n";

/// Each thing that takes a path, and a save that fails late.
fn write_all(path: &Path) {
    at_15().save(path).unwrap();
    let mut value = vec![Some(Some(1)); 100_000];
    value.push(Some(None));
    Simulation::new(Holder { value }).unwrap().save(path).unwrap_err();
    Report::create(path).unwrap().finish().unwrap();
    let _ = Experiment::new("log", 1.0).results_file(path).run(["x"], |_| Ok([0.5])).unwrap();
}

/// What those write to files of their own.
fn written(folder: &Folder) -> Vec<u8> {
    let file = folder.0.join("snapshot");
    at_15().save(&file).unwrap();
    [fs::read(file).unwrap(), Report::new(Vec::new()).finish().unwrap(), RESULTS.into()].concat()
}

fn holds(whole: &[u8], part: &[u8]) -> bool {
    whole.windows(part.len()).any(|window| window == part)
}

/// The test starts itself again, with both standard streams redirected.
#[test]
fn a_log_on_standard_output_is_appended_to() {
    if let Some(path) = env::var_os("DEVS_TEST_STREAM") {
        let mut out: Box<dyn Write> = match path == "/dev/stderr" {
            true => Box::new(std::io::stderr()),
            false => Box::new(std::io::stdout()),
        };
        write!(out, "before").unwrap();
        write_all(path.as_ref());
        return writeln!(out, "after").unwrap();
    }
    let start = |path: &Path, out: Stdio| {
        let mut command = Command::new(env::current_exe().unwrap());
        command.arg("a_log_on_standard_output_is_appended_to").env("DEVS_TEST_STREAM", path);
        match path == Path::new("/dev/stderr") {
            true => command.stdout(Stdio::null()).stderr(out).spawn().unwrap(),
            false => command.stdout(out).spawn().unwrap(),
        }
    };
    let folder = Folder::new("log");
    let expected = [b"before", &*written(&folder), b"after\n"].concat();
    let inside = |name| folder.0.join(name);
    symlink("/dev/fd", inside("descriptors")).unwrap();
    symlink("descriptors/1", inside("link")).unwrap();
    let names = ["/dev/stdout", "/dev/stderr", "/proc/self/fd/1", "/proc/thread-self/fd/1", "link"];
    for name in names {
        // As the shell's `>>`, and its `>` after another command has written.
        for append in [true, false] {
            let log = folder.file("log", "");
            let mut file = File::options().write(true).append(append).open(&log).unwrap();
            file.write_all(b"earlier\n").unwrap();
            assert!(start(&inside(name), file.into()).wait().unwrap().success());
            let log = fs::read(log).unwrap();
            assert!(log.starts_with(b"earlier\n") && holds(&log, &expected), "{name}");
        }
    }

    // As under a service manager.
    let ((mut ours, theirs), mut log) = (UnixStream::pair().unwrap(), Vec::new());
    let mut child = start("/dev/stdout".as_ref(), OwnedFd::from(theirs).into());
    ours.read_to_end(&mut log).unwrap();
    assert!(child.wait().unwrap().success() && holds(&log, &expected));
}

#[test]
fn another_descriptor_is_appended_to() {
    let folder = Folder::new("descriptor");
    let log = folder.file("log", "earlier\n");
    let mut file = File::options().append(true).open(&log).unwrap();
    write_all(format!("/dev/fd/{}", file.as_raw_fd()).as_ref());
    file.write_all(b"later\n").unwrap();
    assert!(fs::read(log).unwrap() == [b"earlier\n", &*written(&folder), b"later\n"].concat());
}

#[test]
fn a_named_pipe_is_written_to_and_stays() {
    let folder = Folder::new("pipe");
    let pipe = folder.0.join("pipe");
    assert!(Command::new("mkfifo").arg(&pipe).status().unwrap().success());
    let read = thread::scope(|scope| {
        let reader = scope.spawn(|| fs::read(&pipe).unwrap());
        // The reader sees no end while this is open.
        let held = File::options().write(true).open(&pipe).unwrap();
        write_all(&pipe);
        drop(held);
        reader.join().unwrap()
    });
    assert!(read == written(&folder));
    assert!(fs::metadata(pipe).unwrap().file_type().is_fifo());
}
