//! For seeded random values with every attribute and kind of key, what is saved loads as it was.

use std::collections::BTreeMap;
use std::fs;
use std::net::{IpAddr, Ipv4Addr};

use devs_runtime::prelude::*;
use serde::{Deserialize, Serialize};

use crate::attributes::{Bytes, as_text};
use crate::model::random;
use crate::{Folder, NAMES};

macro_rules! data {
    ($($item:item)*) => {$(
        #[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
        $item
    )*};
}

type Map<K> = BTreeMap<K, Value>;

data! {
    enum Value {
        Key(Key), Bytes(Bytes), Nested(Option<Option<u8>>), List(Vec<Value>), Empty(),
        Small(Map<i8>), Large(Map<u64>), Wide(Map<i128>), Flags(Map<bool>), Letters(Map<char>),
        Floats(Map<Float>), Texts(Map<String>), Times(Map<Ticks>), Addresses(Map<IpAddr>),
        Ids(Map<Id>), Units(Map<()>), Colours(Map<Colour>), Pairs(Map<(u8, String)>),
        Points(Map<Point>), Maybe(Map<Option<String>>), Keys(Map<Key>),
        Flat(Box<Flat>), Open(Open), Internal(Box<Internal>), Adjacent(Box<Adjacent>),
        Untagged(Box<Untagged>), Fields(Box<Fields>),
        #[serde(rename = "7")] Seven(u8, Box<Value>),
    }
    enum Key {
        Unit(Unit), Signed(i64), Wide(u128), Float(Float), Text(String), Time(Ticks),
        Address(Ipv4Addr), Colour(Colour), Point { at: Point },
    }
    struct Unit;
    struct Id(u16);
    struct Point { x: i32, #[serde(rename = "1")] y: Float }
    enum Colour { Red, NaN, #[serde(rename = "0")] Zero, #[serde(rename = "null")] Null }
    #[serde(from = "f64", into = "f64")] struct Float(u64);
    #[serde(transparent)] struct Clear(Value);
    struct Inner { inner: Value }
    struct Flat { own: Value, #[serde(flatten)] flat: Inner }
    struct Open { own: u128, #[serde(flatten)] rest: Map<i64> }
    #[serde(tag = "type")] enum Internal { Unit, Struct { value: Value }, Newtype(Inner), Map(Map<u8>) }
    #[serde(tag = "t", content = "c")] enum Adjacent { Unit, Pair(u8, Value), Struct { value: Value } }
    #[serde(untagged)] enum Untagged { Flag(bool), Struct { value: Value }, Tuple(Value, Unit) }
    #[serde(tag = "is", rename_all = "camelCase")]
    struct Fields {
        #[serde(default, skip_serializing_if = "Vec::is_empty")] long_list: Vec<Value>,
        #[serde(skip_serializing_if = "Option::is_none")] inf: Option<Id>,
        #[serde(with = "as_text")] text: u128,
        #[serde(rename = "true", alias = "yes")] clear: Clear,
    }
}

impl From<f64> for Float {
    fn from(value: f64) -> Self {
        Self(value.to_bits())
    }
}

impl From<Float> for f64 {
    fn from(Float(bits): Float) -> Self {
        f64::from_bits(bits)
    }
}

/// What a value is inside of.
#[derive(Clone, Copy, Default)]
struct Within {
    depth: u32,
    /// In `flatten`, or in an internally tagged or untagged enum.
    buffered: bool,
}

/// Makes values, and notes by serde's rules why one cannot be saved.
#[derive(Default)]
struct Maker {
    seed: u64,
    /// It has made a value that serde cannot read back.
    is_bad: bool,
}

impl Maker {
    fn bits(&mut self) -> u64 {
        self.seed = random(self.seed);
        self.seed.rotate_left(29)
    }

    fn below(&mut self, end: usize) -> usize {
        self.bits();
        (self.seed >> 33) as usize % end
    }

    fn pick<T: Clone>(&mut self, values: &[T]) -> T {
        values[self.below(values.len())].clone()
    }

    fn text(&mut self) -> String {
        let texts = [
            "", "a", "1", "-0", "1.5", "1e999", "01", "true", "null", "inf", "'inf", "NaN",
            "\"a\"", "\"inf\"", "[1]", "[", "{}", "\0", "é\n\\", "infinity", "10.0.0.1", "1 ",
        ];
        self.pick(&texts).into()
    }

    fn float(&mut self) -> Float {
        let any = f64::from_bits(self.bits());
        self.pick(&[any, 1.0, -0.0, 1e300, f64::NAN, -f64::NAN, f64::NEG_INFINITY]).into()
    }

    fn wide(&mut self, within: Within) -> u128 {
        self.is_bad |= within.buffered;
        (u128::from(self.bits()) << 64) >> self.below(128)
    }

    fn time(&mut self) -> Ticks {
        let ticks = Ticks::new(self.bits() as i32 as i64);
        self.pick(&[ticks, Ticks::INFINITY])
    }

    fn colour(&mut self) -> Colour {
        self.pick(&[Colour::Red, Colour::NaN, Colour::Zero, Colour::Null])
    }

    fn point(&mut self) -> Point {
        Point { x: self.bits() as i32, y: self.float() }
    }

    fn key(&mut self, within: Within) -> Key {
        match self.below(9) {
            0 => Key::Unit(Unit),
            1 => Key::Signed(self.bits() as i64),
            2 => Key::Wide(self.wide(within)),
            3 => Key::Float(self.float()),
            4 => Key::Text(self.text()),
            5 => Key::Time(self.time()),
            6 => Key::Address((self.bits() as u32).into()),
            7 => Key::Colour(self.colour()),
            _ => Key::Point { at: self.point() },
        }
    }

    fn map<K: Ord>(&mut self, within: Within, key: impl Fn(&mut Self) -> K) -> Map<K> {
        let mut map = Map::new();
        for _ in 0..self.below(4) {
            map.entry(key(self)).or_insert_with(|| self.value(within));
        }
        map
    }

    fn value(&mut self, outer: Within) -> Value {
        let at = Within { depth: outer.depth + 1, ..outer };
        let buffered = Within { buffered: true, ..at };
        match self.below(if at.depth > 3 { 7 } else { 38 }) {
            0..4 => Value::Key(self.key(at)),
            4 => Value::Bytes(Bytes(self.text().into())),
            5 => {
                let nested = self.pick(&[None, None, Some(Some(0)), Some(Some(1)), Some(None)]);
                self.is_bad |= nested == Some(None);
                Value::Nested(nested)
            }
            6 => Value::Empty(),
            7 => Value::List((0..self.below(3)).map(|_| self.value(at)).collect()),
            8 => Value::Small(self.map(at, |maker| maker.bits() as i8)),
            9 => Value::Large(self.map(at, Self::bits)),
            10 => Value::Wide(self.map(at, |maker| maker.wide(at) as i128)),
            11 => Value::Flags(self.map(at, |maker| maker.below(2) == 0)),
            12 => Value::Letters(self.map(at, |maker| maker.pick(&['a', '7', '"', '[', 'é']))),
            13 => Value::Floats(self.map(at, Self::float)),
            14 => Value::Texts(self.map(at, Self::text)),
            15 => Value::Times(self.map(at, Self::time)),
            16 => {
                Value::Addresses(self.map(at, |maker| (maker.bits() as u32).to_be_bytes().into()))
            }
            17 => Value::Ids(self.map(at, |maker| Id(maker.bits() as u16))),
            18 => Value::Units(self.map(at, |_| ())),
            19 => Value::Colours(self.map(at, Self::colour)),
            20 => Value::Pairs(self.map(at, |maker| (maker.bits() as u8, maker.text()))),
            21 => Value::Points(self.map(at, Self::point)),
            22 => Value::Maybe(self.map(at, |maker| Some(maker.text()).filter(|text| text != "a"))),
            23 => Value::Keys(self.map(at, |maker| maker.key(at))),
            24..26 => {
                let flat = Inner { inner: self.value(buffered) };
                Value::Flat(Box::new(Flat { own: self.value(at), flat }))
            }
            26 => {
                let rest = self.map(buffered, |maker| maker.bits() as i64 >> maker.below(64));
                Value::Open(Open { own: self.wide(at), rest })
            }
            27..30 => Value::Internal(Box::new(match self.below(4) {
                0 => Internal::Unit,
                1 => Internal::Struct { value: self.value(buffered) },
                2 => Internal::Newtype(Inner { inner: self.value(buffered) }),
                _ => Internal::Map(self.map(buffered, |maker| maker.below(3) as u8)),
            })),
            30..32 => Value::Adjacent(Box::new(match self.below(3) {
                0 => Adjacent::Unit,
                1 => Adjacent::Pair(1, self.value(at)),
                _ => Adjacent::Struct { value: self.value(at) },
            })),
            32..35 => Value::Untagged(Box::new(match self.below(3) {
                0 => Untagged::Flag(true),
                1 => Untagged::Struct { value: self.value(buffered) },
                _ => Untagged::Tuple(self.value(buffered), Unit),
            })),
            35..37 => Value::Fields(Box::new(Fields {
                long_list: (0..self.below(2)).map(|_| self.value(at)).collect(),
                inf: self.pick(&[None, Some(Id(1))]),
                text: u128::MAX,
                clear: Clear(self.value(at)),
            })),
            _ => Value::Seven(7, Box::new(self.value(at))),
        }
    }
}

#[atomic]
#[derive(Serialize, Deserialize)]
struct Root {
    value: Value,
}

impl Atomic for Root {}

#[test]
fn a_value_loads_as_it_was_or_is_refused_for_a_reason_and_the_old_file_stays() {
    let (folder, mut outcomes) = (Folder::new("random"), [0; 2]);
    for seed in 0..1500 {
        let mut maker = Maker { seed: random(seed), ..Maker::default() };
        let sim = Simulation::new(Root { value: maker.value(Within::default()) }).unwrap();
        let (value, is_bad) = (&sim.model().value, maker.is_bad);
        for name in NAMES {
            let file = folder.file(name, "earlier");
            match sim.save(&file) {
                Ok(()) => {
                    let copy = Snapshot::<Root>::load(&file);
                    let copy = copy.unwrap_or_else(|error| panic!("{seed}: {error}: {value:?}"));
                    assert_eq!(&copy.model().value, value, "{seed}, {name}");
                }
                Err(error) => {
                    assert!(
                        is_bad && error.path().starts_with("state.value"),
                        "{error}: {value:?}"
                    );
                    assert_eq!(fs::read(&file).unwrap(), b"earlier");
                }
            }
        }
        outcomes[usize::from(is_bad)] += 1;
    }
    assert!(outcomes[0] > 1000 && outcomes[1] > 100, "{outcomes:?}");
}
