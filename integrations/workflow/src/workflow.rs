//! A diagram with its scenario, and the network that they make.

use std::collections::HashSet;
use std::sync::Arc;

use devs_runtime::prelude::*;

use crate::models::{Controller, Doer, Gateway, Pool, Ports, Rule, Source, Staffing, Task};
use crate::plan::{Compiled, DEFAULT_ARRIVALS, DEFAULT_DURATION, Plan, compile};
use crate::scenario::{Activity, Calendar, Duration};
use crate::{Diagram, Error, Run, Scenario, Start};

pub(crate) const DEFAULT_CASES: u64 = 1000;

/// A diagram that is ready to run.
#[derive(Clone, Debug)]
pub struct Workflow {
    pub(crate) diagram: Diagram,
    pub(crate) scenario: Scenario,
    pub(crate) plan: Arc<Plan>,
    /// The element of each task, and of each gateway that chooses.
    pub(crate) tasks: Vec<usize>,
    pub(crate) gateways: Vec<(usize, Rule)>,
    pub(crate) staffing: Arc<[Staffing]>,
    /// The resources of each pool.
    pub(crate) pools: Vec<Vec<usize>>,
    pub(crate) names: Names,
    assumptions: Vec<String>,
}

/// The names of the models in the network.
#[derive(Clone, Debug)]
pub(crate) struct Names {
    source: String,
    pub(crate) controller: String,
    tasks: Vec<String>,
    pub(crate) gateways: Vec<String>,
    pub(crate) pools: Vec<String>,
}

impl Workflow {
    /// Joins a diagram and a scenario that was read for it.
    ///
    /// # Errors
    ///
    /// If the scenario is that of another diagram, or the diagram is past the [limits](crate::limits).
    pub fn new(diagram: Diagram, scenario: Scenario) -> Result<Self, Error> {
        if !scenario.shape.is_empty() && scenario.shape != diagram.shape() {
            return Err(Error::new(
                &diagram.file,
                None,
                "the scenario was read for another diagram",
            ));
        }
        let Compiled { plan, tasks, gateways, assumptions } = compile(&diagram, &scenario)?;
        let resources = |task| {
            scenario
                .activities
                .get(task)
                .iter()
                .flat_map(|one| &one.resources)
                .map(|way| way.0)
                .collect()
        };
        let (pools, staffing) =
            staff(scenario.resources.len(), tasks.iter().map(resources).collect());
        let (mut used, label) =
            (HashSet::new(), |&element: &usize| diagram.elements[element].label());
        let mut name = |wanted: &str| unique(&mut used, wanted);
        let names = Names {
            tasks: tasks.iter().map(label).map(&mut name).collect(),
            gateways: gateways.iter().map(|gateway| label(&gateway.0)).map(&mut name).collect(),
            pools: pools.iter().map(|pool| name(&scenario.resources[pool[0]].name)).collect(),
            controller: name("controller"),
            source: name("arrivals"),
        };
        Ok(Self {
            plan: plan.into(),
            staffing: staffing.into(),
            diagram,
            scenario,
            tasks,
            gateways,
            pools,
            names,
            assumptions,
        })
    }

    /// Its diagram.
    pub fn diagram(&self) -> &Diagram {
        &self.diagram
    }

    /// What it takes to be so where neither the diagram nor the scenario says, such as `60 s for each task`.
    pub fn assumptions(&self) -> &[String] {
        &self.assumptions
    }

    /// What is broken in the diagram, and has been left out.
    pub fn warnings(&self) -> &[String] {
        &self.diagram.warnings
    }

    /// How many cases arrive.
    pub fn cases(&self) -> u64 {
        self.scenario.cases.unwrap_or(DEFAULT_CASES)
    }

    /// The date of time 0.
    pub fn start(&self) -> Start {
        self.scenario.start.unwrap_or_default()
    }

    /// The names of its tasks, in the order of the file.
    pub fn tasks(&self) -> impl ExactSizeIterator<Item = &str> {
        self.tasks.iter().map(|&task| self.diagram.elements[task].label())
    }

    /// The names of its resources, in the order of the scenario, each with its number of units.
    pub fn resources(&self) -> impl ExactSizeIterator<Item = (&str, u32)> {
        self.scenario.resources.iter().map(|resource| (&*resource.name, resource.count))
    }

