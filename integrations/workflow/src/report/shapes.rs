//! The notation of BPMN: one shape or one line, without any results.

use super::geometry::middle;
use super::glyphs;
use super::labels::Label;
use super::markup::put;
use crate::diagram::{Bounds, Edge, Shape};

/// The width of the strip that holds the name of a pool or a lane.
const STRIP: f64 = 30.0;

/// How a shape is drawn. Later kinds lie on top of earlier ones.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Form {
    Pool,
    Lane,
    /// A sub-process or a call that shows its content.
    Open,
    Group,
    Annotation,
    Data,
    Activity,
    Gateway,
    Event,
}

impl Form {
    /// `None` for what BPMN does not draw in a process.
    pub(super) fn of(shape: &Shape, shows_content: bool) -> Option<Self> {
        Some(match &*shape.tag {
            "participant" => Self::Pool,
            "lane" => Self::Lane,
            "group" => Self::Group,
            "textAnnotation" => Self::Annotation,
            _ if is_compound(shape) && shows_content => Self::Open,
            tag if is_compound(shape) || tag == "task" || tag.ends_with("Task") => Self::Activity,
            tag if tag.ends_with("Gateway") => Self::Gateway,
            tag if tag.ends_with("Event") => Self::Event,
            tag if tag.starts_with("data") => Self::Data,
            _ => return None,
        })
    }
}

fn is_compound(shape: &Shape) -> bool {
    matches!(&*shape.tag, "subProcess" | "adHocSubProcess" | "transaction" | "callActivity")
}

pub(super) fn rectangle(out: &mut String, class: &str, bounds: Bounds, radius: f64) {
    let Bounds { x, y, width, height } = bounds;
    put!(
        out,
        "<rect class=\"{class}\" x=\"{x:.1}\" y=\"{y:.1}\" width=\"{width:.1}\" height=\"{height:.1}\" rx=\"{radius}\"/>"
    );
}

/// Draws a shape, with its name if that belongs inside. A pool that `is_empty` has it in the middle.
pub(super) fn shape(out: &mut String, shape: &Shape, form: Form, is_empty: bool) {
    let (Bounds { x, y, width, height }, centre) = (shape.bounds, middle(shape.bounds));
    match form {
        Form::Pool if is_empty && width > height => {
            rectangle(out, "pool", shape.bounds, 0.0);
            Label::fit(&shape.name, width, height).draw(out, centre, "");
        }
        Form::Pool => band(out, shape, "pool"),
        Form::Lane => band(out, shape, "lane"),
        Form::Open => {
            rectangle(out, if shape.is_solid { "open" } else { "open dashed" }, shape.bounds, 10.0);
            let label = Label::fit(&shape.name, width - 20.0, 15.0);
            label.draw(out, (x + 10.0, y + 13.0), "class=\"left\"");
            foot(out, shape, false);
        }
        Form::Group => rectangle(out, "group", shape.bounds, 10.0),
        Form::Annotation => {
            put!(out, "<path class=\"aside\" d=\"M{x:.1} {y:.1}m12 0h-12v{height:.1}h12\"/>");
            let label = Label::fit(&shape.name, width.max(60.0) - 6.0, height.max(30.0));
            label.draw(out, (x + 5.0, centre.1), "class=\"left\"");
        }
        Form::Data => data(out, shape),
        Form::Activity => activity(out, shape),
        Form::Gateway => {
            let (right, bottom, (across, down)) = (x + width, y + height, centre);
            put!(
                out,
                "<path class=\"node\" d=\"M{across:.1} {y:.1}L{right:.1} {down:.1} {across:.1} {bottom:.1} {x:.1} {down:.1}z\"/>"
            );
            let (path, class) = glyphs::gateway(&shape.tag);
            glyphs::draw(out, path, class, centre, width.min(height) / 50.0);
        }
        Form::Event => event(out, shape),
    }
}

/// A pool or a lane.
fn band(out: &mut String, shape: &Shape, class: &str) {
    let (Bounds { x, y, width, height }, centre) = (shape.bounds, middle(shape.bounds));
    rectangle(out, class, shape.bounds, 0.0);
    if shape.is_horizontal {
        let at = (x + STRIP / 2.0, centre.1);
        let turn = format!("class=\"band\" transform=\"rotate(-90 {:.1} {:.1})\"", at.0, at.1);
        Label::fit(&shape.name, height, STRIP).draw(out, at, &turn);
    } else {
        let at = (centre.0, y + STRIP / 2.0);
        Label::fit(&shape.name, width, STRIP).draw(out, at, "class=\"band\"");
    }
}

