//! Makes a plan, element by element.

use std::collections::BTreeSet;

use devs_models::discrete::Weighted;

use super::assumptions::{Assumed, Assumptions};
use super::{Action, Effect, Event, Links, Node, NodeId, Plan, Raised, Reach, Repeat, Way, joins};
use super::{DEFAULT_DURATION, DEFAULT_INSTANCES, DEFAULT_REPEAT};
use crate::diagram::{self, Element, Kind, Timing, Trigger};
use crate::models::Rule;
use crate::scenario::Duration;
use crate::{Diagram, Error, Scenario, limits};

const DEFAULT_STEPS: u32 = 10_000;

pub(crate) struct Compiled {
    pub(crate) plan: Plan,
    /// The element of each task model, and of each gateway model.
    pub(crate) tasks: Vec<usize>,
    pub(crate) gateways: Vec<(usize, Rule)>,
    pub(crate) assumptions: Vec<String>,
}

struct Compiler<'a> {
    diagram: &'a Diagram,
    scenario: &'a Scenario,
    links: Links,
    /// The events that a link leads to, and the processes that are called.
    entered: BTreeSet<usize>,
    /// The place of each flow among those into its target.
    entries: Vec<u32>,
    assumed: Assumptions<'a>,
    tasks: Vec<usize>,
    gateways: Vec<(usize, Rule)>,
}

pub(crate) fn compile(diagram: &Diagram, scenario: &Scenario) -> Result<Compiled, Error> {
    let (elements, links) = (&diagram.elements, Links::new(diagram, scenario)?);
    let called = elements.iter().filter_map(|element| {
        if let Kind::Call(process) = element.kind { Some(process) } else { None }
    });
    let mut entries = vec![0; diagram.flows.len()];
    elements
        .iter()
        .flat_map(|element| element.incoming.iter().zip(0..))
        .for_each(|(&flow, entry)| entries[flow] = entry);
    let joined = elements
        .iter()
        .filter(|element| element.kind == Kind::Inclusive && element.incoming.len() > 1);
    if joined.map(|join| join.incoming.len() * elements.len()).sum::<usize>() > limits::JOIN_TABLE {
        return Err(Error::new(
            &diagram.file,
            None,
            "it has too many inclusive joins for its size",
        ));
    }
    let entered = links.jumps.iter().flatten().copied().chain(called).collect();
    let (assumed, tasks, gateways) = Default::default();
    let mut compiler =
        Compiler { diagram, scenario, links, entered, entries, assumed, tasks, gateways };
    let mut nodes = Vec::from_iter((0..elements.len()).map(|element| compiler.node(element)));
    for (index, element) in elements.iter().enumerate() {
        if let (Kind::Boundary { host: Some(host), .. }, true) =
            (element.kind, diagram.waits(index))
        {
            nodes[host].boundary.push(index as NodeId);
        }
    }
    nodes.push(compiler.case());
    joins::fill(&mut nodes);
    let hourly = scenario.arrivals.is_none().then(|| "a case each hour".into());
    let assumptions =
        hourly.into_iter().chain(compiler.assumed.sentences(compiler.tasks.len())).collect();
    // A large diagram needs more steps, even without a loop.
    let [max_steps, reduced_steps] = [DEFAULT_STEPS, DEFAULT_STEPS / 10]
        .map(|steps| scenario.max_steps.unwrap_or(steps + 10 * nodes.len() as u32));
    Ok(Compiled {
        plan: Plan { nodes, max_steps, reduced_steps },
        tasks: compiler.tasks,
        gateways: compiler.gateways,
        assumptions,
    })
}

fn ids(elements: impl IntoIterator<Item = usize>) -> Vec<NodeId> {
    elements.into_iter().map(|element| element as NodeId).collect()
}

fn raised(trigger: &Trigger) -> Option<Raised> {
    match trigger {
        Trigger::Error(code) => Some(Raised { is_error: true, code: code.clone() }),
        Trigger::Escalation(code) => Some(Raised { is_error: false, code: code.clone() }),
        _ => None,
    }
}

fn timing(element: &Element) -> Option<Timing> {
    element
        .triggers
        .iter()
        .find_map(|trigger| if let Trigger::Timer(timing) = trigger { *timing } else { None })
}

