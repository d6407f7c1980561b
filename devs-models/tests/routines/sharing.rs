//! Resources, containers and stores.

use devs_models::discrete::Priority;
use devs_models::routines::{Container, Either, Resource, Signal, Store, all, first};
use devs_runtime::Simulation;

use crate::{Scene, play, stage};

/// Does work of some length, in as many pieces as it has to.
async fn job(s: Scene, desk: Resource, (comes, mut left, priority): (f64, f64, i64)) {
    s.wait(comes).await;
    loop {
        let _unit = desk.request_with_priority(priority).await;
        match s.interruptible(s.wait(left)).await {
            Ok(()) => return s.note(s.name()),
            Err(interrupt) => left -= s.now() - interrupt.preempted().unwrap().since,
        }
    }
}

#[test]
fn urgent_work_preempts() {
    let log = play(|scene| {
        let desk = Resource::preemptive(scene, "desk", 1);
        scene.env.spawn("long", job(scene.clone(), desk.clone(), (0.0, 10.0, 1)));
        scene.env.spawn("urgent", job(scene.clone(), desk, (2.0, 3.0, 0)));
    });
    assert_eq!(log, ["5 urgent[0]", "13 long[0]"]);
}

#[test]
fn capacity_follows_shifts_and_work_under_way_is_finished() {
    let (model, scene) = stage();
    let desk = Resource::new(&scene, "desk", 2);
    for _ in 0..6 {
        scene.env.spawn("job", job(scene.clone(), desk.clone(), (1.0, 3.0, 0)));
    }
    scene.spawn("shifts", &desk, async |s, desk| {
        for (time, servers) in [(5.0, 0), (20.0, 1)] {
            s.wait_until(time).await;
            desk.set_capacity(servers);
        }
    });
    Simulation::new(model).unwrap().run_until(30.0).unwrap();
    let ends =
        [4, 4, 7, 7, 23, 26].iter().enumerate().map(|(job, end)| format!("{end} job[{job}]"));
    assert_eq!(scene.log.take(), Vec::from_iter(ends));
    // They wait 0, 0, 3, 3, 19 and 22, and work for 18 of the 20 units of time that the shifts offer.
    assert!((desk.waits().mean().unwrap() - 47.0 / 6.0).abs() < 1e-12);
    assert_eq!((desk.length().mean(30.0), desk.busy().mean(30.0)), (Some(47.0 / 30.0), Some(0.6)));
    assert!((desk.utilisation(30.0).unwrap() - 0.9).abs() < 1e-12);
}

#[test]
fn statistics_begin_with_the_warm_up_and_outlast_the_model() {
    let (model, scene) = stage();
    let desk = Resource::new(&scene, "desk", 1);
    for _ in 0..3 {
        scene.env.spawn("job", job(scene.clone(), desk.clone(), (0.0, 10.0, 0)));
    }
    let builder = Simulation::builder(model.warm_up(-5.0).unwrap()).start_time(-20.0);
    builder.build().unwrap().run_until(5.0).unwrap();
    assert_eq!((desk.waits().count(), desk.waits().mean()), (1, Some(20.0)));
    assert_eq!((desk.utilisation(5.0), desk.length().mean(5.0)), (Some(1.0), Some(0.5)));
}

#[test]
fn a_unit_that_was_handed_on_is_preempted_without_a_stray_interrupt() {
    let log = play(|scene| {
        let (desk, shelf) = (Resource::preemptive(scene, "desk", 1), Store::new(scene, "shelf"));
        let shared = (desk.clone(), shelf.clone());
        // The second of these takes the room of the first, which has ended.
        scene.spawn("main", &shared, async |s, shared| {
            for takes in [true, false] {
                s.spawn("clerk", &shared, async move |s, (desk, shelf)| match takes {
                    true => shelf.put(desk.request_with_priority(5).await).await,
                    false => s.wait(10.0).await,
                });
                s.wait(1.0).await;
            }
            let _urgent = shared.0.request().await;
            s.note(shared.1.take().await.is_preempted());
            s.note(shared.0.in_use());
        });
    });
    assert_eq!(log, ["2 true", "2 1"]);
}

