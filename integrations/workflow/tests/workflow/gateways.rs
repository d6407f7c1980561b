//! Gateways, and the splits and merges that need none.

use crate::support::{assert_near, check, results, share};

#[test]
fn a_parallel_join_waits_for_each_flow() {
    check(
        "start > s:and > a10 > j:and > c1 > end; s > b20 > j; s > j",
        "",
        "a10@0 b20@0 c1@20 = 21",
    );
}

#[test]
fn a_parallel_join_takes_one_token_from_each_flow() {
    let diagram =
        "start > a1 > m:xor > j:and > e1; start > b2 > m; start > c10 > n:xor > j; start > d20 > n";
    check(diagram, "", "a1@0 b2@0 c10@0 d20@0 e1@10 e1@20 = 21");
}

#[test]
fn flows_split_and_merge_without_a_gateway() {
    check("start > a5 > b10 > d1 > end; a5 > c20 > d1", "", "a5@0 b10@5 c20@5 d1@15 d1@25 = 26");
}

#[test]
fn an_exclusive_gateway_takes_one_flow() {
    let diagram = "start > x:xor > a10 > m:xor > end; x > b20 > m; x /> c30 > m";
    check(diagram, "branches.x.b20 = 1", "b20@0 = 20");
    let results = results(diagram, "cases = 4000; branches.x.a10 = '60 %'");
    for (task, chance) in [("a10", 0.6), ("b20", 0.2), ("c30", 0.2)] {
        assert_near(share(&results, task), chance, 0.03);
    }
    assert_eq!(results.tasks.iter().map(|task| task.runs).sum::<u64>(), 4000);
}

#[test]
fn a_flow_back_repeats_a_geometric_number_of_times() {
    let results =
        results("start > a10 > x:xor > end; x > a10", "cases = 4000; branches.x.a10 = 0.75");
    assert_near(share(&results, "a10"), 4.0, 0.2);
}

#[test]
fn the_default_flow_is_taken_only_if_no_condition_holds() {
    let activity = "start > a1 ?> b10; a1 /> c20; a1 > d5";
    check(activity, "branches.a1.b10 = 1", "a1@0 b10@1 d5@1 = 11");
    check(activity, "branches.a1.b10 = 0", "a1@0 c20@1 d5@1 = 21");
    let results = results(
        "start > o:or ?> a1; o ?> b1; o /> c1",
        "cases = 4000; branches.o = { a1 = 0.5, b1 = 0.2 }",
    );
    for (task, chance) in [("a1", 0.5), ("b1", 0.2), ("c1", 0.5 * 0.8)] {
        assert_near(share(&results, task), chance, 0.03);
    }
}

#[test]
fn an_inclusive_join_waits_for_the_branches_that_were_taken() {
    let diagram = "start > o:or > a10 > j:or > d1 > end; o > b20 > j; o > c30 > j";
    check(diagram, "branches.o = { a10 = 1, b20 = 1, c30 = 0 }", "a10@0 b20@0 d1@20 = 21");
    check(diagram, "branches.o = { a10 = 1, b20 = 0, c30 = 0 }", "a10@0 d1@10 = 11");
    assert_eq!(share(&results(diagram, "cases = 200"), "d1"), 1.0);
}

#[test]
fn an_inclusive_join_goes_on_when_the_awaited_token_turns_away() {
    let diagram = "start > a10 > j:or > c1; start > b20 > x:xor > j; x > d5";
    check(diagram, "branches.x.d5 = 1", "a10@0 b20@0 c1@20 d5@20 = 25");
}

#[test]
fn an_inclusive_join_waits_for_a_loop_upstream() {
    let results =
        results("start > a1 > j:or > c5; start > b10 > x:xor > j; x > b10", "cases = 200");
    assert_eq!(share(&results, "c5"), 1.0);
    assert_near(results.cycle.unwrap().mean, 10.0 * share(&results, "b10") + 5.0, 1e-9);
}

#[test]
fn an_inclusive_join_within_a_loop_fires_once_each_time_round() {
    let results = results(
        "start > o:or > a10 > j:or > c1 > x:xor > end; o > b20 > j; x > s1 > o",
        "cases = 200",
    );
    assert_near(share(&results, "c1"), share(&results, "s1") + 1.0, 1e-9);
}

#[test]
fn an_inclusive_join_ignores_a_token_that_can_also_reach_a_full_flow() {
    let diagram = "start > a10 > m:xor > j:or > d1; start > b20 > x:xor > m; x > c5 > j";
    check(diagram, "branches.x.c5 = 1", "a10@0 b20@0 d1@10 c5@20 d1@25 = 26");
}

#[test]
fn an_inclusive_join_sees_boundary_events() {
    check(
        "start > a5 > j:or > d1; start > b50; t:on=b50,timer=20 > c3 > j",
        "",
        "a5@0 c3@20 d1@23 = 24",
    );
    check(
        "start > a5 > j:or > d1; start > b15; t:on=b15,timer=20 > c3 > j",
        "",
        "a5@0 b15@0 d1@15 = 16",
    );
    check(
        "start > a5 > j:or > d1; start > b50 > j; t:on=b50,timer=20 > end",
        "",
        "a5@0 d1@20 = 21",
    );
    check(
        "start > a30 > j:or > d1; t:on=a30,keeps,timer=10 > b5 > j",
        "",
        "a30@0 b5@10 d1@15 d1@30 = 31",
    );
}

#[test]
fn an_inclusive_join_sees_through_links_and_sub_processes() {
    let diagram =
        "start > a5 > j:or > d1; start > s:sub { b20 } > l:throw,link=x; k:catch,link=x > j";
    check(diagram, "", "a5@0 b20@0 d1@20 = 21");
}

#[test]
fn each_instance_has_joins_of_its_own() {
    for join in ["and", "or"] {
        let diagram = format!("start > s:sub,parallel=2 {{ a10 > j:{join} > c1; b3 > j }}");
        check(&diagram, "resources.r.tasks = ['a10']", "a10@0 b3@0 b3@0 a10@10 c1@10 c1@20 = 21");
    }
}

#[test]
fn the_first_event_after_an_event_based_gateway_wins() {
    let diagram = "start > g:race > t:catch,timer=30 > a1; g > m:catch,message > b2";
    check(diagram, "events.m.after = '10 s'", "b2@10 = 12");
    check(diagram, "events.m.after = '40 s'", "a1@30 = 31");
    check(diagram, "events.m = { after = '10 s', probability = 0 }", "a1@30 = 31");
    check(
        "start > g:race > t:catch,timer=30; g > r5:receiveTask",
        "events.r5.after = '10 s'",
        "r5@10 = 15",
    );
    let results = results(diagram, "cases = 4000; events.m.after = { exponential = '30 s' }");
    assert_near(share(&results, "a1"), (-1.0_f64).exp(), 0.03);
}
