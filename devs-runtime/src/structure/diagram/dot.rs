//! Spells a drawing in the DOT language. Identifiers are numbers, and all text is in HTML-like labels.

use core::fmt::{self, Display, Formatter, Write};

use super::drawing::{Drawing, Node, Pin};
use super::text::legible;

pub(super) struct Dot<'a>(pub(super) &'a Drawing);

const HEAD: &str = r##"digraph {
  graph [rankdir=LR, fontname="Helvetica", fontsize=12, labeljust=l, style=rounded, color="#808890"];
  node [shape=plain, fontname="Helvetica", fontsize=11];
  edge [fontname="Helvetica", fontsize=10, arrowsize=0.7];"##;

impl Display for Dot<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(f, "{HEAD}")?;
        self.0.write_nodes(f, "}", |f, id, node| {
            if node.is_frame { open_frame(f, id, node) } else { write_leaf(f, id, node) }
        })?;
        for wire in &self.0.wires {
            write!(f, "  ")?;
            self.write_pin(f, wire.from, "e")?;
            write!(f, " -> ")?;
            self.write_pin(f, wire.to, "w")?;
            if !wire.label.is_empty() {
                write!(f, " [label=<{}>]", Text(&wire.label))?;
            }
            writeln!(f, ";")?;
        }
        for role in &self.0.roles {
            let (from, to, label) = (role.from, role.to, Text(&role.label));
            let direction = if role.both_ways { "both" } else { "forward" };
            let style = r##"style=dashed, color="#2060b0", fontcolor="#2060b0""##;
            writeln!(f, "  n{from} -> n{to} [label=<{label}>, dir={direction}, {style}];")?;
        }
        writeln!(f, "}}")
    }
}

impl Dot<'_> {
    fn write_pin(&self, f: &mut Formatter<'_>, (id, port): Pin, side: &str) -> fmt::Result {
        match &self.0.nodes[id] {
            node if node.is_frame => write!(f, "n{id}p{port}:{side}"),
            node => write!(f, "n{id}:p{port}:{}", if node.ports[port].input { "w" } else { "e" }),
        }
    }
}

fn open_frame(f: &mut Formatter<'_>, id: usize, node: &Node) -> fmt::Result {
    let fill = if node.shared { "#ffe9b8" } else { "transparent" };
    write!(f, "  subgraph cluster{id} {{ bgcolor=\"{fill}\"; label=<")?;
    write_caption(f, node)?;
    writeln!(f, ">;")?;
    node.ports.iter().enumerate().try_for_each(|(at, port)| {
        let label = Text(&port.label);
        writeln!(f, "  n{id}p{at} [shape=cds, width=0, height=0.35, label=<{label}>];")
    })
}

/// A table with the caption on top, the inputs on the left and the outputs on the right.
fn write_leaf(f: &mut Formatter<'_>, id: usize, node: &Node) -> fmt::Result {
    let fill = if node.shared { "#ffe9b8" } else { "#e8eef6" };
    write!(f, r#"  n{id} [label=<<table border="1" cellborder="0" cellspacing="0" "#)?;
    write!(f, r#"cellpadding="4" bgcolor="white"><tr><td colspan="2" bgcolor="{fill}">"#)?;
    write_caption(f, node)?;
    write!(f, "</td></tr>")?;
    let side = |input| node.ports.iter().enumerate().filter(move |(_, port)| port.input == input);
    let (mut inputs, mut outputs) = (side(true), side(false));
    while let row @ ([Some(_), _] | [_, Some(_)]) = [inputs.next(), outputs.next()] {
        write!(f, "<tr>")?;
        for (cell, align) in row.into_iter().zip(["left", "right"]) {
            match cell {
                Some((at, port)) => {
                    write!(f, r#"<td port="p{at}" align="{align}">{}</td>"#, Text(&port.label))?;
                }
                None => write!(f, "<td></td>")?,
            }
        }
        write!(f, "</tr>")?;
    }
    writeln!(f, "</table>>];")
}

fn write_caption(f: &mut Formatter<'_>, node: &Node) -> fmt::Result {
    node.caption.iter().enumerate().try_for_each(|(at, line)| match at {
        0 => write!(f, "<b>{}</b>", Text(line)),
        _ => write!(f, "<br/>{}", Text(line)),
    })
}

struct Text<'a>(&'a str);

impl Display for Text<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        legible(self.0).into_iter().try_for_each(|character| match character {
            '&' | '<' | '>' | '"' | ']' => write!(f, "&#{};", u32::from(character)),
            // Even in these labels, `\N` stands for the node's identifier.
            '\\' => f.write_str(r"\\"),
            _ => f.write_char(character),
        })
    }
}
