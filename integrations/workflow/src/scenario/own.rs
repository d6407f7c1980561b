//! Our own format, in TOML. It names things as the diagram does.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::value::{Data, Result, Value};
use super::{Calendar, Duration, Event, Resource, Scenario, calendar, check_shares, duration};
use crate::Diagram;
use crate::diagram::{Element, Kind, Repeat};
use crate::text::{tidy, unknown};

struct Reader<'a> {
    diagram: &'a Diagram,
    /// The elements that have each name or id.
    named: HashMap<&'a str, Vec<usize>>,
    calendars: BTreeMap<&'a str, Calendar>,
    scenario: Scenario,
}

fn entries(table: Option<&Value>) -> Result<&[Value]> {
    table.map_or(Ok(&[]), Value::entries)
}

pub(super) fn read(root: &Value, diagram: &Diagram) -> Result<Scenario> {
    let [cases, start, max_steps, arrivals, calendars, resources, tasks, branches, events] =
        root.fields([
            "cases",
            "start",
            "max_steps",
            "arrivals",
            "calendars",
            "resources",
            "tasks",
            "branches",
            "events",
        ])?;
    let scenario = Scenario {
        cases: cases.map(|cases| cases.whole(1, 1 << 53)).transpose()?,
        start: start.map(|start| start.check(start.text()?.parse())).transpose()?,
        max_steps: max_steps.map(|most| Ok(most.whole(1, 100_000_000)? as u32)).transpose()?,
        ..Scenario::default()
    };
    let mut reader =
        Reader { diagram, named: HashMap::new(), calendars: BTreeMap::new(), scenario };
    for (index, Element { id, name, .. }) in diagram.elements.iter().enumerate() {
        reader.named.entry(id).or_default().push(index);
        (name != id).then(|| reader.named.entry(name).or_default().push(index));
    }
    for entry in entries(calendars)? {
        reader.calendars.insert(&entry.key, hours(entry)?);
    }
    if let Some(arrivals) = arrivals {
        let [every, calendar] = arrivals.fields(["every", "calendar"])?;
        reader.scenario.arrivals = every.map(duration).transpose()?;
        reader.scenario.arrival_calendar = reader.calendar(calendar)?;
    }
    entries(resources)?.iter().try_for_each(|entry| reader.resource(entry))?;
    // What is said of an id holds over what is said of a name that several elements have.
    let by_id_last = |table| {
        let mut sorted = Vec::from_iter(entries(table)?);
        sorted.sort_by_key(|entry| reader.named.get(&*tidy(&entry.key)).map_or(0, Vec::len) == 1);
        Ok(sorted)
    };
    let (tasks, branches, events) =
        (by_id_last(tasks)?, by_id_last(branches)?, by_id_last(events)?);
    tasks.into_iter().try_for_each(|entry| reader.activity(entry))?;
    branches.into_iter().try_for_each(|entry| reader.branches(entry))?;
    events.into_iter().try_for_each(|entry| reader.event(entry))?;
    Ok(reader.scenario)
}

fn hours(value: &Value) -> Result<Calendar> {
    let spans = value.items().iter().map(|item| item.check(calendar::parse(item.text()?)));
    value.check(Calendar::new(spans.collect::<Result<Vec<_>>>()?.concat()))
}

fn seconds(value: &Value) -> Result<f64> {
    match value.data {
        Data::Number(0.0) => Ok(0.0),
        Data::Number(number) => {
            Err(value.problem(format_args!("{number} needs a unit, as in \"{number} min\"")))
        }
        _ => value.check(duration::seconds(value.text()?)),
    }
}

fn duration(value: &Value) -> Result<Duration> {
    const SHAPES: [(&str, &str); 6] = [
        ("exponential", "mean"),
        ("uniform", "least, most"),
        ("triangular", "least, likeliest, most"),
        ("normal", "mean, deviation"),
        ("lognormal", "mean, deviation"),
        ("gamma", "mean, deviation"),
    ];
    let Data::Table(entries) = &value.data else {
        return value.check(Duration::fixed(seconds(value)?));
    };
    value.fields(SHAPES.map(|shape| shape.0))?;
    let [entry] = &entries[..] else {
        return Err(value.problem("name one distribution, as in { exponential = \"15 min\" }"));
    };
    let (numbers, all) =
        (entry.items().iter().map(seconds).collect::<Result<Vec<_>>>()?, [0.0, f64::INFINITY]);
    entry.check(match (entry.key.as_str(), &numbers[..]) {
        ("exponential", &[mean]) => Duration::exponential(mean, all),
        ("uniform", &[min, max]) => Duration::uniform(min, max),
        ("triangular", &[min, mode, max]) => Duration::triangular(min, mode, max),
        ("normal", &[mean, deviation]) => Duration::normal(mean, deviation, all),
        ("lognormal", &[mean, deviation]) => Duration::log_normal(mean, deviation, all),
        ("gamma", &[mean, deviation]) => Duration::gamma(mean, deviation, all),
        (name, _) => Err(format!(
            "it takes [{}]",
            String::from_iter(SHAPES.iter().filter(|one| one.0 == name).map(|one| one.1))
        )),
    })
}

