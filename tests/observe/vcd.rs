//! Value change dumps, as the `vcd` crate reads them.

use std::collections::{BTreeMap, HashMap};

use devs_runtime::observe::{Observer, VcdWriter};
use devs_runtime::prelude::*;
use vcd::{Command, IdCode, ScopeItem, TimescaleUnit};

use crate::errors::complaint;
use crate::models::*;
use crate::networks::changing;
use crate::scenes::*;
use crate::trace::start;

type Writer = VcdWriter<Vec<u8>>;

fn writer() -> Writer {
    VcdWriter::new(Vec::new())
}

fn unescape(text: &str) -> String {
    let mut pieces = text.split('\\');
    let mut bytes = Vec::from(pieces.next().unwrap());
    for piece in pieces {
        bytes.push(u8::from_str_radix(&piece[..3], 8).unwrap());
        bytes.extend(piece[3..].bytes());
    }
    String::from_utf8(bytes).unwrap()
}

struct Dump {
    scale: (u32, TimescaleUnit),
    /// The type and the changes of each variable, as in `wire 32` and `7@1`.
    variables: BTreeMap<String, (String, Vec<String>)>,
}

impl Dump {
    fn of<M: Model + 'static>(model: M, end: M::Time, mut writer: Writer) -> Self {
        let mut sim = start(model);
        sim.observe(&mut writer).step().unwrap();
        sim.observe(&mut writer).run_until(end).unwrap();
        assert!(writer.get_ref().is_ascii());
        let mut parser = vcd::Parser::new(&writer.get_ref()[..]);
        let header = parser.parse_header().unwrap();
        let mut dump = Self { scale: header.timescale.unwrap(), variables: BTreeMap::new() };
        let (mut names, mut now) = (HashMap::new(), 0);
        dump.declare("", &header.items, &mut names);
        for command in parser {
            let (code, value) = match command.unwrap() {
                Command::Timestamp(time) => {
                    assert!(time > now || (time, now) == (0, 0));
                    now = time;
                    continue;
                }
                Command::ChangeScalar(code, bit) => (code, bit.to_string()),
                Command::ChangeVector(code, bits) => {
                    (code, u128::from_str_radix(&bits.to_string(), 2).unwrap().to_string())
                }
                Command::ChangeReal(code, number) => (code, number.to_string()),
                Command::ChangeString(code, text) => (code, unescape(&text)),
                _ => continue,
            };
            dump.variables.get_mut(&names[&code]).unwrap().1.push(format!("{value}@{now}"));
        }
        dump
    }

    fn declare(&mut self, parent: &str, items: &[ScopeItem], names: &mut HashMap<IdCode, String>) {
        for item in items {
            match item {
                ScopeItem::Scope(scope) => self.declare(
                    &format!("{parent}{}/", unescape(&scope.identifier)),
                    &scope.items,
                    names,
                ),
                ScopeItem::Var(var) => {
                    let name =
                        format!("{}{}", parent.strip_prefix("self/").unwrap(), var.reference);
                    let kind = format!("{} {}", var.var_type, var.size);
                    assert_eq!(names.insert(var.code, name.clone()), None);
                    assert_eq!(self.variables.insert(name, (kind, Vec::new())), None);
                }
                other => panic!("{other:?}"),
            }
        }
    }

    fn changes(&self, name: &str) -> &[String] {
        &self.variables.get(name).unwrap_or_else(|| panic!("{name}: {:?}", self.variables)).1
    }
}

#[test]
fn ports_lanes_and_states() {
    let dump = Dump::of(tally(), 2.0, writer().time_scale(-2));
    assert_eq!(dump.scale, (10, TimescaleUnit::MS));
    assert_eq!(dump.changes("round"), ["0@0", "1@100", "2@200"]);
    assert_eq!(dump.changes("counter/out:out"), ["7@100", "8@200"]);
    assert_eq!(dump.changes("sum/in:from:lane"), ["2@100", "2@200"]);
    assert_eq!(dump.changes("sum/state"), ["Sum(0)@0", "Sum(7)@100", "Sum(15)@200"]);
    assert_eq!(dump.changes("unlisted:count"), ["0@0"]);
}

#[test]
fn a_dump_runs_from_the_initial_states_to_the_end_time() {
    let (mut whole, mut part) =
        (writer().time_scale(-1), writer().time_scale(-1).between(1.5, 2.2));
    start(tally()).observe(&mut whole).run_until(2.5).unwrap();
    start(tally()).observe(&mut part).run_until(2.5).unwrap();
    let outline = |writer: &Writer| {
        let lines = str::from_utf8(writer.get_ref()).unwrap().lines();
        let lines = lines.filter(|line| line.starts_with('#') || line.starts_with("sSum"));
        Vec::from_iter(lines.filter_map(|line| line.split(' ').next())).join(" ")
    };
    assert_eq!(outline(&whole), "#0 sSum(0) #10 sSum(7) #20 sSum(15) #25");
    assert_eq!(outline(part.get_ref()), "#0 #15 sSum(7) #20 sSum(15) #22");
    // An end that cannot be written is no error.
    assert_eq!(start(Sum(0)).observe(&mut writer()).run_until(1e300), Ok(Outcome::Finished));
}