#[test]
fn the_loser_of_two_takes_loses_no_item() {
    let log = play(|scene| {
        let stores = [Store::new(scene, "left"), Store::new(scene, "right")];
        scene.spawn("taker", &stores, async |s, [left, right]| {
            assert_eq!(first(left.take(), right.take()).await, Either::Left(1));
            s.note(format!("{:?}", right.items()));
        });
        scene.spawn("giver", &stores, async |_, [left, right]| {
            right.put(2).await;
            left.put(1).await;
        });
    });
    assert_eq!(log, ["0 [2]"]);
}

#[test]
fn a_store_gives_its_items_by_priority() {
    let log = play(|scene| {
        let store = Store::with_discipline(scene, "orders", Priority).with_capacity(3);
        assert_eq!([5, 1, 3, 0].map(|item| store.try_put(item)), [Ok(()), Ok(()), Ok(()), Err(0)]);
        scene.spawn("giver", &store, async |_, store| store.put(2).await);
        scene.spawn("taker", &store, async |s, store| {
            for _ in 0..4 {
                s.wait(1.0).await;
                s.note(store.take().await);
            }
            assert_eq!((store.try_take(), store.waits().mean()), (None, Some(2.25)));
        });
    });
    assert_eq!(log, ["1 1", "2 2", "3 3", "4 5"]);
}

#[test]
fn a_filter_holds_nobody_up_and_keeps_its_turn() {
    let log = play(|scene| {
        let store = Store::new(scene, "parts");
        scene.spawn("even", &store, async |s, store| {
            s.note(format!("even {}", store.take_if(|n| n % 2 == 0).await))
        });
        for _ in 0..2 {
            scene.spawn("any", &store, async |s, store| {
                s.note(format!("any {}", store.take().await))
            });
        }
        scene.spawn("large", &store, async |s, store| {
            s.note(format!("large {}", store.take_if(|&n| n > 5).await))
        });
        scene.spawn("giver", &store, async |s, store| {
            for item in [1, 2, 7, 9] {
                s.wait(1.0).await;
                store.put(item).await;
            }
            s.note(format!("left {:?}", s.timeout(1.0, store.take()).await));
        });
    });
    assert_eq!(log, ["1 any 1", "2 even 2", "3 any 7", "4 large 9", "5 left None"]);
}

#[test]
fn a_container_can_be_filled_to_the_brim_and_made_larger() {
    let log = play(|scene| {
        let tank = Container::new(scene, "tank", 0.3, 0.03).unwrap();
        scene.spawn("filler", &tank, async |s, tank| {
            tank.put(tank.capacity() - tank.amount()).await;
            assert_eq!(tank.amount(), 0.3);
            tank.put(1.0).await;
            s.note(tank.amount());
        });
        scene.spawn("builder", &tank, async |s, tank| {
            s.wait(2.0).await;
            tank.set_capacity(2.0).unwrap();
        });
        for (capacity, amount) in [(1.0, 2.0), (f64::NAN, 0.0), (1.0, -1.0)] {
            assert!(Container::new(scene, "wrong", capacity, amount).is_err());
        }
    });
    assert_eq!(log, ["2 1.3"]);
}

#[test]
fn who_still_waits_and_for_what() {
    let (model, scene) = stage();
    let shared =
        (Resource::new(&scene, "pumps", 0), Container::new(&scene, "tank", 9.0, 1.0).unwrap());
    let car = scene
        .spawn("car", &shared, async |s, (pumps, _)| drop(s.timeout(12.0, pumps.request()).await));
    scene.spawn("done", &(), async |_, ()| {});
    scene.spawn("lorry", &shared, async |_, (_, tank)| tank.get(4.0).await);
    scene.spawn("friend", &car, async |s, car| s.interruptible(car.join()).await.unwrap());
    assert_eq!(model.waiting()[0].to_string(), "`car[0]` waits for its turn");
    let mut sim = Simulation::new(model).unwrap();
    sim.run_until(5.0).unwrap();
    let list = |sim: &Simulation<devs_models::routines::Routines>| {
        Vec::from_iter(sim.model().waiting().iter().map(ToString::to_string))
    };
    let waiting = [
        "`car[0]` waits for a unit of `pumps` or time 12",
        "`lorry[0]` waits for 4 in `tank`",
        "`friend[0]` waits for the end of `car[0]`",
    ];
    assert_eq!(list(&sim), waiting);
    sim.run_until(f64::INFINITY).unwrap();
    assert_eq!((list(&sim), sim.now()), (vec![waiting[1].into()], 12.0));
}

