//! Compares a value with the copy that was read back, by what each of them writes.

use std::fmt::{self, Display};
use std::format;
use std::prelude::rust_2024::*;

use erased_serde::Serialize;
use serde_json::Value;

use super::writer::Exact;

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
pub(crate) fn same(saved: &dyn Serialize, loaded: &dyn Serialize) -> Result<(), Loss> {
    let failed = |error| Loss::unreadable("", error);
    let text = |value| serde_json::to_vec(&Exact::typed(value)).map_err(failed);
    let (saved, loaded) = (text(saved)?, text(loaded)?);
    if saved == loaded {
        return Ok(());
    }
    let tree = |text| serde_json::from_slice::<Value>(text).map_err(failed);
    match difference(&tree(&saved)?, &tree(&loaded)?) {
        Some(loss) => Err(Loss { path: loss.path.trim_start_matches('.').into(), ..loss }),
        None => Ok(()),
    }
}

fn difference(saved: &Value, loaded: &Value) -> Option<Loss> {
    let under = |step: String, loss: Loss| Loss { path: step + &loss.path, ..loss };
    let here = |problem| Some(Loss { path: String::new(), problem });
    match (saved, loaded) {
        _ if saved == loaded => None,
        (Value::Object(saved), Value::Object(loaded)) => saved
            .keys()
            .chain(loaded.keys().filter(|key| !saved.contains_key(*key)))
            .find_map(|key| {
                let loss = match (saved.get(key), loaded.get(key)) {
                    (Some(saved), Some(loaded)) => difference(saved, loaded),
                    (Some(_), None) => here("it would be lost on loading".into()),
                    (None, _) => here("it is not there, and would be after loading".into()),
                };
                Some(under(format!(".{key}"), loss?))
            }),
        (Value::Array(old), Value::Array(new)) if old.len() == new.len() => {
            let mut pairs = old.iter().zip(new).enumerate();
            (sorted(saved) != sorted(loaded)).then(|| {
                pairs.find_map(|(at, (old, new))| {
                    Some(under(format!("[{at}]"), difference(old, new)?))
                })
            })?
        }
        _ => here(format!("{} would load as {}", brief(saved), brief(loaded))),
    }
}

/// A text that does not depend on the order of any list or map.
fn sorted(value: &Value) -> String {
    let (kind, mut parts): (_, Vec<_>) = match value {
        Value::Array(list) => ("list", list.iter().map(sorted).collect()),
        Value::Object(map) => {
            ("map", map.iter().map(|(key, value)| format!("{key:?}:{}", sorted(value))).collect())
        }
        _ => return value.to_string(),
    };
    parts.sort_unstable();
    format!("{kind}({})", parts.join(","))
}

fn brief(value: &Value) -> String {
    match value {
        Value::Array(list) => format!("a list of {}", list.len()),
        Value::Object(_) => "a map".into(),
        Value::String(text) => format!("`{text:.60}`"),
        _ => format!("`{value}`"),
    }
}
