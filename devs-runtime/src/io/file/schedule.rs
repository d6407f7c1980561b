//! The tree of times, written without reference to the model.
//!
//! In a readable format a node is told by its look: a list holds elements, an object of times is a
//! leaf, and an object of nodes holds fields, whatever their names. Other formats have a tag.

use std::borrow::Cow;
use std::fmt;
use std::marker::PhantomData;
use std::prelude::rust_2024::*;

use serde::de::{DeserializeSeed, Error, IntoDeserializer, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::times::At;
use crate::Time;
use crate::description::Timing;
use crate::schedule::Clock;

type Fields<T> = Vec<(Cow<'static, str>, Timing<T>)>;

/// The names and the order of the variants are part of the format.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum TaggedTime<T, F, E> {
    At(T, T),
    Fields(F),
    Elements(E),
    Elapsed(T),
}

#[derive(Serialize)]
struct LeafTimes<T> {
    last: T,
    next: T,
}

impl<T: Time> Serialize for Timing<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if !serializer.is_human_readable() {
            let tagged = match self {
                Self::Saved(clock) => TaggedTime::At(At(clock.last), At(clock.next)),
                Self::Fields(fields) => TaggedTime::Fields(fields),
                Self::Elements(elements) => TaggedTime::Elements(elements),
                Self::Fresh(elapsed) => TaggedTime::Elapsed(At(*elapsed)),
            };
            return tagged.serialize(serializer);
        }
        match self {
            Self::Saved(clock) => {
                LeafTimes { last: At(clock.last), next: At(clock.next) }.serialize(serializer)
            }
            Self::Fields(fields) => {
                serializer.collect_map(fields.iter().map(|(name, node)| (name, node)))
            }
            Self::Elements(elements) => elements.serialize(serializer),
            Self::Fresh(elapsed) => serializer.collect_map([("elapsed", At(*elapsed))]),
        }
    }
}

impl<'de, T: Time> Deserialize<'de> for Timing<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        if deserializer.is_human_readable() {
            return match Node::deserialize(deserializer)? {
                Node::Tree(timing) => Ok(timing),
                Node::Time(_) => Err(D::Error::custom(LEAF)),
            };
        }
        Ok(match TaggedTime::<At<T>, Fields<T>, Vec<Self>>::deserialize(deserializer)? {
            TaggedTime::At(At(last), At(next)) => Self::Saved(Clock { last, next }),
            TaggedTime::Fields(fields) => Self::Fields(fields),
            TaggedTime::Elements(elements) => Self::Elements(elements),
            TaggedTime::Elapsed(At(elapsed)) => Self::Fresh(elapsed),
        })
    }
}

const LEAF: &str = "the times of a leaf must be `last` and `next`, and nothing else";

enum Node<T> {
    Time(T),
    Tree(Timing<T>),
}

impl<'de, T: Time> Deserialize<'de> for Node<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(NodeVisitor(PhantomData))
    }
}

struct NodeVisitor<T>(PhantomData<T>);

macro_rules! times {
    ($($method:ident($ty:ty))*) => {$(
        fn $method<E: Error>(self, time: $ty) -> Result<Node<T>, E> {
            At::deserialize(time.into_deserializer()).map(|At(time)| Node::Time(time))
        }
    )*};
}

impl<'de, T: Time> Visitor<'de> for NodeVisitor<T> {
    type Value = Node<T>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a time, or an object or a list of them")
    }

    times! { visit_i64(i64) visit_u64(u64) visit_f64(f64) visit_str(&str) }

    fn visit_seq<A: SeqAccess<'de>>(self, mut access: A) -> Result<Node<T>, A::Error> {
        // A loop, since `collect` adds a dozen frames to each level in a debug build.
        let mut elements = Vec::new();
        while let Some(element) = access.next_element()? {
            elements.push(element);
        }
        Ok(Node::Tree(Timing::Elements(elements)))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut access: A) -> Result<Node<T>, A::Error> {
        let (mut fields, mut times) = (Fields::new(), [None; 3]);
        while let Some(name) = access.next_key_seed(ChildName)? {
            let slot = TIMES.iter().position(|known| *known == name);
            match (access.next_value::<Node<T>>()?, slot) {
                (Node::Tree(timing), _) => fields.push((name, timing)),
                (Node::Time(time), Some(slot)) if times[slot].is_none() => times[slot] = Some(time),
                _ => return Err(A::Error::custom(LEAF)),
            }
        }
        Ok(Node::Tree(match (times, fields.is_empty()) {
            ([None, None, None], _) => Timing::Fields(fields),
            ([Some(last), Some(next), None], true) => Timing::Saved(Clock { last, next }),
            ([None, None, Some(elapsed)], true) => Timing::Fresh(elapsed),
            _ => return Err(A::Error::custom(LEAF)),
        }))
    }
}

const TIMES: [&str; 3] = ["last", "next", "elapsed"];

/// Reads the name of a child, or without allocating that of a time.
struct ChildName;

impl<'de> DeserializeSeed<'de> for ChildName {
    type Value = Cow<'static, str>;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Self::Value, D::Error> {
        deserializer.deserialize_str(self)
    }
}

impl Visitor<'_> for ChildName {
    type Value = Cow<'static, str>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a name")
    }

    fn visit_str<E: Error>(self, name: &str) -> Result<Self::Value, E> {
        let time = TIMES.into_iter().find(|&known| known == name);
        Ok(time.map_or_else(|| name.to_owned().into(), Cow::Borrowed))
    }
}

#[cfg(test)]
mod tests {
    use std::vec;

    use super::*;

    #[test]
    fn any_tree_comes_back_whatever_its_children_are_called() {
        let leaf = Timing::Saved(Clock { last: 1.0, next: 2.5 });
        let fields =
            Timing::Fields(vec![("last".into(), leaf.clone()), ("next".into(), leaf.clone())]);
        let empty = [Timing::Fields(vec![]), Timing::Elements(vec![]), Timing::Fresh(3.0)];
        let list =
            Timing::Elements(vec![fields.clone(), Timing::Elements(empty.into()), leaf.clone()]);
        for tree in [leaf, fields, list] {
            let (text, bytes) = (serde_json::to_string(&tree), rmp_serde::to_vec_named(&tree));
            assert_eq!(serde_json::from_str::<Timing<f64>>(&text.unwrap()).unwrap(), tree);
            assert_eq!(rmp_serde::from_slice::<Timing<f64>>(&bytes.unwrap()).unwrap(), tree);
        }
    }
}
