//! Diagrams. Graphviz lays out the DOT, and the tests read what it would draw.

use std::io::{ErrorKind, Write};
use std::process::{Command, Stdio};

use devs_runtime::prelude::*;
use serde_json::Value;

use crate::models::*;

/// The lines of text of each box, frame and port, and each arrow between their first lines.
struct Picture {
    boxes: Vec<Vec<String>>,
    arrows: Vec<String>,
}

/// `None` where Graphviz is not installed.
fn draw(dot: &str) -> Option<Picture> {
    let mut command = Command::new("dot");
    command.arg("-Tjson").stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = match command.spawn() {
        Err(error) if error.kind() == ErrorKind::NotFound && std::env::var_os("CI").is_none() => {
            // Not `eprintln!`, whose text the test harness hides.
            std::io::stderr().write_all(b"skipped a check: Graphviz is not installed\n").unwrap();
            return None;
        }
        child => child.expect("Graphviz should be installed"),
    };
    child.stdin.take().unwrap().write_all(dot.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    let complaints = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success() && !complaints.contains("Warning"), "{complaints}\n{dot}");
    let graph: Value = serde_json::from_slice(&output.stdout).unwrap();
    let items = |list: &Value| list.as_array().cloned().unwrap_or_default();
    let lines = |item: &Value| -> Vec<String> {
        let operations = items(&item["_ldraw_"]);
        operations.iter().filter_map(|draw| Some(draw["text"].as_str()?.to_owned())).collect()
    };
    let boxes: Vec<_> = items(&graph["objects"]).iter().map(lines).collect();
    let arrow = |edge: &Value| {
        let [from, to] =
            ["tail", "head"].map(|end| &boxes[edge[end].as_u64().unwrap() as usize][0]);
        format!("{from} > {to} {}", lines(edge).concat()).trim_end().to_owned()
    };
    let mut arrows: Vec<_> = items(&graph["edges"]).iter().map(arrow).collect();
    arrows.sort();
    Some(Picture { boxes, arrows })
}

impl Picture {
    #[track_caller]
    fn assert_has(&self, lines: &[&str]) {
        let matches = |found: &Vec<String>| found.iter().take(lines.len()).eq(lines);
        assert!(self.boxes.iter().any(matches), "no {lines:?} in {:#?}", self.boxes);
    }
}

fn of(model: &impl Model) -> Structure {
    Structure::of(model).unwrap()
}

#[test]
fn a_nested_diagram_has_frames_ports_sharing_and_influences() {
    let Some(picture) = draw(&of(&plant(2, 4)).diagram().to_dot()) else { return };
    picture.assert_has(&["bus", "Delay", "shared", "inp", "out", "lanes[]", "lanes[]"]);
    picture.assert_has(&["user", "User", "uses bus"]);
    picture.assert_has(&["cells[..]", "Cell ×16"]);
    let expected = [
        "bus > lanes[] to lane 3",
        "cells[..] > cells[..] around, read ×48",
        "cells[..] > out",
        "inp > cells[..]",
        "inp > inp",
        "inp > stages[0]",
        "keeper > cells[..] home, written",
        "out > inp",
        "own > bus",
        "stages[0] > stages[1]",
        "stages[1] > out",
    ];
    assert_eq!(picture.arrows, expected);
}

#[test]
fn a_flattened_diagram_joins_leaves() {
    let Some(picture) = draw(&of(&plant(20, 1)).diagram().flattened().to_dot()) else { return };
    let expected = [
        "bus > lanes[] to lane 3",
        "cells[[0, 0]] > out",
        "inp > cells[[0, 0]]",
        "inp > line.stages[..]",
        "keeper > cells[[0, 0]] home, written",
        "line.stages[..] > inp",
        "line.stages[..] > line.stages[..] ×19",
        "user.own > bus",
    ];
    assert_eq!(picture.arrows, expected);
    assert!(picture.boxes.iter().all(|lines| lines[0] != "line"));
}

#[test]
fn a_lone_model_is_one_box() {
    let mut pictures = Vec::new();
    for structure in [of(&metronome(1)), of(&<Network>::new())] {
        pictures.extend(draw(&structure.diagram().flattened().to_dot()).map(|drawn| drawn.boxes));
    }
    assert!(pictures.iter().all(|boxes| boxes.len() == 1));
}

