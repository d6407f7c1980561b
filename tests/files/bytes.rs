//! A snapshot as bytes in memory.

use devs_runtime::prelude::*;
use serde::{Deserialize, Serialize};

use crate::Folder;

#[atomic]
#[derive(Clone, Debug, Serialize, Deserialize)]
struct Clock {
    ticks: u32,
    note: Option<Option<u8>>,
}

impl Atomic for Clock {
    fn time_advance(&self) -> f64 {
        2.0
    }
    fn internal(&mut self, _: &mut Context) {
        self.ticks += 1;
    }
}

fn at_five(note: Option<Option<u8>>) -> Snapshot<Clock> {
    let mut sim = Simulation::new(Clock { ticks: 0, note }).unwrap();
    sim.run_until(5.0).unwrap();
    sim.snapshot().unwrap()
}

#[test]
fn bytes_resume_and_are_a_file() {
    let bytes = at_five(None).to_bytes().unwrap();
    let folder = Folder::new("bytes");
    let loaded = Snapshot::<Clock>::load(folder.file("clock.devs", &bytes));
    for snapshot in [Snapshot::from_bytes(&bytes), loaded] {
        let mut sim = Simulation::resume(snapshot.unwrap()).unwrap();
        assert_eq!((sim.now(), sim.model().ticks, sim.next_event_time()), (5.0, 2, Some(6.0)));
        sim.run_until(20.0).unwrap();
        assert_eq!(sim.model().ticks, 10);
    }
}

#[test]
fn a_lossy_state_and_damaged_bytes_are_refused() {
    assert_eq!(at_five(Some(None)).to_bytes().unwrap_err().path(), "state.note");
    let bytes = at_five(None).to_bytes().unwrap();
    let error = Snapshot::<Clock>::from_bytes(&bytes[..bytes.len() - 1]).unwrap_err();
    assert!(error.to_string().contains("cut short"), "{error}");
}
