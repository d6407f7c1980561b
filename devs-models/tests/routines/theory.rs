//! Random models against closed forms, and their streams.

use std::cell::{Cell, RefCell};
use std::collections::BTreeSet;
use std::rc::Rc;

use devs_models::random::Exponential;
use devs_models::routines::{Resource, Routines};
use devs_models::statistics::Tally;
use devs_runtime::prelude::*;

use crate::{Scene, stage};

fn rate(rate: f64) -> Exponential {
    Exponential::with_rate(rate).unwrap()
}

/// Customers come at a rate, and each gives a value for `tally`.
fn arrivals(
    scene: &Scene,
    desk: &Resource,
    per_time: f64,
    customer: impl AsyncFn(Scene, Resource) -> f64 + Copy + 'static,
) -> Rc<RefCell<Tally>> {
    let tally = Rc::<RefCell<Tally>>::default();
    scene.spawn("door", &(desk.clone(), tally.clone()), async move |s, shared| {
        loop {
            s.wait_random(&rate(per_time)).await;
            s.spawn("customer", &shared, async move |s, (desk, tally)| {
                let value = customer(s, desk).await;
                tally.borrow_mut().record(value);
            });
        }
    });
    tally
}

/// Checks the means of 12 replications, at a confidence of 99.9 %.
fn check<const N: usize>(expected: [f64; N], model: impl Fn(&Scene) -> [Rc<RefCell<Tally>>; N]) {
    let mut means = [(); N].map(|()| Tally::new());
    for replication in 0..12 {
        let (routines, scene) = stage();
        let tallies = model(&scene);
        Simulation::builder(routines)
            .replication(replication)
            .build()
            .unwrap()
            .run_until(8000.0)
            .unwrap();
        means
            .iter_mut()
            .zip(tallies)
            .for_each(|(mean, one)| mean.record(one.borrow().mean().unwrap()));
    }
    for (means, expected) in means.iter().zip(expected) {
        let interval = means.confidence_interval(0.999).unwrap();
        assert!(
            interval.contains(expected) && interval.half_width < 0.15 * expected,
            "{interval:?}"
        );
    }
}

/// The time that a job of a priority stays at a preemptive desk.
async fn stay(s: Scene, desk: Resource, priority: i64) -> f64 {
    let (came, mut left) = (s.now(), s.draw(&rate(1.0)));
    loop {
        let _unit = desk.request_with_priority(priority).await;
        let done = s.now() + left;
        if s.interruptible(s.wait_until(done)).await.is_ok() {
            return s.now() - came;
        }
        left = done - s.now();
    }
}

#[test]
fn a_share_of_one_in_e_gives_up() {
    check([(-1.0_f64).exp()], |scene| {
        [arrivals(scene, &Resource::new(scene, "desk", 1), 1.0, async |s, desk| {
            let Some(_unit) = s.timeout(s.draw(&rate(1.0)), desk.request()).await else {
                return 1.0;
            };
            s.wait_random(&rate(1.0)).await;
            0.0
        })]
    });
}

#[test]
fn preemptive_classes() {
    check([1.4286, 4.7619], |scene| {
        let desk = &Resource::preemptive(scene, "desk", 1);
        [
            arrivals(scene, desk, 0.3, async |s, desk| stay(s, desk, 0).await),
            arrivals(scene, desk, 0.4, async |s, desk| stay(s, desk, 1).await),
        ]
    });
}

#[test]
fn a_server_that_breaks_down() {
    check([2.6465], |scene| {
        let desk = &Resource::preemptive(scene, "desk", 1);
        scene.spawn("wear", desk, async |s, desk| {
            loop {
                s.wait_random(&rate(0.1)).await;
                let _unit = desk.request_with_priority(-1).await;
                s.wait_random(&rate(1.0)).await;
            }
        });
        [arrivals(scene, desk, 0.5, async |s, desk| stay(s, desk, 0).await)]
    });
}

coupled! { struct Pair { left: Routines, right: Routines } }

/// The first draws of two routines named `a` and one named `b`, in each of two models.
fn draws(seed: u64, replication: u64, others: usize) -> Vec<u64> {
    let cells = Rc::new([const { Cell::new(0) }; 6]);
    let model = |first: usize| {
        let (model, scene) = stage();
        for (index, name) in ["a", "b", "a"].into_iter().enumerate() {
            (0..others)
                .for_each(|_| drop(scene.spawn("other", &(), async |s, ()| _ = s.uniform())));
            scene.spawn(name, &cells, async move |s, cells| {
                cells[first + index].set(s.uniform().to_bits())
            });
        }
        model
    };
    let builder = Simulation::builder(Pair { left: model(0), right: model(3) });
    builder.seed(seed).replication(replication).build().unwrap().run_until(0.0).unwrap();
    cells.iter().map(Cell::get).collect()
}

#[test]
fn a_stream_depends_on_its_path_and_on_no_other_routine() {
    assert_eq!(draws(1, 0, 0), draws(1, 0, 2));
    let all = [draws(1, 0, 0), draws(2, 0, 0), draws(1, 1, 0)].concat();
    assert_eq!(BTreeSet::from_iter(all).len(), 18);
}
