//! Events in a flow, on a boundary and at the start of an event sub-process.

use crate::support::{assert_near, check, results, share};

#[test]
fn a_case_begins_at_one_start_event() {
    let diagram = "startA > a10 > end; startB > b20 > end";
    check(diagram, "branches.main.startB = 1", "b20@0 = 20");
    let results = results(diagram, "cases = 4000");
    assert_near(share(&results, "a10"), 0.5, 0.03);
    assert_near(share(&results, "a10") + share(&results, "b20"), 1.0, 1e-9);
}

#[test]
fn a_case_ends_with_its_last_token() {
    check("start > a10 > endA; start > b20 > endB", "", "a10@0 b20@0 = 20");
    check("a10 > b5; c20", "", "a10@0 c20@0 b5@10 = 20");
}

#[test]
fn terminate_ends_its_own_scope() {
    check("start > a10 > end:terminate; start > b20; start > t:catch,timer=99", "", "a10@0 = 10");
    check(
        "start > s:sub { a10 > end:terminate; b20 } > c1; start > d30",
        "",
        "a10@0 d30@0 c1@10 = 30",
    );
    check(
        "start > s:sub,sequential=2 { a10 > end:terminate; b20 } > c1",
        "",
        "a10@0 a10@10 c1@20 = 21",
    );
    check("p:process { a10 > end:terminate } q:process { b20 }", "", "a10@0 b20@0 = 20");
}

#[test]
fn a_timer_holds_a_token() {
    check("start > t:catch,timer=90 > a1", "", "a1@90 = 91");
    check("start > t:catch,timer=90 > a1", "events.t.after = '1 h 30 min'", "a1@5400 = 5401");
    check("start > t:catch,conditional > a1", "", "a1@60 = 61");
}

#[test]
fn a_boundary_timer_interrupts_or_adds_a_token() {
    check("start > a30 > b1; t:on=a30,timer=10 > c2", "", "c2@10 = 12");
    check("start > a30 > b1; t:on=a30,timer=40 > c2", "", "a30@0 b1@30 = 31");
    check("start > a30 > b1; t:on=a30,keeps,timer=10 > c2", "", "a30@0 c2@10 b1@30 = 31");
    check("start > a30; t:on=a30,timer=20 > b1; u:on=a30,timer=10 > c50", "", "c50@10 = 60");
}

#[test]
fn work_that_ends_as_its_timer_fires_is_done() {
    check("start > a10; t:on=a10,timer=10 > b5", "", "a10@0 = 10");
    check("start > a10:parallel=3; t:on=a10,timer=10 > b5", "", "a10@0 a10@0 a10@0 = 10");
}

#[test]
fn a_timer_cycle_repeats_while_its_activity_lasts() {
    check("start > a35; t:on=a35,keeps,cycle=R/PT10S > b1", "", "a35@0 b1@10 b1@20 b1@30 = 35");
    check("start > a35; t:on=a35,keeps,cycle=R2/PT10S > b1", "", "a35@0 b1@10 b1@20 = 35");
}

#[test]
fn a_boundary_timer_spans_all_runs_and_all_depths() {
    check(
        "start > a10:loop; t:on=a10,timer=25 > b1",
        "tasks.a10.repeat = 1",
        "a10@0 a10@10 b1@25 = 26",
    );
    check("start > a10:sequential=5; t:on=a10,timer=25 > b1", "", "a10@0 a10@10 b1@25 = 26");
    check("start > a30:parallel=3; t:on=a30,keeps,timer=5 > b1", "", "a30@0 a30@0 a30@0 b1@5 = 30");
    check(
        "start > s:sub { z:sub { a5 > b50; t:on=b50,timer=30 > c1 } }; u:on=s,timer=20 > d1",
        "",
        "a5@0 d1@20 = 21",
    );
}

#[test]
fn a_boundary_timer_runs_while_a_task_waits_for_its_message() {
    let diagram = "start > r10:receiveTask; t:on=r10,timer=25 > b1";
    check(diagram, "events.r10.after = '5 s'", "r10@5 = 15");
    check(diagram, "events.r10.after = '20 s'", "b1@25 = 26");
    check(diagram, "events.r10.after = '40 s'", "b1@25 = 26");
}

#[test]
fn a_boundary_event_happens_by_chance() {
    let results = results(
        "start > a10 > b1; e:on=a10,error > c1",
        "cases = 4000; events.e.probability = 0.25",
    );
    assert_near(share(&results, "c1"), 0.25, 0.03);
    assert_near(share(&results, "b1") + share(&results, "c1"), 1.0, 1e-9);
}

#[test]
fn a_signal_reaches_all_who_wait_for_it() {
    let diagram = "start > a10 > s:throw,signal=go; start > u:catch,signal=go > b1; start > c50; v:on=c50,signal=go > d2;
        start > e20; w:on=e20,signal=other > f1";
    check(diagram, "", "a10@0 e20@0 b1@10 d2@10 = 20");
    check(
        "a10 > end:signal=go; s:sub,parallel=2 { u:catch,signal=go > b1 }",
        "",
        "a10@0 b1@10 b1@10 = 11",
    );
}

