//! A file that does not fit is refused with the place and the cause, and changes nothing.

use std::fs;

use devs_runtime::prelude::*;
use devs_runtime::{FileCause, FileError};
use serde_json::{Value, json};

use crate::model::{Plant, Stage, plant, text};
use crate::{Folder, NAMES, fixture, reseal};

fn refusal(folder: &Folder, bytes: impl AsRef<[u8]>) -> FileError {
    let (file, mut sim) = (folder.file("saved", bytes), Simulation::new(plant()).unwrap());
    let before = text(&sim);
    let error = sim.load(&file).unwrap_err();
    assert_eq!((error.file(), text(&sim)), (Some(&*file), before));
    error
}

#[test]
fn a_file_cut_anywhere() {
    let folder = Folder::new("cut");
    for name in NAMES {
        let bytes = fs::read(fixture(name)).unwrap();
        for len in (0..20).chain((20..bytes.len() - 2).rev().step_by(7)) {
            let error = Snapshot::<Plant>::load(folder.file("cut", &bytes[..len])).unwrap_err();
            assert!(matches!(error.cause(), FileCause::Malformed(_)), "{len}: {error}");
        }
    }
}

#[test]
fn a_newer_version_with_any_layout() {
    let folder = Folder::new("newer");
    let mut binary = fs::read(fixture(NAMES[1])).unwrap();
    binary[8] = 3;
    binary.truncate(13);
    for bytes in
        [&binary[..], br#"{"parts": [], "model": {}, "version": 3, "format": "devs-snapshot"}"#]
    {
        assert!(matches!(refusal(&folder, bytes).cause(), FileCause::NewerVersion(3)));
    }
}

#[test]
fn another_model_or_no_snapshot() {
    for name in NAMES {
        let error = Snapshot::<Stage>::load(fixture(name)).unwrap_err();
        assert!(error.to_string().ends_with("of a `Plant`, not of a `Stage`"), "{error}");
    }
    let folder = Folder::new("other");
    for bytes in [&b"{\"a\": 1}"[..], b"GIF89a\xff", b"\x89PNG\r\n"] {
        assert!(matches!(refusal(&folder, bytes).cause(), FileCause::NotASnapshot));
    }
}

#[test]
fn an_unknown_field_in_a_binary_file() {
    let mut bytes = fs::read(fixture(NAMES[1])).unwrap();
    let at = bytes.windows(5).position(|word| word == b"total").unwrap();
    bytes[at + 3] = b'e';
    reseal(&mut bytes);
    let error = refusal(&Folder::new("unknown"), bytes).to_string();
    assert!(error.contains("`state.log") && error.contains("did you mean `total`?"), "{error}");
}

#[test]
fn a_value_that_does_not_fit() {
    let folder = Folder::new("misfit");
    let saved: Value = serde_json::from_slice(&fs::read(fixture(NAMES[0])).unwrap()).unwrap();
    for (pointer, value, path, cause) in [
        ("/time_type", json!("Ticks"), "time_type", "the model's is `f64`"),
        ("/time", json!("NaN"), "", "must be finite"),
        ("/counts/rounds", json!(u64::MAX), "", "cannot pass"),
        ("/rounds_at_time", json!(u64::MAX), "", "cannot pass"),
        ("/state/last", json!({"period": 1}), "state.last", "missing field `seed`"),
        ("/state/last", json!({"sead": 1}), "state.last", "did you mean `seed`?"),
        ("/state/lines/1/stages", json!([]), "schedule.lines[1].stages", "0 elements"),
        ("/state/yard/plots/shape", json!([3, 1]), "state.yard.plots", "cannot have 2 cells"),
        (
            "/state/yard/plots",
            json!({"shape": [0, u64::MAX], "cells": []}),
            "state.yard.plots",
            "0 cells",
        ),
        ("/state/yard/reach/pattern", json!({"moore": u64::MAX}), "state.yard.reach", "spans"),
        ("/schedule/last", json!({"last": 0}), "schedule.last", "`last` and `next`"),
        ("/schedule/last/next", json!(3), "schedule.last", "do not lie around"),
        ("/inputs/0/ports", json!({"rush_jobs": [1]}), "inputs[0].ports", "`rush_job`?"),
        ("/inputs/0/time", json!(21), "", "two entries"),
        ("/inputs/0/time", json!(3), "", "in the past"),
    ] {
        let mut changed = saved.clone();
        *changed.pointer_mut(pointer).unwrap() = value;
        let error = refusal(&folder, changed.to_string());
        assert!(error.path().starts_with(path) && error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn a_json_error_has_its_path_its_line_and_the_words_of_json() {
    let saved = fs::read_to_string(fixture(NAMES[0])).unwrap();
    let at = saved.find("\"period\": ").unwrap() + "\"period\": ".len();
    let (before, after) = (&saved[..at], &saved[at + saved[at..].find([',', '\n']).unwrap()..]);
    let (folder, line) = (Folder::new("wording"), before.lines().count());

    let error = refusal(&folder, format!("{before}null{after}"));
    let cause = format!("invalid type: null, expected f64 at line {line} ");
    assert!(error.path().ends_with(".period") && error.to_string().contains(&cause), "{error}");
    assert!(matches!(error.cause(), FileCause::Invalid(_)), "{error}");

    assert!(refusal(&folder, format!("{before}NaN{after}")).to_string().contains("write \"NaN\""));
    assert!(refusal(&folder, format!("// mine\n{saved}")).to_string().contains("no comments"));

    let error = refusal(&folder, format!("{before}?{after}"));
    let cause = format!("expected value at line {line} ");
    assert!(error.path().ends_with(".period") && error.to_string().contains(&cause), "{error}");
    assert!(matches!(error.cause(), FileCause::Malformed(_)), "{error}");
}
