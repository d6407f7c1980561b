//! Maps of grids.

use devs_runtime::observe::Report;
use devs_runtime::prelude::*;
use serde_json::{Value, json};

use crate::browser::check;
use crate::content::data;
use crate::grids::{Dial, Room, SUITS, by_suit, dials, shapes};
use crate::models::{Counter, Script, counter, report, run};

const COLOURS: [[u8; 3]; 3] = [[255, 0, 0], [0, 255, 0], [0, 0, 255]];

fn start<M: Model>(model: M) -> Simulation<M> {
    Simulation::new(model).unwrap()
}

fn frame_times(data: &Value) -> Vec<f64> {
    let frames = data["maps"][0]["frames"].as_array().unwrap();
    frames.iter().map(|frame| frame["time"][0].as_f64().unwrap()).collect()
}

#[test]
fn the_slider_and_play_show_each_frame_and_a_click_shows_a_cell() {
    let page = run(start(dials([7, 3], 1.0)), by_suit(report(), "cells", 2.0), 5.0);
    let script = r##"
        const seen = { header: texts("#summary, .notice, #map-legend span"), first: pixels() };
        slide("#frame", 2);
        clickCell(5, 1);
        seen.third = [pixels(), texts("#frame-time"), facts("#cell")];
        press("ArrowLeft");
        seen.second = facts("#cell").State;
        seen.played = play(() => facts("#cell").Time);
        return seen;"##;
    let colours =
        |time: usize| Vec::from_iter((0..21).map(|at| COLOURS[(at % 7 + at / 7 * 10 + time) % 3]));
    let cell = json!({ "Cell": "cells[[5, 1]]", "Time": "4", "Category": "green", "State": "Dial { count: 19, period: 1.0 }" });
    let expected = json!({
        "header": ["1 model · 21 cells · 4 frames · time 0 to 5", "red", "green", "blue"],
        "first": colours(0),
        "third": [colours(4), ["time 4"], cell],
        "second": "Dial { count: 17, period: 1.0 }",
        "played": ["4", "5"],
    });
    check(&page, script, &expected);
}

#[test]
fn long_runs_and_noise_are_unpacked_at_each_number_of_bits() {
    // The upper half is one colour, and the lower has no two neighbours alike.
    let category = |index: usize, of| if index < 1500 { 1 } else { index * 7 % of };
    let sizes = [2, 3, 16, 256];
    let colours = Vec::from_iter((0..256).map(|red| format!("#{red:02x}0000")));
    let report = sizes.into_iter().fold(report(), |report, size| {
        let categories = colours[..size].iter().map(|colour| ("", &**colour));
        report.map_categories("cells", 1.0, categories, move |dial: &Dial<f64>, _| {
            category(dial.count, size)
        })
    });
    let page = run(start(dials([10, 301], 1.0)), report, 0.0);
    let script = "return [0, 1, 2, 3].map((map) => (pick(map), pixels().map(([red]) => red)));";
    let expected = sizes.map(|size| Vec::from_iter((0..3010).map(|index| category(index, size))));
    check(&page, script, &json!(expected));
}

#[test]
fn a_scale_spans_all_frames_and_its_closure_sees_the_time() {
    let value = |dial: &Dial<f64>, time: f64| {
        if dial.count == 3 { f64::NAN } else { dial.count as f64 * time }
    };
    let page = run(
        start(dials([4, 1], f64::INFINITY)),
        report().map_numbers("cells", 2.0, "heat", value),
        4.0,
    );
    let script = r##"
        slide("#frame", 1);
        const middle = pixels()[2];
        press("End");
        return [texts("#map-legend span"), middle, pixels(), [2, 1, 3].map((x) => (clickCell(x, 0), facts("#cell").heat))];"##;
    // The ends and the middle of viridis, and grey.
    let [low, middle, high, none] = [[68, 1, 84], [33, 145, 140], [253, 231, 37], [176; 3]];
    let readings = ["about 8", "about 4", "not a finite number"];
    check(&page, script, &json!([["heat", "08"], middle, [low, middle, high, none], readings]));
}

