//! The layout of a saved network: version 1. The names of fields and variants are part of it.

use std::prelude::rust_2024::*;

use serde::{Deserialize, Serialize};

/// How a coupling spells the place where its network takes changes.
pub(super) const CHANGES_PORT: &str = "changes()";

/// `S` is a member's state, under the name of its type.
#[derive(Serialize, Deserialize)]
#[serde(rename = "Network", expecting = "a network", deny_unknown_fields)]
pub(super) struct Saved<S> {
    pub(super) seed: u64,
    pub(super) root: Level,
    /// All that is in it, depth first.
    pub(super) parts: Vec<Part<S>>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Part<S> {
    pub(super) name: String,
    /// 0 for a child of the root.
    pub(super) depth: usize,
    pub(super) slot: u32,
    pub(super) serial: u64,
    pub(super) shared: bool,
    pub(super) is: Is<S>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase", deny_unknown_fields)]
pub(super) enum Is<S> {
    Model(S),
    Network { r#type: String, level: Level },
    Occurrence(String),
}

/// One network, without its children.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Level {
    pub(super) tag: u64,
    pub(super) children_added: u64,
    pub(super) free_slots: Vec<u32>,
    /// In order of declaration.
    pub(super) couplings: Vec<Coupling>,
}

/// An end is `child.port`, or `port` for the network's own, and then any `[lane]` or `[..]`.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Coupling {
    pub(super) from: String,
    pub(super) to: String,
    pub(super) map: Option<String>,
}
