//! The stream of a ready-made part.

use core::fmt;

use devs_runtime::{Setup, Time};

use super::Stream;

/// How many numbers of a seed are searched for a stream that was loaded from a file.
const SEARCHED: usize = 1 << 20;

/// A stream that goes on when its part starts again under the same seed, replication and path, and
/// is seeded afresh under any other. It is shown and saved as a plain [`Stream`].
#[derive(Clone)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(transparent))]
pub(crate) struct PartStream {
    pub(crate) stream: Stream,
    /// The seed that it came from, which files do not hold.
    #[cfg_attr(feature = "serde", serde(skip))]
    seed: Option<u64>,
}

impl PartStream {
    /// Seeds the stream, unless it already comes from this seed. Says whether it did come from it.
    pub(crate) fn start<T: Time>(&mut self, setup: &Setup<'_, T>) -> bool {
        let seed = setup.seed();
        let goes_on = match self.seed {
            Some(known) => known == seed,
            None => self.has_started() && self.follows(Stream::from_seed(seed)),
        };
        if !goes_on {
            self.stream = Stream::from_seed(seed);
        }
        self.seed = Some(seed);
        goes_on
    }

    pub(crate) fn has_started(&self) -> bool {
        self.stream != Self::default().stream
    }

    fn follows(&self, mut earlier: Stream) -> bool {
        (0..SEARCHED).any(|_| {
            let found = earlier == self.stream;
            earlier.skip();
            found
        })
    }
}

/// It can be drawn from, since a part that is put into a snapshot is never started.
impl Default for PartStream {
    fn default() -> Self {
        Self { stream: Stream::from_seed(0), seed: None }
    }
}

impl fmt::Debug for PartStream {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.stream.fmt(f)
    }
}
