//! With the features of `serde_json` that another crate may turn on. The other tests run with them too.

use serde_json::value::RawValue;
use serde_json::{Value, json};

use crate::Folder;
use crate::values::{Holder, copies};
use devs_runtime::prelude::*;

#[test]
fn a_number_keeps_more_digits_than_a_float_has() {
    let digits = "3.141592653589793238462643383279";
    let value = json!({"z": digits.parse::<Value>().unwrap(), "a": 0.5});
    for copy in copies("digits", value) {
        assert_eq!(copy.to_string(), format!(r#"{{"z":{digits},"a":0.5}}"#));
    }
}

#[test]
fn raw_json_stays_as_it_is_in_json() {
    let (folder, raw) = (Folder::new("raw"), r#"{"1":  [2.50]}"#);
    let sim =
        Simulation::new(Holder { value: RawValue::from_string(raw.into()).unwrap() }).unwrap();
    let file = folder.0.join("raw.json");
    sim.save(&file).unwrap();
    assert_eq!(Snapshot::<Holder<Box<RawValue>>>::load(file).unwrap().model().value.get(), raw);
}
