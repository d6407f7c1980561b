//! A debug build tells of the messages that reach nobody.

use devs_runtime::prelude::*;
use devs_runtime::{Cause, SimulationBuilder};

use crate::stderr::printed_by;

/// Sends on `out` at each whole time, and on its lanes in turn. `spare` is open, and `mute` never sends.
#[atomic(inputs(inp: u8), outputs(out: u8, lane[]: u8, #[open] spare: u8, mute: u8))]
#[derive(Clone, Default)]
struct Talker {
    lanes: usize,
}

impl Atomic for Talker {
    fn time_advance(&self) -> f64 {
        1.0
    }
    fn output(&self, cx: &Context, out: &mut Self::Output) {
        out.out.push(1);
        out.spare.push(1);
        if self.lanes > 0 {
            out.lane.push(cx.now() as usize % self.lanes, 1);
        }
    }
    fn external(&mut self, cx: &mut Context, _: &Self::Input) {
        cx.keep_schedule();
    }
}

#[atomic(inputs(inp: u8))]
#[derive(Clone)]
struct Sink;

impl Atomic for Sink {
    fn external(&mut self, _: &mut Context, _: &Self::Input) {}
}

coupled! {
    #[derive(Clone)]
    struct Deaf { sink: Sink }
    inputs { inp: u8, unused: u8 }
    couplings { self.inp -> sink.inp; }
}

coupled! {
    #[derive(Clone)]
    struct Booth { talker: Talker }
    outputs { out: u8 }
    couplings { talker.out -> self.out; }
}

coupled! {
    #[derive(Clone)]
    struct Town {
        heard: Talker, forgotten: Talker, filtered: Talker, misled: Talker, leaving: Talker,
        booth: Booth, deaf: Deaf, row: Vec<Talker>,
    }
    inputs { inp: u8 }
    outputs { out: u8 }
    couplings {
        heard.out -> deaf.inp;
        heard.lane[0] -> deaf.inp;
        filtered.out -> deaf.inp filter_map |_: u8| None::<u8>;
        misled.out -> deaf.unused;
        leaving.out -> self.out;
        row[i].out -> row[i + 1].inp if i < 2;
    }
}

fn town() -> Town {
    let talker = Talker::default;
    Town {
        heard: Talker { lanes: 2 },
        forgotten: talker(),
        filtered: talker(),
        misled: talker(),
        leaving: talker(),
        booth: Booth { talker: talker() },
        deaf: Deaf { sink: Sink },
        row: vec![talker(); 5],
    }
}

fn lost_by<M: Model<Time = f64>>(builder: SimulationBuilder<M>) -> Vec<String> {
    let mut sim = builder.build().unwrap();
    sim.run_until(4.0).unwrap();
    let entry = |lost: &devs_runtime::LostMessages| {
        let lane = lost.lane().map_or(String::new(), |lane| format!("[{lane}]"));
        format!("{} {}.{}{lane}", lost.count(), lost.path(), lost.port())
    };
    sim.lost_messages().iter().map(entry).collect()
}

const LOST_IN_TOWN: [&str; 5] =
    ["2 heard.lane[1]", "4 forgotten.out", "4 misled.out", "4 booth.talker.out", "12 row[2].out"];

#[test]
fn the_list_has_the_ports_that_sent_to_nobody() {
    assert_eq!(lost_by(Simulation::builder(town())), LOST_IN_TOWN);
}

#[test]
fn ports_elements_and_models_can_be_left_open() {
    let builder = ["heard.lane", "booth", "row[2].out", "row[4]", "mis", "forgotten.mute"]
        .into_iter()
        .fold(Simulation::builder(town()), SimulationBuilder::leave_open);
    assert_eq!(lost_by(builder), ["4 forgotten.out", "4 misled.out", "4 row[3].out"]);
    assert_eq!(lost_by(Simulation::builder(town()).leave_open("row.out")), LOST_IN_TOWN[..4]);
    assert!(lost_by(Simulation::builder(town()).leave_open("")).is_empty());
}

#[test]
fn a_loss_can_be_an_error() {
    let builder = Simulation::builder(town()).leave_open("heard").deny_lost_messages();
    let error = builder.build().unwrap().run_until(4.0).unwrap_err();
    assert!(matches!(error.cause(), Cause::LostMessage { port: "out", .. }));
    assert_eq!((error.path(), error.time()), ("forgotten", 1.0.into()));
}

