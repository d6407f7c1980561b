//! The page, as a browser shows it.

use devs_runtime::prelude::*;
use serde_json::json;

use crate::browser::check;
use crate::models::{Verbatim, adding, board, report, run};

#[test]
fn the_keyboard_and_the_mouse_choose_events_and_show_their_states() {
    let script = r##"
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
fn markup_in_names_and_values_stays_text() {
    const MARKUP: &str =
        "</script><!--<script><img src=x onerror=problems['push'](1)>&lt;\"\\\u{2028}\0@@data@@𝄞";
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
        "3 models · 25,000 rounds · 100,000 events · time 1 to 25000",
        "Events left out: 4, from time 25001 on. The limit is 100000 events (max_events).",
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
        return [texts("#picture text"), facts().Model, "Before" in facts(), facts().After];"##;
    let expected = json!([
        ["around", "cells", "1,600 × Cell"],
        "cells[[39, 39]]",
        false,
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
