//! The order in which jobs leave a queue.

/// An order of service. Implement it for an order of your own that can be saved to a file.
pub trait Discipline<M>: 'static {
    /// Whether a job that arrives goes ahead of one that waits. A job that overtakes another must
    /// also overtake all those behind that one.
    fn overtakes(&self, arriving: &M, waiting: &M) -> bool;
}

/// First in, first out.
#[derive(Clone, Debug, Copy, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Fifo;

impl<M> Discipline<M> for Fifo {
    fn overtakes(&self, _: &M, _: &M) -> bool {
        false
    }
}

/// Last in, first out.
#[derive(Clone, Debug, Copy, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Lifo;

impl<M> Discipline<M> for Lifo {
    fn overtakes(&self, _: &M, _: &M) -> bool {
        true
    }
}

/// The least job first, and equal jobs in order of arrival.
#[derive(Clone, Debug, Copy, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Priority;

impl<M: PartialOrd> Discipline<M> for Priority {
    fn overtakes(&self, arriving: &M, waiting: &M) -> bool {
        arriving < waiting
    }
}

/// The job with the least key first, and equal keys in order of arrival. It cannot be saved to a file.
#[derive(Clone, Copy, Debug)]
pub struct ByKey<M, K>(pub fn(&M) -> K);

impl<M: 'static, K: PartialOrd + 'static> Discipline<M> for ByKey<M, K> {
    fn overtakes(&self, arriving: &M, waiting: &M) -> bool {
        self.0(arriving) < self.0(waiting)
    }
}
