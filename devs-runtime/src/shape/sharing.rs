//! Checks that every occurrence of a shared component has an owner, and that none contains itself.

use alloc::boxed::Box;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use super::{Field, Shape, Use};
use crate::error::{Cause, Fault};

impl Shape {
    pub(crate) fn check_sharing(&self) -> Result<(), Box<Fault>> {
        self.check_below(&mut Vec::new())
    }

    /// `owned` are the shared fields of the ancestors, the nearest last.
    fn check_below<'a>(&'a self, owned: &mut Vec<&'a Field>) -> Result<(), Box<Fault>> {
        self.outline.uses.iter().try_for_each(|used| check_owner(used, owned))?;
        let inherited = owned.len();
        owned.extend(self.fields.iter().filter(|field| field.shared != 0));
        check_cycles(&owned[inherited..])?;
        for field in &self.fields {
            for (index, shape) in field.distinct().iter().enumerate() {
                shape.check_below(owned).map_err(|fault| fault.under(&field.step(index)))?;
            }
        }
        owned.truncate(inherited);
        Ok(())
    }
}

fn refusal(path: &str, problem: String) -> Box<Fault> {
    Fault::at(path.into(), Cause::InvalidSharing(problem))
}

fn check_owner(used: &Use, owned: &[&Field]) -> Result<(), Box<Fault>> {
    let (name, wanted) = (used.name, (used.type_name)());
    let problem = match owned
        .iter()
        .rfind(|field| field.shared == used.id)
        .map(|field| field.element(0).0.type_name)
    {
        Some(found) if found == wanted => return Ok(()),
        Some(found) => format!(
            "it uses `{name}` as a `{wanted}`, but the nearest shared `{name}` is a `{found}`"
        ),
        None => format!(
            "it uses `{name}`, but no model above it owns one; give an ancestor the field `#[shared] {name}: {wanted}`"
        ),
    };
    Err(refusal("", problem))
}

/// An instance can only use those of its own owner or of one further up, so a cycle has one owner.
fn check_cycles(instances: &[&Field]) -> Result<(), Box<Fault>> {
    let contains = |outer: &Field, inner: &Field| outer.element(0).0.outline.needs(inner.shared);
    for &start in instances {
        let (mut found, mut next) = (Vec::from([start]), 0);
        while let Some(&outer) = found.get(next) {
            if contains(outer, start) {
                let through =
                    if next == 0 { String::new() } else { format!(", through `{}`", outer.name) };
                return Err(refusal(
                    start.name,
                    format!("this shared component contains an occurrence of itself{through}"),
                ));
            }
            let new = |inner: &&Field| {
                contains(outer, inner) && !found.iter().any(|known| known.shared == inner.shared)
            };
            found.extend(instances.iter().copied().filter(new).collect::<Vec<_>>());
            next += 1;
        }
    }
    Ok(())
}
