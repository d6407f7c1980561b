//! Points, rectangles and lines.

use crate::diagram::{Bounds, Edge};

pub(super) fn middle(bounds: Bounds) -> (f64, f64) {
    (bounds.x + bounds.width / 2.0, bounds.y + bounds.height / 2.0)
}

pub(super) fn point((x, y): (f64, f64)) -> Bounds {
    Bounds { x, y, width: 0.0, height: 0.0 }
}

pub(super) fn grown(Bounds { x, y, width, height }: Bounds, by: f64) -> Bounds {
    Bounds { x: x - by, y: y - by, width: width + 2.0 * by, height: height + 2.0 * by }
}

pub(super) fn union(a: Bounds, b: Bounds) -> Bounds {
    let (x, y) = (a.x.min(b.x), a.y.min(b.y));
    let (right, bottom) =
        ((a.x + a.width).max(b.x + b.width), (a.y + a.height).max(b.y + b.height));
    Bounds { x, y, width: right - x, height: bottom - y }
}

pub(super) fn overlap(a: Bounds, b: Bounds) -> bool {
    a.x <= b.x + b.width && b.x <= a.x + a.width && a.y <= b.y + b.height && b.y <= a.y + a.height
}

/// The point at this share of a line's length.
pub(super) fn along(edge: &Edge, share: f64) -> (f64, f64) {
    let length = |pair: &[(f64, f64)]| (pair[1].0 - pair[0].0).hypot(pair[1].1 - pair[0].1);
    let mut left = share * edge.points.windows(2).map(length).sum::<f64>();
    for pair in edge.points.windows(2) {
        if left < length(pair) {
            let (part, from, to) = (left / length(pair), pair[0], pair[1]);
            return (from.0 + part * (to.0 - from.0), from.1 + part * (to.1 - from.1));
        }
        left -= length(pair);
    }
    edge.points.last().copied().unwrap_or_default()
}
