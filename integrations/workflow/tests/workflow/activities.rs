//! Tasks, sub-processes, calls, loops and multiple instances.

use crate::support::{assert_near, check, results, share};

#[test]
fn every_kind_of_task_takes_its_time() {
    let kinds = [
        "task",
        "userTask",
        "serviceTask",
        "sendTask",
        "receiveTask",
        "manualTask",
        "scriptTask",
        "businessRuleTask",
        "callActivity",
        "subProcess",
        "transaction",
    ];
    for kind in kinds {
        check(&format!("start > a10:{kind} > b1 > end"), "", "a10@0 b1@10 = 11");
    }
}

#[test]
fn a_sub_process_ends_with_its_last_token() {
    check(
        "start > s:sub { startS > a10 > endA; startS > b20 > endB } > c1",
        "",
        "a10@0 b20@0 c1@20 = 21",
    );
    check(
        "start > s:sub { a10; z:transaction { b20 > c5 } } > d1",
        "",
        "a10@0 b20@0 c5@20 d1@25 = 26",
    );
}

#[test]
fn each_token_has_a_sub_process_of_its_own() {
    check("a1 > s:sub { c10 } > d1; b5 > s", "", "a1@0 b5@0 c10@1 c10@5 d1@11 d1@15 = 16");
}

#[test]
fn a_called_process_runs_only_when_it_is_called() {
    check(
        "q:process { startQ > b10 } p:process { start > a1 > c:calls=q > d:calls=q }",
        "",
        "a1@0 b10@1 b10@11 = 21",
    );
}

/// A call ignores the start events that have a trigger.
#[test]
fn a_call_enters_at_the_start_event_without_a_trigger() {
    let diagram = "p:process { c:calls=q } q:process { startA:timer=5 > a1; startB > b1 }";
    assert_eq!(share(&results(diagram, "cases = 50"), "b1"), 1.0);
}

#[test]
fn a_process_may_call_itself() {
    let diagram = "p:process { c:calls=q } q:process { a1 > x:xor > end; x > again:calls=q > b1 }";
    let results = results(diagram, "cases = 4000");
    assert_near(share(&results, "a1"), 2.0, 0.1);
    assert_near(share(&results, "a1") - share(&results, "b1"), 1.0, 1e-9);
}

#[test]
fn a_loop_tests_before_or_after_each_run() {
    check("a10:loop=3 > b1", "tasks.a10.repeat = 1", "a10@0 a10@10 a10@20 b1@30 = 31");
    check("a10:while=2 > b1", "tasks.a10.repeat = 1", "a10@0 a10@10 b1@20 = 21");
    check("a10:loop > b1", "tasks.a10.repeat = 0", "a10@0 b1@10 = 11");
    check("a10:while > b1", "tasks.a10.repeat = 0", "b1@0 = 1");
    let results = results("a1:loop > b1:while", "cases = 4000");
    assert_near(share(&results, "a1"), 2.0, 0.1);
    assert_near(share(&results, "b1"), 1.0, 0.1);
}

#[test]
fn instances_run_together_or_in_turn() {
    check("a10:parallel=3 > b1", "", "a10@0 a10@0 a10@0 b1@10 = 11");
    check("a10:sequential=3 > b1", "", "a10@0 a10@10 a10@20 b1@30 = 31");
    check("a10:parallel=3 > b1", "tasks.a10.instances = 0", "b1@0 = 1");
    check("s:sub,sequential=2 { a10:parallel=2 } > b1", "", "a10@0 a10@0 a10@10 a10@10 b1@20 = 21");
    check(
        "p:process { c:calls=q,sequential=2 > b1 } q:process { a10 }",
        "",
        "a10@0 a10@10 b1@20 = 21",
    );
}

#[test]
fn many_instances_are_no_endless_case() {
    assert_eq!(share(&results("a1:parallel=30000", "cases = 1"), "a1"), 30_000.0);
    assert_eq!(
        share(&results("s:sub,sequential=150 { z:sub,parallel=150 { a1 } }", "cases = 1"), "a1"),
        22_500.0
    );
}
