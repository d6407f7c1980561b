//! Limits of size. Past them, a file is refused.

/// The bytes of a diagram or a scenario.
pub const FILE: usize = 64 << 20;
/// The levels of XML elements within each other.
pub const NESTING: usize = 256;
/// The processes, activities, gateways, events and flows of a diagram.
pub const ELEMENTS: usize = 50_000;
/// The flows into all the inclusive gateways that join, times the elements.
pub const JOIN_TABLE: usize = 1 << 28;
/// The ways of a message, a signal or a link from its senders to its receivers, over the whole diagram.
pub const LINKS: usize = 1_000_000;
/// The instances of a multi-instance activity, and the units of one resource.
pub const COUNT: u32 = 1_000_000;
/// The seconds of one duration: a thousand years.
pub const DURATION: f64 = 1000.0 * 365.25 * 86_400.0;
/// The lanes and pools that a scenario can name. Any further ones are drawn, and have no other meaning.
pub const LANES: usize = 1_000;
