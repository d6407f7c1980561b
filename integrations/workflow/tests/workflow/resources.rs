//! Queues, calendars, costs and utilisation.

use crate::support::{activities, assert_near, check, results, workflow};

#[test]
fn work_is_served_in_the_order_of_its_arrival() {
    let scenario = "cases = 4; arrivals.every = '10 s'; resources.r = { tasks = ['a30'], count = 2, cost_per_hour = 360 }; tasks.a30.cost = 2";
    let (done, _) = activities(&workflow("a30", scenario));
    assert_eq!(
        Vec::from_iter(done.iter().map(|run| (run.case, run.started))),
        [(0, 0.0), (1, 10.0), (2, 30.0), (3, 40.0)]
    );
    let results = results("a30", scenario);
    assert_near(results.waiting.unwrap().mean, 20.0 / 4.0, 1e-9);
    assert_near(results.cost.unwrap().mean, 2.0 + 3.0, 1e-9);
    assert_near(results.resources[0].utilisation.unwrap().mean, 120.0 / 140.0, 1e-9);
    assert_near(results.resources[0].cost.unwrap().mean, 12.0, 1e-9);
}

#[test]
fn interrupted_work_frees_its_resource_and_is_paid_for() {
    let (diagram, scenario) = (
        "a100; t:on=a100,timer=10; b5",
        "resources.r = { tasks = ['a100', 'b5'], cost_per_hour = 3600 }",
    );
    check(diagram, scenario, "b5@10 = 15");
    let results = results(diagram, &format!("cases = 1; tasks.a100.cost = 1000; {scenario}"));
    assert_eq!(
        (results.cost.unwrap().mean, results.resources[0].utilisation.unwrap().mean),
        (15.0, 1.0)
    );
}

#[test]
fn interrupted_work_leaves_the_queue() {
    let scenario = "resources.r.tasks = ['a20', 'b50', 'c5']";
    for seconds in [0, 10, 20] {
        check(&format!("a20; b50; t:on=b50,timer={seconds}; c5"), scenario, "a20@0 c5@20 = 25");
    }
    check(
        "a20; s:sub { b50:parallel=3; t:catch,timer=5 > end:terminate } > c5",
        scenario,
        "a20@0 c5@20 = 25",
    );
}

#[test]
fn any_of_several_resources_does_a_task() {
    let scenario = "resources.x.tasks = ['a10', 'b25']; resources.y.tasks = ['a10']";
    check(
        "b25; t:catch,timer=1 > a10:parallel=4",
        scenario,
        "b25@0 a10@1 a10@11 a10@21 a10@25 = 35",
    );
    let late = "resources.x = { tasks = ['a10'], calendar = 'Mon 00:00:15-12:00' }; resources.y.tasks = ['a10']";
    check("a10:parallel=3", late, "a10@0 a10@10 a10@15 = 25");
}

#[test]
fn work_waits_for_a_shift_and_rests_between_shifts() {
    let office = "calendars.office = ['Mon-Fri 09:00-17:00']; resources.r = { tasks = ['a36000'], calendar = 'office' }";
    // From Monday 09:00 to Tuesday 11:00.
    check("a36000", office, "a36000@32400 = 126000");
    // From Friday 16:00 to Tuesday 10:00.
    let results =
        results("a36000", &format!("cases = 1; start = 2024-01-05T16:00:00+02:00; {office}"));
    assert_eq!(results.cycle.unwrap().mean, 90.0 * 3600.0);
    assert_eq!(results.resources[0].utilisation.unwrap().mean, 1.0);
}

#[test]
fn work_that_ends_at_closing_time_is_done() {
    check(
        "a3600 > b1",
        "resources.r = { tasks = ['a3600', 'b1'], calendar = 'Mon-Tue 00:00-01:00' }",
        "a3600@0 b1@86400 = 86401",
    );
}

#[test]
fn cases_arrive_within_their_calendar() {
    let (done, _) = activities(&workflow(
        "a1",
        "cases = 4; arrivals = { every = '5 h', calendar = 'Mon, Wed 09:00-17:00' }",
    ));
    assert_eq!(
        Vec::from_iter(done.iter().map(|run| run.started / 3600.0)),
        [9.0, 14.0, 57.0, 62.0]
    );
}

/// Three servers with a load of 2 make 4/9 of the cases wait, for a mean of one service time.
#[test]
fn the_wait_is_that_of_erlang_c() {
    let scenario = "cases = 10000; arrivals.every.exponential = '30 s'; tasks.serve.duration.exponential = '60 s';
        resources.r = { tasks = ['serve'], count = 3 }";
    let results = workflow("serve", scenario).run().replications(8).finish().unwrap();
    let wait = results.waiting.unwrap();
    assert!(wait.half_width.unwrap() < 4.0);
    assert_near(wait.mean, 60.0 * 4.0 / 9.0, 2.0 * wait.half_width.unwrap());
    assert_near(results.resources[0].utilisation.unwrap().mean, 2.0 / 3.0, 0.01);
}