    /// Runs it, with options.
    pub fn run(&self) -> Run<'_> {
        Run::new(self)
    }

    /// A network of the [models](crate::models), which simulates, couples, is traced and is saved as any other.
    ///
    /// A task or a gateway has its name from the diagram, and a pool that of its first resource. A `.` becomes `_`,
    /// and a name that is taken gets a number.
    pub fn network(&self) -> Network<Ports> {
        self.build(true)
    }

    pub(crate) fn calendar(&self, calendar: &Calendar) -> Calendar {
        calendar.starting_at(self.start().second_of_week())
    }

    /// With `reports`, it sends on its outputs.
    pub(crate) fn build(&self, reports: bool) -> Network<Ports> {
        self.try_build(reports).expect("the names are unique, and each coupling is made once")
    }

    fn try_build(&self, reports: bool) -> Result<Network<Ports>, NetworkError> {
        let (mut net, Self { names, scenario, .. }) = (Network::<Ports>::new(), self);
        let gaps = scenario.arrivals.unwrap_or(Duration::Fixed(DEFAULT_ARRIVALS));
        let source = net.add(
            &*names.source,
            Source::new(gaps, self.calendar(&scenario.arrival_calendar), self.cases()),
        )?;
        let hub = net.add(
            &*names.controller,
            Controller::new(self.plan.clone(), self.staffing.clone(), reports),
        )?;
        net.couple(source.output(|p| p.case), hub.input(|p| p.arrive))?;
        net.couple(net.input(|p| p.arrive), hub.input(|p| p.arrive))?;
        net.couple(hub.output(|p| p.done), net.output(|p| p.done))?;
        net.couple(hub.output(|p| p.finished), net.output(|p| p.finished))?;
        for (lane, ((element, rule), name)) in self.gateways.iter().zip(&names.gateways).enumerate()
        {
            let gateway =
                net.add(&**name, Gateway::new(rule.clone(), self.plan.nodes[*element].ways.len()))?;
            net.couple(hub.output(|p| p.token).lane(lane), gateway.input(|p| p.token))?;
            net.couple(gateway.output(|p| p.choice), hub.input(|p| p.choice))?;
        }
        let mut pools = Vec::new();
        for (lane, (pool, name)) in self.make_pools().into_iter().zip(&names.pools).enumerate() {
            pools.push(net.add(&**name, pool)?);
            net.couple(hub.output(|p| p.order).lane(lane), pools[lane].input(|p| p.order))?;
        }
        for ((&element, name), Staffing { route, lane, .. }) in
            self.tasks.iter().zip(&names.tasks).zip(&*self.staffing)
        {
            let task = net.add(&**name, self.make_task(element))?;
            net.couple(task.output(|p| p.outcome), hub.input(|p| p.outcome))?;
            if let Some(pool) = pools.get(*route as usize) {
                net.couple(pool.output(|p| p.start).lane(*lane as usize), task.input(|p| p.order))?;
                net.couple(task.output(|p| p.outcome), pool.input(|p| p.outcome))?;
            } else {
                net.couple(hub.output(|p| p.order).lane(*route as usize), task.input(|p| p.order))?;
            }
        }
        Ok(net)
    }

    fn make_pools(&self) -> Vec<Pool> {
        let mut tasks = vec![Vec::new(); self.pools.len()];
        for Staffing { route, resources, .. } in
            self.staffing.iter().filter(|task| !task.resources.is_empty())
        {
            let members = &self.pools[*route as usize];
            tasks[*route as usize].push(
                resources
                    .iter()
                    .map(|resource| members.partition_point(|member| member < resource) as u32)
                    .collect(),
            );
        }
        let member = |&resource: &usize| {
            let resource = &self.scenario.resources[resource];
            (resource.count, self.calendar(&resource.calendar))
        };
        self.pools
            .iter()
            .zip(tasks)
            .map(|(members, tasks)| Pool::new(members.iter().map(member).collect(), tasks))
            .collect()
    }

    fn make_task(&self, element: usize) -> Task {
        let unnamed = Activity::default();
        let activity = self.scenario.activities.get(&element).unwrap_or(&unnamed);
        let usual = activity.duration.unwrap_or(Duration::Fixed(DEFAULT_DURATION));
        let doer = |&(resource, own): &(usize, Option<Duration>)| {
            let resource = &self.scenario.resources[resource];
            Doer {
                duration: own.unwrap_or(usual),
                calendar: self.calendar(&resource.calendar),
                cost_per_second: resource.cost_per_hour / 3600.0,
            }
        };
        let anybody = activity.resources.is_empty().then(|| Doer {
            duration: usual,
            calendar: Calendar::default(),
            cost_per_second: 0.0,
        });
        Task::new(activity.resources.iter().map(doer).chain(anybody).collect(), activity.cost)
    }
}

/// Puts resources that have a task in common into one pool. `tasks` has the resources of each.
fn staff(resources: usize, tasks: Vec<Vec<usize>>) -> (Vec<Vec<usize>>, Vec<Staffing>) {
    let mut tasks_of = vec![Vec::new(); resources];
    (0..tasks.len())
        .for_each(|task| tasks[task].iter().for_each(|&resource| tasks_of[resource].push(task)));
    let (mut pools, mut pool_of, mut is_seen) =
        (Vec::new(), vec![None; resources], vec![false; tasks.len()]);
    for first in 0..resources {
        let (mut open, mut members) = (vec![first], Vec::new());
        while let Some(resource) = open.pop() {
            if pool_of[resource].is_none() {
                pool_of[resource] = Some(pools.len());
                members.push(resource);
                let new = tasks_of[resource]
                    .iter()
                    .filter(|&&task| !std::mem::replace(&mut is_seen[task], true));
                open.extend(new.flat_map(|&task| &tasks[task]));
            }
        }
        members.sort_unstable();
        pools.extend((!members.is_empty()).then_some(members));
    }
    // A task that needs nobody has a route of its own, after those to the pools.
    let (mut lanes, mut direct) = (vec![0..; pools.len()], pools.len()..);
    let staffing = tasks.into_iter().map(|resources| {
        let pool = resources.first().and_then(|&resource| pool_of[resource]);
        let lane = pool.and_then(|pool| lanes[pool].next()).unwrap_or(0);
        Staffing { route: pool.or_else(|| direct.next()).unwrap_or(0) as u32, lane, resources }
    });
    let staffing = staffing.collect();
    (pools, staffing)
}

/// A name that a network accepts, and that is not yet `used`.
fn unique(used: &mut HashSet<String>, wanted: &str) -> String {
    let plain = if wanted.is_empty() { "_".into() } else { wanted.replace(['.', '[', ']'], "_") };
    let numbered = (used.len()..).map(|number| format!("{plain} #{number}"));
    std::iter::once(plain.clone())
        .chain(numbered)
        .find(|name| used.insert(name.clone()))
        .unwrap_or(plain)
}
