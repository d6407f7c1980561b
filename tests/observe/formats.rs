//! Text, and CSV and JSON Lines as independent readers see them.

use std::{fmt, io};

use devs_runtime::observe::{CsvWriter, JsonLinesWriter, Observer, TextWriter, VcdWriter};
use devs_runtime::prelude::*;
use serde_json::{Value, json};

use crate::errors::complaint;
use crate::scenes::*;
use crate::trace::start;
use crate::values::Mute;

struct Written {
    text: String,
    rows: Vec<Vec<String>>,
    objects: Vec<Value>,
}

impl Written {
    /// The run is made in two parts, which must not show.
    fn by<M: Model + 'static>(model: M, end: M::Time) -> Self {
        let mut sim = start(model);
        let mut all = (
            TextWriter::new(Vec::new()),
            (CsvWriter::new(Vec::new()), JsonLinesWriter::new(Vec::new())),
        );
        sim.observe(&mut all).step().unwrap();
        sim.observe(&mut all).run_until(end).unwrap();
        let (text, (table, lines)) = all;
        let mut reader = csv::Reader::from_reader(&table.get_ref()[..]);
        let columns =
            ["time", "round", "event", "path", "port", "lane", "from", "elapsed", "next", "value"];
        assert_eq!(reader.headers().unwrap(), &columns[..]);
        let lines = str::from_utf8(lines.get_ref()).unwrap().lines();
        Self {
            text: String::from_utf8(text.into_inner()).unwrap(),
            rows: reader.deserialize().map(Result::unwrap).collect(),
            objects: lines.map(|line| serde_json::from_str(line).unwrap()).collect(),
        }
    }

    /// A column of the outputs, from each reader.
    fn sent(&self, key: &str, column: usize) -> (Vec<&str>, Value) {
        let rows = self.rows.iter().filter(|row| row[2] == "output");
        let objects = self.objects.iter().filter(|object| object["event"] == "output");
        (
            rows.map(|row| &*row[column]).collect(),
            objects.map(|object| object[key].clone()).collect(),
        )
    }
}

#[test]
fn messages_and_transitions() {
    let Written { text, rows, objects } = Written::by(tally(), 1.0);
    let expected = [
        "round 1 at 1.0",
        "  output    counter.out: 7",
        "  input     sum.from[2] from counter: 7",
        "  internal  counter after 1.0, next at 2.0: Counter(8)",
        "  external  sum after 1.0, next at inf: Sum(7)",
    ];
    assert_eq!(text, expected.join("\n") + "\n");
    let expected = [
        ["1.0", "1", "output", "counter", "out", "", "counter", "", "", "7"],
        ["1.0", "1", "input", "sum", "from", "2", "counter", "", "", "7"],
        ["1.0", "1", "internal", "counter", "", "", "", "1.0", "2.0", "Counter(8)"],
        ["1.0", "1", "external", "sum", "", "", "", "1.0", "inf", "Sum(7)"],
    ];
    assert_eq!(rows, expected);
    let expected = json!([
        {"time": 1.0, "round": 1, "event": "output", "path": "counter", "port": "out", "from": "counter", "value": 7},
        {"time": 1.0, "round": 1, "event": "input", "path": "sum", "port": "from", "lane": 2, "from": "counter", "value": 7},
        {"time": 1.0, "round": 1, "event": "internal", "path": "counter", "elapsed": 1.0, "next": 2.0, "value": "Counter(8)"},
        {"time": 1.0, "round": 1, "event": "external", "path": "sum", "elapsed": 1.0, "next": "inf", "value": "Sum(7)"},
    ]);
    assert_eq!(Value::from(objects), expected);
}

#[test]
fn proposals_and_reactions() {
    let Written { text, rows, objects } = Written::by(pile([2, 0]), 1.0);
    let (from, path) = ("cells[[0, 0]]", "cells[[1, 0]]");
    assert!(
        text.ends_with(&format!(
            "  proposal  {path} from {from}: 1\n  reaction  {path} after 1.0: Cell(1)\n"
        )),
        "{text}"
    );
    assert_eq!(rows[rows.len() - 2], ["1.0", "1", "proposal", path, "", "", from, "", "", "1"]);
    let reaction = json!({"time": 1.0, "round": 1, "event": "reaction", "path": path, "elapsed": 1.0, "value": "Cell(1)"});
    assert_eq!(objects.last(), Some(&reaction));
}

#[test]
fn a_value_without_debug_is_left_out() {
    let Written { text, rows, objects } = Written::by(Mute(1), 1.0);
    assert_eq!(text.lines().nth(1), Some("  output    self.out"));
    assert_eq!(rows[0], ["1.0", "1", "output", "self", "out", "", "self", "", "", ""]);
    assert_eq!(objects[0].get("value"), None);
}

#[test]
fn text_has_no_heading_for_a_round_that_is_narrowed_away() {
    let mut writer = TextWriter::new(Vec::new()).only("log");
    start(crate::models::chain(1.0, 2)).observe(&mut writer).run_until(1.0).unwrap();
    let text = String::from_utf8(writer.into_inner().into_inner()).unwrap();
    assert_eq!(
        text.lines().filter(|line| line.starts_with("round")).collect::<Vec<_>>(),
        ["round 3 at 1.0"]
    );
}

