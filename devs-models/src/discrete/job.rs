//! The plainest job.

/// A number and a time of creation.
///
/// A generator makes any message that is `From<Job>`. The parts that need a job's number or age take
/// any message that is `AsRef<Job>`.
#[derive(Clone, Debug, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Job<T = f64> {
    /// Its number.
    pub id: u64,
    /// When it entered the system.
    pub created: T,
}

impl<T> Job<T> {
    /// A job with this number, which entered the system at `created`.
    pub fn new(id: u64, created: T) -> Self {
        Self { id, created }
    }
}

impl<T> AsRef<Self> for Job<T> {
    fn as_ref(&self) -> &Self {
        self
    }
}

impl<T> From<Job<T>> for u64 {
    fn from(job: Job<T>) -> Self {
        job.id
    }
}

impl<T> From<Job<T>> for () {
    fn from(_: Job<T>) {}
}
