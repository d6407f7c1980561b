//! Plain `save` reads back a root that is not generic, and still saves one that cannot be read.

use std::collections::{BinaryHeap, HashMap, HashSet};
use std::fs;

use devs_runtime::prelude::*;
use serde::{Deserialize, Serialize};

use crate::attributes::{Sparse, Untagged, is_refused};
use crate::values::Holder;
use crate::{Folder, NAMES};

/// Saves a passive model whose one field has this type and value.
macro_rules! refuses {
    ($(#[$attribute:meta])* $ty:ty = $value:expr, $path:expr, $cause:expr) => {{
        #[atomic]
        #[derive(Clone, Serialize, Deserialize)]
        #[allow(dead_code, reason = "serde may skip the field")]
        struct Root { $(#[$attribute])* value: $ty }
        impl Atomic for Root {}
        let sim = Simulation::new(Root { value: $value }).unwrap();
        let (test, snapshot) = (format!("read-back-{}", $cause.len()), sim.snapshot().unwrap());
        is_refused(&test, |file| sim.save(file), $path, $cause);
        is_refused(&test, |file| snapshot.save(file), $path, $cause);
    }};
}

#[derive(Clone, Serialize, Deserialize)]
struct Celsius(f64);

#[derive(Clone, Serialize, Deserialize)]
struct Kelvin(f64);

#[test]
fn an_atomic_root_is_read_back() {
    use Untagged::{First, Second};
    refuses!(Untagged<u128, ()> = First(1), "state.value", "would not load");
    refuses!(Untagged<u8, u64> = Second(2), "state.value", "`2u64` would load as `2u8`");
    refuses!(Untagged<f64, i32> = Second(-2), "state.value", "`-2i32` would load as `-2.0f64`");
    refuses!(Untagged<Celsius, Kelvin> = Second(Kelvin(1.0)), "state.value", "`Kelvin` would load as `Celsius`");
    refuses!(Sparse = Sparse { jobs: vec![] }, "state.value", "missing field `jobs`");
    refuses!(
        #[serde(skip_deserializing)]
        u8 = 7,
        "state.value",
        "no field `value`"
    );
    refuses!(
        #[serde(skip_serializing)]
        u8 = 7,
        "state",
        "missing field `value`"
    );
    refuses!(
        #[serde(skip_serializing_if = "Option::is_some")] Option<u8> = Some(7),
        "state.value",
        "after loading"
    );
    refuses!(
        HashMap<u8, Vec<Untagged<u8, u16>>> = [(1, vec![First(1)]), (2, vec![Second(256), Second(255)])].into(),
        "state.value.2[1]",
        "`255u16` would load as `255u8`"
    );
}

#[component]
#[derive(Clone, Serialize, Deserialize)]
struct Shelf(Sparse);

impl Component for Shelf {}

multicomponent! {
    #[derive(Serialize, Deserialize)]
    struct Store<const N: usize> { shelves: Vec<Shelf> }
}

coupled! {
    #[derive(Serialize, Deserialize)]
    struct Shop { queue: Holder<Sparse> }
    time = Ticks;
}

#[test]
fn a_compound_root_is_read_back_with_its_generic_children() {
    let (empty, cause) = (|| Sparse { jobs: vec![] }, "missing field `jobs`");
    let shop = Simulation::new(Shop { queue: Holder { value: empty() } }).unwrap();
    is_refused("shop", |file| shop.save(file), "state.queue.value", cause);
    let store = Simulation::new(Store::<1> { shelves: vec![Shelf(empty())] }).unwrap();
    is_refused("store", |file| store.save(file), "state.shelves[0]", cause);
}

#[atomic(inputs(order: Sparse))]
#[derive(Serialize)]
struct Desk<T>(T);

impl<T> Atomic for Desk<T> {}

#[test]
fn the_pending_input_of_any_root_is_read_back() {
    let mut sim = Simulation::new(Desk(0)).unwrap();
    sim.inject(1.0, |input| input.order.push(Sparse { jobs: vec![] })).unwrap();
    is_refused("desk", |file| sim.save(file), "inputs[0].ports", "missing field `jobs`");
}

#[atomic]
#[derive(Default, Serialize, Deserialize)]
struct Unordered {
    sets: HashMap<u32, HashSet<u32>>,
    heap: BinaryHeap<u32>,
    #[serde(skip)]
    cache: u8,
}

impl Atomic for Unordered {}

#[test]
fn another_order_and_a_skipped_field_are_no_loss() {
    let sets: HashMap<_, _> = (0..40).map(|n| (n, (0..n).collect())).collect();
    let model = Unordered { sets: sets.clone(), heap: (0..40).collect(), cache: 1 };
    let (folder, sim) = (Folder::new("unordered"), Simulation::new(model).unwrap());
    for file in NAMES.map(|name| folder.0.join(name)) {
        sim.save(&file).unwrap();
        let copy = Snapshot::<Unordered>::load(file).unwrap();
        assert_eq!((&copy.model().sets, copy.model().heap.len()), (&sets, 40));
        assert_eq!(copy.model().cache, 0);
    }
}

#[atomic]
#[derive(Serialize)]
struct WriteOnly(&'static str);

#[atomic]
#[derive(Serialize, Deserialize)]
struct Borrowing<'a>(&'a str);

#[atomic]
#[derive(Serialize, Deserialize)]
struct Constant(&'static str);

#[atomic]
#[derive(Serialize, Deserialize)]
#[serde(bound(deserialize = "'de: 'static"))]
struct Outer(Constant);

impl Atomic for WriteOnly {}
impl Atomic for Borrowing<'_> {}
impl Atomic for Constant {}
impl Atomic for Outer {}

#[test]
fn a_root_that_no_file_can_be_loaded_into_is_still_saved() {
    fn state<M: Model<Input: devs_runtime::SerdePorts> + Serialize>(model: M) -> serde_json::Value {
        let folder = Folder::new("write-only");
        let file = folder.0.join(NAMES[0]);
        Simulation::new(model).unwrap().save(&file).unwrap();
        serde_json::from_slice::<serde_json::Value>(&fs::read(file).unwrap()).unwrap()["state"]
            .take()
    }
    let outer = Outer(Constant("a"));
    assert_eq!(
        [state(WriteOnly("a")), state(Borrowing("a")), state(Constant("a")), state(outer)],
        ["a"; 4]
    );
}
