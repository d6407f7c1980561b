//! One page of a diagram as SVG: the order of its layers, the names beside its shapes, and its extent.

use super::geometry::{along, grown, middle, overlap, point, union};
use super::labels::Label;
use super::markup::put;
use super::overlay::{Overlay, badge, badge_bounds};
use super::shapes::{self, Form};
use crate::diagram::{Bounds, Edge, Page, Shape};

const MARGIN: f64 = 8.0;
/// A label that the file puts farther than this from its element is taken to be misplaced.
const REACH: f64 = 120.0;

struct Canvas<'a> {
    overlay: &'a Overlay<'a>,
    svg: String,
    /// All that has been drawn.
    covered: Vec<Bounds>,
}

pub(super) fn draw(out: &mut String, page: &Page, overlay: &Overlay<'_>) {
    let opened = overlay.opened(page);
    let mut drawn = Vec::from_iter(page.shapes.iter().filter_map(|shape| {
        let is_call = shape.tag == "callActivity";
        let shows_content = opened.contains(&*shape.id) || (is_call && shape.is_expanded);
        Some((Form::of(shape, shows_content)?, shape))
    }));
    let area = |shape: &Shape| shape.bounds.width * shape.bounds.height;
    drawn.sort_by(|a, b| a.0.cmp(&b.0).then(area(b.1).total_cmp(&area(a.1))));
    let (behind, before) = drawn.split_at(drawn.partition_point(|one| one.0 <= Form::Group));

    let mut canvas = Canvas { overlay, svg: String::new(), covered: Vec::new() };
    for (number, &(form, shape)) in behind.iter().enumerate() {
        let is_within =
            |other: &(Form, &Shape)| overlap(shape.bounds, point(middle(other.1.bounds)));
        // Only so many pools are searched, since each search takes all the shapes.
        let is_empty =
            form == Form::Pool && number < 100 && !drawn[number + 1..].iter().any(is_within);
        canvas.shape(shape, form, is_empty);
    }
    for edge in &page.edges {
        shapes::edge(&mut canvas.svg, edge);
        canvas.covered.extend(edge.points.iter().copied().map(point));
    }
    before.iter().for_each(|&(form, shape)| canvas.shape(shape, form, false));
    page.edges.iter().for_each(|edge| canvas.label_edge(edge));
    for &(_, shape) in before.iter().filter(|one| one.0 >= Form::Activity) {
        canvas.covered.extend(overlay.badges(&mut canvas.svg, shape));
    }

    let extent = canvas.covered.into_iter().reduce(union).unwrap_or(point((0.0, 0.0)));
    let Bounds { x, y, width, height } = grown(extent, MARGIN);
    put!(
        out,
        "<svg viewBox=\"{x:.0} {y:.0} {width:.0} {height:.0}\" style=\"--width:{width:.0}px\">\n{}</svg>",
        canvas.svg
    );
}

impl Canvas<'_> {
    fn shape(&mut self, shape: &Shape, form: Form, is_empty: bool) {
        self.covered.push(shape.bounds);
        if form >= Form::Activity {
            self.overlay.rings(&mut self.svg, shape);
        }
        if form == Form::Activity {
            self.overlay.open_group(&mut self.svg, shape);
        }
        shapes::shape(&mut self.svg, shape, form, is_empty);
        match form {
            Form::Activity => put!(self.svg, "</g>"),
            Form::Data | Form::Gateway | Form::Event => {
                let (x, bottom) = (middle(shape.bounds).0, shape.bounds.y + shape.bounds.height);
                let given = shape.label.filter(|&label| {
                    is_near(label, shape.bounds) && !overlap(shape.bounds, point(middle(label)))
                });
                self.label(&shape.name, given, |height| {
                    match given.map(|one| (one, middle(one))) {
                        // If it takes more lines here than in the editor, it grows away from the shape.
                        Some((label, (x, y))) if label.y >= bottom => {
                            (x, y.max(label.y + height / 2.0))
                        }
                        Some((_, (x, y))) if y < shape.bounds.y => {
                            (x, y.min(shape.bounds.y - 2.0 - height / 2.0))
                        }
                        Some((_, at)) => at,
                        None => (x, bottom + 4.0 + height / 2.0),
                    }
                });
            }
            _ => {}
        }
    }

    /// Draws a name in about the size that the file gives. `place` finds its middle from its height.
    fn label(
        &mut self,
        name: &str,
        given: Option<Bounds>,
        place: impl Fn(f64) -> (f64, f64),
    ) -> Option<Bounds> {
        if name.is_empty() {
            return None;
        }
        let (room, height) = given.map_or((0.0, 0.0), |given| (given.width * 1.05, given.height));
        let label = Label::fit(name, room.max(90.0), (height + 4.0).max(36.0));
        let at = place(label.height());
        label.draw(&mut self.svg, at, "class=\"beside\"");
        self.covered.push(label.around(at));
        Some(label.around(at))
    }

    /// Draws the name of a flow, and its count at a point that the name leaves free.
    fn label_edge(&mut self, edge: &Edge) {
        let (x, y) = along(edge, 0.5);
        let extent = edge.points.iter().copied().map(point).fold(point((x, y)), union);
        let given = edge.label.filter(|&label| is_near(label, extent));
        let name = self
            .label(&edge.name, given, |height| given.map_or((x, y - 9.0 - height / 2.0), middle));
        if let Some(taken) = self.overlay.taken(&edge.id) {
            let is_free = |&at: &(f64, f64)| {
                name.is_none_or(|name| !overlap(grown(name, -2.0), badge_bounds(&taken, at)))
            };
            let mut places =
                [0.45, 0.6, 0.3, 0.75, 0.2].into_iter().map(|share| along(edge, share));
            let below = name.map_or((x, y), |name| (middle(name).0, name.y + name.height + 8.0));
            let at = places.find(is_free).unwrap_or(below);
            self.covered.push(badge(&mut self.svg, "count", &taken, at));
        }
    }
}

/// Some tools give a label no size, or a place that is relative to its element.
fn is_near(label: Bounds, element: Bounds) -> bool {
    label.width > 0.0 && overlap(label, grown(element, REACH))
}
