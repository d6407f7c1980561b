//! Checkpoints in files, and those that do not fit.

use std::net::Ipv4Addr;
use std::path::PathBuf;
use std::{env, fs, process};

use devs_runtime::prelude::*;
use devs_runtime::process::{Checkpoint, Processes};
use serde::{Deserialize, Serialize};

use crate::parts::{pair, rally, ticker};

/// `pair(2.5, None)` at time 10, with 7, 8 and 9 in flight.
const FIXTURE: &str = "processes/fixtures/version-1.devs";

fn scratch(name: &str) -> PathBuf {
    env::temp_dir().join(format!("checkpoint-{}-{name}", process::id()))
}

fn at_ten() -> Checkpoint {
    let mut federation = pair(2.5, None).0.on_threads(2).unwrap();
    federation.run_until(10.0).unwrap();
    federation.checkpoint().unwrap()
}

#[test]
fn a_new_file_and_one_of_version_1_resume_with_the_messages_in_flight() {
    let file = scratch("new");
    at_ten().save(&file).unwrap();
    for path in [file.clone(), FIXTURE.into()] {
        let (processes, relay) = pair(2.5, None);
        let mut federation = processes.on_threads(1).unwrap();
        federation.restore(&Checkpoint::load(path).unwrap()).unwrap();
        assert_eq!(federation.now(), 10.0);
        federation.run_until(20.0).unwrap();
        // The number n arrives at n + 3.5.
        assert_eq!(federation.gather(relay, |sim| sim.model().sum), Ok(16 * 17 / 2));
    }
    fs::remove_file(file).unwrap();
}

#[test]
fn a_damaged_file_is_refused() {
    let (file, whole) = (scratch("damaged"), fs::read(FIXTURE).unwrap());
    let load = |bytes: &[u8]| {
        fs::write(&file, bytes).unwrap();
        Checkpoint::load(&file).unwrap_err().to_string()
    };
    for at in 0..whole.len() {
        let mut changed = whole.clone();
        changed[at] ^= 0x10;
        for text in [load(&whole[..at]), load(&changed)] {
            assert!(text.starts_with(file.to_str().unwrap()), "{text}");
        }
    }
    assert!(load(&[&whole[..8], &[3], &whole[9..]].concat()).contains("format version 3"));
    let snapshot = fs::read("files/fixtures/version-1.devs").unwrap();
    for other in [&snapshot[..], b"{}", b""] {
        assert!(load(other).ends_with("this is not a checkpoint of processes"));
    }
    fs::remove_file(file).unwrap();
}

#[test]
fn a_checkpoint_of_other_processes_changes_nothing() {
    let (mut more, _) = pair(2.5, None);
    ticker(&mut more, "third", 1.0);
    let (mut looped, relay) = pair(2.5, None);
    looped.link(relay.output(|p| p.out), relay.input(|p| p.inp), 9.0).unwrap();
    for (processes, problem) in [
        (pair(2.0, None).0, "the delay 2.5 on `ticker.out -> relay.inp`, not 2"),
        (more, "2 processes, not 3"),
        (looped, "1 links and outlets for it, not 2"),
        (rally(1.0).0, "`ticker` in its place"),
    ] {
        let mut federation = processes.on_threads(2).unwrap();
        let error = federation.restore(&at_ten()).unwrap_err();
        assert!(error.to_string().ends_with(problem), "{error}");
        federation.run_until(1.0).unwrap();
        assert_eq!(federation.now(), 1.0);
    }
}

#[test]
fn a_process_that_is_not_saveable_is_named() {
    let error = rally(1.0).0.on_threads(1).unwrap().checkpoint().unwrap_err();
    assert_eq!(error.to_string(), "process `ping`: it has no saved form; use `add_saveable`");
}

#[test]
fn restoring_ends_an_error() {
    let (processes, relay) = pair(2.5, Some(3));
    let mut federation = processes.on_threads(2).unwrap();
    federation.run_until(20.0).unwrap_err();
    federation.restore(&at_ten()).unwrap();
    federation.run_until(20.0).unwrap();
    assert_eq!(federation.gather(relay, |sim| sim.model().sum), Ok(16 * 17 / 2));
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
enum Packet {
    To(Ipv4Addr),
    /// Serde cannot read it.
    Wide(u128),
}

/// Sends its packet at time 1.
#[atomic(inputs(inp: Packet), outputs(out: Packet))]
#[derive(Serialize, Deserialize)]
struct Host(Option<Packet>);

impl Atomic for Host {
    fn time_advance(&self) -> f64 {
        if self.0.is_some() { 1.0 } else { f64::INFINITY }
    }
    fn output(&self, _: &Context, out: &mut Self::Output) {
        out.out.extend(self.0.clone());
    }
    fn internal(&mut self, _: &mut Context) {
        self.0 = None;
    }
    fn external(&mut self, _: &mut Context, input: &Self::Input) {
        self.0 = input.inp.iter().next().cloned();
    }
}

#[test]
fn a_state_or_a_message_comes_back_or_is_refused() {
    let address = Packet::To(Ipv4Addr::new(10, 0, 0, 1));
    for (stop, place) in [(0.5, "at `state`"), (2.0, "on `host.out -> host.inp`")] {
        let start = |packet: Packet| {
            let mut processes = Processes::portable();
            let build = move || Simulation::builder(Host(Some(packet)));
            let host = processes.add_saveable("host", build).unwrap();
            processes.link(host.output(|p| p.out), host.input(|p| p.inp), 5.0).unwrap();
            let mut federation = processes.on_threads(1).unwrap();
            federation.run_until(stop).unwrap();
            (federation, host)
        };
        let error = start(Packet::Wide(1)).0.checkpoint().unwrap_err().to_string();
        assert!(error.contains(place) && error.contains("would not load"), "{error}");

        let (mut federation, host) = start(Packet::Wide(1));
        federation.restore(&start(address.clone()).0.checkpoint().unwrap()).unwrap();
        federation.run_until(6.5).unwrap();
        assert_eq!(federation.gather(host, |sim| sim.model().0.clone()), Ok(Some(address.clone())));
    }
}