fn assert_folds(side: usize) {
    let structure = of(&field(side));
    let (cells, pairs) = (format!("×{}", side * side), format!("×{}", 4 * side * (side - 1)));
    for text in [structure.diagram().to_dot(), structure.diagram().to_mermaid()] {
        assert!(text.len() < 2000 && text.contains(&cells) && text.contains(&pairs), "{text}");
    }
}

#[test]
fn a_grid_is_folded() {
    assert_folds(100);
}

#[test]
#[ignore = "slow in a debug build"]
fn a_million_cells_are_folded() {
    assert_folds(1000);
}

#[test]
fn collections_within_collections_count_together() {
    coupled! { struct Lines { lines: Vec<Line> } }
    let structure = of(&Lines { lines: (1..=4).map(line).collect() });
    let delays = |limit| structure.diagram().fold_above(limit).to_dot().matches("Delay").count();
    // At 4, the lines are apart and each has one box. At 12, only the longest is folded.
    assert_eq!([0, 4, 12, usize::MAX].map(delays), [1, 4, 1 + 2 + 3 + 1, 1 + 2 + 3 + 4]);
}

#[test]
fn a_network_folds_children_of_one_type_and_shows_changes() {
    #[atomic(outputs(change: Change<Line>))]
    #[derive(Clone)]
    struct Boss;
    impl Atomic for Boss {}

    let mut network = chain((0..500).map(|n| format!("w{n}")));
    let boss = network.add("boss", Boss).unwrap();
    network.couple(boss.output(|p| p.change), network.changes()).unwrap();
    let Some(picture) = draw(&of(&network).diagram().to_dot()) else { return };
    picture.assert_has(&["w0 … w499", "Delay ×500"]);
    let expected =
        ["boss > changes()", "inp > w0 … w499", "w0 … w499 > out", "w0 … w499 > w0 … w499 ×499"];
    assert_eq!(picture.arrows, expected);
}

const AWKWARD: [&str; 8] = [
    "say \"hi\"]; a -> b }",
    "<b>bold</b> &amp; &lt;",
    r"back\N\G\",
    "two\nlines\0",
    "`*x*` #35; %% $$y$$",
    "direction TB",
    "end",
    "größe[[1]]",
];

#[test]
fn names_stay_text_in_dot() {
    let mut network: Network = Network::new();
    network.add("<i>\"frame\\N", chain(AWKWARD)).unwrap();
    network.add("x".repeat(50_000), Delay::default()).unwrap();
    let Some(picture) = draw(&of(&network).diagram().to_dot()) else { return };
    picture.assert_has(&["<i>\"frame\\N", "Network<Line>"]);
    picture.assert_has(&[&format!("{}…{}", "x".repeat(100), "x".repeat(99))]);
    for name in AWKWARD {
        picture.assert_has(&[&name.replace('\n', r"\n").replace('\0', r"\u{0}"), "Delay"]);
    }
    assert_eq!(picture.arrows.len(), AWKWARD.len() + 1);
}

#[test]
fn names_stay_text_in_mermaid() {
    let text = of(&chain(AWKWARD)).diagram().to_mermaid();
    // The header, the frame with its direction, its end and its two ports, the boxes and the arrows.
    assert_eq!(text.lines().count(), 6 + 2 * AWKWARD.len() + 1);
    assert!(text.lines().all(|line| matches!(line.matches('"').count(), 0 | 2)));
    for markup in ["<b>bold", "&", "`", "*", "%%", "$$", "\\", "direction TB"] {
        assert!(!text.contains(markup), "{markup} in {text}");
    }
    assert!(text.contains("#60;b#62;bold#60;#47;b#62;"));
    // Mermaid would decode these, and then take them for a formula and a line break.
    assert!(!text.contains("#36;#36;") && !text.contains("#92;n"));
}

#[test]
fn mermaid_names_the_ports_of_each_arrow() {
    let expected = r#"flowchart LR
  subgraph n0 ["Network#60;Line#62;"]
  direction LR
  n0p0(["inp"])
  n0p1(["out"])
  n1["<b>a</b><br/>Delay<br/>in: inp, lanes#91;#93;<br/>out: out, lanes#91;#93;"]
  end
  n0p0 -->|"inp → inp"| n1
  n1 -->|"out → out"| n0p1
"#;
    assert_eq!(of(&chain(["a"])).diagram().to_mermaid(), expected);
}
