//! Whether messages can be turned into bytes.

use std::collections::VecDeque;
use std::prelude::rust_2024::*;

use super::stamp::Key;
#[cfg(feature = "serde")]
use crate::base::exact::packed;

/// Messages in order of arrival, each with its lane.
pub(super) type Entries<V> = VecDeque<(Key, usize, V)>;

/// Marks [`Processes`](super::Processes) that stay in one program. Any `Send` message will do.
#[derive(Debug)]
pub enum Local {}

/// Marks [`Processes`](super::Processes) whose messages are `Serialize + DeserializeOwned`. They
/// can also run on MPI ranks, and be saved.
#[cfg(feature = "serde")]
#[derive(Debug)]
pub enum Portable {}

/// Says that processes with this marker can pass a `V` to each other and to the caller.
#[diagnostic::on_unimplemented(
    message = "`{V}` cannot pass between processes",
    note = "it must be `Send`, and for portable processes also `Serialize + DeserializeOwned`"
)]
pub trait Carries<V> {
    #[doc(hidden)]
    const CODEC: Codec<V>;
}

/// Its type cannot be named outside the crate, which seals [`Carries`].
#[cfg_attr(not(feature = "mpi"), allow(dead_code, reason = "ranks use all of it"))]
pub struct Codec<V> {
    pub(super) encode: fn(&Entries<V>, &mut Vec<u8>) -> Result<(), String>,
    pub(super) save: fn(&Entries<V>) -> Result<Vec<u8>, String>,
    pub(super) decode: fn(&[u8]) -> Result<Entries<V>, String>,
}

impl<V: Send> Carries<V> for Local {
    const CODEC: Codec<V> = Codec {
        encode: |_, _| unreachable!("only portable processes are saved or put on ranks"),
        save: |_| unreachable!("only portable processes are saved"),
        decode: |_| unreachable!("only portable processes are restored or put on ranks"),
    };
}

#[cfg(feature = "serde")]
impl<V: Send + serde::Serialize + serde::de::DeserializeOwned> Carries<V> for Portable {
    const CODEC: Codec<V> = Codec {
        encode: packed::encode,
        save: |entries| packed::verified(entries, packed::reload::<Entries<V>>),
        decode: packed::decode,
    };
}
