//! What an event waits for, or throws.

use super::read::Index;
use super::xml::Node;
use crate::scenario::iso_duration;
use crate::text::tidy;

/// A name is `None` where the file gives none.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Trigger {
    /// `None` for a date, or an expression.
    Timer(Option<Timing>),
    Message(Option<String>),
    Signal(Option<String>),
    Link(String),
    Error(Option<String>),
    Escalation(Option<String>),
    Terminate,
    Condition,
    Compensation,
    Cancel,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Timing {
    pub(crate) seconds: f64,
    /// How often it fires, if it does not interrupt.
    pub(crate) times: u32,
}

/// The triggers of an event, or the message of a task.
pub(super) fn triggers(event: &Node, index: &Index<'_>) -> Vec<Trigger> {
    let referred =
        event.all("eventDefinitionRef").filter_map(|reference| index.node(reference.text.trim()));
    let own =
        event.get("messageRef").map(|_| Trigger::Message(subject(event, "messageRef", &[], index)));
    let definitions = event.children.iter().chain(referred);
    definitions.filter_map(|definition| trigger(event, definition, index)).chain(own).collect()
}

fn trigger(event: &Node, definition: &Node, index: &Index<'_>) -> Option<Trigger> {
    let subject = |attribute, keys| subject(definition, attribute, keys, index);
    Some(match definition.name.strip_suffix("EventDefinition")? {
        "timer" => Trigger::Timer(timing(definition)),
        "message" => Trigger::Message(subject("messageRef", &[])),
        "signal" => Trigger::Signal(subject("signalRef", &["name"])),
        "link" => Trigger::Link(tidy(definition.get("name").or(event.get("name")).unwrap_or(""))),
        "error" => Trigger::Error(subject("errorRef", &["errorCode"])),
        "escalation" => Trigger::Escalation(subject("escalationRef", &["escalationCode"])),
        "terminate" => Trigger::Terminate,
        "conditional" => Trigger::Condition,
        "compensate" => Trigger::Compensation,
        "cancel" => Trigger::Cancel,
        _ => return None,
    })
}

/// What identifies the thing that an attribute refers to: the first of `keys` that it has, or its id.
fn subject(node: &Node, attribute: &str, keys: &[&str], index: &Index<'_>) -> Option<String> {
    let reference = node.get(attribute)?;
    let named = index
        .node(reference)
        .and_then(|found| keys.iter().chain(&["id"]).find_map(|key| found.get(key)));
    Some(named.unwrap_or(reference).into())
}

fn timing(definition: &Node) -> Option<Timing> {
    let text = |name| Some(definition.child(name)?.text.trim().trim_matches(['=', '"', '\'', ' ']));
    if let Some(seconds) = text("timeDuration").and_then(iso_duration) {
        return Some(Timing { seconds, times: 1 });
    }
    // As in `R3/PT10H`, which may have a date before or after the duration.
    let cycle = text("timeCycle")?;
    let seconds = cycle.split('/').find_map(iso_duration).filter(|&seconds| seconds > 0.0)?;
    let times = cycle.strip_prefix('R').and_then(|rest| rest.split('/').next()?.parse().ok());
    Some(Timing { seconds, times: times.unwrap_or(u32::MAX) })
}