#[test]
fn an_injected_input_can_be_lost() {
    let mut sim = Simulation::new(Deaf { sink: Sink }).unwrap();
    sim.inject(1.0, |input| {
        (input.inp, input.unused) = ([1].into_iter().collect(), (0..3).collect())
    })
    .unwrap();
    sim.run_until(2.0).unwrap();
    let lost = Vec::from_iter(sim.lost_messages().iter().map(ToString::to_string));
    assert_eq!(lost, ["3 messages on the input `self.unused` reached nobody"]);
}

#[interface(inputs(inp: u8), outputs(out: u8))]
struct Pipe;

/// Asks for a change at each whole time.
#[atomic(outputs(change: Change<Pipe>))]
#[derive(Clone)]
struct Planner;

impl Atomic for Planner {
    fn time_advance(&self) -> f64 {
        1.0
    }
    fn output(&self, cx: &Context, out: &mut Self::Output) {
        if cx.now() == 2.0 {
            out.change.push(Change::new(|net| net.add("late", Talker::default()).map(drop)));
        }
    }
}

fn network() -> Result<Network<Pipe>, NetworkError> {
    let mut net = Network::<Pipe>::new();
    let (heard, misled) =
        (net.add("heard", Talker::default())?, net.add("misled", Talker::default())?);
    let (deaf, sink) = (net.add("deaf", Deaf { sink: Sink })?, net.add("sink", Sink)?);
    let (booth, planner) =
        (net.add("booth", Booth { talker: Talker::default() })?, net.add("planner", Planner)?);
    net.add("ignored", Planner)?;
    net.add("empty", Booth { talker: Talker::default() })?;
    net.couple(heard.output(|p| p.out), sink.input(|p| p.inp))?;
    net.couple(misled.output(|p| p.out), deaf.input(|p| p.unused))?;
    net.couple(booth.output(|p| p.out), net.output(|p| p.out))?;
    net.couple(planner.output(|p| p.change), net.changes())?;
    Ok(net)
}

coupled! {
    struct County { talker: Talker, net: Network<Pipe> }
    couplings { talker.out -> net.inp; }
}

#[test]
fn networks_lose_messages_too() {
    let within = ["4 misled.out", "4 empty.talker.out", "1 ignored.change", "2 late.out"];
    assert_eq!(lost_by(Simulation::builder(network().unwrap())), within);
    let county = County { talker: Talker::default(), net: network().unwrap() };
    let mut expected = vec!["4 net.out".into(), "4 net.inp".into()];
    expected.extend(within.map(|lost| lost.replace(' ', " net.")));
    assert_eq!(lost_by(Simulation::builder(county)), expected);
}

coupled! {
    struct Crowd { cells: Grid<Talker> }
    couplings { cells[i].out -> cells[j].inp for j in self.cells.neighbours(i, moore(1)); }
}

#[test]
fn elements_that_gather_lose_messages_too() {
    let crowd = || {
        let cells = Grid::from_fn([40, 40], |at| Talker { lanes: usize::from(at == [30, 7]) });
        Simulation::builder(Crowd { cells })
    };
    for threads in [1, 2] {
        let builder = crowd().threads(threads).thread_threshold(std::time::Duration::ZERO);
        assert_eq!(lost_by(builder), ["4 cells[[30, 7]].lane[0]"]);
    }
    let error = crowd().deny_lost_messages().build().unwrap().run_until(4.0).unwrap_err();
    assert_eq!(error.path(), "cells[[30, 7]]");
}

#[test]
fn a_program_warns_once_of_each_port() {
    let open = || Simulation::builder(town()).leave_open("heard").leave_open("booth");
    let Some(printed) = printed_by(|| (0..3).for_each(|_| _ = lost_by(open()))) else { return };
    let warning = |count, port, pattern| {
        format!(
            "warning: {count} messages on the output `{port}` reached nobody. \
             Couple the port, or build with `.leave_open(\"{pattern}\")`\n"
        )
    };
    let ports = [
        (4, "forgotten.out", "forgotten.out"),
        (4, "misled.out", "misled.out"),
        (12, "row[2].out", "row.out"),
    ];
    assert_eq!(printed, ports.map(|(count, port, pattern)| warning(count, port, pattern)).concat());
}

#[test]
fn a_lane_that_leads_out_of_range_is_an_error_and_no_loss() {
    coupled! {
        struct Short { talker: Talker, sinks: Vec<Sink> }
        couplings {
            talker.out -> sinks[0].inp;
            talker.lane[i] -> sinks[i].inp;
        }
    }
    let mut sim =
        Simulation::new(Short { talker: Talker { lanes: 2 }, sinks: vec![Sink] }).unwrap();
    assert_eq!(sim.run_until(5.0).unwrap_err().time(), 1.0);
    assert!(sim.lost_messages().is_empty());
}
