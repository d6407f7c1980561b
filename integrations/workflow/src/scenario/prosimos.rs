//! The JSON of Prosimos, which names things by their ids. Its times are seconds.

use std::collections::HashMap;

use super::value::{Data, Result, Value};
use super::{Calendar, Duration, Event, Resource, Scenario, calendar, check_shares};
use crate::Diagram;
use crate::diagram::Kind;
use crate::text::{tidy, unknown};

/// The sections that would change the results, and that we lack.
const LACKED: [(&str, &str); 4] = [
    ("batch_processing", "batches"),
    ("prioritisation_rules", "priorities"),
    ("branch_rules", "branching by attributes"),
    ("multitask", "multitasking"),
];
const SECTIONS: [&str; 7] = [
    "resource_profiles",
    "resource_calendars",
    "arrival_time_distribution",
    "arrival_time_calendar",
    "task_resource_distribution",
    "gateway_branching_probabilities",
    "event_distribution",
];

fn items<'a>(value: &'a Value, key: &str) -> &'a [Value] {
    value.get(key).map_or(&[], Value::items)
}

fn is_empty(value: &Value) -> bool {
    matches!(&value.data, Data::List(all) | Data::Table(all) if all.is_empty())
}

/// Things by their ids.
struct Ids<'a, T>(&'static str, HashMap<&'a str, T>);

impl<T> Ids<'_, T> {
    fn find(&self, id: &Value) -> Result<&T> {
        let text = id.text()?;
        self.1.get(text).ok_or_else(|| {
            let mut known = Vec::from_iter(self.1.keys().copied());
            known.sort_unstable();
            id.problem(unknown(self.0, text, known.into_iter()))
        })
    }
}

pub(super) fn read(root: &Value, diagram: &Diagram) -> Result<Scenario> {
    check_sections(root)?;
    let ids = |what, fits: &dyn Fn(usize) -> bool| {
        Ids(
            what,
            (0..diagram.elements.len())
                .filter(|&at| fits(at))
                .map(|at| (&*diagram.elements[at].id, at))
                .collect(),
        )
    };
    let mut scenario = Scenario {
        arrivals: root.get("arrival_time_distribution").map(duration).transpose()?,
        arrival_calendar: root
            .get("arrival_time_calendar")
            .filter(|all| !is_empty(all))
            .map_or(Ok(Calendar::default()), hours)?,
        ..Scenario::default()
    };
    let resources = resources(root, &mut scenario.resources)?;
    let tasks = ids("task with the id", &|at| diagram.elements[at].is_task());
    for entry in items(root, "task_resource_distribution") {
        let activity = scenario.activities.entry(*tasks.find(entry.need("task_id")?)?).or_default();
        for way in entry.need("resources")?.items() {
            let (named, duration) = (resources.find(way.need("resource_id")?)?, duration(way)?);
            activity.resources.extend(named.iter().map(|&resource| (resource, Some(duration))));
        }
    }
    let gateways = ids("gateway with the id", &|at| !diagram.elements[at].outgoing.is_empty());
    for entry in items(root, "gateway_branching_probabilities") {
        let gateway = *gateways.find(entry.need("gateway_id")?)?;
        let element = &diagram.elements[gateway];
        let flows =
            element.outgoing.iter().enumerate().map(|(way, &flow)| (&*diagram.flows[flow].id, way));
        let (flows, mut shares) = (
            Ids("flow from this gateway with the id", flows.collect()),
            vec![Some(0.0); element.outgoing.len()],
        );
        for way in entry.need("probabilities")?.items() {
            shares[*flows.find(way.need("path_id")?)?] = Some(way.need("value")?.probability()?);
        }
        if diagram.decides(gateway) {
            entry.check(if element.kind == Kind::Exclusive {
                check_shares(&shares)
            } else {
                Ok(())
            })?;
            scenario.branches.insert(gateway, shares);
        }
    }
    let events = ids("event with the id", &|at| diagram.waits(at));
    for entry in items(root, "event_distribution").iter().filter(|entry| !is_empty(entry)) {
        let event = Event { after: Some(duration(entry)?), probability: None };
        scenario.events.insert(*events.find(entry.need("event_id")?)?, event);
    }
    Ok(scenario)
}

