//! Paths, spelled as Rust reaches a value: `line.stages[3]`, `cells[[1, 2]]`.

use alloc::format;
use alloc::string::String;
use core::fmt::Write;

/// How many elements a field has, and how they are indexed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extent {
    /// One model, with no index.
    Single,
    /// An array or a `Vec` of this length.
    List(usize),
    /// The first `.1` sides of a grid, the fastest-varying first.
    Grid([usize; 3], usize),
}

impl Extent {
    pub(crate) fn len(self) -> usize {
        match self {
            Self::Single => 1,
            Self::List(len) => len,
            Self::Grid(sides, _) => sides.iter().product(),
        }
    }

    /// Appends an element's index as Rust writes it.
    pub(crate) fn write_index(self, mut index: usize, path: &mut String) {
        let _ = match self {
            Self::Single => Ok(()),
            Self::List(_) => write!(path, "[{index}]"),
            Self::Grid(sides, dimensions) => {
                let position = sides.map(|side| {
                    let coordinate = index % side;
                    index /= side;
                    coordinate
                });
                write!(path, "[{:?}]", &position[..dimensions])
            }
        };
    }

    /// The inverse of `write_index`. A grid also takes a flat index.
    fn parse_index(self, text: &str) -> Option<usize> {
        let Some(inside) = text.strip_prefix('[') else {
            return (self == Self::Single && text.is_empty()).then_some(0);
        };
        let inside = inside.strip_suffix(']')?.trim();
        match (self, inside.strip_prefix('[')) {
            (Self::Grid(sides, dimensions), Some(position)) => {
                let coordinates = position.strip_suffix(']')?.split(',');
                (coordinates.clone().count() == dimensions).then_some(())?;
                coordinates.rev().zip(sides[..dimensions].iter().rev()).try_fold(
                    0,
                    |index, (text, &side)| {
                        text.trim()
                            .parse()
                            .ok()
                            .filter(|&at: &usize| at < side)
                            .map(|at| index * side + at)
                    },
                )
            }
            (Self::Single, _) => None,
            _ => inside.parse().ok().filter(|&index| index < self.len()),
        }
    }
}

/// The steps of a path that are still to be taken.
#[derive(Clone)]
pub struct Steps<'a>(Option<&'a str>);

/// The steps of a path. The root's has none.
pub(crate) fn steps(path: &str) -> Steps<'_> {
    Steps(Some(path).filter(|path| !path.trim().is_empty()))
}

impl Steps<'_> {
    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_none()
    }
}

impl<'a> Iterator for Steps<'a> {
    type Item = &'a str;

    fn next(&mut self) -> Option<&'a str> {
        let path = self.0?;
        let (step, rest) =
            path.split_once('.').map_or((path, None), |(step, rest)| (step, Some(rest)));
        self.0 = rest;
        Some(step.trim())
    }
}

/// A name without `r#`.
pub(crate) fn bare(name: &str) -> &str {
    name.trim().trim_start_matches("r#")
}

/// The field and the element that one step of a path names.
pub(crate) fn find_step<'a>(
    fields: impl Iterator<Item = (&'a str, Extent)> + Clone,
    step: &str,
) -> Result<(usize, usize), String> {
    let (name, index) = step.split_at(step.find('[').unwrap_or(step.len()));
    let Some((position, (_, extent))) =
        fields.clone().enumerate().find(|(_, field)| bare(field.0) == bare(name))
    else {
        return Err(crate::base::suggest::unknown("child", name, fields.map(|field| field.0)));
    };
    let index = extent.parse_index(index).ok_or_else(|| match extent {
        Extent::Single => format!("`{name}` is one model and takes no index"),
        Extent::List(len) => format!("`{name}` needs an index below {len}, as in `{name}[0]`"),
        Extent::Grid(sides, dimensions) => {
            format!(
                "`{name}` needs a position within {:?}, as in `{name}[{:?}]`",
                &sides[..dimensions],
                &[0; 3][..dimensions]
            )
        }
    })?;
    Ok((position, index))
}
