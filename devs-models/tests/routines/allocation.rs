//! A run that is warm allocates nothing.

use devs_models::routines::{Container, Resource, Routine, Signal, Store};
use devs_runtime::Simulation;

use crate::stage;

#[test]
fn spawning_and_every_kind_of_wait() {
    let (model, scene) = stage();
    let (desk, store) = (Resource::preemptive(&scene, "desk", 2), Store::new(&scene, "store"));
    let shared = (
        desk,
        store,
        Container::new(&scene, "tank", 5.0, 0.0).unwrap(),
        Signal::new(&scene, "bell"),
    );
    for _ in 0..200 {
        scene.spawn("sleeper", &(), async |s, ()| {
            loop {
                s.timeout(1e6, s.wait(50.0 * s.uniform())).await;
            }
        });
    }
    scene.spawn("door", &shared, async |s, shared| {
        for count in 0_i64.. {
            s.wait(1.0).await;
            let customer: Routine =
                s.spawn("customer", &shared, async move |s, (desk, store, tank, bell)| {
                    _ = s
                        .interruptible(async {
                            store.put(count).await;
                            tank.put(1.0).await;
                            bell.wait().await;
                            store.take_if(|&item| item == count).await;
                            tank.get(1.0).await;
                            let _unit = s.timeout(2.0, desk.request_with_priority(count % 3)).await;
                            s.wait(4.0).await;
                        })
                        .await;
                });
            s.timeout(0.25, customer.join()).await;
            shared.3.notify(());
            s.wait(0.25).await;
            if count % 5 == 0 {
                customer.interrupt("closing");
            }
        }
    });
    let mut sim = Simulation::new(model).unwrap();
    sim.run_until(2000.0).unwrap();
    let counts = allocation_counter::measure(|| _ = sim.run_until(6000.0).unwrap());
    assert_eq!(counts.count_total, 0);
    assert!(shared.0.preemptions() > 100 && shared.1.waits().count() > 3900);
}