fn check_sections(root: &Value) -> Result<()> {
    for (section, what) in LACKED {
        if let Some(value) = root.get(section).filter(|value| !is_empty(value)) {
            return Err(
                value.problem(format_args!("we cannot simulate {what}; leave this section out"))
            );
        }
    }
    if let Some(kind) =
        root.get("model_type").filter(|kind| kind.text().is_ok_and(|kind| kind == "FUZZY"))
    {
        return Err(kind.problem("we cannot simulate fuzzy calendars"));
    }
    // Other sections, such as those of attributes, change no time. A near miss is a slip.
    for entry in root
        .entries()?
        .iter()
        .filter(|entry| !SECTIONS.contains(&&*entry.key) && entry.key.len() < 100)
    {
        if SECTIONS.iter().any(|section| strsim::levenshtein(section, &entry.key) <= 3) {
            return Err(entry.problem(unknown("section", &entry.key, SECTIONS.into_iter())));
        }
    }
    if SECTIONS.iter().all(|section| root.get(section).is_none()) {
        return Err(root.problem("this JSON is no scenario of Prosimos: it has no \"resource_profiles\" and no \"arrival_time_distribution\""));
    }
    Ok(())
}

/// Reads the resources. An id is that of one of them, or of a profile, which stands for all that it has.
fn resources<'a>(root: &'a Value, all: &mut Vec<Resource>) -> Result<Ids<'a, Vec<usize>>> {
    let mut calendars = Ids("calendar with the id", HashMap::new());
    for calendar in items(root, "resource_calendars") {
        calendars.1.insert(calendar.need("id")?.text()?, calendar.need("time_periods")?);
    }
    let mut ids = Ids("resource with the id", HashMap::new());
    for profile in items(root, "resource_profiles") {
        let first = all.len();
        for entry in items(profile, "resource_list") {
            let id = entry.need("id")?.text()?;
            ids.1.insert(id, vec![all.len()]);
            all.push(Resource {
                name: tidy(entry.get("name").map_or(Ok(id), Value::text)?),
                count: entry.get("amount").map_or(Ok(1), |amount| amount.count(1))?,
                cost_per_hour: entry
                    .get("cost_per_hour")
                    .filter(|cost| cost.text() != Ok(""))
                    .map_or(Ok(0.0), Value::number)?,
                calendar: entry
                    .get("calendar")
                    .map_or(Ok(Calendar::default()), |id| hours(calendars.find(id)?))?,
            });
        }
        if let Some(Ok(id)) = profile.get("id").map(Value::text) {
            ids.1.entry(id).or_insert_with(|| (first..all.len()).collect());
        }
    }
    Ok(ids)
}

fn hours(periods: &Value) -> Result<Calendar> {
    let mut spans = Vec::new();
    for period in periods.items() {
        let day = |key| period.need(key).and_then(|day| day.check(calendar::day(day.text()?)));
        let time =
            |key| period.need(key).and_then(|time| time.check(calendar::time_of_day(time.text()?)));
        spans.extend(calendar::spans(
            (day("from")?, day("to")?),
            (time("beginTime")?, time("endTime")?),
        ));
    }
    periods.check(Calendar::new(spans))
}

fn duration(holder: &Value) -> Result<Duration> {
    const SHAPES: [(&str, &str); 6] = [
        ("fix", "value"),
        ("expon", "mean, min, max"),
        ("uniform", "min, max"),
        ("norm", "mean, deviation, min, max"),
        ("lognorm", "mean, variance, min, max"),
        ("gamma", "mean, variance, min, max"),
    ];
    let (name, parameters) =
        (holder.need("distribution_name")?, holder.need("distribution_params")?);
    let numbers = parameters.items().iter().map(|one| one.get("value").unwrap_or(one).signed());
    parameters.check(match (name.text()?, &numbers.collect::<Result<Vec<_>>>()?[..]) {
        ("fix", &[value, ..]) => Duration::fixed(value),
        ("expon", &[mean, min, max]) => Duration::exponential(mean, [min, max]),
        ("uniform", &[min, max]) => Duration::uniform(min, max),
        ("norm", &[mean, deviation, min, max]) => Duration::normal(mean, deviation, [min, max]),
        ("lognorm", &[mean, variance, min, max]) => {
            Duration::log_normal(mean, variance.sqrt(), [min, max])
        }
        ("gamma", &[mean, variance, min, max]) => {
            Duration::gamma(mean, variance.sqrt(), [min, max])
        }
        (text, _) => match SHAPES.iter().find(|shape| shape.0 == text) {
            Some((_, takes)) => Err(format!("{text:?} takes [{takes}]")),
            None => {
                return Err(name.problem(unknown(
                    "distribution",
                    text,
                    SHAPES.iter().map(|shape| shape.0),
                )));
            }
        },
    })
}
