//! A scenario may use any name that the model reads, and no other.

use std::collections::BTreeMap;
use std::fmt::Debug;
use std::net::Ipv4Addr;

use devs_runtime::prelude::*;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::attributes::{Flat, Tagged};
use crate::values::Holder;

fn apply<T: Serialize + DeserializeOwned + Clone>(value: T, text: &str) -> Result<T, String> {
    let state = TotalState::new(Holder { value }).with_scenario_text(text);
    state.map(|state| state.model().value.clone()).map_err(|error| error.to_string())
}

fn refusal<T: Serialize + DeserializeOwned + Clone + Debug>(value: T, text: &str) -> String {
    apply(value, text).unwrap_err()
}

fn map<K: Ord, V, const N: usize>(entries: [(impl Into<K>, V); N]) -> BTreeMap<K, V> {
    entries.into_iter().map(|(key, value)| (key.into(), value)).collect()
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
struct Host {
    #[serde(alias = "rate", alias = "velocity")]
    speed: f64,
    #[serde(skip_serializing_if = "Vec::is_empty", alias = "queue")]
    jobs: Vec<u8>,
    #[serde(skip_serializing_if = "Option::is_none")]
    limit: Option<u8>,
}

fn host(speed: f64) -> Host {
    Host { speed, ..Host::default() }
}

#[test]
fn a_new_key_may_hold_dots_and_brackets() {
    let addresses = "[state.value]\n'10.0.0.1' = 5\n'10.0.0.2' = 6";
    let expected = map([([10, 0, 0, 1], 5), ([10, 0, 0, 2], 6)]);
    assert_eq!(apply(BTreeMap::<Ipv4Addr, u8>::new(), addresses), Ok(expected));

    let names = "state.'value.10.0.0.1' = 2\nstate.value.'[::1]:80' = 3\nstate.value.'a[0]' = 4";
    let expected = map([("10", 1), ("10.0.0.1", 2), ("[::1]:80", 3), ("a[0]", 4)]);
    assert_eq!(apply(map::<String, u8, _>([("10", 1)]), names), Ok(expected));

    let pairs = "[state.value]\n'[1, 2]' = 5\n'[3, 4]' = 6";
    let old = map::<(u8, u8), u8, _>([((1, 2), 0)]);
    assert_eq!(apply(old, pairs), Ok(map([((1, 2), 5), ((3, 4), 6)])));

    let error = refusal(BTreeMap::<String, u8>::new(), "state.value.'10.0.0.1' = 'x'");
    assert!(error.starts_with("at `state.value.10.0.0.1`: invalid type: string"), "{error}");
}

#[test]
fn a_path_goes_through_the_keys_of_a_map() {
    let old = map::<String, _, _>([("web", host(1.0)), ("db.local", host(1.0))]);
    let text = "[state.value]\n'web.speed' = 2\n'db.local.speed' = 3\n'web.example.com'.speed = 4\n'new.speed' = 5";
    let expected = [("web", 2.0), ("db.local", 3.0), ("web.example.com", 4.0), ("new", 5.0)];
    assert_eq!(
        apply(old.clone(), text),
        Ok(map(expected.map(|(name, speed)| (name, host(speed)))))
    );
    for key in ["web.sped", "new.sped"] {
        let error = refusal(old.clone(), &format!("state.value.'{key}' = 2"));
        assert!(error.ends_with("there is no field `sped`; did you mean `speed`?"), "{error}");
    }
}

#[test]
fn a_key_that_looks_like_a_number_takes_the_type_of_its_map() {
    let text = "state.value.1 = 2";
    let numbers = Flat { id: 0, rest: BTreeMap::<u8, u8>::new() };
    assert_eq!(apply(numbers, text).unwrap().rest, map([(1, 2)]));
    let strings = Flat { id: 0, rest: BTreeMap::<String, u8>::new() };
    assert_eq!(apply(strings.clone(), text).unwrap().rest, map([("1", 2)]));
    let list = apply(vec![strings], "[[state.value]]\nid = 0\n1 = 2").unwrap();
    assert_eq!(list[0].rest, map([("1", 2)]));
    assert_eq!(apply(map::<String, u8, _>([("1", 1)]), text), Ok(map([("1", 2)])));
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
enum Role {
    Idle,
    #[serde(alias = "Busy")]
    Serving {
        #[serde(alias = "machine")]
        host: Host,
    },
}

#[test]
fn an_alias_stands_for_its_field() {
    for alias in ["rate", "velocity"] {
        assert_eq!(apply(host(1.0), &format!("state.value.{alias} = 2")), Ok(host(2.0)));
        let flat = apply(Flat { id: 0, rest: host(1.0) }, &format!("state.value.{alias} = 2"));
        assert_eq!(flat.unwrap().rest, host(2.0));
        let list = apply(
            vec![Tagged::Only(host(1.0))],
            &format!("[[state.value]]\ntype = 'Only'\n{alias} = 2"),
        );
        assert_eq!(list, Ok(vec![Tagged::Only(host(2.0))]));
    }
    let serving = |jobs| Role::Serving { host: Host { jobs, ..host(1.0) } };
    let changed = apply(serving(vec![1, 2]), "state.'value.Serving.machine.queue[1]' = 3");
    assert_eq!(changed, Ok(serving(vec![1, 3])));
    assert_eq!(apply(Role::Idle, "state.value.Busy.machine.rate = 1"), Ok(serving(vec![])));
}

#[test]
fn a_field_that_is_skipped_can_be_set_to_what_is_skipped() {
    for jobs in [vec![], vec![1]] {
        let old = Host { jobs, ..host(1.0) };
        assert_eq!(apply(old.clone(), "state.value.jobs = []"), Ok(host(1.0)));
        let flat =
            apply(Flat { id: 0, rest: old }, "none = ['value.limit']\nstate.value.jobs = []");
        assert_eq!(flat.unwrap().rest, host(1.0));
    }
}

#[test]
fn a_bare_date_or_time_is_its_text() {
    let texts = ["2024-01-29", "07:32:00", "2024-01-29T07:32:00", "2024-01-29T07:32:00.5Z"];
    for text in texts {
        assert_eq!(apply(String::new(), &format!("state.value = {text}")).unwrap(), text);
        let toml = apply(None::<toml::value::Datetime>, &format!("state.value = {text}"));
        assert_eq!(toml, Ok(Some(text.parse().unwrap())));
    }
    let list = apply(Vec::<String>::new(), &format!("state.value = [{}]", texts.join(", ")));
    assert_eq!(list.unwrap(), texts);
}

#[test]
fn a_name_that_serde_would_drop_is_an_error_with_the_right_one() {
    let flat = || vec![Flat { id: 0, rest: host(1.0) }];
    let text = "[[state.value]]\nid = 1\njobs = []\n[[state.value]]\nid = 2\nsped = 3";
    let unknown = "there is no field `sped`; did you mean `speed`?";
    assert_eq!(refusal(flat(), text), format!("at `state.value[1]`: {unknown}"));
    let text = r#"{"state": {"value": [[{"type": "Only", "sped": 1.5}]]}}"#;
    let error = refusal(vec![vec![Tagged::Only(host(1.0))]], text);
    assert_eq!(error, format!("at `state.value[0][0]`: {unknown}"));

    let required = vec![Flat { id: 0, rest: Holder { value: 1 } }];
    let error = refusal(required, "[[state.value]]\nid = 1\nvalu = 2");
    assert_eq!(error, "at `state.value[0]`: there is no field `valu`; did you mean `value`?");
    assert!(refusal(flat(), "none = ['value[0].limt']").contains("no field `limt`"));
}
