//! From the tree of a file to its elements and flows.

use std::collections::HashMap;

use super::xml::Node;
use super::{Diagram, Element, Flow, Kind, Lane, Repeat, Trigger, events, layout};
use crate::text::tidy;
use crate::{Error, limits};

/// Every node of a file by its id.
pub(super) struct Index<'a>(HashMap<&'a str, &'a Node>);

impl<'a> Index<'a> {
    fn new(root: &'a Node) -> Self {
        let (mut ids, mut stack) = (HashMap::new(), vec![root]);
        while let Some(node) = stack.pop() {
            if let Some(id) = node.get("id") {
                ids.entry(id).or_insert(node);
            }
            stack.extend(node.children.iter().rev());
        }
        Self(ids)
    }

    /// The node that a reference names. It may have a prefix.
    pub(super) fn node(&self, reference: &str) -> Option<&'a Node> {
        self.0.get(reference).or_else(|| self.0.get(reference.split_once(':')?.1)).copied()
    }
}

struct Reader<'a> {
    diagram: Diagram,
    index: Index<'a>,
    /// The node of each element.
    nodes: Vec<&'a Node>,
    by_id: HashMap<&'a str, usize>,
}

pub(super) fn read(file: &str, root: &Node) -> Result<Diagram, Error> {
    let diagram = {
        let (elements, flows, messages, lanes, pages, warnings) = Default::default();
        Diagram { file: file.into(), elements, flows, messages, lanes, pages, warnings }
    };
    let mut reader =
        Reader { diagram, index: Index::new(root), nodes: Vec::new(), by_id: HashMap::new() };
    for process in root.all("process").filter(|process| has_content(process)) {
        reader.add(process, Kind::Process, None)?;
    }
    if reader.nodes.is_empty() {
        return Err(Error::new(file, None, "it has no process with a task or an event in it"));
    }
    for element in 0..reader.nodes.len() {
        reader.connect(element)?;
    }
    for scope in 0..reader.nodes.len() {
        reader.add_lanes(reader.nodes[scope], "laneSet");
    }
    root.all("collaboration").for_each(|collaboration| reader.add_collaboration(collaboration));
    reader.diagram.pages = layout::pages(root, &reader.index);
    Ok(reader.diagram)
}

fn has_content(scope: &Node) -> bool {
    scope.children.iter().any(|child| kind(child).is_some())
}

/// What a node is, if it is an element. An `Err` says what is the matter with one that we lack.
fn kind(node: &Node) -> Option<Result<Kind, &'static str>> {
    let interrupts = |attribute| node.flag(attribute) != Some(false);
    Some(Ok(match node.name.as_str() {
        // It runs only when something compensates, and we refuse that.
        _ if node.flag("isForCompensation") == Some(true) => return None,
        "subProcess" | "transaction" if node.flag("triggeredByEvent") == Some(true) => {
            Kind::EventSubProcess
        }
        "subProcess" | "transaction" if has_content(node) => Kind::SubProcess,
        "adHocSubProcess" if has_content(node) => {
            return Some(Err("its activities have no order; join them with flows and gateways"));
        }
        "receiveTask" => Kind::Task { receives: true },
        "task" | "userTask" | "serviceTask" | "sendTask" | "manualTask" | "scriptTask"
        | "businessRuleTask" | "callActivity" | "subProcess" | "transaction"
        | "adHocSubProcess" => Kind::Task { receives: false },
        "exclusiveGateway" => Kind::Exclusive,
        "parallelGateway" => Kind::Parallel,
        "inclusiveGateway" => Kind::Inclusive,
        "eventBasedGateway" if node.get("eventGatewayType") == Some("Parallel") => {
            return Some(Err("it waits for all its events; use a parallel gateway"));
        }
        "eventBasedGateway" => Kind::EventBased,
        "complexGateway" => {
            return Some(Err(
                "its rule is an expression; use an exclusive, a parallel or an inclusive gateway",
            ));
        }
        "startEvent" => Kind::Start { interrupts: interrupts("isInterrupting") },
        "intermediateCatchEvent" => Kind::Catch,
        "intermediateThrowEvent" | "endEvent" => Kind::Throw,
        "boundaryEvent" => Kind::Boundary { host: None, interrupts: interrupts("cancelActivity") },
        _ => return None,
    }))
}