#[test]
fn a_signal_is_not_kept() {
    check(
        "s:throw,signal=go > a5 > g:race > u:catch,signal=go > b1; g > t:catch,timer=20 > c1",
        "",
        "a5@0 c1@25 = 26",
    );
}

#[test]
fn a_link_goes_on_at_the_event_of_its_name() {
    check(
        "a5 > l:throw,link=x; k:catch,link=y > b1; m:catch,link=x > c2 > n:throw,link=y",
        "",
        "a5@0 c2@5 b1@7 = 8",
    );
}

#[test]
fn an_error_goes_to_the_nearest_event_that_fits() {
    let nested = |inner: &str| {
        format!(
            "start > s:sub {{ z:sub {{ a10 > end:error=x; b50 }}; i:on=z,{inner} > c1; d20 }} > e1; o:on=s,error=x > f2"
        )
    };
    check(&nested("error=x"), "", "a10@0 d20@0 c1@10 e1@20 = 21");
    check(&nested("error"), "", "a10@0 d20@0 c1@10 e1@20 = 21");
    check(&nested("error=y"), "", "a10@0 f2@10 = 12");
    check(&nested("escalation=x"), "", "a10@0 f2@10 = 12");
    check("s:sub { end:error=x }; any:on=s,error > a1; own:on=s,error=x > b2", "", "b2@0 = 2");
}

#[test]
fn an_error_always_interrupts() {
    check("s:sub { a10 > end:error; b50 } > c1; e:on=s,keeps,error > d2", "", "a10@0 d2@10 = 12");
    check("a10 > end:error; b50; h:handler { start:keeps,error > d2 }", "", "a10@0 d2@10 = 12");
}

#[test]
fn an_error_ends_all_instances_and_leaves_a_called_process() {
    check(
        "s:sub,parallel=3 { a10 > end:error }; e:on=s,error > b1",
        "resources.r.tasks = ['a10']",
        "a10@0 b1@10 = 11",
    );
    check(
        "s:sub,loop { a10 > end:error }; e:on=s,error > b1",
        "tasks.s.repeat = 1",
        "a10@0 b1@10 = 11",
    );
    check(
        "p:process { c:calls=q > a1; e:on=c,error=x > b2 } q:process { d5 > end:error=x }",
        "",
        "d5@0 b2@5 = 7",
    );
}

#[test]
fn an_error_that_nothing_catches_ends_the_process() {
    check("s:sub { a10 > end:error } > b1; c50", "", "a10@0 = 10");
}

#[test]
fn an_escalation_interrupts_only_if_its_catcher_does() {
    let sub = "s:sub { a10 > up:throw,escalation=x > b5 } > c1";
    check(&format!("{sub}; e:on=s,keeps,escalation=x > d2"), "", "a10@0 b5@10 d2@10 c1@15 = 16");
    check(&format!("{sub}; e:on=s,escalation=x > d2"), "", "a10@0 d2@10 = 12");
    check(sub, "", "a10@0 b5@10 c1@15 = 16");
    check(
        "s:sub,sequential=2 { a10 > end:escalation }; e:on=s,keeps,escalation > d2",
        "",
        "a10@0 a10@10 d2@10 d2@20 = 22",
    );
}

#[test]
fn an_event_sub_process_replaces_or_joins_its_scope() {
    check("s:sub { a30; h:handler { start:timer=10 > b5 } } > c1", "", "b5@10 c1@15 = 16");
    check(
        "s:sub { a30; h:handler { start:keeps,timer=10 > b50 } } > c1",
        "",
        "a30@0 b50@10 c1@60 = 61",
    );
    check("s:sub { a30; h:handler { start:timer=40 > b5 } } > c1", "", "a30@0 c1@30 = 31");
    check(
        "a30; h:handler { start:timer=10 > b50 }; i:handler { startB:timer=20 > c1 }",
        "",
        "b50@10 = 60",
    );
    check(
        "a5 > s:throw,signal=go > b10; h:handler { start:keeps,signal=go > c1 }",
        "",
        "a5@0 b10@5 c1@5 = 15",
    );
}

#[test]
fn an_event_sub_process_catches_before_the_boundary_and_can_throw_again() {
    let diagram = |tail| {
        format!(
            "s:sub {{ a10 > end:error=x; h:handler {{ start:error=x > b5 {tail} }} }} > c1; e:on=s,error=x > d2"
        )
    };
    check(&diagram(""), "", "a10@0 b5@10 c1@15 = 16");
    check(&diagram("> endB:error=x"), "", "a10@0 b5@10 d2@15 = 17");
}

/// While the parent is completing, no new event sub-process can start.
#[test]
fn no_event_sub_process_starts_once_the_flow_of_its_scope_has_ended() {
    check("a25; h:handler { start:keeps,cycle=R/PT10S > b15 }", "", "a25@0 b15@10 b15@20 = 35");
}
