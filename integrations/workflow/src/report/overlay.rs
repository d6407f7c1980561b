//! The results as they lie on a picture: colours, figures and marks, by the id of each element.

use std::collections::{HashMap, HashSet};

use super::bottleneck;
use super::geometry::{grown, middle};
use super::heat::{Heat, use_level, utilisation, wait};
use super::labels::width;
use super::markup::{Text, count, percent, put};
use super::shapes::rectangle;
use crate::diagram::{Bounds, Kind, Page, Shape};
use crate::scenario::readable;
use crate::{Diagram, Results, TaskResults};

pub(super) struct Overlay<'a> {
    results: &'a Results,
    heat: &'a Heat,
    /// The sub-process or process around each element, and the calls of each process.
    holders: HashMap<&'a str, Vec<&'a str>>,
    tasks: HashMap<&'a str, &'a TaskResults>,
    /// These four also have the highest value within each sub-process and call.
    waits: HashMap<&'a str, f64>,
    uses: HashMap<&'a str, f64>,
    stuck: HashMap<&'a str, f64>,
    bottleneck: HashMap<&'a str, f64>,
    taken: HashMap<&'a str, u64>,
}

/// Gives each element the highest of the values that it has or holds.
fn spread<'a>(
    holders: &HashMap<&'a str, Vec<&'a str>>,
    values: impl IntoIterator<Item = (&'a str, f64)>,
) -> HashMap<&'a str, f64> {
    let (mut open, mut highest) = (Vec::from_iter(values), HashMap::new());
    open.sort_by(|a, b| a.1.total_cmp(&b.1));
    while let Some((id, value)) = open.pop() {
        highest.entry(id).or_insert_with(|| {
            open.extend(holders.get(id).into_iter().flatten().map(|&holder| (holder, value)));
            value
        });
    }
    highest
}

/// What a figure in a rounded box covers, with its middle at this point.
pub(super) fn badge_bounds(text: &str, (x, y): (f64, f64)) -> Bounds {
    let width = 12.0 * width(text) + 10.0;
    Bounds { x: x - width / 2.0, y: y - 8.0, width, height: 16.0 }
}

/// Draws a figure in a rounded box, and gives what it covers.
pub(super) fn badge(out: &mut String, class: &str, text: &str, (x, y): (f64, f64)) -> Bounds {
    let bounds = badge_bounds(text, (x, y));
    put!(out, "<g class=\"badge {class}\">");
    rectangle(out, "", bounds, 8.0);
    put!(out, "<text x=\"{x:.1}\" y=\"{:.1}\">{}</text></g>", y + 4.0, Text(text));
    bounds
}

impl<'a> Overlay<'a> {
    pub(super) fn new(diagram: &'a Diagram, results: &'a Results, heat: &'a Heat) -> Self {
        let (id, mut holders) =
            (|at: usize| &*diagram.elements[at].id, HashMap::<_, Vec<_>>::new());
        for element in &diagram.elements {
            holders.entry(&*element.id).or_default().extend(element.parent.map(id));
            if let Kind::Call(process) = element.kind {
                holders.entry(id(process)).or_default().push(&*element.id);
            }
        }
        let of_tasks = |figure: &dyn Fn(&TaskResults) -> Option<f64>| {
            let tasks = results.tasks.iter();
            spread(&holders, tasks.filter_map(|task| Some((&*task.id, figure(task)?))))
        };
        let stuck = results.stuck.iter().flat_map(|cases| &cases.places);
        let taken = results.gateways.iter().flat_map(|gateway| &gateway.taken);
        Self {
            results,
            heat,
            tasks: results.tasks.iter().map(|task| (&*task.id, task)).collect(),
            waits: of_tasks(&wait),
            uses: of_tasks(&|task| utilisation(results, task)),
            stuck: spread(&holders, stuck.map(|place| (&*place.0, 1.0))),
            bottleneck: spread(&holders, bottleneck::find(results).map(|task| (&*task.id, 1.0))),
            taken: taken.map(|(flow, tokens)| (&**flow, *tokens)).collect(),
            holders,
        }
    }

    /// The sub-processes and processes of which a page shows some content.
    pub(super) fn opened(&self, page: &Page) -> HashSet<&'a str> {
        let holders = page.shapes.iter().filter_map(|shape| self.holders.get(&*shape.id)?.first());
        holders.copied().collect()
    }

    /// Opens a group with the colours of an activity, and with what pointing at it shows.
    pub(super) fn open_group(&self, out: &mut String, shape: &Shape) {
        let (seconds, share) = (self.waits.get(&*shape.id), self.uses.get(&*shape.id));
        let wait = seconds.map(|&seconds| format!(" wait{}", self.heat.wait_level(seconds)));
        let used = share.map(|&share| format!(" use{}", use_level(share)));
        let classes = String::from_iter(wait.into_iter().chain(used));
        put!(out, "<g class=\"task{classes}\"><title>{}", Text(&shape.name));
        if let Some(task) = self.tasks.get(&*shape.id) {
            put!(out, "Runs: {}", count(task.runs, self.results.replications));
            if let Some((waiting, work)) = task.waiting.zip(task.work) {
                put!(
                    out,
                    "Mean wait: {}\nMean work: {}",
                    readable(waiting.mean),
                    readable(work.mean)
                );
            }
        }
        share.iter().for_each(|&&share| put!(out, "Use of resources: {}", percent(share)));
        put!(out, "</title>");
    }

    /// The class and the word of each mark that a shape has.
    fn marks(&self, shape: &Shape) -> impl Iterator<Item = (&'static str, &'static str)> {
        [(&self.bottleneck, ("bottleneck", "Bottleneck")), (&self.stuck, ("stuck", "Stuck"))]
            .into_iter()
            .filter_map(|(places, mark)| places.contains_key(&*shape.id).then_some(mark))
    }

    /// Draws a ring around a shape for each of its marks.
    pub(super) fn rings(&self, out: &mut String, shape: &Shape) {
        for (class, _) in self.marks(shape) {
            rectangle(out, &format!("ring {class}"), grown(shape.bounds, 5.0), 13.0);
        }
    }

    /// Draws the figures of an activity and the words of any marks, and gives what they cover.
    pub(super) fn badges(&self, out: &mut String, shape: &Shape) -> Vec<Bounds> {
        let (id, Bounds { x, y, width, .. }) = (&*shape.id, shape.bounds);
        let (across, mut covered) = (middle(shape.bounds).0, Vec::new());
        let wait = self.waits.get(id).map(|&seconds| ("wait", readable(seconds)));
        let used = self.uses.get(id).map(|&share| ("use", percent(share)));
        for (class, text) in wait.into_iter().chain(used) {
            // At the right corner, and clear of an arrow that comes to the middle from above.
            let half = badge_bounds(&text, (0.0, 0.0)).width / 2.0;
            let at = ((x + width + 4.0 - half).max(across + 6.0 + half), y - 1.0);
            covered.push(badge(out, class, &text, at));
        }
        for ((class, word), row) in self.marks(shape).zip(0..) {
            covered.push(badge(out, class, word, (across, y - 19.0 - 18.0 * f64::from(row))));
        }
        covered
    }

    /// How many tokens took a flow that is chosen by chance.
    pub(super) fn taken(&self, flow: &str) -> Option<String> {
        self.taken.get(flow).map(|&tokens| count(tokens, self.results.replications))
    }
}
