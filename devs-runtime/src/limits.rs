//! Limits of size. Build refuses a model past them.

/// The most leaves in one simulation.
pub const LEAVES: usize = 1 << 31;

/// The most messages that build reserves room for on one port: the sum, over all coupling paths
/// to it, of the sender's capacity.
pub const FAN_IN: usize = 1 << 26;

/// The most couplings that one message takes, over all its paths together.
pub const HOPS: usize = 1 << 27;
