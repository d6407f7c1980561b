//! The message for a name that does not exist.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

/// How many names a message lists.
const LISTED: usize = 12;
/// Longer names are not compared, which bounds the work.
const LONGEST: usize = 256;

/// Says that there is no `what` called `name`, and gives the nearest of `known`, or lists them.
pub(crate) fn unknown<'a>(what: &str, name: &str, known: impl Iterator<Item = &'a str>) -> String {
    among(what, name, &Vec::from_iter(known))
}

fn among(what: &str, name: &str, known: &[&str]) -> String {
    let nearest = known.iter().filter_map(|known| Some((nearness(name, known)?, known))).min();
    if let Some((_, nearest)) = nearest {
        return format!("there is no {what} `{name}`; did you mean `{nearest}`?");
    }
    let listed = &known[..known.len().min(LISTED)];
    match listed {
        [] => format!("there is no {what} `{name}`"),
        _ => format!("there is no {what} `{name}`; there are `{}`", listed.join("`, `")),
    }
}

/// The number of edits from `name` to `known`, if it is small enough for a slip.
pub(crate) fn nearness(name: &str, known: &str) -> Option<usize> {
    let is_short = known.len().max(name.len()) <= LONGEST;
    let edits = is_short.then(|| distance(&name.to_lowercase(), &known.to_lowercase()));
    edits.filter(|&edits| edits <= 1 + known.len() / 4)
}

/// The Levenshtein distance. The crates that have it need `std`.
fn distance(a: &str, b: &str) -> usize {
    let mut row: Vec<usize> = (0..=b.chars().count()).collect();
    for (i, a) in a.chars().enumerate() {
        let mut diagonal = core::mem::replace(&mut row[0], i + 1);
        for (j, b) in b.chars().enumerate() {
            let cost = (diagonal + usize::from(a != b)).min(row[j] + 1).min(row[j + 1] + 1);
            diagonal = core::mem::replace(&mut row[j + 1], cost);
        }
    }
    row[row.len() - 1]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_distance_counts_edits_of_characters() {
        assert_eq!(distance("kitten", "sitting"), 3);
        assert_eq!(distance("", "größe"), 5);
    }

    #[test]
    fn a_near_name_is_suggested_and_others_are_listed() {
        let known = ["server", "queue"];
        assert!(among("model", "Sever", &known).ends_with("did you mean `server`?"));
        assert!(among("model", "clock", &known).ends_with("there are `server`, `queue`"));
    }
}