impl Reader<'_> {
    /// The elements of a name or an id, among those that `fit`.
    fn find(
        &self,
        at: &Value,
        name: &str,
        what: &str,
        fits: impl Fn(usize, &Element) -> bool,
    ) -> Result<Vec<usize>> {
        let (elements, name) = (&self.diagram.elements, tidy(name));
        let named =
            self.named.get(&*name).filter(|_| !name.is_empty()).map_or(&[][..], |named| named);
        let found =
            Vec::from_iter(named.iter().copied().filter(|&index| fits(index, &elements[index])));
        match named.first() {
            _ if !found.is_empty() => Ok(found),
            Some(&other) => Err(at.problem(format_args!("{} is no {what}", elements[other]))),
            None => {
                let known =
                    elements.iter().enumerate().filter(|(index, element)| fits(*index, element));
                Err(at.problem(unknown(what, &name, known.map(|(_, element)| element.label()))))
            }
        }
    }

    /// A calendar by its name, or its hours themselves.
    fn calendar(&self, value: Option<&Value>) -> Result<Calendar> {
        let Some(value) = value else { return Ok(Calendar::default()) };
        let Data::Text(name) = &value.data else { return hours(value) };
        match self.calendars.get(&**name) {
            Some(calendar) => Ok(calendar.clone()),
            None if name.contains(':') => hours(value),
            None => Err(value.problem(unknown("calendar", name, self.calendars.keys().copied()))),
        }
    }

    /// The tasks of the lanes or pools of a name.
    fn lane(&self, at: &Value, name: &str, help: &str) -> Result<Vec<usize>> {
        let (Diagram { lanes, elements, .. }, name) = (self.diagram, tidy(name));
        if lanes.iter().all(|lane| lane.name != name) {
            let problem = unknown("lane or pool", &name, lanes.iter().map(|lane| &*lane.name));
            return Err(at.problem(format_args!("{help}{problem}")));
        }
        let within = lanes.iter().filter(|lane| lane.name == name).flat_map(|lane| &lane.elements);
        Ok(within.copied().filter(|&element| elements[element].is_task()).collect())
    }

    fn resource(&mut self, entry: &Value) -> Result<()> {
        let [count, cost, calendar, tasks, lanes] =
            entry.fields(["count", "cost_per_hour", "calendar", "tasks", "lanes"])?;
        let (mut own, mut seen) = (Vec::new(), HashSet::new());
        for task in tasks.iter().flat_map(|tasks| tasks.items()) {
            if seen.insert(task.text()?) {
                own.extend(self.find(task, task.text()?, "task", |_, element| element.is_task())?);
            }
        }
        for lane in lanes.iter().flat_map(|lanes| lanes.items()) {
            own.extend(self.lane(lane, lane.text()?, "")?);
        }
        if tasks.is_none() && lanes.is_none() {
            own = self.lane(
                entry,
                &entry.key,
                "without `tasks` or `lanes` it works in the lane of its name, but ",
            )?;
        }
        own.sort_unstable();
        own.dedup();
        let number = self.scenario.resources.len();
        self.scenario.resources.push(Resource {
            name: tidy(&entry.key),
            count: count.map_or(Ok(1), |count| count.count(1))?,
            cost_per_hour: cost.map_or(Ok(0.0), Value::number)?,
            calendar: self.calendar(calendar)?,
        });
        own.into_iter().for_each(|task| {
            self.scenario.activities.entry(task).or_default().resources.push((number, None))
        });
        Ok(())
    }

    fn activity(&mut self, entry: &Value) -> Result<()> {
        let [time, cost, repeat, instances] =
            entry.fields(["duration", "cost", "repeat", "instances"])?;
        for index in self.find(entry, &entry.key, "task", |_, element| element.is_activity())? {
            let (element, activity) =
                (&self.diagram.elements[index], self.scenario.activities.entry(index).or_default());
            let allow = |value: &Value, holds: bool, otherwise| match holds {
                true => Ok(()),
                false => Err(value.problem(format_args!("{element} {otherwise}"))),
            };
            for value in time.iter().chain(&cost) {
                allow(
                    value,
                    element.is_task(),
                    "has its time and its cost from the tasks within it",
                )?;
            }
            activity.duration = time.map(duration).transpose()?.or(activity.duration);
            activity.cost = cost.map_or(Ok(activity.cost), Value::number)?;
            if let Some(repeat) = repeat {
                allow(
                    repeat,
                    matches!(element.repeat, Some(Repeat::Loop { .. })),
                    "is not marked as a loop",
                )?;
                activity.repeat = Some(repeat.probability()?);
            }
            if let Some(count) = instances {
                allow(
                    count,
                    matches!(element.repeat, Some(Repeat::Instances { .. })),
                    "is not marked as multi-instance",
                )?;
                activity.instances = Some(count.count(0)?);
            }
        }
        Ok(())
    }

    fn branches(&mut self, entry: &Value) -> Result<()> {
        let diagram = self.diagram;
        let branches = |index, element: &Element| match element.kind {
            Kind::Process => diagram.starts(index).count() > 1,
            _ => diagram.decides(index) || element.kind == Kind::EventBased,
        };
        for index in self.find(entry, &entry.key, "gateway that chooses", branches)? {
            let element = &diagram.elements[index];
            // The names of each way, of which the first is the usual one.
            let of_start = |start: usize| {
                [diagram.elements[start].label(), &*diagram.elements[start].id, "", ""]
            };
            let of_flow = |&flow: &usize| {
                let to = &diagram.elements[diagram.flows[flow].to];
                [diagram.flow_label(flow), &*diagram.flows[flow].id, &*to.name, &*to.id]
            };
            let ways = Vec::from_iter(
                diagram
                    .starts(index)
                    .filter(|_| element.kind == Kind::Process)
                    .map(of_start)
                    .chain(element.outgoing.iter().map(of_flow)),
            );
            let mut shares = vec![None; ways.len()];
            let mut named = HashMap::<_, Vec<usize>>::new();
            for (way, names) in ways.iter().enumerate() {
                let names = names.iter().copied().enumerate().filter(|(_, name)| !name.is_empty());
                names.for_each(|name| named.entry(name).or_default().push(way));
            }
            for value in entry.entries()? {
                let name = tidy(&value.key);
                match (0..4).find_map(|by| named.get(&(by, &*name))).map(Vec::as_slice) {
                    Some(&[way]) if shares[way].is_none() => {
                        shares[way] = Some(value.probability()?)
                    }
                    Some(&[_]) => return Err(value.problem("this way has a probability already")),
                    Some(several) => {
                        let ids = Vec::from_iter(several.iter().map(|&way| ways[way][1]));
                        return Err(value.problem(format_args!(
                            "several ways have this name; use their ids, {}",
                            crate::text::list(&ids)
                        )));
                    }
                    None => {
                        return Err(value.problem(unknown(
                            "branch",
                            &name,
                            ways.iter().map(|way| way[0]),
                        )));
                    }
                }
            }
            if matches!(element.kind, Kind::Exclusive | Kind::EventBased | Kind::Process) {
                entry.check(check_shares(&shares))?;
            }
            if shares.iter().any(Option::is_some) {
                self.scenario.branches.insert(index, shares);
            }
        }
        Ok(())
    }

    fn event(&mut self, entry: &Value) -> Result<()> {
        let ([after, chance], diagram) = (entry.fields(["after", "probability"])?, self.diagram);
        let event = Event {
            after: after.map(duration).transpose()?,
            probability: chance.map(Value::probability).transpose()?,
        };
        for index in
            self.find(entry, &entry.key, "event that waits", |index, _| diagram.waits(index))?
        {
            let element = &diagram.elements[index];
            match (chance, element.kind) {
                (Some(chance), Kind::Catch | Kind::Task { .. }) if !diagram.is_raced(index) => {
                    return Err(chance.problem(format_args!(
                        "a case would wait for ever at {element} if it did not happen"
                    )));
                }
                _ if after.or(chance).is_some() => {
                    _ = self.scenario.events.insert(index, event.clone())
                }
                _ => {}
            }
        }
        Ok(())
    }
}
