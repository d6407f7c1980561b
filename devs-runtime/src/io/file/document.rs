//! The layout of a snapshot, which is the same in versions 1 and 2.

use std::format;
use std::marker::PhantomData;
use std::mem;
use std::prelude::rust_2024::*;

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::ports::ByName;
use super::times::{self, At};
use super::{FORMAT, FileCause, SerdePorts, VERSION};
use crate::base::exact::Dialect;
use crate::base::exact::compact::Compact;
use crate::base::exact::reader::Strict;
use crate::base::exact::writer::Exact;
use crate::description::Timing;
use crate::model::ports;
use crate::model::time::{Encoding, canonical, is_finite};
use crate::simulation::state::{Borrowed, Inputs, Rules};
use crate::{Counts, Model, Select, Snapshot};

/// Past this, a count could overflow in the rest of the run.
const MOST: u64 = 1 << 62;

/// The names and the order of the fields are part of the format. The header comes first, so that
/// a file of another kind is refused before its state is read.
#[derive(Serialize, Deserialize)]
#[serde(rename = "Snapshot", expecting = "a snapshot")]
#[serde(bound(
    serialize = "S: Serialize, C: Serialize, P: Serialize",
    deserialize = "S: Deserialize<'de>, C: Deserialize<'de>, P: Deserialize<'de>"
))]
struct Document<M: Model, S, C, P> {
    format: Label<M, b'f'>,
    version: Version,
    model: Label<M, b'm'>,
    time_type: Label<M, b't'>,
    time: At<M::Time>,
    rounds_at_time: u64,
    counts: Counts,
    state: S,
    schedule: Compact<C>,
    inputs: Vec<Pending<At<M::Time>, P>>,
    #[serde(default)]
    options: Options,
}

#[derive(Default, Serialize, Deserialize)]
struct Options {
    seed: u64,
    replication: u64,
    /// The priorities of `Select`, if the run has it.
    select: Option<Vec<String>>,
}

#[derive(Serialize, Deserialize)]
struct Pending<T, P> {
    time: T,
    ports: P,
}

/// The name of a type without its module path or generic arguments.
pub(super) fn model_name<M>() -> &'static str {
    let name = std::any::type_name::<M>();
    let name = name.split('<').next().unwrap_or(name);
    name.rsplit("::").next().unwrap_or(name)
}

/// A string of the header that has only one right value: the format, the model or the time type.
struct Label<M, const WHICH: u8>(PhantomData<M>);

impl<M: Model, const WHICH: u8> Label<M, WHICH> {
    fn expected() -> &'static str {
        match WHICH {
            b'f' => FORMAT,
            b'm' => model_name::<M>(),
            _ => times::type_name::<M::Time>(),
        }
    }
}

impl<M: Model, const WHICH: u8> Serialize for Label<M, WHICH> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(Self::expected())
    }
}

impl<'de, M: Model, const WHICH: u8> Deserialize<'de> for Label<M, WHICH> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let (found, expected) = (String::deserialize(deserializer)?, Self::expected());
        Err(match WHICH {
            _ if found == expected => return Ok(Self(PhantomData)),
            b'f' => D::Error::custom(FileCause::NotASnapshot),
            b'm' => D::Error::custom(FileCause::OtherModel { found, expected }),
            _ => {
                D::Error::custom(format!("its time is `{found}`, and the model's is `{expected}`"))
            }
        })
    }
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(try_from = "u64", into = "u64")]
struct Version(u64);

impl From<Version> for u64 {
    fn from(version: Version) -> Self {
        version.0
    }
}

impl TryFrom<u64> for Version {
    type Error = FileCause;

    fn try_from(version: u64) -> Result<Self, FileCause> {
        check_version(version).map(|()| Self(version))
    }
}

pub(super) fn check_version(version: u64) -> Result<(), FileCause> {
    match version {
        0 => Err(FileCause::Invalid("there is no format version 0".into())),
        _ if version > VERSION.into() => Err(FileCause::NewerVersion(version)),
        _ => Ok(()),
    }
}

/// It is given an [`Exact`].
impl<M: Model<Input: SerdePorts> + Serialize> Serialize for Borrowed<'_, M> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let inputs = self
            .inputs
            .iter()
            .map(|(key, input)| Pending { time: At(M::Time::with_key(key)), ports: ByName(input) });
        let Rules { seed, replication, ref select } = self.rules;
        let document = Document::<M, _, _, _> {
            format: Label(PhantomData),
            version: Version(VERSION.into()),
            model: Label(PhantomData),
            time_type: Label(PhantomData),
            time: At(self.now),
            rounds_at_time: self.rounds_now,
            counts: self.counts,
            state: self.model,
            schedule: Compact(self.timing),
            inputs: inputs.collect(),
            options: Options { seed, replication, select: select.clone().map(|select| select.0) },
        };
        document.serialize(serializer)
    }
}

impl<M: Model<Input: SerdePorts> + Serialize> Serialize for Snapshot<M> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let dialect = Dialect::of(serializer.is_human_readable());
        self.borrowed().serialize(Exact::new(serializer, dialect))
    }
}

impl<'de, M: Model<Input: SerdePorts> + Deserialize<'de>> Deserialize<'de> for Snapshot<M> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let dialect = Dialect::of(deserializer.is_human_readable());
        Self::from_document(Strict::document(deserializer, dialect))
    }
}

/// A snapshot for a serialiser that is an [`Exact`] already, or a deserialiser that is a [`Strict`].
pub(super) struct Bare<M: Model>(pub(super) Snapshot<M>);

impl<M: Model<Input: SerdePorts> + Serialize> Serialize for Bare<M> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.borrowed().serialize(serializer)
    }
}

impl<'de, M: Model<Input: SerdePorts> + Deserialize<'de>> Deserialize<'de> for Bare<M> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Snapshot::from_document(deserializer).map(Self)
    }
}

impl<'de, M: Model<Input: SerdePorts> + Deserialize<'de>> Snapshot<M> {
    /// `deserializer` is a [`Strict`], or stands for one.
    pub(super) fn from_document<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let Document {
            time: At(now),
            rounds_at_time,
            counts,
            state,
            schedule: Compact(schedule),
            inputs,
            options,
            ..
        } = Document::<M, M, Timing<M::Time>, ByName<M::Input>>::deserialize(deserializer)?;
        let Counts { rounds, internal, external, confluent, messages, reactions } = counts;
        let all = [rounds_at_time, rounds, internal, external, confluent, messages, reactions];
        if all.iter().any(|&count| count > MOST) {
            return Err(D::Error::custom(format!(
                "`counts` and `rounds_at_time` cannot pass {MOST}"
            )));
        }
        if !is_finite(now) {
            return Err(D::Error::custom(format!("`time` is {now}, and must be finite")));
        }
        let mut pending = Inputs::<M::Input>::default();
        for Pending { time: At(time), ports: ByName(input) } in inputs {
            if ports::any(&input)
                && ports::any(&mem::replace(pending.entry(canonical(time).key()), input))
            {
                return Err(D::Error::custom(format!("`inputs` has two entries for time {time}")));
            }
        }
        let Options { seed, replication, select } = options;
        Ok(Self {
            model: state,
            now: canonical(now),
            timing: schedule,
            rounds_now: rounds_at_time,
            counts,
            inputs: pending,
            rules: Rules { seed, replication, select: select.map(Select) },
        })
    }
}
