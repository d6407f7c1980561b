//! The page, as a browser shows it.

use devs_runtime::prelude::*;
use serde_json::json;

use crate::browser::check;
use crate::models::{Counter, Script, Sum, Verbatim, adding, board, counter, report, run};

#[test]
fn the_keyboard_and_the_mouse_choose_events_and_show_their_states() {
    let script = r##"
        press("ArrowRight");
        const seen = { first: facts().Message, boxes: texts("#picture .name"), arrows: texts("#picture .link") };
        press("End");
        seen.last = [facts().Before, facts().After, facts()["Next event"]];
        press("ArrowLeft", true);
        seen.input = [facts().Kind, facts().From, texts("#states code")];
        pointer(0.5, 1);
        seen.clicked = [texts("#states code"), all("#plots canvas")[0].ariaLabel];
        press("ArrowUp");
        seen.above = [facts().Model, facts().Time];
        wheel(0);
        pointer(0.5, 0);
        seen.zoomed = facts().Time;
        pointer(0.75, 0, 0.25);
        pointer(0.5, 0);
        seen.dragged = facts().Time;
        return seen;"##;
    // The axis runs from 1 to 9. Its first half has 3 in the middle, and half of that further on is 5.
    let expected = json!({
        "first": "1",
        "boxes": ["counter", "sums[0]"],
        "arrows": ["counter.count → sums[0].count"],
        "last": ["Sum(36)", "Sum(45)", "never"],
        "input": ["input", "counter", ["Counter { next: 9, fails_at: 0 }", "Sum(36)"]],
        "clicked": [["Counter { next: 6, fails_at: 0 }", "Sum(15)"], "counter.count: 5"],
        "above": ["counter", "5"],
        "zoomed": "3",
        "dragged": "5",
    });
    check(&run(adding(1, 0), report().plot_output("counter.count"), 9.0), script, &expected);
}

#[test]
fn it_opens_with_the_initial_states() {
    let script = r##"
        const opening = () => [facts(), texts("#states-title, #states code")];
        const first = opening();
        for (let steps = 0; steps < 4; steps++) press("ArrowRight");
        const change = [facts().Before, facts().After];
        press("Home");
        return [first, change, opening()];"##;
    let opening = json!([
        { "Kind": "start of the run", "Time": "0" },
        ["Initial states", "Counter { next: 1, fails_at: 0 }", "Sum(0)"],
    ]);
    check(
        &run(adding(1, 0), report(), 2.0),
        script,
        &json!([opening, ["Sum(0)", "Sum(1)"], opening]),
    );
}

#[test]
fn changes_of_structure_and_warnings_are_shown() {
    let change = Change::new(|network: &mut Network| {
        network.remove(network.find::<Sum>("old")?)?;
        let (counter, new) = (network.find::<Counter>("counter")?, network.add("new", Sum(40))?);
        network.couple(counter.output(|p| p.count), new.input(|p| p.count))
    });
    let mut network: Network = Network::new();
    network.add("counter", counter(1)).unwrap();
    network.add("old", Sum(5)).unwrap();
    let editor = network.add("editor", Script(vec![(1.5, change)])).unwrap();
    network.couple(editor.output(|p| p.out), network.changes()).unwrap();
    let script = r##"
        const changes = [];
        for (let steps = 0; steps < 20; steps++) {
            press("ArrowRight");
            const { Model, Kind, Before, After } = facts();
            if (Model !== "counter" && Model !== "editor" && Kind !== "input") changes.push([Model, Kind, Before, After].join());
        }
        return [[...new Set(changes)], texts("#states .faint").slice(1), texts(".warning")];"##;
    let changes = [
        "old,removed from its network,Sum(5),",
        "new,added to its network,,Sum(40)",
        "self,couplings changed,,",
        "new,external transition,Sum(40),Sum(42)",
    ];
    let notes =
        ["removed at 1.5", "since 1.5", "not shown: its type has no known Debug", "since 2"];
    let lost = cfg!(debug_assertions)
        .then_some("Warning: 1 message on the output `counter.count` reached nobody.");
    let expected = json!([changes, notes, Vec::from_iter(lost)]);
    check(&run(Simulation::new(network).unwrap(), report(), 2.0), script, &expected);
}

/// The time of each round, as the details give it.
const TIMES: &str = r##"
    const times = new Map();
    for (let steps = 0; steps < 20; steps++) press("ArrowRight"), times.set(facts().Round, facts().Time);
    return [...times.values()];"##;

#[test]
fn times_are_rounded_but_stay_apart() {
    let script =
        Script([0.1, 0.2, 1.0 / 30.0, 1.0, 1e-9, 1234566.4].map(|delay| (delay, ())).into());
    let page = run(Simulation::new(script).unwrap(), report(), f64::INFINITY);
    check(
        &page,
        TIMES,
        &json!(["0.1", "0.3", "0.333333", "1.333333333", "1.333333334", "1234568"]),
    );
}

