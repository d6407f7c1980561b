//! Times of either type.

use std::fmt;

use serde::de::{Error, Unexpected, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::model::time::same;
use crate::{Ticks, Time, Timestamp};

const INFINITY: &str = "infinity";

/// A whole number. In a readable format, [`Ticks::INFINITY`] is the string `"infinity"`.
impl Serialize for Ticks {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if *self == Self::INFINITY && serializer.is_human_readable() {
            return serializer.serialize_str(INFINITY);
        }
        serializer.serialize_i64(self.get())
    }
}

impl<'de> Deserialize<'de> for Ticks {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        if deserializer.is_human_readable() {
            return deserializer.deserialize_any(TicksVisitor);
        }
        i64::deserialize(deserializer).map(Self::new)
    }
}

struct TicksVisitor;

impl Visitor<'_> for TicksVisitor {
    type Value = Ticks;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "a whole number of ticks, or \"{INFINITY}\"")
    }

    fn visit_i64<E: Error>(self, ticks: i64) -> Result<Ticks, E> {
        Ok(Ticks::new(ticks))
    }

    fn visit_u64<E: Error>(self, ticks: u64) -> Result<Ticks, E> {
        let refusal = |_| E::invalid_value(Unexpected::Unsigned(ticks), &self);
        ticks.try_into().map(Ticks::new).map_err(refusal)
    }

    fn visit_f64<E: Error>(self, ticks: f64) -> Result<Ticks, E> {
        // `2.0` could mean seconds as well as ticks.
        let refusal = || E::invalid_type(Unexpected::Float(ticks), &self);
        (ticks == f64::INFINITY).then_some(Ticks::INFINITY).ok_or_else(refusal)
    }

    fn visit_str<E: Error>(self, word: &str) -> Result<Ticks, E> {
        match word {
            INFINITY | "inf" => Ok(Ticks::INFINITY),
            // The key of a map comes as a string.
            _ => word
                .parse()
                .map(Ticks::new)
                .map_err(|_| E::invalid_value(Unexpected::Str(word), &self)),
        }
    }
}

/// Gives any [`Time`] the serde traits, so that users need no bound for it.
pub(super) struct At<T>(pub(super) T);

/// The name of a time type in a file.
pub(super) fn type_name<T: Time>() -> &'static str {
    match T::ZERO.into() {
        Timestamp::Float(_) => "f64",
        Timestamp::Ticks(_) => "Ticks",
    }
}

impl<T: Time> Serialize for At<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0.into() {
            Timestamp::Float(time) => time.serialize(serializer),
            Timestamp::Ticks(time) => time.serialize(serializer),
        }
    }
}

impl<'de, T: Time> Deserialize<'de> for At<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(Self(match T::ZERO.into() {
            Timestamp::Float(_) => same(f64::deserialize(deserializer)?),
            Timestamp::Ticks(_) => same(Ticks::deserialize(deserializer)?),
        }))
    }
}
