//! What a run has measured.

use devs_models::statistics::Tally;
use devs_runtime::Network;

use crate::Workflow;
use crate::models::{Controller, Gateway, Pool, Ports, Totals};

/// A mean over the replications.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The mean.
    pub mean: f64,
    /// Half the width of its 95 % confidence interval, which takes two replications.
    pub half_width: Option<f64>,
}

/// The results of one or more replications. Times are seconds, and an estimate is `None` if nothing was measured.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Results {
    /// How many replications there were.
    pub replications: usize,
    /// The cases that have finished, in all of them.
    pub finished: u64,
    /// From the arrival of a case to its end.
    pub cycle: Option<Estimate>,
    /// The longest of these times.
    pub longest_cycle: Option<f64>,
    /// The sum of the times for which the tasks of a case waited for somebody.
    pub waiting: Option<Estimate>,
    /// The cost for each case that has finished, with that of work which was broken off.
    pub cost: Option<Estimate>,
    /// From the start of a run to the end of its last case.
    pub length: Option<Estimate>,
    /// In the order of the file.
    pub tasks: Vec<TaskResults>,
    /// In the order of the scenario.
    pub resources: Vec<ResourceResults>,
    /// Each element that chooses among its flows by chance.
    pub gateways: Vec<GatewayResults>,
    /// The cases that were given up.
    pub stuck: Vec<StuckCases>,
}

/// The means for one run of a task.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TaskResults {
    /// Its id in the diagram.
    pub id: String,
    /// Its name, or else its id.
    pub name: String,
    /// How often it was completed, in all replications.
    pub runs: u64,
    /// How long it waited for somebody who was free and on shift.
    pub waiting: Option<Estimate>,
    /// How long it took, without the rests between shifts.
    pub work: Option<Estimate>,
    /// What it cost.
    pub cost: Option<Estimate>,
    /// The places in [`Results::resources`] of those who can do it.
    pub resources: Vec<usize>,
}

/// The use of one resource.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ResourceResults {
    /// Its name.
    pub name: String,
    /// Its number of units.
    pub count: u32,
    /// The share of its hours in which it worked, up to the end of the last case.
    pub utilisation: Option<Estimate>,
    /// The cost of that work, in one replication.
    pub cost: Option<Estimate>,
}

/// The choices at one element.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct GatewayResults {
    /// Its id in the diagram.
    pub id: String,
    /// The id of each flow, and how many tokens took it in all replications.
    pub taken: Vec<(String, u64)>,
}

/// Cases that were given up for one reason. It displays as a sentence.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct StuckCases {
    /// How many they are, in all replications.
    pub count: u64,
    /// The number of the first.
    pub first_case: u64,
    /// The fewest steps after which one was given up, or `None` for a deadlock.
    pub steps: Option<u32>,
    /// The elements at which their tokens were: each id, and words for it.
    pub places: Vec<(String, String)>,
}

impl std::fmt::Display for StuckCases {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.count {
            1 => write!(f, "case {}", self.first_case)?,
            count => write!(f, "{count} cases, from case {} on,", self.first_case)?,
        }
        match self.steps {
            Some(steps) => write!(f, " never ended, and had made at least {steps} steps")?,
            None => f.write_str(" deadlocked")?,
        }
        match Vec::from_iter(self.places.iter().map(|place| &*place.1)).join(" and ") {
            places if places.is_empty() => f.write_str(" elsewhere"),
            places => write!(f, " with tokens at {places}"),
        }
    }
}

/// The sums of one replication.
pub(crate) struct Measured {
    totals: Totals,
    /// By resource.
    worked: Vec<f64>,
    /// By gateway and flow.
    taken: Vec<Vec<u64>>,
}

impl Measured {
    pub(crate) fn of(workflow: &Workflow, net: &Network<Ports>) -> Option<Self> {
        let (names, mut worked) = (&workflow.names, vec![0.0; workflow.scenario.resources.len()]);
        for (members, name) in workflow.pools.iter().zip(&names.pools) {
            let pool = net.get(net.find::<Pool>(name).ok()?).ok()?;
            members
                .iter()
                .enumerate()
                .for_each(|(member, &resource)| worked[resource] = pool.worked(member));
        }
        let taken =
            |name: &String| Some(net.get(net.find::<Gateway>(name).ok()?).ok()?.taken().to_vec());
        let totals =
            net.get(net.find::<Controller>(&names.controller).ok()?).ok()?.totals().clone();
        let measured = Self {
            totals,
            worked,
            taken: names.gateways.iter().map(taken).collect::<Option<_>>()?,
        };
        (measured.totals.tasks.len() == workflow.tasks.len()).then_some(measured)
    }
}