#[test]
fn ticks_are_in_seconds_and_exact_where_that_hides_some() {
    let delays = [1_500_000_000, 1_234_567_891, (1 << 60) - 2_734_567_891, 1];
    let script = Script(delays.map(|delay| (Ticks::new(delay), ())).into());
    let expected = [
        "1.5 s",
        "2.73457 s (2,734,567,891 ticks)",
        "1152921505 s (1,152,921,504,606,846,976 ticks)",
        "1152921505 s (1,152,921,504,606,846,977 ticks)",
    ];
    check(
        &run(Simulation::new(script).unwrap(), report(), Ticks::INFINITY),
        TIMES,
        &json!(expected),
    );
}

const MARKUP: &str =
    "</script><!--<script><img src=x onerror=problems['push'](1)>&lt;\"\\\u{2028}\0@@data@@𝄞";

#[test]
fn markup_in_names_and_values_stays_text() {
    let mut network: Network = Network::new();
    network.add(MARKUP, Verbatim(MARKUP.into())).unwrap();
    let mut report = report().title(MARKUP);
    report.add_series(MARKUP, [(0.0, 2.0)]);
    let script = r##"
        press("End");
        const shown = [...texts("h1"), facts().Model, facts().After, texts("#tree button").pop(), ...texts("#states code")];
        return [shown, all("#plots canvas")[0].ariaLabel, all("img, [src], [href]").length, all("script").length];"##;
    let expected = json!([vec![MARKUP; 5], format!("{MARKUP}: 2"), 0, 3]);
    check(&run(Simulation::new(network).unwrap(), report, 1.0), script, &expected);
}

#[test]
fn markup_on_a_map_stays_text() {
    coupled! { #[derive(Clone)] struct Wall { cells: Vec<Verbatim> } }
    let mut network: Network = Network::new();
    network.add(MARKUP, Wall { cells: vec![Verbatim(format!("{MARKUP};0,1.$&"))] }).unwrap();
    let path = format!("{MARKUP}.cells");
    let report = report().map_categories(&path, 1.0, [(MARKUP, "#000000")], |_: &Verbatim, _| 0);
    let report = report.map_numbers(&path, 1.0, MARKUP, |_: &Verbatim, _| 0.0);
    let script = r##"
        clickCell(0, 0);
        const shown = [texts("#map-legend span")[0], facts("#cell").Category, facts("#cell").State];
        pick(1);
        return [shown, texts("#cell dt")[2], all("img, [src], [href]").length, all("script").length];"##;
    let expected = json!([[MARKUP, MARKUP, format!("{MARKUP};0,1.$&")], MARKUP, 0, 3]);
    check(&run(Simulation::new(network).unwrap(), report, 1.0), script, &expected);
}

#[test]
fn any_of_100_000_events_can_be_reached() {
    let page =
        run(adding(1, 0), report().max_events(100_000).plot_output("counter.count"), 25_001.0);
    let script = r##"
        press("End");
        const last = facts().After;
        for (let zooms = 0; zooms < 12; zooms++) press("+");
        for (let steps = 0; steps < 40; steps++) press("ArrowLeft");
        return [texts("#summary, .notice"), last, facts().Time, all("*").length < 500];"##;
    let header = [
        "3 models · 25,000 rounds · 100,000 events · time 0 to 25001",
        "The timeline lacks 4 events from time 25001 on, because the report holds at most 100,000 events (max_events).",
    ];
    check(&page, script, &json!([header, format!("Sum({})", 25_000 * 25_001 / 2), "24990", true]));
}

#[test]
fn a_failed_run_opens_at_its_end_with_the_error() {
    let error = adding(20, 3).run_until(9.0).unwrap_err();
    let script = r##"return [texts(".error"), facts().Time, texts("#picture .name"), all("#picture .link").length];"##;
    let expected = json!([[format!("The run failed: {error}")], "3", ["counter", "sums"], 1]);
    check(&run(adding(20, 3), report(), 9.0), script, &expected);
}

#[test]
fn a_grid_is_folded_and_its_cells_need_no_debug() {
    let script = r##"
        press("End");
        return [texts("#picture text"), texts(".notice"), all("#rows-height")[0].offsetHeight, facts().Model, facts().After];"##;
    let expected = json!([
        ["around", "cells", "1,600 × Cell"],
        ["The elements of “cells” share one row of the timeline."],
        26 + 32,
        "cells[[39, 39]]",
        "not shown: its type has no known Debug"
    ]);
    check(&run(board(40), report(), 1.0), script, &expected);
}

#[test]
fn the_like_children_of_a_network_are_folded() {
    let mut network: Network = Network::new();
    for number in 0..100 {
        network.add(format!("v{number}"), Verbatim(String::new())).unwrap();
    }
    let page = run(Simulation::new(network).unwrap(), report(), 1.0);
    check(
        &page,
        r##"return texts("#picture text");"##,
        &json!(["v0, …", "100 × Verbatim", "text"]),
    );
}

#[test]
fn a_report_of_no_run_says_so() {
    let page = String::from_utf8(report().finish().unwrap()).unwrap();
    let script = r##"
        ["End", "ArrowDown", "ArrowRight", "+"].forEach((key) => press(key, true));
        pointer(0.5, 0);
        return texts("#details");"##;
    check(&page, script, &json!(["No event was recorded."]));
}
