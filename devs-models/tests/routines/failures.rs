//! Each mistake ends the run, with the routine's name and the time.

use std::future::{pending, poll_fn};
use std::task::Poll;

use devs_models::routines::{Container, Resource, Routines, Signal, Store, first};
use devs_runtime::Simulation;

use crate::{Scene, stage, try_play};

/// What is said of a routine that does this at time 2.
fn problem(routine: impl AsyncFnOnce(Scene) + 'static) -> String {
    let error = try_play(|scene| {
        scene.spawn("worker", &(), async |_, ()| {});
        scene.spawn("worker", &(), async |s, ()| {
            s.wait(2.0).await;
            routine(s).await;
        });
    });
    let text = error.unwrap_err().to_string();
    text.strip_prefix("the root model, at time 2: the routine `worker[1]` ").expect(&text).into()
}

#[test]
fn an_error() {
    let error =
        try_play(|scene| drop(scene.env.spawn("parser", async { "x".parse::<u8>() }))).unwrap_err();
    assert!(error.to_string().ends_with("`parser[0]` has failed: invalid digit found in string"));
}

#[test]
#[cfg(feature = "std")]
fn a_panic() {
    assert_eq!(problem(async |s| assert!(s.now() < 1.0, "too late")), "has panicked: too late");
    let other = Routines::new();
    let text = problem(async move |_| other.env().wait(1.0).await);
    assert_eq!(text, "has panicked: only a routine of the same model can wait or draw here");
}

#[test]
fn a_wrong_time_or_amount() {
    assert_eq!(
        problem(async |s| s.wait(-1e-20).await),
        "waits for -0.00000000000000000001, but that must be zero or more"
    );
    assert_eq!(
        problem(async |s| s.wait(f64::NAN).await),
        "waits for NaN, but that must be zero or more"
    );
    assert_eq!(
        problem(async |s| s.wait_until(1.0).await),
        "waits until 1, but that must be now or later"
    );
    let text = problem(async |s| Container::new(&s, "tank", 1.0, 1.0).unwrap().get(-1.0).await);
    assert_eq!(text, "cannot use `tank`: `amount` is -1, but must be finite and not negative");
}

#[test]
fn a_future_that_is_not_ours() {
    let foreign = "awaits a future that is not of this model, and would wait for ever";
    assert_eq!(problem(async |_| pending().await), foreign);
    let mut kept = None;
    let keeps_waker = poll_fn(move |cx| {
        kept.replace(cx.waker().clone()).map_or(Poll::Pending, |_| Poll::Ready(()))
    });
    assert_eq!(problem(async |s| _ = first(s.wait(1.0), keeps_waker).await), foreign);
}

#[test]
fn an_interrupt_that_nothing_takes() {
    let text = problem(async |s| {
        let desk = Resource::preemptive(&s, "desk", 1);
        let _unit = desk.request_with_priority(1).await;
        s.spawn("boss", &desk, async |_, desk| drop(desk.request().await));
        s.wait(5.0).await;
    });
    assert_eq!(text, "is preempted from `desk` by `boss[0]`, but waits outside `interruptible`");
}

#[test]
fn routines_that_never_let_time_pass() {
    let (model, scene) = stage();
    scene.spawn("idler", &(), async |s, ()| {
        loop {
            s.wait(0.0).await;
        }
    });
    let error =
        Simulation::builder(model).round_limit(50).build().unwrap().run_until(1.0).unwrap_err();
    assert!(matches!(error.cause(), devs_runtime::Cause::RoundLimit { .. }));
    let error = try_play(|scene| {
        let (ping, pong) = (Store::new(scene, "ping"), Store::new(scene, "pong"));
        for stores in [[ping.clone(), pong.clone()], [pong, ping]] {
            scene.spawn("player", &stores, async |_, [own, other]| {
                loop {
                    other.put(()).await;
                    own.take().await;
                }
            });
        }
    });
    assert!(error.unwrap_err().to_string().contains("keep waking each other while no time passes"));
}

#[test]
#[should_panic = "only its own routines can do this"]
fn a_change_from_outside_a_model_that_has_started() {
    let (model, scene) = stage();
    let _sim = Simulation::new(model).unwrap();
    scene.spawn("late", &(), async |_, ()| {});
}

#[test]
fn dropping_the_model_drops_its_routines() {
    let (model, scene) = stage();
    let desk = Resource::new(&scene, "desk", 1);
    for _ in 0..3 {
        scene.spawn("holder", &desk, async |s, desk| {
            let _unit = desk.request().await;
            s.wait(f64::INFINITY).await;
        });
    }
    Simulation::new(model).unwrap().run_until(1.0).unwrap();
    assert_eq!(std::rc::Rc::strong_count(&scene.log), 1);
}

#[test]
fn a_wait_that_another_routine_has_begun() {
    for kind in 0..5 {
        let error = try_play(|scene| {
            scene.spawn("starter", &(), async move |s, ()| {
                let own = s.clone();
                let mut work = Box::pin(async move {
                    let shelf = Store::<()>::new(&own, "shelf");
                    match kind {
                        0 => own.wait(5.0).await,
                        1 => shelf.take().await,
                        2 => shelf.take_if(|()| true).await,
                        3 => Signal::new(&own, "bell").wait().await,
                        _ => own.spawn("slow", &(), async |s, ()| s.wait(5.0).await).join().await,
                    }
                });
                s.timeout(1.0, &mut work).await;
                s.env.spawn("heir", work);
            });
        });
        let text = error.unwrap_err().to_string();
        assert!(text.contains("`heir[0]` goes on with a wait that another routine has begun"));
    }
}

#[test]
#[cfg(feature = "std")]
fn a_store_or_a_container_of_another_model() {
    for kind in 0..4 {
        let (other, scene) = stage();
        let shelf = Store::new(&scene, "shelf");
        let tank = Container::new(&scene, "tank", 9.0, 5.0).unwrap();
        shelf.try_put(()).unwrap();
        let _sim = Simulation::new(other).unwrap();
        let text = problem(async move |_| match kind {
            0 => shelf.put(()).await,
            1 => shelf.take().await,
            2 => shelf.take_if(|()| true).await,
            _ => tank.get(1.0).await,
        });
        assert_eq!(text, "has panicked: only a routine of the same model can wait or draw here");
    }
}

#[test]
fn dropping_the_model_drops_the_interrupts_that_were_not_taken() {
    let (model, scene) = stage();
    scene.spawn("idler", &(), async |_, ()| {}).interrupt(scene.clone());
    let log = std::rc::Rc::downgrade(&scene.log);
    drop((model, scene));
    assert_eq!(log.strong_count(), 0);
}
