//! Pools, lanes and the messages between them.

use crate::support::check;

#[test]
fn a_message_starts_a_pool_and_its_answer_is_awaited() {
    let diagram = "p:process { start > a10 > m:catch,message > b1 } q:process { startQ:message > c20 > end:message }
        a10 ~> startQ; end ~> m";
    check(diagram, "", "a10@0 c20@10 b1@30 = 31");
}

#[test]
fn a_pool_that_gets_no_message_does_not_start() {
    let diagram =
        "p:process { x:xor > a10; x > b5 } q:process { start:message > c20 } a10 ~> start";
    check(diagram, "branches.x.b5 = 1", "b5@0 = 5");
}

#[test]
fn a_message_waits_for_its_receiver_and_is_received_once() {
    check(
        "p:process { a1 } q:process { b10 > r5:receiveTask } a1 ~> r5",
        "",
        "a1@0 b10@0 r5@10 = 15",
    );
    let diagram =
        "p:process { a10:sequential=2 } q:process { r1:receiveTask,parallel=2 } a10 ~> r1";
    check(diagram, "", "a10@0 a10@10 r1@10 r1@20 = 21");
}

#[test]
fn each_message_starts_its_pool_again() {
    check(
        "p:process { a10:sequential=2 } q:process { start:message > b15 } a10 ~> start",
        "",
        "a10@0 a10@10 b15@10 b15@20 = 35",
    );
}

#[test]
fn a_message_goes_by_its_name_where_no_flow_is_drawn() {
    check(
        "p:process { a10 > end:message=m } q:process { c:catch,message=m > b1 }",
        "",
        "a10@0 b1@10 = 11",
    );
}

#[test]
fn a_message_reaches_a_boundary_a_race_and_an_event_sub_process() {
    let sent = |to: &str| format!("p:process {{ a10 }} q:process {{ {to} }} a10 ~> m");
    check(&sent("b50; m:on=b50,message > c1"), "", "a10@0 c1@10 = 11");
    check(&sent("b50; m:on=b50,keeps,message > c1"), "", "a10@0 b50@0 c1@10 = 50");
    check(
        &sent("g:race > m:catch,message > c1; g > t:catch,timer=20 > d1"),
        "",
        "a10@0 c1@10 = 11",
    );
    check(&sent("g:race > m:catch,message > c1; g > t:catch,timer=5 > d1"), "", "a10@0 d1@5 = 10");
    check(&sent("b50; h:handler { m:startEvent,message > c1 }"), "", "a10@0 c1@10 = 11");
}

#[test]
fn a_signal_starts_every_pool_that_listens() {
    let diagram = "p:process { a10 > end:signal=go } q:process { startQ:signal=go > b1 } r:process { startR:signal=go > c2 }";
    check(diagram, "", "a10@0 b1@10 c2@10 = 12");
}

#[test]
fn a_resource_does_the_tasks_of_its_lane_at_any_depth() {
    let diagram = "a10:lane=Clerk; s:sub,lane=Clerk { b5 }; c7:lane=Boss";
    check(diagram, "resources.Clerk.count = 1", "a10@0 c7@0 b5@10 = 15");
    check(diagram, "resources.Anna.lanes = ['Clerk', 'Boss']", "a10@0 c7@10 b5@17 = 22");
}

#[test]
fn a_message_or_a_signal_without_a_name_does_not_start_its_own_process() {
    check("start:message=m > a10 > end:message=m", "", "a10@0 = 10");
    check("start:signal > a10 > end:signal", "", "a10@0 = 10");
}