impl<'a> Compiler<'a> {
    fn element(&self, index: usize) -> &'a Element {
        &self.diagram.elements[index]
    }

    fn assume(&mut self, assumed: Assumed, index: usize) {
        self.assumed.add(assumed, self.element(index).label());
    }

    fn node(&mut self, index: usize) -> Node {
        let (element, flows) = (self.element(index), &self.diagram.flows);
        let ways = element
            .outgoing
            .iter()
            .map(|&flow| Way { to: flows[flow].to as NodeId, entry: self.entries[flow] });
        let jump = self.links.jumps[index].map(|to| Way { to: to as NodeId, entry: 0 });
        let mut node = Node {
            ways: ways.chain(jump).collect(),
            sends: std::mem::take(&mut self.links.sends[index]),
            repeat: self.repeat(index),
            event: self.event(index),
            is_event_sub_process: element.kind == Kind::EventSubProcess,
            ..Node::default()
        };
        (node.action, node.listens) = self.action(index, &node.event);
        let is_drawn = element.kind == Kind::EventBased
            && matches!(node.action, Action::Pass)
            && node.ways.len() > 1;
        if self.diagram.decides(index) || is_drawn {
            let rule = self.rule(index);
            node.gateway = Some(self.gateways.len() as u32);
            self.gateways.push((index, rule));
        }
        node
    }

    /// What a token does at an element, and the events that it listens for.
    fn action(&mut self, index: usize, event: &Event) -> (Action, Vec<NodeId>) {
        let element = self.element(index);
        let own = ids((event.timer.is_some() || self.links.is_fed[index]).then_some(index));
        let action = match element.kind {
            Kind::Process | Kind::SubProcess | Kind::EventSubProcess => return self.scope(index),
            Kind::Call(process) => return (Action::Call(process as NodeId), Vec::new()),
            Kind::Task { .. } => return (self.task(index), own),
            Kind::Catch if self.diagram.waits(index) => return (Action::Wait, own),
            Kind::EventBased => return self.race(index),
            Kind::Parallel if element.incoming.len() > 1 => {
                Action::JoinAll(element.incoming.len() as u32)
            }
            Kind::Inclusive if element.incoming.len() > 1 => Action::JoinSome(Reach::default()),
            Kind::Throw if element.triggers.contains(&Trigger::Terminate) => Action::Terminate,
            Kind::Throw => {
                if element.triggers.iter().any(|trigger| matches!(trigger, Trigger::Link(_)))
                    && self.links.jumps[index].is_none()
                {
                    self.assume(Assumed::DeadLink, index);
                }
                element.triggers.iter().find_map(raised).map_or(Action::Pass, Action::Raise)
            }
            _ => Action::Pass,
        };
        (action, Vec::new())
    }

    fn task(&mut self, index: usize) -> Action {
        let activity = self.scenario.activities.get(&index);
        let resources = activity.map_or(&[][..], |activity| &activity.resources);
        if activity.is_none_or(|activity| activity.duration.is_none())
            && resources.iter().all(|way| way.1.is_none())
        {
            self.assume(Assumed::Duration, index);
        }
        if resources.is_empty() {
            self.assume(Assumed::Staff, index);
        }
        self.tasks.push(index);
        Action::Task(self.tasks.len() as u32 - 1)
    }

    /// Whether the diagram or the scenario says when an event happens.
    fn is_known(&self, index: usize) -> bool {
        self.links.is_fed[index]
            || timing(self.element(index)).is_some()
            || self.scenario.events.contains_key(&index)
    }

    /// An event-based gateway. If nothing says which event comes first, it draws one as an exclusive gateway would.
    fn race(&mut self, index: usize) -> (Action, Vec<NodeId>) {
        let events = Vec::from_iter(
            self.element(index).outgoing.iter().map(|&flow| self.diagram.flows[flow].to),
        );
        let is_race = events.iter().all(|&event| self.diagram.waits(event))
            && events.iter().any(|&event| self.is_known(event));
        if is_race && !self.scenario.branches.contains_key(&index) {
            (Action::Wait, ids(events))
        } else {
            (Action::Pass, Vec::new())
        }
    }

    fn scope(&mut self, index: usize) -> (Action, Vec<NodeId>) {
        let (diagram, element) = (self.diagram, self.element(index));
        let is_loose = |&child: &usize| {
            let Element { kind, incoming, .. } = self.element(child);
            let is_started =
                matches!(kind, Kind::Start { .. } | Kind::Boundary { .. } | Kind::EventSubProcess);
            incoming.is_empty() && !is_started && !self.entered.contains(&child)
        };
        let (starts, mut all) = (
            Vec::from_iter(diagram.starts(index)),
            Vec::from_iter(element.children.iter().copied().filter(is_loose)),
        );
        // Beside a start event, only an activity starts without a flow.
        all.retain(|&child| starts.is_empty() || self.element(child).is_activity());
        let mut one_of = None;
        if element.kind == Kind::Process && starts.len() > 1 {
            // A call prefers the start events that have no trigger. Any start prefers those that have no sender.
            let is_called = self.entered.contains(&index);
            let ranks = Vec::from_iter(starts.iter().map(|&start| {
                (is_called && !self.element(start).triggers.is_empty(), self.links.is_fed[start])
            }));
            let best = ranks.iter().min();
            let open = |way: usize| Some(&ranks[way]) == best;
            one_of = Some((
                ids(starts.iter().copied()),
                self.weights(index, starts.len(), &open, Assumed::Starts),
            ));
        } else if element.kind != Kind::EventSubProcess {
            all.splice(0..0, starts);
        }
        let handlers = element
            .children
            .iter()
            .filter(|&&child| self.element(child).kind == Kind::EventSubProcess);
        (
            Action::Scope { one_of, all: ids(all) },
            ids(handlers.flat_map(|&handler| diagram.starts(handler))),
        )
    }

    /// The scope of a whole case. It starts the processes that nothing else does.
    fn case(&mut self) -> Node {
        let diagram = self.diagram;
        let processes = Vec::from_iter(
            (0..diagram.elements.len()).filter(|&at| self.element(at).kind == Kind::Process),
        );
        let top = Vec::from_iter(
            processes.iter().copied().filter(|process| !self.entered.contains(process)),
        );
        let is_sent_for = |process| {
            diagram.starts(process).count() > 0
                && diagram.starts(process).all(|start| self.links.is_fed[start])
        };
        let mut all = ids(top.iter().copied().filter(|&process| !is_sent_for(process)));
        if all.is_empty() {
            all.push(*top.first().unwrap_or(&processes[0]) as NodeId);
        }
        let listens = ids(top
            .iter()
            .flat_map(|&process| diagram.starts(process))
            .filter(|&start| self.links.is_fed[start]));
        Node { action: Action::Scope { one_of: None, all }, listens, ..Node::default() }
    }

    fn repeat(&mut self, index: usize) -> Option<Repeat> {
        let activity = self.scenario.activities.get(&index);
        let (chance, instances) =
            activity.map_or((None, None), |activity| (activity.repeat, activity.instances));
        Some(match self.element(index).repeat.filter(|_| self.element(index).is_activity())? {
            diagram::Repeat::Loop { tests_first, most } => {
                chance.is_none().then(|| self.assume(Assumed::Repeat, index));
                Repeat::Loop {
                    chance: chance.unwrap_or(DEFAULT_REPEAT),
                    tests_first,
                    most: most.unwrap_or(u32::MAX),
                }
            }
            diagram::Repeat::Instances { is_sequential, count } => {
                instances.or(count).is_none().then(|| self.assume(Assumed::Instances, index));
                let count = instances.or(count).unwrap_or(DEFAULT_INSTANCES);
                if is_sequential { Repeat::Sequence(count) } else { Repeat::Together(count) }
            }
        })
    }

    fn event(&mut self, index: usize) -> Event {
        let element = self.element(index);
        // An error interrupts, whatever the file says.
        let is_error = matches!(element.triggers[..], [Trigger::Error(_)]);
        let effect = match (element.kind, element.parent) {
            (Kind::Boundary { interrupts, .. }, _) => {
                Effect::Boundary { interrupts: interrupts || is_error }
            }
            (Kind::Start { interrupts }, Some(scope)) => Effect::Start {
                scope: scope as NodeId,
                interrupts: (interrupts || is_error) && self.diagram.waits(index),
            },
            _ => Effect::Continue,
        };
        if !self.diagram.waits(index) {
            return Event { effect, ..Event::default() };
        }
        let (given, timing) =
            (self.scenario.events.get(&index).cloned().unwrap_or_default(), timing(element));
        let mut after = given.after.or(timing.map(|timing| Duration::Fixed(timing.seconds)));
        let catches = Vec::from_iter(element.triggers.iter().filter_map(raised));
        let must_happen = element.kind == Kind::Catch || self.diagram.is_raced(index);
        let is_by_chance =
            given.probability.is_some() && !matches!(effect, Effect::Boundary { .. });
        if after.is_none() && !self.links.is_fed[index] && (must_happen || is_by_chance) {
            self.assume(Assumed::Wait, index);
            after = Some(Duration::Fixed(DEFAULT_DURATION));
        } else if !self.is_known(index)
            && !element.is_task()
            && !self.may_be_raised(index, &catches)
        {
            self.assume(Assumed::Never, index);
        }
        let repeats = matches!(
            effect,
            Effect::Boundary { interrupts: false } | Effect::Start { interrupts: false, .. }
        );
        let times = timing.filter(|_| repeats).map_or(1, |timing| timing.times);
        Event {
            effect,
            timer: after.map(|after| (after, times)).filter(|_| times > 0),
            chance: given.probability,
            catches,
        }
    }

    /// Whether an event catches errors or escalations, of something that has content to raise them.
    fn may_be_raised(&self, index: usize, catches: &[Raised]) -> bool {
        let on_task = matches!(self.element(index).kind, Kind::Boundary { host: Some(host), .. } if self.element(host).is_task());
        !catches.is_empty() && !on_task
    }

    /// The chances of ways of which one is taken. Those that are `open`, and have none, share what is left.
    fn weights(
        &mut self,
        index: usize,
        ways: usize,
        open: &dyn Fn(usize) -> bool,
        assumed: Assumed,
    ) -> Weighted {
        let shares =
            self.scenario.branches.get(&index).cloned().unwrap_or_else(|| vec![None; ways]);
        let sharing = (0..ways).filter(|&way| shares[way].is_none() && open(way)).count();
        let rest = (1.0 - shares.iter().flatten().sum::<f64>()).max(0.0);
        if sharing > 1 && rest > 1e-9 {
            self.assume(assumed, index);
        }
        weighted(
            (0..ways)
                .map(|way| {
                    shares[way].unwrap_or(if open(way) { rest / sharing as f64 } else { 0.0 })
                })
                .collect(),
        )
    }

    fn rule(&mut self, index: usize) -> Rule {
        let (element, given) = (self.element(index), self.scenario.branches.get(&index));
        let flows = Vec::from_iter(element.outgoing.iter().map(|&flow| &self.diagram.flows[flow]));
        if matches!(element.kind, Kind::Exclusive | Kind::EventBased) {
            return Rule::One(self.weights(index, flows.len(), &|_| true, Assumed::Branches));
        }
        let share = |way: usize| given.and_then(|given| given[way]);
        let is_open = |way: usize| {
            !flows[way].is_default && (element.kind == Kind::Inclusive || flows[way].has_condition)
        };
        if (0..flows.len()).any(|way| is_open(way) && share(way).is_none()) {
            self.assume(Assumed::Conditions, index);
        }
        // A flow without a chance is always taken, or is the default.
        let chances =
            Vec::from_iter((0..flows.len()).map(|way| share(way).or(is_open(way).then_some(0.5))));
        let default = flows.iter().position(|flow| flow.is_default).map(|way| way as u32);
        Rule::Some {
            fallback: weighted(chances.iter().map(|chance| chance.unwrap_or(0.0)).collect()),
            chances,
            default,
        }
    }
}

/// Equal weights stand in where all are 0.
fn weighted(weights: Vec<f64>) -> Weighted {
    let equal = std::iter::repeat_n(1.0, weights.len());
    Weighted::new(weights).or_else(|_| Weighted::new(equal)).expect("there is a way")
}
