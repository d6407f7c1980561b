//! An RTI on this machine's loopback address, C++ federates, and a model to go with one of them.

use std::net::{TcpListener, TcpStream};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use devs_hla::{Federation, Mapping};
use devs_runtime::prelude::*;

/// A program that is killed when it is dropped.
pub struct Running(pub Child);

impl Running {
    /// Waits for it to succeed, and gives what it printed.
    pub fn finish(mut self) -> String {
        let printed = std::io::read_to_string(self.0.stdout.take().unwrap()).unwrap();
        assert!(self.0.wait().unwrap().success());
        printed
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        self.0.kill().ok();
        self.0.wait().ok();
    }
}

/// An `rtinode` of OpenRTI, on a port of its own.
pub struct Rti {
    pub node: Running,
    pub address: String,
    folder: tempfile::TempDir,
}

impl Rti {
    pub fn start() -> Self {
        let home = PathBuf::from(std::env::var_os("RTI_HOME").expect("RTI_HOME names OpenRTI"));
        let socket = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap();
        let node = Command::new(home.join("bin/rtinode"))
            .args(["-i", &socket.to_string()])
            .env("LD_LIBRARY_PATH", built(option_env!("DEVS_HLA_LIB")))
            .stderr(Stdio::null())
            .spawn();
        let node = Running(node.expect("RTI_HOME has bin/rtinode"));
        let listens = |_| {
            std::thread::sleep(Duration::from_millis(20));
            TcpStream::connect(socket).is_ok()
        };
        assert!((0..500).any(listens), "rtinode does not listen");
        Self { node, address: format!("rti://{socket}"), folder: tempfile::tempdir().unwrap() }
    }

    pub fn federation(&self) -> Federation {
        Federation::new(&self.address, "Test").timeout(Duration::from_secs(60))
    }

    /// Saves a FOM module.
    pub fn module(&self, text: &str) -> PathBuf {
        let path = self.folder.path().join("module.xml");
        std::fs::write(&path, text).unwrap();
        path
    }

    /// Compiles a federate of tests/cpp.
    pub fn compile(&self, source: &str) -> PathBuf {
        let (program, lib) = (self.folder.path().join(source), built(option_env!("DEVS_HLA_LIB")));
        let status = Command::new("c++")
            .args(["-std=c++14", "-O2", "-w", "-I", built(option_env!("DEVS_HLA_INCLUDE")), "-o"])
            .args([&program, &cpp(&format!("{source}.cpp"))])
            .args(["-L", lib, &format!("-Wl,-rpath,{lib}"), &format!("-Wl,-rpath-link,{lib}")])
            .args(
                built(option_env!("DEVS_HLA_LIBS"))
                    .split_whitespace()
                    .map(|name| format!("-l{name}")),
            )
            .status();
        assert!(status.unwrap().success());
        program
    }

    /// Starts a compiled federate, which runs until `end`.
    pub fn launch(&self, program: &Path, module: &Path, name: &str, end: f64) -> Running {
        let mut command = Command::new(program);
        command.args([&self.address, "Test"]).arg(module).args([name, &end.to_string()]);
        Running(
            command
                .env("LD_LIBRARY_PATH", built(option_env!("DEVS_HLA_LIB")))
                .stdout(Stdio::piped())
                .spawn()
                .unwrap(),
        )
    }
}

pub fn cpp(file: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cpp").join(file)
}

fn built(variable: Option<&'static str>) -> &'static str {
    variable.expect("RTI_HOME is set for the build")
}

/// The twin of tests/cpp/ticker.cpp.
#[atomic(inputs(tick: i64), outputs(tick: i64))]
#[derive(Default)]
pub struct Ticker {
    sent: i64,
    pub sum: i64,
}

impl Atomic for Ticker {
    fn time_advance(&self) -> f64 {
        1.0
    }
    fn output(&self, _: &Context, out: &mut Self::Output) {
        out.tick.push(self.sent + 1);
    }
    fn internal(&mut self, _: &mut Context) {
        self.sent += 1;
    }
    fn external(&mut self, cx: &mut Context, input: &Self::Input) {
        self.sum += input.tick.iter().sum::<i64>();
        cx.keep_schedule();
    }
}

pub fn ticks() -> Mapping<Ticker> {
    Mapping::<Ticker>::new()
        .send("Tick", 1.0, |out| &out.tick)
        .receive("Tick", |input, tick| input.tick.push(tick))
}