#[test]
fn a_line_has_a_row_for_each_frame_and_a_cube_has_layers() {
    let report = ["line", "cube"].into_iter().fold(report(), |report, path| {
        report.map_categories(path, 1.0, SUITS, |counter: &Counter, _| counter.next as usize % 3)
    });
    let script = r##"
        clickCell(3, 2);
        const line = [pixels(), facts("#cell").Cell, facts("#cell").State];
        pick(1);
        clickCell(1, 2);
        slide("#layer", 3);
        return [line, [pixels(), facts("#cell").Cell, facts("#cell").State]];"##;
    let line = Vec::from_iter((0..20).map(|at| COLOURS[(at % 5 + at / 5) % 3]));
    let layer = Vec::from_iter((18..24).map(|index| COLOURS[(index + 2) % 3]));
    let expected = json!([
        [line, "line[3]", "Counter { next: 5, fails_at: 99 }"],
        [layer, "cube[[1, 2, 3]]", "Counter { next: 25, fails_at: 99 }"],
    ]);
    check(&run(shapes(), report, 3.0), script, &expected);
}

#[test]
fn frames_are_exact_in_ticks() {
    let report = by_suit(report(), "cells", Ticks::from_millis(100));
    let page = run(start(dials([2, 2], Ticks::from_millis(100))), report, Ticks::from_millis(350));
    let script = r##"
        slide("#frame", 3);
        clickCell(0, 0);
        return [texts("#summary, #frame-time"), facts("#cell").State];"##;
    let header = ["1 model · 4 cells · 5 frames · time 0 ms to 350 ms", "time 300 ms"];
    check(&page, script, &json!([header, "Dial { count: 3, period: Ticks(100000000) }"]));
}

#[test]
fn other_models_keep_their_events_and_share_the_time_with_the_map() {
    let mut network: Network = Network::new();
    network.add("room", Room { wall: dials([40, 40], 1.0), counter: counter(1) }).unwrap();
    let report = by_suit(report().max_events(8), "room.wall.cells", 2.0);
    let script = r##"
        clickCell(0, 0);
        slide("#frame", 1);
        const slid = [facts().Model, facts().Time];
        press("End");
        return [texts("#summary, .notice:not(.warning)"), slid, facts("#cell").State];"##;
    let header = ["4 models · 1,600 cells · 4 rounds · 8 events · time 0 to 4"];
    let expected = json!([header, ["room.counter", "2"], "Dial { count: 4, period: 1.0 }"]);
    check(&run(start(network), report, 4.0), script, &expected);
}

#[test]
fn a_port_is_plotted_beside_a_map_even_if_it_is_a_cell_s() {
    let report =
        ["line", "cube"].into_iter().fold(report().plot_output("line[3].count"), |report, path| {
            report.map_numbers(path, 2.0, "", |_: &Counter, _| 0.0)
        });
    let data = data(&run(shapes(), report, 3.0));
    assert_eq!(data["series"][0]["points"], json!([[1.0, 3.0], [2.0, 4.0], [3.0, 5.0]]));
    assert_eq!(data["events"], json!([]));
}

#[test]
fn steps_windows_and_gaps_keep_the_frames_at_their_times() {
    let (model, mapped) = (|| start(dials([2, 2], 0.75)), || by_suit(report(), "cells", 1.0));
    let finish = |report: Report<Vec<u8>>| String::from_utf8(report.finish().unwrap()).unwrap();
    let (mut sim, mut stepped) = (model(), mapped());
    (0..4).for_each(|_| _ = sim.observe(&mut stepped).step().unwrap());
    assert!(finish(stepped) == run(model(), mapped(), 3.0));

    let mut window = mapped().between(2.5, 4.75);
    model().observe(&mut window).run_until(9.0).unwrap();
    let window = data(&finish(window.into_inner()));
    assert_eq!(frame_times(&window), [2.5, 3.5, 4.5, 4.75]);
    assert!(window["maps"][0]["frames"][2]["states"].as_str().unwrap().starts_with("0,6,0.75;"));

    let (mut sim, mut gap) = (model(), mapped());
    sim.observe(&mut gap).run_until(1.5).unwrap();
    sim.run_until(3.5).unwrap();
    sim.observe(&mut gap).run_until(5.0).unwrap();
    let again = model().observe(&mut gap).run_until(1.0).unwrap_err();
    assert!(again.to_string().contains("time has gone back"), "{again}");
    assert_eq!(frame_times(&data(&finish(gap))), [0.0, 1.0, 4.0, 5.0]);
}