#[test]
fn names_and_values_stay_text() {
    let (network, sent) = awkward();
    let written = Written::by(network, 99.0);
    let (names, texts): (Vec<String>, Vec<&str>) = sent.into_iter().unzip();
    let ((paths, json_paths), (values, json_values)) =
        (written.sent("path", 3), written.sent("value", 9));
    assert_eq!((json_paths, json_values), (json!(names), json!(texts)));
    for (cells, expected) in [(paths, names.iter().map(String::as_str).collect()), (values, texts)]
    {
        assert!(
            !cells.iter().any(|cell| cell.trim_start().starts_with(['=', '+', '-', '@'])),
            "{cells:?}"
        );
        assert_eq!(
            cells
                .iter()
                .map(|cell| cell.strip_prefix('\'').unwrap_or(cell).replace(";'=", ";="))
                .collect::<Vec<_>>(),
            expected
        );
    }
    assert_eq!(written.text.lines().count(), 3 * AWKWARD.len());
    assert!(!written.text.contains(['\r', '\0', '\u{1b}', '\u{2028}']));
    assert!(written.text.contains(r#"  output    two\nlines.out: "two\nlines\r\n""#));
}

#[test]
fn a_formula_within_text_is_guarded() {
    let pairs = [
        ("a;=1+1", "a;'=1+1"),
        ("a;'=1+1", "a;''=1+1"),
        ("a; \"@x\";-1", "a;' \"@x\";'-1"),
        ("a\t+1\r\n-1", "a\t'+1\r\n'-1"),
        ("\"=1", "'\"=1"),
        ("+inf", "'+inf"),
        ("[1, -2]; ';'", "[1, -2]; ';'"),
        ("-1.5", "-1.5"),
    ];
    let written = Written::by(script(1.0, pairs.map(|pair| pair.0)), 99.0);
    assert_eq!(written.sent("value", 9).0, pairs.map(|pair| pair.1));
}

#[test]
fn no_short_text_makes_a_formula_under_any_separator() {
    let mut texts = vec![String::new()];
    for _ in 0..4 {
        let longer = |text| "a=-;,\t\r\n\"' ".chars().map(move |char| format!("{text}{char}"));
        texts = texts.into_iter().flat_map(longer).collect();
    }
    let (count, mut writer) = (texts.len(), CsvWriter::new(Vec::new()));
    let mut sim = start(script(1.0, texts));
    let mut outputs = 0;
    while sim.observe(&mut writer).step().unwrap().is_some() {
        outputs += 1;
    }
    assert_eq!(outputs, count);
    for separator in *b",;\t" {
        let mut reader = csv::ReaderBuilder::new();
        let reader = reader.delimiter(separator).flexible(true).from_reader(&writer.get_ref()[..]);
        for row in reader.into_records().map(Result::unwrap) {
            assert!(!row.iter().any(|cell| cell.trim_start().starts_with(['=', '-'])), "{row:?}");
        }
    }
}

#[test]
fn numbers_read_back_exactly() {
    let numbers = [-1.5, 0.1 + 0.2, 1e-300, f64::MAX, f64::INFINITY, f64::NEG_INFINITY, f64::NAN];
    let written = Written::by(script(1.0, numbers), 99.0);
    let (cells, values) = written.sent("value", 9);
    assert_eq!(values, json!([-1.5, 0.1 + 0.2, 1e-300, f64::MAX, "inf", "-inf", "NaN"]));
    let cells: Vec<f64> = cells.iter().map(|cell| cell.parse().unwrap()).collect();
    assert_eq!(format!("{cells:?}"), format!("{numbers:?}"));
}

#[test]
fn ticks_are_exact_integers() {
    let late = Ticks::new((1 << 53) + 1);
    let written = Written::by(script(late, [late, Ticks::INFINITY]), Ticks::INFINITY);
    assert_eq!(
        written.sent("time", 0),
        (vec!["9007199254740993", "18014398509481986"], json!([late.get(), 2 * late.get()]))
    );
    assert_eq!(
        written.sent("value", 9),
        (vec!["9007199254740993", "inf"], json!([late.get(), "inf"]))
    );
}

#[derive(Clone)]
struct Unwritable;

impl fmt::Debug for Unwritable {
    fn fmt(&self, _: &mut fmt::Formatter<'_>) -> fmt::Result {
        Err(fmt::Error)
    }
}

#[test]
fn a_debug_that_fails_leaves_no_half_line() {
    let mut writer = JsonLinesWriter::new(Vec::new());
    let result = start(script(1.0, [Unwritable])).observe(&mut writer).show::<Unwritable>().step();
    assert_eq!(complaint(result), "cannot write the trace: the `Debug` of a value has failed");
    assert_eq!(writer.get_ref(), b"");
}

#[test]
fn memory_does_not_grow_with_the_run() {
    let peak = |end| {
        let tables = (CsvWriter::new(io::sink()), JsonLinesWriter::new(io::sink()));
        let mut all = ((TextWriter::new(io::sink()), VcdWriter::new(io::sink())), tables);
        let mut sim = start(tally());
        allocation_counter::measure(|| assert!(sim.observe(&mut all).run_until(end).is_ok()))
            .bytes_max
    };
    // Longer numbers may make the buffer for one line grow.
    assert!(peak(1000.0) < peak(30.0) + 1000);
}
