//! The kinds of transition.

/// The three kinds of transition.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Transition {
    /// The model was imminent and had no input (δint).
    Internal,
    /// It had input and was not imminent (δext).
    External,
    /// It was imminent and had input (δcon).
    Confluent,
}