fn repeat(activity: &Node) -> Option<Repeat> {
    if let Some(marker) = activity.child("standardLoopCharacteristics") {
        let most =
            marker.get("loopMaximum").and_then(|most| most.parse().ok()).filter(|&most| most > 0);
        return Some(Repeat::Loop { tests_first: marker.flag("testBefore") == Some(true), most });
    }
    let marker = activity.child("multiInstanceLoopCharacteristics")?;
    let text = marker
        .child("loopCardinality")
        .map(|count| count.text.trim_matches(['$', '{', '}', '=']).trim());
    let count = text
        .and_then(|text| text.parse::<u128>().ok())
        .map(|count| count.try_into().unwrap_or(u32::MAX));
    Some(Repeat::Instances { is_sequential: marker.flag("isSequential") == Some(true), count })
}

/// What we lack of an element whose kind we have.
fn lack(element: &Element, node: &Node) -> Option<String> {
    let throws = |trigger| element.kind == Kind::Throw && element.triggers.contains(&trigger);
    let quantity =
        |name| node.get(name).and_then(|value| value.parse::<u64>().ok()).is_some_and(|n| n > 1);
    let ends_early = node
        .child("multiInstanceLoopCharacteristics")
        .and_then(|marker| marker.child("completionCondition"))
        .is_some_and(|condition| !condition.text.trim().is_empty());
    Some(match element.repeat {
        _ if throws(Trigger::Compensation) => {
            "it compensates; draw the steps that undo the work as a flow".into()
        }
        _ if throws(Trigger::Cancel) => "it cancels a transaction; use an error event".into(),
        _ if element.triggers.len() > 1
            && node.flag("parallelMultiple") == Some(true)
            && element.kind != (Kind::Start { interrupts: true }) =>
        {
            "it waits for all its triggers; draw one event for each".into()
        }
        _ if quantity("startQuantity") || quantity("completionQuantity") => {
            "it takes or gives several tokens at once; use a parallel gateway".into()
        }
        Some(Repeat::Instances { .. }) if ends_early => {
            "its completion condition is an expression; give the number of instances that run"
                .into()
        }
        Some(Repeat::Instances { count: Some(count), .. }) if count > limits::COUNT => {
            format!("it has more than {} instances", limits::COUNT)
        }
        _ => return None,
    })
}

impl<'a> Reader<'a> {
    fn refuse(&self, element: &Element, problem: &str) -> Error {
        Error::new(
            &self.diagram.file,
            element.line,
            format_args!("cannot simulate {element}: {problem}"),
        )
    }

    fn check_size(&self, node: &Node) -> Result<(), Error> {
        if self.nodes.len() + self.diagram.flows.len() < limits::ELEMENTS {
            return Ok(());
        }
        let problem = format_args!("it has more than {} elements and flows", limits::ELEMENTS);
        Err(Error::new(&self.diagram.file, node.line, problem))
    }

    fn element(&self, node: &Node, kind: Kind, parent: Option<usize>) -> Element {
        Element {
            id: node.get("id").map_or_else(|| format!("{}_{}", node.name, self.nodes.len()), tidy),
            name: tidy(node.get("name").unwrap_or("")),
            tag: node.name.clone(),
            line: node.line,
            kind,
            parent,
            children: Vec::new(),
            triggers: events::triggers(node, &self.index),
            repeat: repeat(node),
            incoming: Vec::new(),
            outgoing: Vec::new(),
        }
    }

    /// Adds an element and all that is in it.
    fn add(&mut self, node: &'a Node, own: Kind, parent: Option<usize>) -> Result<(), Error> {
        self.check_size(node)?;
        let (element, number) = (self.element(node, own, parent), self.nodes.len());
        if let Some(problem) = lack(&element, node) {
            return Err(self.refuse(&element, &problem));
        }
        if let Some(first) = node.get("id").and_then(|id| self.by_id.insert(id, number)) {
            return Err(
                self.refuse(&element, &format!("{} has the same id", self.diagram.elements[first]))
            );
        }
        self.diagram.elements.push(element);
        self.nodes.push(node);
        parent.into_iter().for_each(|parent| self.diagram.elements[parent].children.push(number));
        if matches!(own, Kind::Process | Kind::SubProcess | Kind::EventSubProcess) {
            for (child, kind) in
                node.children.iter().filter_map(|child| Some((child, kind(child)?)))
            {
                let kind =
                    kind.map_err(|problem| self.refuse(&self.element(child, own, None), problem))?;
                self.add(child, kind, Some(number))?;
            }
        }
        Ok(())
    }

    /// The element that an attribute refers to.
    fn find(&self, node: &Node, attribute: &str) -> Option<usize> {
        self.find_id(node.get(attribute)?)
    }

