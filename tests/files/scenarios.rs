//! A scenario sets what it names, and nothing else.

use std::collections::BTreeMap;
use std::fs;

use devs_runtime::SimulationBuilder;
use devs_runtime::prelude::*;
use serde::{Deserialize, Serialize};

use crate::model::{Mode, plant, text};
use crate::values::Holder;
use crate::{Folder, fixture};

#[test]
fn toml_and_json_in_any_encoding_give_the_state_written_in_rust() {
    let mut model = plant();
    (model.lines[0].stages[1].period, model.yard.plots[[1, 0]].crop) = (3.0, 9);
    (model.log.bounds[0], model.log.mean, model.log.label) = (0.5, f32::NAN, "Café".into());
    (model.log.mode, model.log.limit) = (Mode::Down(2.0), None);
    let builder = Simulation::builder(model).start_time(10.0).elapsed("lines[0].stages[1]", 2.5);
    let expected = text(&builder.elapsed("yard.plots[1]", 1.0).build().unwrap());
    let folder = Folder::new("encodings");
    for name in ["scenario.toml", "scenario.json"] {
        let plain = fs::read_to_string(fixture(name)).unwrap();
        let windows = format!("\u{feff}{}", plain.replace("\r\n", "\n").replace('\n', "\r\n"));
        let wide = |bytes: fn(u16) -> [u8; 2]| windows.encode_utf16().flat_map(bytes).collect();
        for bytes in [
            wide(u16::to_le_bytes),
            wide(u16::to_be_bytes),
            plain.into_bytes(),
            windows.clone().into(),
        ] {
            let state =
                TotalState::new(plant()).with_scenario(folder.file("a.txt", bytes)).unwrap();
            assert_eq!(text(&SimulationBuilder::from(state).build().unwrap()), expected);
        }
    }
}

#[test]
fn a_variant_is_changed_in_part_or_replaced() {
    for (line, mode) in
        [("mode.Busy.job = 4", Mode::Busy { job: 4, left: 0.1 }), ("mode = 'Idle'", Mode::Idle)]
    {
        let state = TotalState::new(plant()).with_scenario_text(&format!("[state.log]\n{line}"));
        assert_eq!(state.unwrap().model().log.mode, mode);
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "law")]
enum Law {
    Fixed { delay: f64 },
    Uniform { low: f64, high: f64 },
}

#[test]
fn options_maps_and_tagged_enums() {
    let value = (None::<Law>, BTreeMap::from([(1, 1)]), Law::Fixed { delay: 1.0 }, 1_u128 << 100);
    let apply = |text| TotalState::new(Holder { value: value.clone() }).with_scenario_text(text);
    let state = apply(
        "[state.value]\n0 = { law = 'Fixed', delay = inf }\n1.2 = 4\n2 = { law = 'Uniform', low = 1, high = 2 }",
    );
    let (fixed, uniform) =
        (Law::Fixed { delay: f64::INFINITY }, Law::Uniform { low: 1.0, high: 2.0 });
    assert_eq!(
        state.unwrap().model().value,
        (Some(fixed), [(1, 1), (2, 4)].into(), uniform, 1 << 100)
    );
    let error = apply("state.value.2.dealy = 3").err().unwrap().to_string();
    assert_eq!(error, "at `state.value[2]`: there is no field `dealy`; did you mean `delay`?");
}

#[test]
fn a_mistake_is_named_with_its_file_and_place() {
    let folder = Folder::new("mistakes");
    let deep = format!("[state]\n'{}a' = 1", "a.".repeat(100_000));
    for (scenario, path, cause) in [
        ("\n", "", "is empty"),
        ("[stat]", "", "did you mean `state`?"),
        ("state.'lines[0].stages[1]'.perod = 1", "state.lines[0].stages[1]", "`period`?"),
        ("state.'lnes[0].stages[1]'.period = 1", "state", "`lines`?"),
        ("state.lgo.total = 1", "state", "`lgo`"),
        ("state.'lines[2]'.stages = []", "state.lines", "an index below 2"),
        ("state.lines.stages = []", "state.lines", "needs an index"),
        ("state.'yard.plots[[0, 1]]'.crop = 1", "state.yard.plots", "within [2, 1]"),
        ("state.log.mode = 'idle'", "state.log.mode", "did you mean `Idle`?"),
        ("state.log.total = -1", "state.log.total", "expected u64"),
        ("none = ['log.limt']", "state.log", "did you mean `limit`?"),
        ("elapsed.lst = 1", "elapsed.lst", "did you mean `last`?"),
        ("elapsed.yard = 1", "elapsed.yard", "name one of its components"),
        ("elapsed.last = -1", "elapsed.last", "negative"),
        ("start_time = inf", "start_time", "finite"),
        ("\nstart_time = ", "", "line 2"),
        (r#"{"start_time": 1, "start_time": 2}"#, "", "occurs twice"),
        (r#"{"start_time": -Infinity}"#, "", r#"write "NaN", "inf" or "-inf""#),
        ("// mine\n{}", "", "JSON has no comments"),
        (&deep, "state.a.a", "nested"),
    ] {
        let file = folder.file("scenario", scenario);
        let error = TotalState::new(plant()).with_scenario(&file).unwrap_err();
        assert_eq!(error.file(), Some(&*file));
        assert!(error.path().starts_with(path) && error.to_string().contains(cause), "{error}");
    }
}