#[test]
fn a_grid_that_is_removed_has_no_later_frames() {
    let mut network: Network = Network::new();
    let wall = network.add("wall", dials([2, 2], 1.0)).unwrap();
    let change = Change::new(move |network: &mut Network| network.remove(wall).map(drop));
    let editor = network.add("editor", Script(vec![(1.5, change)])).unwrap();
    network.couple(editor.output(|p| p.out), network.changes()).unwrap();
    let data = data(&run(start(network), by_suit(report(), "wall.cells", 1.0), 3.5));
    assert_eq!(frame_times(&data), [0.0, 1.0]);
    let notice = "The map of “wall.cells” lacks 2 frames in which the grid was gone or different.";
    assert_eq!(data["omissions"], json!([notice]));
}

#[test]
fn too_many_frames_are_thinned_out() {
    let data = data(&run(start(dials([2, 2], 1.0)), by_suit(report(), "cells", 1.0), 2500.0));
    assert_eq!(frame_times(&data), Vec::from_iter((0..=625).map(|frame| 4.0 * f64::from(frame))));
    let notice = "The map of “cells” shows one frame in 4, to stay within 1,000 frames and 32 MB of colours.";
    assert_eq!(data["omissions"], json!([notice]));
}

#[test]
fn states_are_thinned_out_before_colours() {
    /// Its text has 100,000 digits.
    #[atomic]
    struct Wordy(usize);
    impl Atomic for Wordy {}
    impl std::fmt::Debug for Wordy {
        fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
            f.write_str(&self.0.to_string().repeat(100_000))
        }
    }
    coupled! { struct Book { cells: Grid<Wordy> } }
    // A frame has 1 MB of states. Of the 25 between the first and the last, every second keeps them.
    let sim = start(Book { cells: Grid::from_fn([10, 1], |[x, _]| Wordy(x)) });
    let report =
        report()
            .max_value_length(100_000)
            .map_numbers("cells", 1.0, "time", |_: &Wordy, time| time);
    let script = r##"
        slide("#frame", 5);
        clickCell(7, 0);
        const { time, State, Nearest } = facts("#cell");
        all("#cell button")[0].click();
        return [texts(".notice"), time, State, Nearest.slice(0, 12), facts("#cell").State === "7".repeat(100000)];"##;
    let notice = "The map of “cells” has the cells' states in 14 of its 27 frames, to stay within 24 MB of text. The others have only colours.";
    let expected = json!([[notice], "5", "not kept for this frame", "At time 4:77", true]);
    check(&run(sim, report, 26.0), script, &expected);
}

#[test]
fn a_wrong_map_refuses_the_run() {
    let refusal = |sides, mut report: Report<Vec<u8>>| {
        let mut sim = start(dials(sides, 1.0));
        let error = sim.observe(&mut report).run_until(1.0).unwrap_err();
        assert_eq!((sim.counts().rounds, sim.error()), (0, None));
        error.to_string().split_once("cannot map ").unwrap().1.to_owned()
    };
    let small = |report| refusal([2, 2], report);
    let only = |colour| {
        report().map_categories("cells", 1.0, [("a", colour)], |dial: &Dial<f64>, _| dial.count)
    };
    assert_eq!(
        small(by_suit(report(), "cels", 1.0)),
        "`cels`: there is no grid `cels`; did you mean `cells`?"
    );
    assert_eq!(
        small(report().map_numbers("cells", 1.0, "", |_: &u8, _| 0.0)),
        "`cells`: its cells are `report::grids::Dial<f64>`, not `u8`"
    );
    assert_eq!(
        small(by_suit(report(), "cells", 0.0)),
        "`cells`: the interval is 0; it must be positive and finite"
    );
    assert_eq!(small(only("red")), "`cells`: the colour of `a` is `red`; write it as in `#7cb342`");
    assert_eq!(
        small(only("#000000")),
        "`cells`: `cells[[1, 0]]` is in category 1, which is past the last"
    );
    assert_eq!(
        refusal([16_385, 1], by_suit(report(), "cells", 1.0)),
        "`cells`: a map has at most 4,194,304 cells, and 16,384 along a side"
    );
}