fn data(out: &mut String, shape: &Shape) {
    let Bounds { x, y, width, height } = shape.bounds;
    let (fold, half) = (width.min(height) / 4.0, width / 2.0);
    let (across, down, curve) = (width - fold, height - fold, fold / 2.0);
    let path = if shape.tag.starts_with("dataStore") {
        let arc = format!("a{half:.1} {curve:.1} 0 0 0");
        format!(
            "m0 {curve:.1}v{down:.1}{arc} {width:.1} 0v-{down:.1}{arc} -{width:.1} 0{arc} {width:.1} 0"
        )
    } else {
        format!(
            "h{across:.1}l{fold:.1} {fold:.1}v{down:.1}h-{width:.1}zm{across:.1} 0v{fold:.1}h{fold:.1}"
        )
    };
    put!(out, "<path class=\"aside\" d=\"M{x:.1} {y:.1}{path}\"/>");
}

fn activity(out: &mut String, shape: &Shape) {
    let (Bounds { x, y, width, height }, centre) = (shape.bounds, middle(shape.bounds));
    let class = match &*shape.tag {
        "callActivity" => "activity thick",
        _ if !shape.is_solid => "activity dashed",
        _ => "activity",
    };
    rectangle(out, class, shape.bounds, 9.0);
    if let Some(path) = glyphs::task(&shape.tag) {
        let class = if shape.tag == "sendTask" { "filled" } else { "" };
        glyphs::draw(out, path, class, (x + 11.0, y + 13.0), 0.75);
    }
    // The figure of a task reaches over its upper edge, though not as far as a sign.
    let above = if glyphs::task(&shape.tag).is_some() { 19.0 } else { 8.0 };
    let below = if foot(out, shape, is_compound(shape)) { 16.0 } else { 2.0 };
    let label = Label::fit(&shape.name, width - 9.0, (height - above - below).max(height / 2.0));
    let half = label.height() / 2.0;
    label.draw(out, (centre.0, centre.1.max(y + above + half).min(y + height - below - half)), "");
}

/// Draws the signs at the foot of an activity, and tells whether there are any.
fn foot(out: &mut String, shape: &Shape, is_closed: bool) -> bool {
    let repeat = shape.markers.iter().find_map(|marker| glyphs::repeat(marker));
    let signs = Vec::from_iter(repeat.into_iter().chain(is_closed.then_some(glyphs::CLOSED)));
    for (number, path) in signs.iter().enumerate() {
        let x = middle(shape.bounds).0 + 16.0 * number as f64 - 8.0 * (signs.len() - 1) as f64;
        glyphs::draw(out, path, "", (x, shape.bounds.y + shape.bounds.height - 9.0), 0.85);
    }
    !signs.is_empty()
}

fn event(out: &mut String, shape: &Shape) {
    let (x, y) = middle(shape.bounds);
    let radius = shape.bounds.width.min(shape.bounds.height) / 2.0;
    let (rings, class) = match &*shape.tag {
        "endEvent" => (1, "thick"),
        tag => (1 + usize::from(tag != "startEvent"), if shape.is_solid { "" } else { "dashed" }),
    };
    for radius in [radius, radius * 0.83].into_iter().take(rings) {
        put!(out, "<circle class=\"node {class}\" cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{radius:.1}\"/>");
    }
    if let Some(path) = glyphs::event(&shape.markers) {
        let throws = matches!(&*shape.tag, "endEvent" | "intermediateThrowEvent");
        glyphs::draw(out, path, if throws { "filled" } else { "" }, (x, y), radius / 18.0);
    }
}

/// Draws a line with its arrow.
pub(super) fn edge(out: &mut String, edge: &Edge) {
    let class = match &*edge.tag {
        "sequenceFlow" => "flow",
        "messageFlow" => "message",
        _ => "association",
    };
    let points = String::from_iter(edge.points.iter().map(|(x, y)| format!("{x:.1},{y:.1} ")));
    put!(out, "<polyline class=\"{class}\" points=\"{points}\"/>");
    let (Some(&(x, y)), Some(&end)) = (edge.points.first(), edge.points.last()) else { return };
    if class == "message" {
        put!(out, "<circle class=\"tip message\" cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"3.5\"/>");
    }
    // Some tools repeat the last point.
    let before = edge.points.iter().rev().find(|&&point| point != end);
    if let Some(before) = before.filter(|_| edge.tag != "association") {
        let ((x, y), angle) = (end, (end.1 - before.1).atan2(end.0 - before.0).to_degrees());
        put!(
            out,
            "<path class=\"tip {class}\" transform=\"translate({x:.1} {y:.1}) rotate({angle:.0})\" d=\"M-1 0l-9-4v8z\"/>"
        );
    }
}
