//! Spells a drawing as a Mermaid flowchart. A node there has no ports, so arrows name theirs.

use alloc::vec::Vec;
use core::fmt::{self, Display, Formatter, Write};

use super::drawing::{Drawing, Node, Pin, Wire};
use super::text::legible;

pub(super) struct Mermaid<'a>(pub(super) &'a Drawing);

impl Display for Mermaid<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(f, "flowchart LR")?;
        self.0.write_nodes(f, "end", |f, id, node| {
            if node.is_frame { open_frame(f, id, node) } else { write_leaf(f, id, node) }
        })?;
        self.0.wires.iter().try_for_each(|wire| self.write_wire(f, wire))?;
        for role in &self.0.roles {
            let arrow = if role.both_ways { "<-.->" } else { "-.->" };
            writeln!(f, "  n{} {arrow}|\"{}\"| n{}", role.from, Text(&role.label), role.to)?;
        }
        let mut shared = self.0.nodes.iter().enumerate().filter(|(_, node)| node.shared);
        shared.try_for_each(|(id, _)| writeln!(f, "  style n{id} fill:#ffe9b8,color:#000"))
    }
}

impl Mermaid<'_> {
    fn write_wire(&self, f: &mut Formatter<'_>, wire: &Wire) -> fmt::Result {
        let nodes = &self.0.nodes;
        let write_pin = |f: &mut Formatter<'_>, (id, port): Pin| {
            if nodes[id].is_frame { write!(f, "n{id}p{port}") } else { write!(f, "n{id}") }
        };
        let [from, to] = [wire.from, wire.to].map(|(id, port)| Text(&nodes[id].ports[port].label));
        write!(f, "  ")?;
        write_pin(f, wire.from)?;
        write!(f, " -->|\"{from} → {to}")?;
        if !wire.label.is_empty() {
            write!(f, "<br/>{}", Text(&wire.label))?;
        }
        write!(f, "\"| ")?;
        write_pin(f, wire.to)?;
        writeln!(f)
    }
}

fn open_frame(f: &mut Formatter<'_>, id: usize, node: &Node) -> fmt::Result {
    // Mermaid leaves room for one line of title.
    writeln!(f, "  subgraph n{id} [\"{}\"]", Text(&node.caption.join(" · ")))?;
    writeln!(f, "  direction LR")?;
    let mut ports = node.ports.iter().enumerate();
    ports.try_for_each(|(at, port)| writeln!(f, "  n{id}p{at}([\"{}\"])", Text(&port.label)))
}

fn write_leaf(f: &mut Formatter<'_>, id: usize, node: &Node) -> fmt::Result {
    write!(f, "  n{id}[\"<b>{}</b>", Text(&node.caption[0]))?;
    node.caption[1..].iter().try_for_each(|line| write!(f, "<br/>{}", Text(line)))?;
    for (side, input) in [("in", true), ("out", false)] {
        let ports = node.ports.iter().filter(|port| port.input == input);
        let labels: Vec<&str> = ports.map(|port| port.label.as_str()).collect();
        if !labels.is_empty() {
            write!(f, "<br/>{side}: {}", Text(&labels.join(", ")))?;
        }
    }
    writeln!(f, "\"]")
}

/// Labels are read as Markdown and as HTML, and `direction TB` is a statement even in quotes. So
/// all but words is given by its code.
struct Text<'a>(&'a str);

impl Display for Text<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let spaces_are_safe = !self.0.contains("direction");
        legible(self.0).into_iter().try_for_each(|character| match character {
            ' ' if spaces_are_safe => f.write_char(' '),
            ',' | '×' | '·' | '…' => f.write_char(character),
            // `$$`, `fa:fa-car` and `\n` are markup even after decoding. A word joiner parts them unseen.
            '$' | ':' | '\\' => write!(f, "#{};#8288;", u32::from(character)),
            _ if character.is_alphanumeric() => f.write_char(character),
            _ => write!(f, "#{};", u32::from(character)),
        })
    }
}
