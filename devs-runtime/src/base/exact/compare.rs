//! Compares a value with the copy that was read back, by what each of them writes.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::{self, Debug, Display};
use std::format;
use std::prelude::rust_2024::*;

use serde::Serialize;

use super::summary::{Step, Summary};

/// Where and how a value would not read back as it is.
pub(crate) struct Loss {
    pub(crate) path: String,
    pub(crate) problem: String,
}

impl Loss {
    pub(crate) fn unreadable(path: &str, error: impl Display) -> Self {
        let path = path.trim_end_matches(['?', '.']).into();
        Self { path, problem: format!("it would not load again: {error}") }
    }
}

impl Display for Loss {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.path.is_empty() {
            write!(f, "at `{}`: ", self.path)?;
        }
        f.write_str(&self.problem)
    }
}

/// The order of a list is left out, since a `HashSet` or a `BinaryHeap` does not keep it.
///
/// Equal values take one pass each, which allocates nothing.
pub(crate) fn same<T: Serialize + ?Sized>(saved: &T, loaded: &T) -> Result<(), Loss> {
    match (Digest::of(saved), Digest::of(loaded)) {
        (Ok(saved), Ok(loaded)) if saved == loaded => Ok(()),
        _ => Err(match (Tree::of(saved), Tree::of(loaded)) {
            (Ok(saved), Ok(loaded)) => difference(&saved, &loaded, String::new()),
            _ => Loss { path: String::new(), problem: "once loaded, it could not be saved".into() },
        }),
    }
}

/// A hash. The parts of a value are added up, so their order does not count.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Digest(u64);

impl Digest {
    /// The finaliser of SplitMix64, which is one to one.
    #[inline]
    fn with(self, word: u64) -> Self {
        let bits = (self.0.rotate_left(23) ^ word).wrapping_add(0x9e37_79b9_7f4a_7c15);
        let bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        Self(bits ^ (bits >> 31))
    }

    #[inline]
    fn with_bytes(self, bytes: &[u8]) -> Self {
        let (words, rest) = bytes.as_chunks();
        let last = rest.iter().fold(1, |word, &byte| word << 8 | u64::from(byte));
        words.iter().fold(self, |digest, &word| digest.with(u64::from_le_bytes(word))).with(last)
    }
}

impl Summary for Digest {
    #[inline]
    fn leaf(ty: &'static str, bytes: &[u8], _: &dyn Debug) -> Self {
        Self(0).with_bytes(ty.as_bytes()).with_bytes(bytes)
    }

    #[inline]
    fn open(name: &'static str, variant: &'static str) -> Self {
        Self(1).with_bytes(name.as_bytes()).with_bytes(variant.as_bytes())
    }

    #[inline]
    fn add(&mut self, step: Step<Self>, part: Self) {
        let step = match step {
            Step::Inside | Step::Element => Self(2),
            Step::Position(position) => Self(3).with(position as u64),
            Step::Field(name) => Self(4).with_bytes(name.as_bytes()),
            Step::Key(key) => key,
        };
        self.0 = self.0.wrapping_add(step.with(part.0).0);
    }
}

/// All of a value, to find where it differs from another.
struct Tree {
    digest: Digest,
    /// The value of a leaf, and otherwise the name of its type.
    label: String,
    /// That of a leaf.
    ty: &'static str,
    /// Each has its step of a path.
    parts: Vec<(String, Tree)>,
}

impl Tree {
    fn as_key(&self) -> String {
        let parts: Vec<_> = self.parts.iter().map(|(_, part)| part.as_key()).collect();
        match &*parts {
            [] => self.label.trim_matches('"').into(),
            [only] => only.clone(),
            _ => format!("[{}]", parts.join(",")),
        }
    }
}

impl Display for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let suffix = if self.ty.starts_with(['i', 'u', 'f']) { self.ty } else { "" };
        write!(f, "`{:.60}{suffix}`", self.label)
    }
}

impl Summary for Tree {
    fn leaf(ty: &'static str, bytes: &[u8], shown: &dyn Debug) -> Self {
        let digest = Digest::leaf(ty, bytes, shown);
        Self { digest, label: format!("{shown:?}"), ty, parts: Vec::new() }
    }

    fn open(name: &'static str, variant: &'static str) -> Self {
        let label = if variant.is_empty() { name.into() } else { format!("{name}::{variant}") };
        Self { digest: Digest::open(name, variant), label, ty: "", parts: Vec::new() }
    }

    fn add(&mut self, step: Step<Self>, part: Self) {
        let (text, step) = match step {
            Step::Inside => (String::new(), Step::Inside),
            Step::Element => (format!("[{}]", self.parts.len()), Step::Element),
            Step::Position(position) => (format!("[{position}]"), Step::Position(position)),
            Step::Field(name) => (format!(".{name}"), Step::Field(name)),
            Step::Key(key) => (format!(".{}", key.as_key()), Step::Key(key.digest)),
        };
        self.digest.add(step, part.digest);
        self.parts.push((text, part));
    }
}

/// The innermost place in which two unequal values differ.
fn difference(saved: &Tree, loaded: &Tree, path: String) -> Loss {
    let at = |step: &str, problem: String| Loss {
        path: format!("{path}{step}").trim_start_matches('.').into(),
        problem,
    };
    if saved.label != loaded.label || !(saved.ty.is_empty() && loaded.ty.is_empty()) {
        return at("", format!("{saved} would load as {loaded}"));
    }
    let mut copies: BTreeMap<_, _> = loaded.parts.iter().map(|(step, part)| (step, part)).collect();
    let kept: BTreeSet<_> = loaded.parts.iter().map(|(_, part)| part.digest).collect();
    let mut changed = Vec::new();
    for (step, part) in &saved.parts {
        match copies.remove(step) {
            None => return at(step, "it would be lost on loading".into()),
            Some(copy) if copy.digest != part.digest => changed.push((step, part, copy)),
            Some(_) => {}
        }
    }
    // A part that is found elsewhere may only have moved, as in a `HashSet`.
    let changed = changed.into_iter().min_by_key(|(_, part, _)| kept.contains(&part.digest));
    match (copies.pop_first(), changed) {
        (Some((step, _)), _) => at(step, "it is not there, and would be after loading".into()),
        (_, Some((step, part, copy))) => difference(part, copy, format!("{path}{step}")),
        _ => at("", "a key would load as one of another type".into()),
    }
}