    fn find_id(&self, reference: &str) -> Option<usize> {
        self.by_id.get(self.index.node(reference)?.get("id")?).copied()
    }

    /// Looks up what an element refers to, and adds the flows that it holds.
    fn connect(&mut self, number: usize) -> Result<(), Error> {
        let (node, elements) = (self.nodes[number], &self.diagram.elements);
        let called = self
            .find(node, "calledElement")
            .filter(|&called| elements[called].kind == Kind::Process);
        let host = self.find(node, "attachedToRef").filter(|&host| elements[host].is_activity());
        let element = &mut self.diagram.elements[number];
        match (&mut element.kind, called) {
            (Kind::Boundary { host: own, .. }, _) if host.is_some() => *own = host,
            (Kind::Boundary { .. }, _) => {
                self.diagram
                    .warnings
                    .push(format!("{element} is attached to no activity, and never happens"));
            }
            (kind @ Kind::Task { .. }, Some(called)) => *kind = Kind::Call(called),
            _ => {}
        }
        node.all("sequenceFlow").try_for_each(|flow| self.add_flow(flow))
    }

    fn add_flow(&mut self, node: &Node) -> Result<(), Error> {
        self.check_size(node)?;
        let (id, elements) = (node.get("id").unwrap_or(""), &self.diagram.elements);
        let end = |side| {
            self.find(node, side)
                .filter(|&end| !matches!(elements[end].kind, Kind::Process | Kind::EventSubProcess))
        };
        let (Some(from), Some(to)) = (end("sourceRef"), end("targetRef")) else {
            let warning = format!(
                "the sequence flow {} (line {}) has a loose end, and is left out",
                tidy(id),
                node.line
            );
            self.diagram.warnings.push(warning);
            return Ok(());
        };
        let (number, is_default) = (
            self.diagram.flows.len(),
            !id.is_empty() && self.nodes[from].get("default") == Some(id),
        );
        let has_condition = !is_default && node.child("conditionExpression").is_some();
        let (id, name) = (tidy(id), tidy(node.get("name").unwrap_or("")));
        self.diagram.flows.push(Flow { id, name, from, to, has_condition, is_default });
        self.diagram.elements[from].outgoing.push(number);
        self.diagram.elements[to].incoming.push(number);
        Ok(())
    }

    /// Some elements, and all that is within them.
    fn with_content(&self, mut elements: Vec<usize>) -> Vec<usize> {
        elements.sort_unstable();
        elements.dedup();
        // An element's content follows it without a gap.
        let (mut all, mut done) = (Vec::new(), 0);
        for element in elements {
            let last = std::iter::successors(Some(element), |&at| {
                self.diagram.elements[at].children.last().copied()
            });
            let end = last.last().unwrap_or(element) + 1;
            all.extend(element.max(done)..end);
            done = done.max(end);
        }
        all
    }

    /// Adds the lanes of a scope or of a lane, and gives the elements that they name.
    fn add_lanes(&mut self, node: &Node, set: &str) -> Vec<usize> {
        let mut all = Vec::new();
        for lane in node.all(set).flat_map(|set| set.all("lane")) {
            let mut named = self.add_lanes(lane, "childLaneSet");
            let is_divided = !named.is_empty();
            named.extend(
                lane.all("flowNodeRef").filter_map(|reference| self.find_id(reference.text.trim())),
            );
            all.extend(&named);
            if let Some(name) =
                lane.get("name").filter(|_| self.diagram.lanes.len() < limits::LANES)
            {
                self.diagram.lanes.push(Lane {
                    name: tidy(name),
                    elements: self.with_content(named),
                    is_divided,
                });
            }
        }
        all
    }

    fn add_collaboration(&mut self, collaboration: &Node) {
        for pool in collaboration.all("participant") {
            if let (Some(process), Some(name)) =
                (self.find(pool, "processRef"), pool.get("name").map(tidy))
                && self.diagram.lanes.len() < limits::LANES
            {
                let lanes = self.nodes[process].all("laneSet").flat_map(|set| set.all("lane"));
                let is_divided = { lanes }.any(|lane| lane.get("name").is_some());
                self.diagram.elements[process].name.clone_from(&name);
                self.diagram.lanes.push(Lane {
                    name,
                    elements: self.with_content(vec![process]),
                    is_divided,
                });
            }
        }
        for flow in collaboration.all("messageFlow") {
            self.diagram
                .messages
                .extend(self.find(flow, "sourceRef").zip(self.find(flow, "targetRef")));
        }
    }
}
