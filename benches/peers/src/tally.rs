//! Gets a checksum out of a simulator that owns its models and does not give them back.

use std::ops::AddAssign;
use std::sync::{Arc, Mutex};

/// A sum over many models.
#[derive(Default)]
pub struct Total<T>(Arc<Mutex<T>>);

/// One model's part of a [`Total`]. It is added when the model is dropped, after the timing.
#[derive(Default)]
pub struct Tally<T: AddAssign + Copy> {
    pub value: T,
    total: Arc<Mutex<T>>,
}

impl<T: AddAssign + Copy + Default> Total<T> {
    pub fn tally(&self) -> Tally<T> {
        Tally { value: T::default(), total: self.0.clone() }
    }

    pub fn sum(self) -> T {
        Arc::into_inner(self.0).expect("the models are dropped").into_inner().unwrap()
    }
}

impl<T: AddAssign + Copy> Drop for Tally<T> {
    fn drop(&mut self) {
        *self.total.lock().unwrap() += self.value;
    }
}
