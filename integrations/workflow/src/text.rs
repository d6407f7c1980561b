//! Files as text, names, and suggestions for those that are misspelt.

use std::borrow::Cow;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::{Error, limits};

/// The name of a file, for messages, and its bytes up to just past the limit.
pub(crate) fn read(path: &Path) -> Result<(String, Vec<u8>), Error> {
    let (name, mut bytes) = (path.display().to_string(), Vec::new());
    let read = File::open(path)
        .and_then(|file| file.take(limits::FILE as u64 + 1).read_to_end(&mut bytes));
    read.map_err(|error| Error::new(&name, None, format_args!("cannot read it: {error}")))?;
    Ok((name, bytes))
}

/// The text of a file. Without a sign of another encoding it is UTF-8, or else Windows-1252.
pub(crate) fn decode<'a>(file: &str, bytes: &'a [u8]) -> Result<Cow<'a, str>, Error> {
    if bytes.len() > limits::FILE {
        return Err(Error::new(
            file,
            None,
            format_args!("it has more than {} MiB", limits::FILE >> 20),
        ));
    }
    let encoding = match bytes {
        [1..=255, 0, ..] => UTF_16LE,
        [0, 1..=255, ..] => UTF_16BE,
        // Tools that write UTF-8 often declare something else, and other text is seldom valid UTF-8.
        _ if str::from_utf8(bytes).is_ok() && !bytes.contains(&0x1b) => UTF_8,
        _ => declared(bytes).filter(|one| one.output_encoding() != UTF_8).unwrap_or(WINDOWS_1252),
    };
    // A byte order mark overrides the guess.
    Ok(encoding.decode(bytes).0)
}

/// The encoding that an XML declaration names.
fn declared(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(200)]);
    let declaration = head.trim_start().strip_prefix("<?xml")?.split("?>").next()?;
    Encoding::for_label(declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1)?.as_bytes())
}

/// Finds the lines of places in a text.
pub(crate) struct Lines(Vec<usize>);

impl Lines {
    pub(crate) fn new(text: &str) -> Self {
        let ends = text.match_indices(['\n', '\r']).map(|(at, _)| at);
        Self(ends.filter(|&at| !text[at..].starts_with("\r\n")).collect())
    }

    pub(crate) fn at(&self, offset: usize) -> usize {
        self.0.partition_point(|&end| end < offset) + 1
    }
}

/// A name on one line, with single spaces and no control characters.
pub(crate) fn tidy(name: &str) -> String {
    let words = name.split(|char: char| char.is_whitespace() || char.is_control());
    Vec::from_iter(words.filter(|word| !word.is_empty())).join(" ")
}

/// Says that there is no `what` of this name, and which of the `known` may be meant.
pub(crate) fn unknown<'a>(what: &str, name: &str, known: impl Iterator<Item = &'a str>) -> String {
    let simple =
        |text: &str| String::from_iter(text.chars().take(100).flat_map(char::to_lowercase));
    let (known, wanted) = (Vec::from_iter(known.filter(|one| !one.is_empty())), simple(name));
    let likeness = |one: &str| strsim::normalized_damerau_levenshtein(&simple(one), &wanted);
    let best =
        known.iter().rev().map(|one| (likeness(one), one)).max_by(|a, b| a.0.total_cmp(&b.0));
    let help = match best {
        Some((0.5.., one)) => format!("; did you mean {one:?}?"),
        Some(_) => {
            format!("; there {} {}", if known.len() == 1 { "is" } else { "are" }, list(&known))
        }
        None => String::new(),
    };
    format!("there is no {what} {name:?}{help}")
}

/// The first few of some names, in quotation marks.
pub(crate) fn list(names: &[impl AsRef<str>]) -> String {
    const SHOWN: usize = 6;
    let shown = Vec::from_iter(names.iter().take(SHOWN).map(|name| format!("{:?}", name.as_ref())));
    match names.len() - shown.len() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}
