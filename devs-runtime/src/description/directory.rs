//! A copy of a network's names, through which paths lead to the times of its members.

use alloc::boxed::Box;
use alloc::format;
use alloc::string::String;
use alloc::vec;
use alloc::vec::Vec;

use crate::base::hash::Map;
use crate::model::path::Steps;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Directory<Shape> {
    /// Depth first. The first is the network itself.
    listings: Vec<Listing>,
    /// By the position of the parent and the name.
    children: Map<(usize, Box<str>), usize>,
    /// The shapes of the members, in order.
    pub(crate) members: Vec<Shape>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Listing {
    Member(usize),
    Network,
    Occurrence,
}

impl<Shape> Directory<Shape> {
    pub(crate) fn new() -> Self {
        Self { listings: Vec::new(), children: Map::default(), members: Vec::new() }
    }

    /// Adds the next listing, depth first. `parent` is the position of its parent, and its name there.
    pub(crate) fn push(&mut self, parent: Option<(usize, Box<str>)>, listing: Listing) {
        self.children.extend(parent.map(|key| (key, self.listings.len())));
        self.listings.push(listing);
    }

    /// The path of a member. It is only for errors, and slow.
    pub(crate) fn path(&self, member: usize) -> String {
        let mut keys = vec![None; self.listings.len()];
        self.children.iter().for_each(|(key, &position)| keys[position] = Some(key));
        let position = self
            .listings
            .iter()
            .position(|&listing| listing == Listing::Member(member))
            .unwrap_or_default();
        let mut names: Vec<&str> =
            core::iter::successors(keys[position], |key| keys[key.0]).map(|key| &*key.1).collect();
        names.reverse();
        names.join(".")
    }

    /// Takes steps from a path until they have named a member, and gives its number.
    pub(crate) fn member(&self, steps: &mut Steps<'_>) -> Result<usize, String> {
        let mut position = 0;
        for step in steps {
            position = *self.children.get(&(position, step.into())).ok_or_else(|| {
                let mut siblings: Vec<_> =
                    self.children.iter().filter(|((parent, _), _)| *parent == position).collect();
                siblings.sort_unstable_by_key(|&(_, position)| position);
                crate::base::suggest::unknown(
                    "child",
                    step,
                    siblings.iter().map(|((_, name), _)| &**name),
                )
            })?;
            match self.listings[position] {
                Listing::Member(member) => return Ok(member),
                Listing::Occurrence => {
                    return Err(format!("`{step}` is an occurrence; name the shared instance"));
                }
                Listing::Network => {}
            }
        }
        Err("it is a network that has been merged into its parent; name a model within it".into())
    }
}
