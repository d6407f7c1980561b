//! Goes through the elements of an XML file, and keeps only those that are open.

use std::borrow::Cow;
use std::str::FromStr;

use encoding_rs::{Encoding, UTF_8};
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::error::{ImportError, Result, error};
use super::{limits, text};

/// The attributes of an element.
pub(super) struct Attributes<'a>(Vec<(&'a str, Cow<'a, str>)>);

impl<'a> Attributes<'a> {
    fn of(tag: &'a BytesStart<'_>) -> Result<Self, quick_xml::Error> {
        let mut all = Vec::new();
        // With checks, the time is quadratic in their number.
        for attribute in tag.attributes().with_checks(false) {
            let attribute = attribute?;
            all.push((attribute.key.0, attribute.normalized_value(XmlVersion::Implicit1_0)?));
        }
        Ok(Self(all))
    }

    pub(super) fn get(&self, name: &str) -> Option<&str> {
        self.0.iter().find(|(key, _)| *key == name).map(|(_, value)| &**value)
    }

    pub(super) fn require(&self, name: &str) -> Result<&str> {
        self.get(name).ok_or_else(|| error!("the attribute `{name}` is missing"))
    }

    pub(super) fn number<T: FromStr>(&self, name: &str) -> Result<Option<T>> {
        self.get(name).map(|_| self.require_number(name)).transpose()
    }

    pub(super) fn require_number<T: FromStr>(&self, name: &str) -> Result<T> {
        let (value, wanted) = (self.require(name)?, std::any::type_name::<T>());
        (value.trim().parse())
            .map_err(|_| error!("`{name}` must be a number of the type `{wanted}`, not `{value}`"))
    }

    /// False if it is missing.
    pub(super) fn flag(&self, name: &str) -> Result<bool> {
        let value = self.get(name).unwrap_or("false");
        text::boolean(value).ok_or_else(|| error!("`{name}` must be true or false, not `{value}`"))
    }
}

/// FMI asks for UTF-8, but older tools declare another encoding.
fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(200)]);
    let declared = (head.split_once("?>").and_then(|(head, _)| head.split_once("encoding")))
        .and_then(|(_, rest)| Encoding::for_label(rest.split(['"', '\'']).nth(1)?.as_bytes()));
    // A declaration that could be read this way is not in UTF-16. A byte order mark overrides it.
    declared.map_or(UTF_8, Encoding::output_encoding).decode(bytes).0
}

/// Calls `visit` for each element, with the names from the root down to its own. No entity of the
/// file's own is expanded, and nothing is fetched.
pub(super) fn read(
    bytes: &[u8],
    mut visit: impl FnMut(&[&str], &Attributes<'_>) -> Result<()>,
) -> Result<()> {
    let text = decode(bytes);
    let mut reader = Reader::from_str(&text);
    reader.config_mut().expand_empty_elements = true;
    let mut open = Vec::<String>::new();
    let malformed = |cause| error!("this is not well-formed XML: {cause}");
    loop {
        let position = reader.buffer_position() as usize;
        let locate = |error: ImportError| {
            let breaks = text.bytes().take(position).filter(|&byte| byte == b'\n').count();
            error.at(format_args!("line {}", breaks + 1))
        };
        match reader.read_event().map_err(malformed).map_err(locate)? {
            Event::Start(_) if open.len() == limits::NESTING => {
                return Err(locate(error!("elements nest more than {} deep", limits::NESTING)));
            }
            Event::Start(tag) => {
                open.push(tag.local_name().as_ref().to_owned());
                let path: Vec<_> = open.iter().map(String::as_str).collect();
                let attributes = Attributes::of(&tag).map_err(malformed);
                attributes.and_then(|attributes| visit(&path, &attributes)).map_err(locate)?;
            }
            Event::End(_) if open.len() == 1 => return Ok(()),
            Event::End(_) => drop(open.pop()),
            Event::Eof => {
                return Err(match open.last() {
                    Some(name) => locate(error!("the file ends within <{name}>")),
                    None => error!("the file has no XML"),
                });
            }
            _ => {}
        }
    }
}
