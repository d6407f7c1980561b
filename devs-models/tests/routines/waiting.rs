//! Time, joining, interrupts and the order of ties.

use devs_models::routines::{Either, Routine, Signal, Store, all, all_of, first, first_of};
use devs_runtime::{Outcome, Simulation};

use crate::{play, stage};

#[test]
fn ties_go_to_the_earlier_wait_and_the_woken_run_before_the_next_timer() {
    let log = play(|scene| {
        let signal = Signal::new(scene, "go");
        scene.spawn("late", &(), async |s, ()| {
            s.wait(1.0).await;
            s.wait(1.0).await;
            s.note("late");
        });
        scene.spawn("listener", &signal, async |s, signal| s.note(signal.wait().await));
        scene.spawn("early", &signal, async |s, signal| {
            s.wait_until(2.0).await;
            signal.notify("woken");
            s.spawn("child", &(), async |s, ()| s.note("child"));
            s.note("early");
            s.wait(0.0).await;
            s.note("again");
        });
    });
    assert_eq!(log, ["2 early", "2 woken", "2 child", "2 late", "2 again"]);
}

#[test]
fn a_value_reaches_every_joiner_before_and_after_the_end() {
    let log = play(|scene| {
        let env = scene.env.clone();
        let sum = scene.env.spawn("sum", async move {
            env.wait(3.0).await;
            Ok::<_, String>(42)
        });
        for delay in [0.0, 5.0, 1.0] {
            scene.spawn("joiner", &sum, async move |s, sum| {
                s.wait(delay).await;
                s.note(format!("{} has {} from {sum}", s.name(), sum.join().await));
            });
        }
    });
    let has = |time, number| format!("{time} joiner[{number}] has 42 from sum[0]");
    assert_eq!(log, [has(3, 0), has(3, 2), has(5, 1)]);
}

#[test]
fn the_first_or_all_of_several_things_and_no_timer_outlives_its_wait() {
    let (model, scene) = stage();
    scene.spawn("main", &(), async |s, ()| {
        assert_eq!(first(s.wait(100.0), s.wait(2.0)).await, Either::Right(()));
        s.note("first");
        all(s.wait(3.0), s.wait(1.0)).await;
        s.note("all");
        s.note(first_of([7.0, 1.0, 1.0].map(|time| s.wait(time))).await.0);
        s.note(all_of([2.0, 4.0, 0.0].map(|time| s.wait(time))).await.len());
        s.note(s.timeout(1.0, all(s.wait(0.5), s.wait(200.0))).await.is_some());
        s.note(s.timeout(300.0, s.wait(1.0)).await.is_some());
        s.note(s.timeout(1.0, s.wait(1.0)).await.is_some());
    });
    let mut sim = Simulation::new(model).unwrap();
    sim.run_until(f64::INFINITY).unwrap();
    assert_eq!(
        scene.log.take(),
        ["2 first", "5 all", "6 1", "10 3", "11 false", "12 true", "13 true"]
    );
    assert_eq!(sim.now(), 13.0);
}

#[test]
fn a_wait_that_is_kept_can_be_taken_up_again() {
    let log = play(|scene| {
        scene.spawn("main", &(), async |s, ()| {
            let mut shift = std::pin::pin!(s.wait(5.0));
            while s.timeout(2.0, shift.as_mut()).await.is_none() {
                s.note("tick");
            }
            let mut past = std::pin::pin!(s.wait(1.0));
            s.timeout(0.5, past.as_mut()).await;
            s.wait(3.0).await;
            past.await;
            s.note("end");
        });
    });
    assert_eq!(log, ["2 tick", "4 tick", "8.5 end"]);
}

#[test]
fn interrupts_come_in_order_to_the_innermost_work() {
    let log = play(|scene| {
        let worker = scene.spawn("worker", &(), async |s, ()| {
            let outer = s.interruptible(async {
                s.note(s.interruptible(s.wait(10.0)).await.unwrap_err());
                s.wait(10.0).await;
            });
            let interrupt = outer.await.unwrap_err();
            s.note(interrupt.cause::<u32>().unwrap());
            assert!(interrupt.cause::<&str>().is_none() && interrupt.preempted().is_none());
        });
        scene.spawn("boss", &worker, async |s, worker: Routine| {
            s.wait(1.0).await;
            assert!(worker.interrupt("stop") && worker.interrupt(7_u32));
            worker.join().await;
            s.note(worker.interrupt("too late"));
        });
    });
    assert_eq!(log, ["1 interrupted with \"stop\" by `boss[0]`", "1 7", "1 false"]);
}

#[test]
fn each_listener_gets_the_notice_that_woke_it_and_a_set_signal_lets_all_pass() {
    let log = play(|scene| {
        let signal = Signal::new(scene, "news");
        for delay in [0.0, 2.0, 4.0, 6.0] {
            scene.spawn("listener", &signal, async move |s, signal| {
                s.wait(delay).await;
                s.note(s.timeout(10.0, signal.wait()).await.unwrap_or("nothing"));
            });
        }
        scene.spawn("speaker", &signal, async |s, signal| {
            s.wait(1.0).await;
            assert_eq!([signal.notify("one"), signal.notify("two")], [1, 0]);
            s.wait(2.0).await;
            signal.set("open");
            s.wait(2.0).await;
            signal.clear();
        });
    });
    assert_eq!(log, ["1 one", "3 open", "4 open", "16 nothing"]);
}

#[test]
fn a_run_can_be_stopped_and_taken_up_by_another_simulation() {
    let (model, scene) = stage();
    scene.spawn("main", &(), async |s, ()| {
        s.wait(4.0).await;
        s.stop();
        s.wait(6.0).await;
        s.note("done");
    });
    let mut sim = Simulation::builder(model).start_time(100.0).build().unwrap();
    assert_eq!((sim.run_until(200.0).unwrap(), sim.now()), (Outcome::Stopped, 104.0));
    let mut sim = Simulation::builder(sim.into_model()).start_time(107.0).build().unwrap();
    sim.run_until(200.0).unwrap();
    assert_eq!(scene.log.take(), ["110 done"]);
    assert!(Simulation::new(sim.into_model()).unwrap_err().to_string().contains("start_time"));
}

#[test]
fn a_routine_does_not_inherit_the_turn_of_the_one_whose_room_it_has() {
    /// Its put wakes its own take, and it ends before that turn comes.
    async fn hasty(s: crate::Scene) {
        s.note(s.name());
        let shelf = Store::new(&s, "shelf");
        first(shelf.take(), shelf.put(())).await;
    }
    let log = play(|scene| {
        scene.env.spawn("hasty", hasty(scene.clone()));
        scene.spawn("boss", &(), async |s, ()| {
            s.spawn("other", &(), async |s, ()| s.note(s.name()));
            s.env.spawn("hasty", hasty(s.clone()));
        });
    });
    assert_eq!(log, ["0 hasty[0]", "0 other[0]", "0 hasty[1]"]);
}

#[test]
fn a_block_that_never_ends_is_a_routine() {
    let (model, scene) = stage();
    let s = scene.clone();
    scene.env.spawn("clock", async move {
        loop {
            s.wait(1.0).await;
            s.note("tick");
        }
    });
    Simulation::new(model).unwrap().run_until(2.0).unwrap();
    assert_eq!(scene.log.take(), ["1 tick", "2 tick"]);
}
