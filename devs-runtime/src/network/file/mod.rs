//! Saves and loads a network. `docs/networks.md` specifies the format.

mod catalogue;
mod layout;
mod load;
mod save;

pub use catalogue::{Catalogue, Contents};

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::Handle;
use super::handle::Id;

/// Three numbers, which stay valid in the network that is saved with it.
impl<M> Serialize for Handle<M> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        (self.id.tag, self.id.slot, self.id.serial).serialize(serializer)
    }
}

impl<'de, M> Deserialize<'de> for Handle<M> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let (tag, slot, serial) = Deserialize::deserialize(deserializer)?;
        Ok(Self::new(Id { tag, slot, serial }))
    }
}
