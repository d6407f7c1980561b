//! The page that shows a diagram with its results.
//!
//! It has no script. Each task has a class for either colouring, and two radio buttons pick the rules that apply.

mod bottleneck;
mod geometry;
mod glyphs;
mod heat;
mod labels;
mod markup;
mod overlay;
mod picture;
mod shapes;
mod tables;

use std::fmt::Display;
use std::path::Path;

use crate::scenario::readable;
use crate::{Results, Workflow};
use heat::Heat;
use markup::{Text, count, estimate, money, put};
use overlay::Overlay;

/// Nothing may load or run, even if a name were to get past [`Text`].
const POLICY: &str =
    "default-src 'none'; style-src 'unsafe-inline'; base-uri 'none'; form-action 'none'";

/// One HTML page that needs no network and no JavaScript, for the results of this workflow.
///
/// It names the bottleneck, and draws the diagram from the layout in its file, coloured by waiting time or by the
/// use of the resources. Below are the tables of tasks and resources, and the assumptions.
pub fn report(workflow: &Workflow, results: &Results) -> String {
    let file = workflow.diagram().file();
    let title = Path::new(file).file_name().and_then(|name| name.to_str()).unwrap_or(file);
    let (heat, mut out) = (Heat::new(results), String::new());
    put!(
        out,
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta http-equiv=\"Content-Security-Policy\" content=\"{POLICY}\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>{title}</title>\n<style>\n{style}</style>\n</head>\n<body>\n<h1>{title}</h1>",
        title = Text(title),
        style = include_str!("style.css"),
    );
    describe_run(&mut out, workflow, results);
    put!(out, "<p id=\"bottleneck\">{}</p>", bottleneck::sentence(results));
    if !results.stuck.is_empty() {
        put!(
            out,
            "<p class=\"alarm\">There are <a href=\"#stuck\">stuck cases</a>. \
             The times of a case are those of the cases that finished.</p>"
        );
    }
    headline(&mut out, workflow, results);
    diagram(&mut out, workflow, results, &heat);
    list(&mut out, "stuck", "Stuck cases", &results.stuck);
    tables::tasks(&mut out, results, &heat);
    tables::resources(&mut out, results);
    list(&mut out, "warnings", "Warnings", workflow.warnings());
    list(&mut out, "assumptions", "Assumed", workflow.assumptions());
    out + "</body>\n</html>\n"
}

fn describe_run(out: &mut String, workflow: &Workflow, results: &Results) {
    let (cases, start) = (count(workflow.cases(), 1), workflow.start());
    let noun = if workflow.cases() == 1 { "case" } else { "cases" };
    let replications = match results.replications {
        1 => "One replication, so there are no confidence intervals.".into(),
        many => format!(
            "Figures are means over {many} replications, and ± is a 95 % confidence interval."
        ),
    };
    put!(out, "<p class=\"note\">{cases} {noun} from {start}. {replications}</p>");
}

fn headline(out: &mut String, workflow: &Workflow, results: &Results) {
    let finished = count(results.finished, results.replications);
    let figures = [
        ("Cycle time of a case", estimate(results.cycle, readable)),
        ("Waiting time of a case", estimate(results.waiting, readable)),
        ("Cost of a case", estimate(results.cost, money)),
        ("Longest cycle time", results.longest_cycle.map_or("–".into(), readable)),
        ("Cases finished", format!("{finished} <small>of {}</small>", count(workflow.cases(), 1))),
    ];
    put!(out, "<dl id=\"headline\">");
    for (name, figure) in figures {
        put!(out, "<div><dt>{name}</dt><dd>{figure}</dd></div>");
    }
    put!(out, "</dl>");
}

fn diagram(out: &mut String, workflow: &Workflow, results: &Results, heat: &Heat) {
    let pages = workflow.diagram().pages();
    if pages.is_empty() {
        return put!(
            out,
            "<p id=\"diagram\" class=\"note\">The file has no layout, so the diagram is not drawn. \
             To see it here, save it from a BPMN editor with its diagram.</p>"
        );
    }
    put!(
        out,
        "<section id=\"diagram\">\n\
         <input type=\"radio\" name=\"colour\" id=\"by-wait\" checked><label for=\"by-wait\">Waiting time</label>\
         <input type=\"radio\" name=\"colour\" id=\"by-use\"><label for=\"by-use\">Use of resources</label>\n\
         <input type=\"checkbox\" id=\"full\"><label for=\"full\">Full size</label>"
    );
    heat.legends(out);
    let overlay = Overlay::new(workflow.diagram(), results, heat);
    for (page, number) in pages.iter().zip(1..) {
        put!(out, "<figure>");
        if pages.len() > 1 {
            let colon = if page.name.is_empty() { "" } else { ": " };
            put!(out, "<figcaption>Page {number}{colon}{}</figcaption>", Text(&page.name));
        }
        picture::draw(out, page, &overlay);
        put!(out, "</figure>");
    }
    put!(
        out,
        "<p class=\"note\">A number on a flow counts the tokens that took it. A closed sub-process \
         shows the highest figure within it. Point at a task for more.</p>\n</section>"
    );
}

/// A section of sentences, unless there are none.
fn list(out: &mut String, id: &str, heading: &str, items: &[impl Display]) {
    if !items.is_empty() {
        put!(out, "<section id=\"{id}\"><h2>{heading}</h2><ul>");
        items.iter().for_each(|item| put!(out, "<li>{}</li>", Text(&item.to_string())));
        put!(out, "</ul></section>");
    }
}
