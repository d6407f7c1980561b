//! Writes BPMN from a short description, such as `start > split:and > a10 > end; split > b20 > end`.
//!
//! | words | meaning |
//! |---|---|
//! | `>`, `?>`, `/>`, `~>` | A sequence flow, one with a condition, a default one, and a message flow |
//! | `id`, `id:kind,option` | An element, which its first mention declares. The kind is a task, unless the id begins with `start` or `end` |
//! | `{ ... }` | The content of the process or sub-process before it |
//! | `timer=10`, `cycle=R2/PT5S`, `message`, `signal=s`, `link=l`, `error=e`, `escalation`, `terminate` | Triggers |
//! | `on=id`, `keeps` | It is on that boundary, and does not interrupt |
//! | `loop=3`, `while=3`, `parallel=3`, `sequential=3` | A loop that tests after or before a run, and instances |
//! | `calls=id`, `lane=name` | The process that it calls, and its lane |

use std::fmt::Write;

#[derive(Default)]
struct Element {
    id: String,
    tag: String,
    attributes: String,
    content: String,
    lanes: String,
    parent: Option<usize>,
}

fn declare(word: &str, parent: Option<usize>, all: &mut Vec<Element>) {
    let (id, options) = word.split_once(':').unwrap_or((word, ""));
    let event = ["start", "end"].into_iter().find(|event| id.starts_with(event));
    let mut tag = event.map_or("task".into(), |event| format!("{event}Event"));
    let (mut attributes, mut content) = (String::new(), String::new());
    for option in options.split(',').filter(|option| !option.is_empty()) {
        let (key, value) = option.split_once('=').unwrap_or((option, ""));
        let timer = |kind, text: &str| {
            format!("<timerEventDefinition><{kind}>{text}</{kind}></timerEventDefinition>")
        };
        match key {
            "xor" => tag = "exclusiveGateway".into(),
            "and" => tag = "parallelGateway".into(),
            "or" => tag = "inclusiveGateway".into(),
            "race" => tag = "eventBasedGateway".into(),
            "catch" => tag = "intermediateCatchEvent".into(),
            "throw" => tag = "intermediateThrowEvent".into(),
            "sub" => tag = "subProcess".into(),
            "handler" => {
                (tag, attributes) = ("subProcess".into(), " triggeredByEvent='true'".into())
            }
            "on" => {
                (tag, attributes) = ("boundaryEvent".into(), format!(" attachedToRef='{value}'"))
            }
            "calls" => {
                (tag, attributes) = ("callActivity".into(), format!(" calledElement='{value}'"))
            }
            "keeps" => attributes += " cancelActivity='false' isInterrupting='false'",
            "timer" => content += &timer("timeDuration", &format!("PT{value}S")),
            "cycle" => content += &timer("timeCycle", value),
            "link" => content += &format!("<linkEventDefinition name='{value}'/>"),
            "message" | "signal" | "error" | "escalation" | "terminate" | "conditional"
            | "compensate" | "cancel" => {
                content += &format!("<{key}EventDefinition {key}Ref='{value}'/>")
            }
            "loop" | "while" => {
                let first = key == "while";
                content += &format!(
                    "<standardLoopCharacteristics testBefore='{first}' loopMaximum='{value}'/>"
                )
            }
            "parallel" | "sequential" => {
                let (marker, in_turn) = ("multiInstanceLoopCharacteristics", key == "sequential");
                content += &format!(
                    "<{marker} isSequential='{in_turn}'><loopCardinality>{value}</loopCardinality></{marker}>"
                )
            }
            "lane" => {
                all[parent.unwrap()].lanes +=
                    &format!("<lane name='{value}'><flowNodeRef>{id}</flowNodeRef></lane>")
            }
            _ if value.is_empty() => tag = key.into(),
            _ => attributes += &format!(" {key}='{value}'"),
        }
    }
    all.push(Element { id: id.into(), tag, attributes, content, parent, ..Element::default() });
}

fn write(all: &[Element], parent: Option<usize>, xml: &mut String) {
    for (index, element) in all.iter().enumerate().filter(|one| one.1.parent == parent) {
        let Element { id, tag, attributes, content, lanes, .. } = element;
        write!(xml, "\n<{tag} id='{id}'{attributes}>{content}").unwrap();
        if !lanes.is_empty() {
            write!(xml, "<laneSet>{lanes}</laneSet>").unwrap();
        }
        write(all, Some(index), xml);
        write!(xml, "</{tag}>").unwrap();
    }
}

/// A file with this content.
pub fn definitions(content: &str) -> String {
    format!(
        "<definitions xmlns='http://www.omg.org/spec/BPMN/20100524/MODEL'>{content}</definitions>"
    )
}

/// Each element has a line, and the first within the first process is on line 3.
pub fn bpmn(description: &str) -> String {
    let text = match description.contains(":process") {
        true => description.replace(';', " "),
        false => format!("main:process {{ {} }}", description.replace(';', " ")),
    };
    let (mut all, mut scopes, mut messages) = (Vec::<Element>::new(), Vec::new(), String::new());
    let (mut last, mut arrow) = (0, None);
    for word in text.split_whitespace() {
        match word {
            "{" => scopes.push(last),
            "}" => last = scopes.pop().unwrap(),
            ">" | "?>" | "/>" | "~>" => arrow = Some(word),
            _ => {
                let id = word.split(':').next().unwrap();
                let next = all.iter().position(|element| element.id == id).unwrap_or_else(|| {
                    declare(word, scopes.last().copied(), &mut all);
                    all.len() - 1
                });
                let (from, scope) = (all[last].id.clone(), all[last].parent);
                let ends = format!("id='{from}-{id}' sourceRef='{from}' targetRef='{id}'");
                match arrow.take() {
                    Some("~>") => messages += &format!("<messageFlow {ends}/>"),
                    Some(arrow) => {
                        if arrow == "/>" {
                            all[last].attributes += &format!(" default='{from}-{id}'");
                        }
                        let condition = if arrow == "?>" { "<conditionExpression/>" } else { "" };
                        all[scope.unwrap()].content +=
                            &format!("<sequenceFlow {ends}>{condition}</sequenceFlow>");
                    }
                    None => {}
                }
                last = next;
            }
        }
    }
    let mut xml = String::new();
    write(&all, None, &mut xml);
    definitions(&format!("{xml}<collaboration>{messages}</collaboration>"))
}
