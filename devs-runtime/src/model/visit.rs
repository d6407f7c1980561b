//! Visits the ports of a set with more bounds than `Message`, which only the visitor's users meet.

/// A set of ports, each of which `V` can handle.
pub trait Visit<V> {
    fn encode<E: Encoder>(&self, encoder: &mut E);
    fn decode<D: Decoder>(&mut self, decoder: &mut D);
}

/// A visitor that can handle a port of type `P`.
pub trait VisitPort<P> {
    fn encode<E: Encoder>(name: &'static str, port: &P, encoder: &mut E);
    fn decode<D: Decoder>(name: &'static str, port: &mut P, decoder: &mut D);
}

/// Is offered each port that has messages.
pub trait Encoder {
    fn port<P: serde::Serialize>(&mut self, name: &'static str, port: &P);
}

/// Is offered each port, to fill it.
pub trait Decoder {
    fn port<P: serde::de::DeserializeOwned>(&mut self, name: &'static str, port: &mut P);
}
