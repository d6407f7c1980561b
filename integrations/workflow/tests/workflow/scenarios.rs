//! Our TOML, the JSON of Prosimos, and the template.

use devs_workflow::{Diagram, scenario};

use crate::notation::{bpmn, definitions};
use crate::support::{activities, assert_has, assert_near, load, workflow};

const ORDER: &str = "start > a:name=Check,lane=Sales > x:xor,name=Approved > b:name=Ship > t:catch,timer=5,name=Pause; x > end";

/// A template with the `#` taken from each line that is a setting.
pub fn uncommented(template: &str) -> String {
    let is_setting = |line: &&str| {
        line.starts_with(['[', '"'])
            || line.split_once(" = ").is_some_and(|(key, _)| !key.contains(' '))
    };
    String::from_iter(
        template
            .lines()
            .flat_map(|line| [line.strip_prefix("# ").filter(is_setting).unwrap_or(line), "\n"]),
    )
}

fn template(xml: &str) -> String {
    scenario::template(&Diagram::parse("test.bpmn", xml.as_bytes()).unwrap())
}

#[test]
fn without_a_scenario_it_says_what_it_assumes() {
    assert_eq!(
        load(&bpmn(ORDER), "").unwrap().assumptions(),
        [
            "a case each hour",
            "60 s for each task",
            "no limit of staff",
            "equal branches at \"Approved\""
        ]
    );
}

#[test]
fn a_misspelt_name_suggests_the_right_one() {
    let slips = [
        ("tasks.Chekc.cost = 1", "Check"),
        ("tasks.Check.duraton = '1 s'", "duration"),
        ("tasks.Check.duration.exponental = '1 s'", "exponential"),
        ("branches.approved.Ship = 1", "Approved"),
        ("branches.Approved.Shop = 1", "Ship"),
        ("events.Paus.after = '1 s'", "Pause"),
        ("resources.Sale.count = 1", "Sales"),
        ("resources.r.tasks = ['Shipp']", "Ship"),
        ("calendars.office = 'Mon 9:00-17:00'\narrivals.calendar = 'ofice'", "office"),
        ("arivals.every = '1 h'", "arrivals"),
        ("{\"resource_profile\": []}", "resource_profiles"),
    ];
    for (scenario, meant) in slips {
        assert_has(load(&bpmn(ORDER), scenario).unwrap_err(), &format!("did you mean {meant:?}?"));
    }
}

#[test]
fn a_value_that_cannot_be_is_refused_with_its_line() {
    let mistakes = [
        ("tasks.Check.duration = 15", "needs a unit"),
        ("tasks.Check.duration = '1,5 h'", "write a point"),
        ("tasks.Check.duration = '-1 s'", "is no duration"),
        ("tasks.Check.repeat = 0.5", "is not marked as a loop"),
        ("branches.Approved = { Ship = 0.5, end = 0.2 }", "must add up to 1"),
        ("branches.Approved.Ship = 30", "is no probability"),
        ("resources.Sales.count = 0", "a whole number from 1"),
        ("arrivals.calendar = 'Mon 09:00-09:00'", "no working hours"),
        ("events.Pause.probability = 0.5", "would wait for ever"),
    ];
    for (line, problem) in mistakes {
        let error = load(&bpmn(ORDER), &format!("cases = 1\n{line}")).unwrap_err();
        assert_eq!(error.line(), Some(2), "{error}");
        assert_has(error, problem);
    }
}

#[test]
fn each_distribution_has_its_mean_and_deviation() {
    let own = |duration| workflow("a", &format!("cases = 5000; tasks.a.duration.{duration}"));
    let prosimos = |name: &str, parameters: &[f64]| {
        let parameters =
            Vec::from_iter(parameters.iter().map(|value| serde_json::json!({ "value": value })));
        let way = serde_json::json!({ "resource_id": "r", "distribution_name": name, "distribution_params": parameters });
        let scenario = serde_json::json!({
            "resource_profiles": [{ "resource_list": [{ "id": "r" }] }],
            "task_resource_distribution": [{ "task_id": "a", "resources": [way] }],
        });
        load(&bpmn("a"), &scenario.to_string()).unwrap()
    };
    let all = [
        (own("exponential = '1 min'"), 60.0, 60.0),
        (own("uniform = ['30 s', '90 s']"), 60.0, 300.0_f64.sqrt()),
        (own("triangular = ['0 s', '30 s', '150 s']"), 60.0, 1050.0_f64.sqrt()),
        (own("normal = ['60 s', '10 s']"), 60.0, 10.0),
        (own("lognormal = ['60 s', '20 s']"), 60.0, 20.0),
        (own("gamma = ['60 s', '20 s']"), 60.0, 20.0),
        (prosimos("fix", &[60.0]), 60.0, 0.0),
        (prosimos("expon", &[60.0, 20.0, 1e6]), 60.0, 40.0),
        (prosimos("uniform", &[30.0, 90.0]), 60.0, 300.0_f64.sqrt()),
        (prosimos("norm", &[60.0, 10.0, 0.0, 1e6]), 60.0, 10.0),
        (prosimos("lognorm", &[60.0, 400.0, 0.0, 1e6]), 60.0, 20.0),
        (prosimos("gamma", &[60.0, 400.0, 0.0, 1e6]), 60.0, 20.0),
    ];
    for (workflow, mean, deviation) in all {
        let times = activities(&workflow).1;
        let count = times.len() as f64;
        assert_near(times.iter().sum::<f64>() / count, mean, 4.0 * deviation / count.sqrt());
        let variance = times.iter().map(|time| (time - mean).powi(2)).sum::<f64>() / count;
        assert_near(variance.sqrt(), deviation, 0.15 * deviation);
    }
}

#[test]
fn the_template_changes_nothing_and_nor_do_its_branches() {
    let xml = bpmn(
        "start > a:name=x\"y\\z,loop ?> b:name=Same; a /> c:name=Same; a > o:or ?> d:parallel=3; o /> e",
    );
    let results =
        |scenario: &str| format!("{:?}", load(&xml, scenario).unwrap().run().finish().unwrap());
    assert_eq!(results(&template(&xml)), results(""));
    assert_eq!(results(&template(&xml).replace("\n# \"", "\n\"")), results(""));
    assert_eq!(load(&xml, &uncommented(&template(&xml))).unwrap().resources().len(), 1);
}

/// The tasks have one name and follow one gateway, which is the worst case for a search by name.
#[test]
fn the_template_of_the_largest_diagram_loads() {
    let branch = |n| {
        format!(
            "<task id='t{n}' name='Same'/><sequenceFlow id='f{n}' sourceRef='x' targetRef='t{n}'/>"
        )
    };
    let branches = String::from_iter((0..24_999).map(branch));
    let xml = definitions(&format!("<process><exclusiveGateway id='x'/>{branches}</process>"));
    let workflow = load(&xml, &uncommented(&template(&xml))).unwrap();
    assert_eq!((workflow.tasks().len(), workflow.assumptions()), (24_999, &[][..]));
}
