//! The elements of an XML file that belong to BPMN, as a tree.

use quick_xml::escape::resolve_predefined_entity;
use quick_xml::events::{BytesStart, Event};
use quick_xml::name::ResolveResult;
use quick_xml::{NsReader, XmlVersion};

use crate::text::Lines;
use crate::{Error, limits};

/// An element. Its name and those of its attributes have no prefix.
#[derive(Default)]
pub(super) struct Node {
    pub(super) name: String,
    pub(super) line: usize,
    attributes: Vec<(String, String)>,
    pub(super) text: String,
    pub(super) children: Vec<Node>,
}

impl Node {
    /// An attribute, unless it is missing or blank.
    pub(super) fn get(&self, name: &str) -> Option<&str> {
        let value = self.attributes.iter().find(|attribute| attribute.0 == name)?.1.trim();
        (!value.is_empty()).then_some(value)
    }

    pub(super) fn flag(&self, name: &str) -> Option<bool> {
        self.get(name).map(|value| value == "1" || value.eq_ignore_ascii_case("true"))
    }

    pub(super) fn all<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a Self> {
        self.children.iter().filter(move |child| child.name == name)
    }

    pub(super) fn child(&self, name: &str) -> Option<&Self> {
        self.children.iter().find(|child| child.name == name)
    }
}

/// Reads the root, which must be `definitions`. A vendor's elements are left out, with all that is
/// in them. No entity but the five of XML is expanded, and nothing is fetched.
pub(super) fn parse(file: &str, text: &str) -> Result<Node, Error> {
    let (lines, mut reader) = (Lines::new(text), NsReader::from_str(text));
    reader.config_mut().expand_empty_elements = true;
    let (mut open, mut skipped, mut own) = (Vec::<Node>::new(), 0, None);
    loop {
        let line = lines.at(reader.buffer_position() as usize);
        let refuse = |problem: &dyn std::fmt::Display| Error::new(file, line, problem);
        let (namespace, event) = match reader.read_resolved_event() {
            Ok((ResolveResult::Bound(namespace), event)) => (namespace.as_ref().to_owned(), event),
            Ok((_, event)) => (Default::default(), event),
            Err(error) => {
                let line = lines.at(reader.error_position() as usize).max(line);
                return Err(Error::new(
                    file,
                    line,
                    format_args!("this is not well-formed XML: {error}"),
                ));
            }
        };
        match (event, open.last_mut()) {
            (Event::Start(tag), parent) => {
                let name = tag.local_name().as_ref().to_owned();
                if parent.is_none() && name != "definitions" {
                    let problem = format!(
                        "this is no BPMN 2.0 file: its root is <{name}>, not <definitions>"
                    );
                    return Err(refuse(&problem));
                }
                if open.len() + skipped >= limits::NESTING {
                    return Err(refuse(&format_args!(
                        "elements nest more than {} deep",
                        limits::NESTING
                    )));
                }
                let is_ours = *own.get_or_insert_with(|| namespace.clone()) == namespace
                    || namespace.contains("omg.org/spec/");
                if skipped > 0
                    || !is_ours
                    || matches!(&*name, "extensionElements" | "documentation")
                {
                    skipped += 1;
                } else {
                    let attributes = attributes(&tag).map_err(|problem| refuse(&problem))?;
                    open.push(Node { name, line, attributes, ..Node::default() });
                }
            }
            (Event::End(_), _) if skipped > 0 => skipped -= 1,
            (Event::End(_), _) => match (open.pop(), open.last_mut()) {
                (Some(node), Some(parent)) => parent.children.push(node),
                (root, _) => return root.ok_or_else(|| refuse(&"this tag closes nothing")),
            },
            (Event::Eof, None) => {
                return Err(Error::new(file, None, "this is no BPMN 2.0 file: it has no XML"));
            }
            (Event::Eof, Some(node)) => {
                return Err(refuse(&format_args!(
                    "the file ends within <{}> of line {}",
                    node.name, node.line
                )));
            }
            _ if skipped > 0 => {}
            (Event::Text(text), Some(node)) if node.children.is_empty() => {
                node.text += &text.xml10_content()
            }
            (Event::CData(text), Some(node)) => node.text += &text.xml10_content(),
            (Event::GeneralRef(reference), Some(node)) => {
                let name = reference.xml10_content();
                match (reference.resolve_char_ref(), resolve_predefined_entity(&name)) {
                    (Ok(Some(char)), _) => node.text.push(char),
                    (_, Some(text)) => node.text += text,
                    _ => node.text += &format!("&{name};"),
                }
            }
            _ => {}
        }
    }
}

/// Those that have no prefix. A value with an entity that we do not know stays as it is written.
fn attributes(tag: &BytesStart<'_>) -> Result<Vec<(String, String)>, String> {
    let mut kept = Vec::new();
    // The check for a name that occurs twice takes quadratic time.
    for attribute in tag.attributes().with_checks(false) {
        let attribute =
            attribute.map_err(|error| format!("this is not well-formed XML: {error}"))?;
        if attribute.key.prefix().is_none() {
            let value = attribute
                .normalized_value(XmlVersion::Implicit1_0)
                .unwrap_or(attribute.value.clone());
            kept.push((attribute.key.as_ref().to_owned(), value.into_owned()));
        }
    }
    Ok(kept)
}
