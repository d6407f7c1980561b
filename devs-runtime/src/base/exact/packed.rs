//! Any value as MessagePack, in memory.

use std::prelude::rust_2024::*;

use erased_serde::Deserializer;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::reader::Strict;
use super::writer::Exact;
use super::{Dialect, compare};

/// MessagePack never uses this byte. In front of a value it tells [`Dialect::Binary`] from the
/// [`Dialect::Compact`] that checkpoints of format version 1 hold.
const BINARY: u8 = 0xc1;

/// Appends a value, or refuses one that is known not to read back as it is.
pub(crate) fn encode<V: Serialize>(value: &V, bytes: &mut Vec<u8>) -> Result<(), String> {
    bytes.push(BINARY);
    let mut serializer = rmp_serde::Serializer::new(bytes).with_struct_map();
    value.serialize(Exact::new(&mut serializer, Dialect::Binary)).map_err(|error| error.to_string())
}

/// The dialect of an encoded value, and its MessagePack.
pub(crate) fn open(bytes: &[u8]) -> (Dialect, &[u8]) {
    match bytes {
        [BINARY, rest @ ..] => (Dialect::Binary, rest),
        _ => (Dialect::Compact, bytes),
    }
}

pub(crate) fn decode<V: DeserializeOwned>(bytes: &[u8]) -> Result<V, String> {
    let (dialect, bytes) = open(bytes);
    let mut deserializer = rmp_serde::Deserializer::from_read_ref(bytes);
    V::deserialize(Strict::new(&mut deserializer, dialect)).map_err(|error| error.to_string())
}

/// Reads a value of one type, and lends it. Both ends are erased, so little is compiled for each type.
pub(crate) type Reload =
    fn(&mut dyn Deserializer<'_>, Borrower<'_>) -> Result<(), erased_serde::Error>;
type Borrower<'a> = &'a mut dyn FnMut(&dyn erased_serde::Serialize);

pub(crate) fn reload<V: Serialize + DeserializeOwned>(
    source: &mut dyn Deserializer<'_>,
    borrower: Borrower<'_>,
) -> Result<(), erased_serde::Error> {
    erased_serde::deserialize::<V>(source).map(|copy| borrower(&copy))
}

/// Encodes a value, and refuses it if it would be decoded as another or not at all.
pub(crate) fn verified(
    value: &dyn erased_serde::Serialize,
    reload: Reload,
) -> Result<Vec<u8>, String> {
    let mut bytes = Vec::new();
    encode(&value, &mut bytes)?;
    let (dialect, packed) = open(&bytes);
    let mut format = rmp_serde::Deserializer::from_read_ref(packed);
    let mut track = serde_path_to_error::Track::new();
    let tracked = serde_path_to_error::Deserializer::new(&mut format, &mut track);
    let mut same = Ok(());
    let read = reload(&mut <dyn Deserializer>::erase(Strict::new(tracked, dialect)), &mut |copy| {
        same = compare::same(value, copy);
    });
    let read = read.map_err(|error| compare::Loss::unreadable(&track.path().to_string(), error));
    read.and(same).map(|()| bytes).map_err(|loss| loss.to_string())
}
