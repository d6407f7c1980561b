//! Limits of size. Build refuses a model past them.

/// The most leaves in one simulation.
pub const LEAVES: usize = 1 << 31;

/// The most messages that build reserves room for on one port: the sum, over all coupling paths
/// to it, of the sender's capacity.
pub const FAN_IN: usize = 1 << 26;

/// The most couplings that one message takes, over all its paths together.
pub const HOPS: usize = 1 << 27;

/// The most cells that the box around a neighbourhood may span.
pub const NEIGHBOURHOOD: usize = 1 << 20;

/// The most entries in the table of one role. A whole collection counts once for all its holders,
/// and a neighbourhood once for each distance from the edges.
pub const INFLUENCES: usize = 1 << 27;

/// The deepest that values nest in a saved file. Each struct, list, map, variant and `Some` is a level.
pub const NESTING: usize = 120;

/// The lanes of a port that a [`Network`](crate::Network) can couple.
pub const LANES: usize = 1 << 31;

/// The most couplings that one message takes in a [`Network`](crate::Network), over all its paths
/// together, beyond four for each that the network declares.
pub const NETWORK_HOPS: usize = 1 << 20;

/// The same, for one message from every port together.
pub const FLATTENING: usize = 1 << 27;

/// The most translations, and ports with domains, on one path through a [`Network`](crate::Network).
pub const TRANSLATIONS: usize = 256;

/// The most threads of one simulation, or of one federation of logical processes.
pub const THREADS: usize = 1024;

/// The most logical processes in one federation.
pub const PROCESSES: usize = 1 << 16;
