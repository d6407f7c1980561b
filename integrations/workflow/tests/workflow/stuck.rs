//! Cases that deadlock or never end, and diagrams that are refused.

use crate::notation::bpmn;
use crate::support::{assert_has, assert_near, load, results};

#[test]
fn a_deadlock_is_reported_with_its_places() {
    let results = results("start > x:xor > a1 > j:and,name=Both > end; x > b1 > j", "cases = 1000");
    assert_eq!((results.finished, results.stuck.len()), (0, 1));
    assert_eq!(
        results.stuck[0].to_string(),
        "1000 cases, from case 0 on, deadlocked with tokens at the parallel gateway \"Both\" (id j, line 6)"
    );
}

#[test]
fn the_other_cases_go_on() {
    let results =
        results("p:process { x:xor > a10; x > end } q:process { m:catch,message } a10 ~> m", "");
    assert_eq!(results.finished + results.stuck[0].count, 1000);
    assert_near(results.finished as f64, 500.0, 60.0);
    assert_eq!((results.cycle.unwrap().mean, &*results.stuck[0].places[0].0), (10.0, "m"));
}

#[test]
fn a_timer_can_end_a_deadlock() {
    let results = results("s:sub { x:xor > j:and; x > a1 > j }; t:on=s,timer=100", "cases = 10");
    assert_eq!((results.finished, results.cycle.unwrap().mean), (10, 100.0));
}

#[test]
fn endless_cases_are_given_up_with_their_places() {
    let diagrams = [
        "start > x:xor > y:xor > x",
        "start > x:xor > y:xor > x; y > z:xor > x",
        "start > a0 > a0",
        "start > x:xor > s:and > x; s > y:xor > x",
        "start > a1 > a1; a1 > b1 > a1",
        "start > l:throw,link=x; k:catch,link=x > l",
        "start > t:catch,timer=0 > t",
        "start > c:calls=main",
        "start > c:calls=main,parallel=2",
        "start > s:sub,parallel=2 { startS > a1 > a1 }",
        "start > s:sub { x:xor > j:and; x > a1 > j }; t:on=s,keeps,cycle=R/PT1S",
        "start > s:throw,signal=go > a1; h:handler { startH:keeps,signal=go > end:signal=go }",
    ];
    for diagram in diagrams {
        let results = results(diagram, "cases = 20; max_steps = 500");
        assert_eq!(results.stuck.iter().map(|kind| kind.count).sum::<u64>(), 20, "{diagram}");
        assert!(
            results.stuck.iter().all(|kind| kind.steps == Some(500) && !kind.places.is_empty()),
            "{diagram}"
        );
    }
}

#[test]
fn many_endless_cases_are_given_up_sooner_unless_the_scenario_sets_the_limit() {
    let diagram = "start > x:xor > a1 > a1; x > b1";
    let (default, given) =
        (results(diagram, "cases = 200"), results(diagram, "cases = 200; max_steps = 2000"));
    assert!(default.stuck[0].steps < Some(2000));
    assert_eq!((given.stuck[0].steps, given.finished), (Some(2000), default.finished));
}

#[test]
fn each_instance_has_about_the_steps_of_a_case() {
    let results = results("s:sub,parallel=2 { start > a1 > a1 }", "cases = 1; max_steps = 500");
    assert_near(results.tasks[0].runs as f64, 1000.0, 20.0);
}

#[test]
fn a_case_that_is_given_up_frees_its_resources() {
    let diagram = "start > x:xor > a1; x > s:and > b9999; s > t:catch,timer=1 > y:xor > y";
    let results =
        results(diagram, "cases = 40; max_steps = 100; resources.r.tasks = ['a1', 'b9999']");
    assert!(results.finished > 0 && !results.stuck.is_empty());
    assert_eq!(results.longest_cycle, Some(1.0));
}

#[test]
fn a_refusal_has_the_name_the_id_and_the_line() {
    let refused = [
        ("complexGateway", "", "complex gateway"),
        ("race,eventGatewayType=Parallel", "", "event based gateway"),
        ("adHocSubProcess", "{ a1 }", "ad hoc sub process"),
        ("throw,compensate", "", "intermediate throw event"),
        ("endEvent,cancel", "", "end event"),
        ("catch,message,signal,parallelMultiple=true", "", "intermediate catch event"),
        ("startQuantity=2", "", "task"),
        ("parallel=1000001", "", "task"),
    ];
    for (options, content, kind) in refused {
        let error =
            load(&bpmn(&format!("start > it:{options},name=Odd {content}")), "").unwrap_err();
        assert_has(
            error,
            &format!("test.bpmn:4: cannot simulate the {kind} \"Odd\" (id it, line 4): "),
        );
    }
}

#[test]
fn a_completion_condition_is_refused_unless_it_is_empty() {
    let with = |condition| {
        let marker = format!(
            "<multiInstanceLoopCharacteristics><completionCondition>{condition}\
             </completionCondition></multiInstanceLoopCharacteristics>"
        );
        let process = format!("<process id='p'><task id='it'>{marker}</task></process>");
        let namespace = "http://www.omg.org/spec/BPMN/20100524/MODEL";
        load(&format!("<definitions xmlns='{namespace}'>{process}</definitions>"), "")
    };
    assert!(with(" ").is_ok());
    assert_has(with("votes = 2").unwrap_err(), "its completion condition is an expression");
}
