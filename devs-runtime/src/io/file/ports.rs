//! A set of ports as a map from names to messages. Empty ports are left out.

use std::fmt;
use std::marker::PhantomData;
use std::prelude::rust_2024::*;

use serde::de::{DeserializeOwned, Error, MapAccess, Visitor};
use serde::ser::SerializeMap;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::base::suggest;
use crate::model::ports::Port;
use crate::model::visit::{Decoder, Encoder, Visit, VisitPort};
use crate::{PortInfo, Ports};

/// A model's inputs or outputs, all of whose messages are `Serialize + DeserializeOwned`.
///
/// It is implemented wherever that holds. Generic code writes `M::Input: SerdePorts`.
#[diagnostic::on_unimplemented(
    message = "the messages on these ports cannot be saved",
    note = "derive `Serialize` and `Deserialize` for each message type of the root's inputs"
)]
pub trait SerdePorts: Ports + Visit<Serde> {}

impl<P: Ports + Visit<Serde>> SerdePorts for P {}

/// The visitor.
pub struct Serde;

impl<P: Port + Serialize + DeserializeOwned> VisitPort<P> for Serde {
    fn encode<E: Encoder>(name: &'static str, port: &P, encoder: &mut E) {
        if !port.bag().is_empty() {
            encoder.port(name, port);
        }
    }

    fn decode<D: Decoder>(name: &'static str, port: &mut P, decoder: &mut D) {
        decoder.port(name, port);
    }
}

/// Gives a set of ports, or a reference to one, the serde traits.
pub(crate) struct ByName<P>(pub(crate) P);

struct Count(usize);

impl Encoder for Count {
    fn port<P>(&mut self, _: &'static str, _: &P) {
        self.0 += 1;
    }
}

struct Entries<S: SerializeMap>(S, Result<(), S::Error>);

impl<S: SerializeMap> Encoder for Entries<S> {
    fn port<P: Serialize>(&mut self, name: &'static str, port: &P) {
        if self.1.is_ok() {
            self.1 = self.0.serialize_entry(name, port);
        }
    }
}

impl<P: SerdePorts> Serialize for ByName<&P> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut count = Count(0);
        self.0.encode(&mut count);
        let mut entries = Entries(serializer.serialize_map(Some(count.0))?, Ok(()));
        self.0.encode(&mut entries);
        entries.1.and_then(|()| entries.0.end())
    }
}

/// Reads the value of one entry into the port of that name.
struct Entry<'a, 'de, A: MapAccess<'de>> {
    name: &'a str,
    access: &'a mut A,
    result: Option<Result<(), A::Error>>,
}

impl<'de, A: MapAccess<'de>> Decoder for Entry<'_, 'de, A> {
    fn port<P: DeserializeOwned>(&mut self, name: &'static str, port: &mut P) {
        if name == self.name {
            self.result = Some(self.access.next_value().map(|messages| *port = messages));
        }
    }
}

struct PortsVisitor<P>(PhantomData<P>);

impl<'de, P: SerdePorts> Visitor<'de> for PortsVisitor<P> {
    type Value = P;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a map from ports to their messages")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut access: A) -> Result<P, A::Error> {
        let (mut ports, mut seen) = (P::default(), Vec::new());
        while let Some(name) = access.next_key::<String>()? {
            if seen.contains(&name) {
                return Err(A::Error::custom(format_args!("the port `{name}` occurs twice")));
            }
            let mut entry = Entry { name: &name, access: &mut access, result: None };
            ports.decode(&mut entry);
            entry.result.ok_or_else(|| {
                A::Error::custom(suggest::unknown(
                    "port",
                    &name,
                    P::PORTS.iter().map(PortInfo::name),
                ))
            })??;
            seen.push(name);
        }
        Ok(ports)
    }
}

impl<'de, P: SerdePorts> Deserialize<'de> for ByName<P> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(PortsVisitor(PhantomData)).map(Self)
    }
}