#[test]
fn equal_messages_and_rounds_at_one_instant_are_counted() {
    let dump = Dump::of(Script([(1.0, 5), (0.0, 5), (1.0, 5)].into()), 9.0, writer().time_scale(0));
    assert_eq!(dump.changes("out:out"), ["5@1", "5@1", "5@2"]);
    assert_eq!(dump.changes("out:out:count"), ["0@0", "1@1", "2@1", "3@2"]);
    assert_eq!(dump.changes("round"), ["0@0", "1@1", "2@1", "3@2"]);
}

#[test]
fn components_have_scopes() {
    let dump = Dump::of(pile([2, 0]), 9.0, writer().time_scale(0));
    assert_eq!(dump.changes("cells[[0,0]]/out:fell"), ["2@1"]);
    assert_eq!(dump.changes("cells[[1,0]]/proposal"), ["1@1"]);
    assert_eq!(dump.changes("cells[[1,0]]/state"), ["Cell(0)@0", "Cell(1)@1"]);
    assert_eq!(dump.changes("unlisted:count"), ["0@0"]);
}

#[test]
fn a_port_has_the_type_of_its_message() {
    let mut network: Network = Network::new();
    network.add("flag", script(1.0, [true, false])).unwrap();
    network.add("signed", script(1.0, [-1_i8, 3])).unwrap();
    network.add("wide", script(1.0, [u128::MAX])).unwrap();
    network.add("real", script(1.0, [-0.1, NEVER, f64::NAN])).unwrap();
    network.add("opaque", script(1.0, [[0]])).unwrap();
    let dump = Dump::of(network, 9.0, writer().time_scale(0));
    let port = |model: &str| {
        let (kind, changes) = &dump.variables[&format!("{model}/out:out")];
        format!("{kind}: {}", changes.join(" "))
    };
    assert_eq!(port("flag"), "wire 1: 1@1 0@2");
    assert_eq!(port("signed"), "integer 8: 255@1 3@2");
    assert_eq!(port("wide"), format!("wire 128: {}@1", u128::MAX));
    assert_eq!(port("real"), "real 64: -0.1@1 inf@2 NaN@3");
    assert_eq!(port("opaque"), "string 1: _@1");
}

#[test]
fn names_and_values_stay_text() {
    let (network, sent) = awkward();
    let dump = Dump::of(network, 99.0, writer().time_scale(0));
    for ((name, text), time) in sent.into_iter().zip(1..) {
        assert_eq!(dump.changes(&format!("{name}/out:out")), [format!("{text:?}@{time}")]);
    }
}

#[test]
fn ticks_are_exact_and_other_scales_round() {
    let dump = Dump::of(script(Ticks::new((1 << 53) + 1), [1]), Ticks::INFINITY, writer());
    assert_eq!(
        (dump.scale, &*dump.changes("out:out")[0]),
        ((1, TimescaleUnit::NS), "1@9007199254740993")
    );
    let dump =
        Dump::of(script(Ticks::new(700), [1, 2, 3]), Ticks::INFINITY, writer().time_scale(-6));
    assert_eq!(dump.changes("out:out"), ["1@1", "2@1", "3@2"]);
    let dump = Dump::of(script(0.1, [1, 2, 3]), NEVER, writer());
    assert_eq!(dump.changes("out:out"), ["1@100000000", "2@200000000", "3@300000000"]);
}

#[test]
fn narrowing_keeps_the_header_small() {
    let model = Group { items: vec![pair(1.0, [4]), pair(2.0, [5])] };
    let dump = Dump::of(model, 9.0, writer().time_scale(0).only("items[*].log"));
    let mut scopes: Vec<_> =
        dump.variables.keys().filter_map(|name| Some(name.rsplit_once('/')?.0)).collect();
    scopes.dedup();
    assert_eq!(scopes, ["items[0]/log", "items[1]/log"]);
    assert_eq!(dump.changes("items[1]/log/in:inp"), ["5@2"]);
    assert_eq!(dump.changes("unlisted:count"), ["0@0"]);
}

#[test]
fn a_model_that_comes_after_the_header_is_unlisted() {
    let dump = Dump::of(changing("new"), 2.0, writer().time_scale(0));
    assert_eq!(
        dump.changes("unlisted"),
        ["output new.out: 50@2", "internal new after 1.0, next at 3.0: Counter(51)@2"]
    );
    let dump = Dump::of(changing("old"), 2.0, writer().time_scale(0));
    assert_eq!(dump.changes("old/out:out"), ["7@1", "50@2"]);
}

#[test]
fn times_that_cannot_be_written_are_errors() {
    let problem = complaint(start(tally()).observe(&mut writer().time_scale(3)).step());
    assert_eq!(problem, "the exponent of a VCD's time scale must be from -15 to 2, not 3");
    let problem = complaint(start(pair(1e10, [1])).observe(&mut writer()).step());
    assert_eq!(problem, "the time is too late for a VCD in steps of 1 ns; raise `time_scale`");

    let early = || Simulation::builder(tally()).start_time(-3.0).build().unwrap();
    assert!(complaint(early().observe(&mut writer()).step()).contains("no negative times"));
    early().observe(&mut writer().between(0.0, NEVER)).run_until(1.0).unwrap();

    let (mut sim, mut writer) = (start(tally()), writer());
    sim.observe(&mut writer).run_until(2.0).unwrap();
    sim.reset(tally()).unwrap();
    assert!(complaint(sim.observe(&mut writer).step()).contains("cannot go back in time"));
}