#[test]
fn a_new_filter_leaves_an_item_to_the_take_that_was_woken_for_it() {
    let log = play(|scene| {
        let shelf = Store::new(scene, "shelf");
        scene.spawn("early", &shelf, async |s, shelf| s.note(shelf.take().await));
        scene.spawn("late", &shelf, async |s, shelf| {
            s.wait(1.0).await;
            shelf.put("bolt").await;
            assert_eq!(s.timeout(1.0, shelf.take_if(|_| true)).await, None);
        });
    });
    assert_eq!(log, ["1 bolt"]);
}

#[test]
fn a_filter_that_waits_does_not_overtake_the_second_of_two_takes() {
    let log = play(|scene| {
        let shelf = Store::new(scene, "shelf");
        for has_filter in [false, false, true, false] {
            scene.spawn("taker", &shelf, async move |s, shelf| {
                let item =
                    if has_filter { shelf.take_if(|_| true).await } else { shelf.take().await };
                s.note(format_args!("{} {item}", s.name()));
            });
        }
        scene.spawn("maker", &shelf, async |s, shelf| {
            s.wait(1.0).await;
            (0..3).for_each(|item| shelf.try_put(item).unwrap());
        });
    });
    assert_eq!(log, ["1 taker[0] 0", "1 taker[1] 1", "1 taker[2] 2"]);
}

#[test]
fn many_filters_behind_many_takes_are_not_taken_for_an_endless_loop() {
    let log = play(|scene| {
        let shelf = Store::new(scene, "shelf");
        for place in 0..8000 {
            scene.spawn("taker", &shelf, async move |s, shelf| {
                let item =
                    if place < 4000 { shelf.take().await } else { shelf.take_if(|_| true).await };
                s.note(item == place);
            });
        }
        scene.spawn("maker", &shelf, async |_, shelf| {
            (0..4001).for_each(|item| shelf.try_put(item).unwrap());
        });
    });
    assert!(log == ["0 true"; 4001]);
}

#[test]
fn takes_of_either_kind_are_met_in_order_however_their_routines_were_woken() {
    for (kinds, is_reversed) in (0..32).flat_map(|kinds| [(kinds, false), (kinds, true)]) {
        let log = play(|scene| {
            let (shelf, noise) = (Store::new(scene, "shelf"), Store::new(scene, "noise"));
            for place in 0..5 {
                scene.spawn(
                    "taker",
                    &(shelf.clone(), noise.clone()),
                    async move |s, (shelf, noise)| {
                        let take = async {
                            if kinds >> place & 1 == 1 {
                                shelf.take_if(|_| true).await
                            } else {
                                shelf.take().await
                            }
                        };
                        let bell = Signal::new(&s, "bell");
                        noise.put(bell.clone()).await;
                        s.note(format_args!("{place} has {}", all(take, bell.wait()).await.0));
                    },
                );
            }
            scene.spawn("maker", &shelf, async move |_, shelf| {
                let mut bells = noise.items();
                if is_reversed {
                    bells.reverse();
                }
                bells.iter().for_each(|bell| bell.set(()));
                (0..4).for_each(|item| shelf.try_put(item).unwrap());
            });
        });
        assert_eq!(log, ["0 0 has 0", "0 1 has 1", "0 2 has 2", "0 3 has 3"], "{kinds:b}");
    }
}
