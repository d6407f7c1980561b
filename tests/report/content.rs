//! What is written, read back with an independent JSON parser.

use std::io;

use devs_runtime::observe::Report;
use devs_runtime::prelude::*;
use serde_json::{Value, json};

use crate::models::{Verbatim, adding, board, report, run};

pub fn data(page: &str) -> Value {
    let (_, rest) = page.split_once(r#"id="data">"#).unwrap();
    serde_json::from_str(rest.split_once("</script>").unwrap().0).unwrap()
}

#[test]
fn plots_go_on_past_the_limit_on_events() {
    let report = report().max_events(8).plot_output("counter.count").plot_input("sums[0].count");
    let data = data(&run(adding(1, 0), report, 4.0));
    assert_eq!(data["events"].as_array().unwrap().len(), 8);
    assert_eq!(
        data["leftOut"],
        json!({ "count": 8, "from": [3.0, "3"], "limit": "8 events (max_events)" })
    );
    for series in 0..2 {
        assert_eq!(
            data["series"][series]["points"],
            json!([[1.0, 1.0], [2.0, 2.0], [3.0, 3.0], [4.0, 4.0]])
        );
    }
}

#[test]
fn a_report_that_just_fits_omits_nothing() {
    let data = data(&run(adding(1, 0), report().max_events(8), 2.0));
    assert_eq!((&data["omissions"], data.get("leftOut")), (&json!([]), None));
}

#[test]
fn a_long_value_is_cut_between_characters() {
    let sim = Simulation::new(Verbatim("é".repeat(6))).unwrap();
    let data = data(&run(sim, report().max_value_length(5), 1.0));
    assert!(data["texts"].as_array().unwrap().contains(&json!("ééééé…")));
    assert_eq!(
        data["omissions"],
        json!([
            "The report cuts 3 values short after 5 characters. To see more, raise max_value_length."
        ])
    );
}

#[test]
fn points_that_cannot_be_plotted_are_counted() {
    let mut report = report().plot_output("self.text");
    report.add_series("odd", [(0.0, f64::NAN), (1.0, 1e300), (f64::INFINITY, 1.0)]);
    report.add_series("long", (0..200_003).map(|time| (f64::from(time), 0.0)));
    let data = data(&run(Simulation::new(Verbatim("a".into())).unwrap(), report, 3.0));
    assert_eq!(data["series"][1]["points"], json!([[1.0, 1e300]]));
    let expected = [
        "The plot of “self.text” lacks 3 points, because it takes only finite numbers.",
        "The plot of “odd” lacks 2 points, because it takes only finite numbers.",
        "The plot of “long” lacks 3 points, because it holds at most 200,000.",
    ];
    assert_eq!(data["omissions"], json!(expected));
}

#[test]
fn a_misspelt_port_refuses_the_run() {
    for (port, meant) in [("counter.cuont", "`count`"), ("conter.count", "`counter`")] {
        let mut sim = adding(1, 0);
        let error =
            sim.observe(&mut report().plot_output(port)).run_until(1.0).unwrap_err().to_string();
        assert!(
            error.contains(&format!("cannot plot `{port}`")) && error.contains(meant),
            "{error}"
        );
        assert_eq!(sim.counts().rounds, 0);
    }
}

#[test]
fn steps_and_runs_give_the_same_page() {
    let (mut sim, mut stepped) = (adding(2, 0), report());
    for _ in 0..3 {
        sim.observe(&mut stepped).step().unwrap();
    }
    assert!(stepped.finish().unwrap() == run(adding(2, 0), report(), 3.0).as_bytes());
}

#[test]
fn a_second_run_from_the_start_is_refused() {
    let mut report = report();
    adding(1, 0).observe(&mut report).run_until(3.0).unwrap();
    let error = adding(1, 0).observe(&mut report).run_until(3.0).unwrap_err().to_string();
    assert!(error.contains("this report has reached time 3"), "{error}");
}

#[test]
fn a_large_collection_is_counted_in_full_and_listed_in_part() {
    let data = data(&run(board(40), report(), 0.0));
    assert_eq!(data["nodes"][1]["length"], 1600);
    assert_eq!(data["nodes"].as_array().unwrap().len(), 1002);
    assert_eq!(data["omissions"], json!(["600 models had no event and are not shown."]));
}

#[test]
fn an_error_from_elsewhere_can_be_shown() {
    let (error, mut report) = (adding(1, 3).run_until(9.0).unwrap_err(), report());
    report.set_error(&error);
    assert_eq!(data(&run(adding(1, 0), report, 1.0))["error"], error.to_string());
}

#[test]
fn a_failed_run_that_drops_its_report_still_writes_it() {
    let mut page = Vec::new();
    assert!(adding(1, 3).observe(&mut Report::new(&mut page)).run_until(9.0).is_err());
    assert_eq!(data(str::from_utf8(&page).unwrap())["rounds"][1], json!([2, 2.0, "2"]));
}

#[test]
fn a_failure_to_create_or_to_write_is_an_error() {
    let error = Report::create("no such folder/report.html").unwrap_err();
    assert!(error.to_string().starts_with("cannot create no such folder/report.html: "));
    assert_eq!(
        Report::new(&mut [0; 100][..]).finish().unwrap_err().kind(),
        io::ErrorKind::WriteZero
    );
}