impl Workflow {
    /// The results so far of its [network](Self::network). `None` for the network of another workflow.
    pub fn results(&self, network: &Network<Ports>) -> Option<Results> {
        Some(Results::new(self, &[Measured::of(self, network)?]))
    }
}

impl Results {
    pub(crate) fn new(workflow: &Workflow, runs: &[Measured]) -> Self {
        let elements = &workflow.diagram.elements;
        // The mean of a ratio, over the replications in which it has a value.
        let estimate = |ratio: &dyn Fn(&Measured) -> f64| {
            let tally = Tally::from_iter(runs.iter().map(ratio).filter(|value| value.is_finite()));
            Some(Estimate {
                mean: tally.mean()?,
                half_width: tally.confidence_interval(0.95).map(|interval| interval.half_width),
            })
        };
        let task = |(task, &element): (usize, &usize)| {
            let each = |sum: fn(&Totals, usize) -> f64| {
                estimate(&|run| sum(&run.totals, task) / run.totals.tasks[task].runs as f64)
            };
            TaskResults {
                id: elements[element].id.clone(),
                name: elements[element].label().into(),
                runs: runs.iter().map(|run| run.totals.tasks[task].runs).sum(),
                waiting: each(|totals, task| totals.tasks[task].waiting),
                work: each(|totals, task| totals.tasks[task].worked),
                cost: each(|totals, task| totals.tasks[task].cost),
                resources: workflow.staffing[task].resources.clone(),
            }
        };
        let resources = workflow.scenario.resources.iter().enumerate().map(|(index, resource)| {
            let calendar = workflow.calendar(&resource.calendar);
            ResourceResults {
                name: resource.name.clone(),
                count: resource.count,
                utilisation: estimate(&|run| {
                    run.worked[index]
                        / (f64::from(resource.count) * calendar.open_until(run.totals.end))
                }),
                cost: estimate(&|run| run.worked[index] * resource.cost_per_hour / 3600.0),
            }
        });
        let gateways = workflow.gateways.iter().enumerate().map(|(gateway, (element, _))| {
            let flows = elements[*element].outgoing.iter().enumerate();
            let taken = flows.map(|(way, &flow)| {
                (
                    workflow.diagram.flows[flow].id.clone(),
                    runs.iter().map(|run| run.taken[gateway][way]).sum(),
                )
            });
            GatewayResults { id: elements[*element].id.clone(), taken: taken.collect() }
        });
        Self {
            replications: runs.len(),
            finished: runs.iter().map(|run| run.totals.cycles.count()).sum(),
            cycle: estimate(&|run| run.totals.cycles.mean().unwrap_or(f64::NAN)),
            longest_cycle: runs.iter().filter_map(|run| run.totals.cycles.max()).reduce(f64::max),
            waiting: estimate(&|run| run.totals.waiting / run.totals.cycles.count() as f64),
            cost: estimate(&|run| run.totals.cost / run.totals.cycles.count() as f64),
            length: estimate(&|run| run.totals.end),
            tasks: workflow.tasks.iter().enumerate().map(task).collect(),
            resources: resources.collect(),
            gateways: gateways.collect(),
            stuck: stuck(workflow, runs),
        }
    }
}

/// The stuck cases of all replications, with those of one kind together and the most first.
fn stuck(workflow: &Workflow, runs: &[Measured]) -> Vec<StuckCases> {
    let mut kinds = std::collections::BTreeMap::new();
    for one in runs.iter().flat_map(|run| &run.totals.stuck) {
        let (_, count, steps) =
            kinds.entry((one.never_ends, &one.nodes)).or_insert((one.first_case, 0, one.steps));
        (*count, *steps) = (*count + one.count, one.steps.min(*steps));
    }
    let place = |&node: &u32| {
        workflow
            .diagram
            .elements
            .get(node as usize)
            .map(|element| (element.id.clone(), element.to_string()))
    };
    let mut all = Vec::from_iter(kinds.into_iter().map(
        |((never_ends, nodes), (first_case, count, steps))| {
            let steps = never_ends.then_some(steps);
            StuckCases {
                count,
                first_case,
                steps,
                places: nodes.iter().filter_map(place).collect(),
            }
        },
    ));
    all.sort_by_key(|kind| std::cmp::Reverse(kind.count));
    all
}
