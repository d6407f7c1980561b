//! Where the file draws its elements.

use super::read::Index;
use super::xml::Node;
use crate::text::tidy;

/// One picture. Its coordinates grow to the right and downwards.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Page {
    /// Its name, or that of what it shows. It may be empty.
    pub name: String,
    /// Its shapes, in the order of the file.
    pub shapes: Vec<Shape>,
    /// Its lines.
    pub edges: Vec<Edge>,
}

/// A rectangle.
#[derive(Clone, Copy, Debug, PartialEq)]
#[allow(missing_docs, reason = "the names say it")]
pub struct Bounds {
    pub x: f64,
    pub y: f64,
    pub width: f64,
    pub height: f64,
}

/// An element as it is drawn.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Shape {
    /// The id of the element.
    pub id: String,
    /// Its name, or the text of an annotation.
    pub name: String,
    /// What it is, as the file says: `userTask`, `lane`.
    pub tag: String,
    /// What marks it, as the file says: `timerEventDefinition`, `standardLoopCharacteristics`.
    pub markers: Vec<String>,
    /// False for an event that does not interrupt, and for an event sub-process.
    pub is_solid: bool,
    /// False for a pool or a lane that stands upright.
    pub is_horizontal: bool,
    /// Whether a sub-process shows its content.
    pub is_expanded: bool,
    /// Where it is.
    pub bounds: Bounds,
    /// Where its name is, if the file says.
    pub label: Option<Bounds>,
}

/// A flow or an association as it is drawn.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Edge {
    /// The id of the flow.
    pub id: String,
    /// Its name.
    pub name: String,
    /// What it is, as the file says: `sequenceFlow`, `messageFlow`.
    pub tag: String,
    /// Its corners, from its start to its end.
    pub points: Vec<(f64, f64)>,
    /// Where its name is, if the file says.
    pub label: Option<Bounds>,
}

pub(super) fn pages(root: &Node, index: &Index<'_>) -> Vec<Page> {
    let page = |diagram: &Node| {
        let plane = diagram.child("BPMNPlane")?;
        let shown = |drawn: &Node| index.node(drawn.get("bpmnElement")?);
        let name = shown(plane).and_then(|node| node.get("name")).or(diagram.get("name"));
        let shapes = plane.all("BPMNShape").filter_map(|drawn| shape(drawn, shown(drawn)?, index));
        let edges = plane.all("BPMNEdge").filter_map(|drawn| edge(drawn, shown(drawn)?));
        let page = Page {
            name: tidy(name.unwrap_or("")),
            shapes: shapes.collect(),
            edges: edges.collect(),
        };
        (!page.shapes.is_empty()).then_some(page)
    };
    root.all("BPMNDiagram").filter_map(page).collect()
}

fn number(node: &Node, name: &str) -> Option<f64> {
    node.get(name)?.parse().ok().filter(|value: &f64| value.abs() < 1e9)
}

fn bounds(holder: &Node) -> Option<Bounds> {
    let node = holder.child("Bounds")?;
    let [x, y, width, height] = ["x", "y", "width", "height"].map(|name| number(node, name));
    Some(Bounds { x: x?, y: y?, width: width?.max(0.0), height: height?.max(0.0) })
}

/// At most as much of a text as a picture can show, since many shapes may refer to one element.
fn shown(text: Option<&str>) -> String {
    tidy(&String::from_iter(text.unwrap_or("").chars().take(500)))
}

fn shape(drawn: &Node, element: &Node, index: &Index<'_>) -> Option<Shape> {
    let own = element.children.iter().take(100);
    let referred = own
        .clone()
        .filter(|child| child.name == "eventDefinitionRef")
        .filter_map(|child| index.node(child.text.trim()));
    let is_marker =
        |name: &&String| name.ends_with("EventDefinition") || name.ends_with("LoopCharacteristics");
    let text = own.clone().find(|child| child.name == "text").map(|text| text.text.as_str());
    Some(Shape {
        id: shown(element.get("id")),
        name: shown(element.get("name").or(text)),
        tag: shown(Some(&element.name)),
        markers: own.chain(referred).map(|child| &child.name).filter(is_marker).cloned().collect(),
        is_solid: element.flag("cancelActivity").or(element.flag("isInterrupting")) != Some(false)
            && element.flag("triggeredByEvent") != Some(true),
        is_horizontal: drawn.flag("isHorizontal") != Some(false),
        is_expanded: drawn.flag("isExpanded") == Some(true),
        bounds: bounds(drawn)?,
        label: drawn.child("BPMNLabel").and_then(bounds),
    })
}

fn edge(drawn: &Node, element: &Node) -> Option<Edge> {
    let points = Vec::from_iter(
        drawn.all("waypoint").filter_map(|point| number(point, "x").zip(number(point, "y"))),
    );
    (points.len() > 1).then(|| Edge {
        id: shown(element.get("id")),
        name: shown(element.get("name")),
        tag: shown(Some(&element.name)),
        points,
        label: drawn.child("BPMNLabel").and_then(bounds),
    })
}
