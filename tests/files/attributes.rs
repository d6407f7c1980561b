//! A state that serde would not give back is refused, and the old file stays.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::Path;
use std::{fmt, fs};

use devs_runtime::FileError;
use devs_runtime::prelude::*;
use serde::de::{DeserializeOwned, Error, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::values::{Holder, copies};
use crate::{Folder, NAMES};

/// As `serde_bytes` has them.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Bytes(pub Vec<u8>);

impl Serialize for Bytes {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_bytes(&self.0)
    }
}

impl<'de> Deserialize<'de> for Bytes {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_bytes(Self(Vec::new()))
    }
}

impl<'de> Visitor<'de> for Bytes {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("bytes")
    }

    fn visit_bytes<E>(self, bytes: &[u8]) -> Result<Self, E> {
        Ok(Self(bytes.into()))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut access: A) -> Result<Self, A::Error> {
        std::iter::from_fn(|| access.next_element::<u8>().transpose())
            .collect::<Result<_, _>>()
            .map(Self)
    }
}

pub mod as_text {
    use super::*;

    pub fn serialize<S: Serializer>(value: &u128, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(value)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<u128, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(D::Error::custom)
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Flat<T> {
    pub id: u8,
    #[serde(flatten)]
    pub rest: T,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "type")]
pub enum Tagged<T> {
    Only(T),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
pub enum Untagged<A, B> {
    First(A),
    Second(B),
}

/// It lacks `default`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Sparse {
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub jobs: Vec<u8>,
}

pub fn is_refused(
    test: &str,
    save: impl Fn(&Path) -> Result<(), FileError>,
    path: &str,
    cause: &str,
) {
    let folder = Folder::new(test);
    for name in NAMES {
        let file = folder.file(name, "earlier");
        let error = save(&file).unwrap_err();
        assert!(error.path() == path && error.to_string().contains(cause), "{error}");
        assert_eq!(fs::read(&file).unwrap(), b"earlier");
    }
}

/// The root is generic, so plain `save` does not read it back.
fn refuses<T: Serialize + DeserializeOwned>(verify: bool, value: T, path: &str, cause: &str) {
    let sim = Simulation::new(Holder { value }).unwrap();
    let save = |file: &Path| if verify { sim.save_verified(file) } else { sim.save(file) };
    is_refused(&format!("refuses-{verify}"), save, path, cause);
}

#[test]
fn what_flatten_or_a_tag_would_lose_is_refused() {
    let wide = Holder { value: 1_u128 };
    refuses(false, Flat { id: 1, rest: wide.clone() }, "state.value.value", "128-bit");
    refuses(false, Tagged::Only(wide), "state.value.value", "128-bit");
    let named = |key: &str| BTreeMap::from([(key.to_owned(), 2)]);
    refuses(false, Flat { id: 1, rest: named("id") }, "state.value", "`id` would occur twice");
    refuses(false, Tagged::Only(named("type")), "state.value", "`type` would occur twice");
    let pairs = BTreeMap::from([((1, 2), 3)]);
    refuses(false, Flat { id: 1, rest: pairs }, "state.value", "the key `[1,2]`");
}

#[test]
fn a_verified_save_finds_what_only_reading_shows() {
    refuses(true, Sparse { jobs: vec![] }, "state.value", "missing field `jobs`");
    refuses(true, Untagged::<u128, ()>::First(1), "state.value", "would not load");
    let values = vec![Untagged::First(1_u8), Untagged::Second(300_u64), Untagged::Second(2)];
    refuses(true, values, "state.value[2]", "`2u64` would load as `2u8`");
    let nothing = Flat { id: 1, rest: None::<Holder<Option<u8>>> };
    refuses(true, nothing, "state.value.value", "would be after loading");
}

#[test]
fn a_verified_save_does_not_mind_the_order_of_a_hash_table() {
    let sets = |n| (n, (0..n).collect::<HashSet<u32>>());
    let value: HashMap<_, _> = (0..40).map(sets).collect();
    let (folder, sim) = (Folder::new("hashed"), Simulation::new(Holder { value }).unwrap());
    for file in NAMES.map(|name| folder.0.join(name)) {
        sim.snapshot().unwrap().save_verified(&file).unwrap();
        let copy = Snapshot::<Holder<HashMap<u32, HashSet<u32>>>>::load(file).unwrap();
        assert_eq!(copy.model().value, sim.model().value);
    }
}

/// A name and a wide number, which look like a tag and what follows it.
#[derive(Clone, Debug, PartialEq, Deserialize)]
struct ByHand {
    name: String,
    state: u128,
}

impl Serialize for ByHand {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        use serde::ser::SerializeStruct;
        let mut fields = serializer.serialize_struct("ByHand", 2)?;
        fields.serialize_field("name", self.name.as_str())?;
        fields.serialize_field("state", &self.state)?;
        fields.end()
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Beside {
    #[serde(flatten)]
    kind: Tagged<Holder<u8>>,
    state: u128,
}

#[test]
fn a_wide_integer_that_serde_does_not_buffer_is_saved() {
    let kind = Tagged::Only(Holder { value: 1 });
    let value = (ByHand { name: "a".into(), state: u128::MAX }, Beside { kind, state: 1 << 70 });
    assert_eq!(copies("unbuffered", value.clone()), [(); 3].map(|()| value.clone()));
}
