//! The colours of a grid's cells in one frame.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::{self, Display};

use crate::observe::report::json::{Base64, List, Quoted};

/// The last step of the scale. The level after it is for what is not a finite number.
const TOP: u8 = 254;

/// What the colours of a map stand for.
pub(crate) enum Legend {
    /// Names, each with its colour.
    Categories(Vec<[String; 2]>),
    /// The name of a quantity.
    Scale(String),
}

impl Legend {
    pub(super) fn check(&self) -> Result<(), String> {
        let Self::Categories(categories) = self else { return Ok(()) };
        if !(1..=256).contains(&categories.len()) {
            return Err(format!("it has {} categories; it needs 1 to 256", categories.len()));
        }
        let is_hex = |digits: &str| {
            digits.len() == 6 && digits.bytes().all(|digit| digit.is_ascii_hexdigit())
        };
        match categories.iter().find(|[_, colour]| !colour.strip_prefix('#').is_some_and(is_hex)) {
            Some([name, colour]) => {
                Err(format!("the colour of `{name}` is `{colour}`; write it as in `#7cb342`"))
            }
            None => Ok(()),
        }
    }

    /// How many bits a cell takes: 1, 2, 4 or 8.
    fn bits(&self) -> usize {
        let Self::Categories(categories) = self else { return 8 };
        [1, 2, 4].into_iter().find(|bits| categories.len() <= 1 << bits).unwrap_or(8)
    }

    /// Fails with the position of a value that is past the last category.
    pub(super) fn colours(&self, values: &[f64]) -> Result<Colours, usize> {
        let (levels, range): (Vec<u8>, _) = match self {
            Self::Categories(categories) => {
                values
                    .iter()
                    .position(|&value| value >= categories.len() as f64)
                    .map_or(Ok(()), Err)?;
                (values.iter().map(|&value| value as u8).collect(), None)
            }
            Self::Scale(_) => {
                let finite = values.iter().copied().filter(|value| value.is_finite());
                let range = finite.clone().reduce(f64::min).zip(finite.reduce(f64::max));
                (
                    values.iter().map(|&value| level(value, range.unwrap_or_default())).collect(),
                    range,
                )
            }
        };
        let bits = self.bits();
        let byte =
            |cells: &[u8]| cells.iter().zip(0..).map(|(level, at)| level << (at * bits)).sum();
        Ok(Colours {
            range,
            bytes: shorten_runs(&Vec::from_iter(levels.chunks(8 / bits).map(byte))),
        })
    }
}

fn level(value: f64, (low, high): (f64, f64)) -> u8 {
    // Halving keeps the widest range finite. Without a range the share is NaN, which gives 0.
    let share = (value / 2.0 - low / 2.0) / (high / 2.0 - low / 2.0);
    if value.is_finite() { (share * f64::from(TOP) + 0.5) as u8 } else { TOP + 1 }
}

/// As PackBits: `n` below 128 is followed by `n + 1` bytes, and any other `n` by a byte to repeat `n - 125` times.
fn shorten_runs(bytes: &[u8]) -> Vec<u8> {
    let (mut short, mut open) = (Vec::new(), None);
    for run in bytes.chunk_by(u8::eq).flat_map(|run| run.chunks(130)) {
        if run.len() >= 3 {
            short.extend([run.len() as u8 + 125, run[0]]);
            open = None;
            continue;
        }
        match open.filter(|&count: &usize| usize::from(short[count]) + run.len() < 128) {
            Some(count) => short[count] += run.len() as u8,
            None => {
                open = Some(short.len());
                short.push(run.len() as u8 - 1);
            }
        }
        short.extend_from_slice(run);
    }
    short.shrink_to_fit();
    short
}

impl Display for Legend {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (quantity, categories) = match self {
            Self::Categories(categories) => ("", &categories[..]),
            Self::Scale(quantity) => (&**quantity, &[][..]),
        };
        let categories =
            List(categories.iter().map(|pair| List(pair.iter().map(|text| Quoted(text)))));
        write!(
            f,
            r#""quantity":{},"categories":{categories},"bits":{}"#,
            Quoted(quantity),
            self.bits()
        )
    }
}

/// A level for each cell, packed into bytes from the low bits up.
pub(super) struct Colours {
    /// On a scale, the numbers that the levels from 0 to `TOP` span.
    range: Option<(f64, f64)>,
    bytes: Vec<u8>,
}

impl Colours {
    pub(super) fn size(&self) -> usize {
        self.bytes.len()
    }
}

impl Display for Colours {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.range
            .iter()
            .try_for_each(|(low, high)| write!(f, r#""range":[{low:?},{high:?}],"#))?;
        write!(f, r#""colours":{}"#, Base64(&self.bytes))
    }
}
