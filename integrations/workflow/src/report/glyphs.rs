//! The small signs of BPMN, as paths around the origin.

use super::markup::put;

const ENVELOPE: &str = "M-8-5.5h16v11h-16zM-8-5.5l8 6 8-6";
const PENTAGON: &str = "M0-8l8 6-3 9h-10l-3-9z";
const LIST: &str = "M-6-8h12v16h-12zM-4-4h8M-4 0h8M-4 4h8";
pub(super) const CLOSED: &str = "M-7-7h14v14h-14zM-4 0h8M0-4v8";

/// The sign of an event with these markers.
pub(super) fn event(markers: &[String]) -> Option<&'static str> {
    let [marker] = markers else { return (markers.len() > 1).then_some(PENTAGON) };
    Some(match marker.strip_suffix("EventDefinition")? {
        "message" => ENVELOPE,
        "timer" => "M-9 0a9 9 0 1 0 18 0a9 9 0 1 0-18 0M2-6L0 0M0 0h5",
        "signal" => "M0-9l8 14h-16z",
        "error" => "M-8 8l4-15 6 8 6-9-4 15-6-8z",
        "escalation" => "M0-9l7 16-7-6-7 6z",
        "link" => "M-7-3h8v-4l7 7-7 7v-4h-8z",
        "terminate" => "M-10 0a10 10 0 1 0 20 0a10 10 0 1 0-20 0",
        "conditional" => LIST,
        "compensate" => "M-9 0l8-6v12zM-1 0l8-6v12z",
        "cancel" => "M-6-6l12 12M6-6l-12 12",
        _ => return None,
    })
}

/// The sign of a gateway, and its class.
pub(super) fn gateway(tag: &str) -> (&'static str, &'static str) {
    match tag {
        "exclusiveGateway" => ("M-7-7l14 14M7-7l-14 14", "bold"),
        "parallelGateway" => ("M-10 0h20M0-10v20", "bold"),
        "inclusiveGateway" => ("M-10 0a10 10 0 1 0 20 0a10 10 0 1 0-20 0", "bold"),
        "eventBasedGateway" => (
            "M-14 0a14 14 0 1 0 28 0a14 14 0 1 0-28 0M-11 0a11 11 0 1 0 22 0a11 11 0 1 0-22 0\
             M0-7l7 5-3 8h-8l-3-8z",
            "",
        ),
        _ => ("M-10 0h20M0-10v20M-7-7l14 14M7-7l-14 14", "bold"),
    }
}

/// The sign in the corner of a task.
pub(super) fn task(tag: &str) -> Option<&'static str> {
    Some(match tag {
        "userTask" => "M-4-4a4 4 0 1 0 8 0a4 4 0 1 0-8 0M-7 8q0-8 7-8t7 8z",
        "serviceTask" => {
            "M-5 0a5 5 0 1 0 10 0a5 5 0 1 0-10 0M0-8v3M0 5v3M-8 0h3M5 0h3\
             M-6-6l2.5 2.5M6 6l-2.5-2.5M6-6l-2.5 2.5M-6 6l2.5-2.5"
        }
        "sendTask" | "receiveTask" => ENVELOPE,
        "scriptTask" => LIST,
        "businessRuleTask" => "M-8-6h16v12h-16zM-8-2h16M-8 2h16M-3-2v8",
        "manualTask" => "M-8-2l4-4h5l-2 3h9v3h-2v3h-2v3h-12zM1 0h5M1 3h3",
        _ => return None,
    })
}

/// The sign at the foot of an activity that repeats.
pub(super) fn repeat(marker: &str) -> Option<&'static str> {
    match marker {
        "standardLoopCharacteristics" => Some("M3 5a5.5 5.5 0 1 0-6 0M-3 1v4h-4"),
        "multiInstanceLoopCharacteristics" => Some("M-4-5v11M0-5v11M4-5v11"),
        _ => None,
    }
}

pub(super) fn draw(out: &mut String, path: &str, class: &str, (x, y): (f64, f64), scale: f64) {
    put!(
        out,
        "<path class=\"glyph {class}\" transform=\"translate({x:.1} {y:.1}) scale({scale:.2})\" d=\"{path}\"/>"
    );
}
