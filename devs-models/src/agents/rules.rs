//! What a modeller writes, and what it is given.

use alloc::vec::Vec;
use core::fmt::{self, Debug};

use devs_runtime::multi::{Influencer, Influencers};

use super::Patch;
use crate::random::Stream;

/// The behaviour of agents. Its fields are the parameters of the model.
pub trait Rules: Sized + Send + Sync + 'static {
    /// One individual. For several kinds, use an enum, or a field that names the kind.
    type Agent: Clone + Debug + Send + Sync;
    /// What a patch holds besides its agents, or `()`.
    type Ground: Clone + Debug + Send + Sync;

    /// Where an agent goes in its turn. `None` is to stay.
    fn choose(&self, agent: &Self::Agent, sight: &mut Sight<'_, Self>) -> Option<Way>;

    /// What happens on a patch after the moves. Push an agent for a birth, and remove one for a death.
    /// They are in a random order, so the first has no lasting advantage. By default, nothing happens.
    ///
    /// It is called if any agent of the patch had its turn or has arrived, unless the patch is now empty.
    #[inline]
    fn settle(&self, ground: &mut Self::Ground, agents: &mut Vec<Self::Agent>, turn: &mut Turn) {
        let _ = (ground, agents, turn);
    }

    /// The number of the first turn after `turn` in which an agent moves. By default, the very next.
    ///
    /// Use it for slow agents, for sleep, or for kinds that take turns. It must give the same answer
    /// for every `turn` up to that one, and `u64::MAX` is never. A patch on which nobody moves or arrives costs nothing.
    #[inline]
    fn next_turn(&self, agent: &Self::Agent, turn: u64) -> u64 {
        let _ = agent;
        turn + 1
    }

    /// How many agents a patch has room for. By default there is no limit.
    ///
    /// Room is counted before the moves, since an agent that wants to leave may have to stay. It is
    /// drawn by lot among those who ask. Births in [`settle`](Self::settle) are not limited.
    #[inline]
    fn capacity(&self) -> Option<usize> {
        None
    }

    /// Whether this ground changes by itself, so that its patch settles even while it is empty. By
    /// default, none does. It is faster to keep the time of a change, and compare that with the clock.
    #[inline]
    fn is_changing(&self, ground: &Self::Ground) -> bool {
        let _ = ground;
        false
    }
}

/// The way to one of the neighbouring patches. A [`Sight`] gives it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(transparent))]
pub struct Way(u32);

impl Way {
    /// Its place in the neighbourhood, which gives its direction.
    #[inline]
    pub fn slot(self) -> usize {
        self.0 as usize
    }

    #[inline]
    fn to<C>(patch: &Influencer<'_, C>) -> Self {
        Self(patch.slot() as u32)
    }
}

/// A turn, with its random numbers on one patch.
#[derive(Debug)]
pub struct Turn {
    number: u64,
    seed: u64,
    /// Made at the first draw.
    random: Option<Stream>,
}

impl Turn {
    #[inline]
    pub(super) fn new(now: f64, seed: u64) -> Self {
        Self { number: now as u64, seed, random: None }
    }

    /// Its number, which is also the simulated time. From a start at 0, the first is 1.
    #[inline]
    pub fn number(&self) -> u64 {
        self.number
    }

    /// Random numbers, which are the same on any number of threads, and after a snapshot.
    #[inline]
    pub fn random(&mut self) -> &mut Stream {
        self.random.get_or_insert_with(|| Stream::from_seed(self.seed))
    }
}

/// What an agent sees as it chooses: the patches as they were before this turn.
pub struct Sight<'a, R: Rules> {
    pub(super) here: &'a Patch<R>,
    pub(super) around: &'a Influencers<'a, Patch<R>>,
    pub(super) turn: Turn,
}

impl<'a, R: Rules> Sight<'a, R> {
    /// The number of the turn.
    #[inline]
    pub fn turn(&self) -> u64 {
        self.turn.number
    }

    /// As [`Turn::random`].
    #[inline]
    pub fn random(&mut self) -> &mut Stream {
        self.turn.random()
    }

    /// Its own patch, where it is one of the agents.
    #[inline]
    pub fn here(&self) -> &'a Patch<R> {
        self.here
    }

    /// Each neighbouring patch, with the way to it.
    #[inline]
    pub fn around(&self) -> impl Iterator<Item = (Way, &'a Patch<R>)> + Clone + use<'a, R> {
        self.around.iter().map(|patch| (Way::to(&patch), patch.state()))
    }

    /// The way to a random one of the neighbours that pass a test, if any does.
    #[inline]
    pub fn any(&mut self, passes: impl Fn(&Patch<R>) -> bool) -> Option<Way> {
        self.best(|patch| passes(patch).then_some(()))
    }

    /// The way to the neighbour with the highest score, drawn by lot among equals. One whose score is
    /// `None` or NaN is never chosen.
    #[inline]
    pub fn best<S: PartialOrd>(&mut self, score: impl Fn(&Patch<R>) -> Option<S>) -> Option<Way> {
        // The equals so far, or a fair sample if they are more than fit (Vitter's algorithm R).
        let (mut sample, mut equals, mut highest) = ([Way(0); 16], 0, None);
        let around = self.around;
        for patch in around.iter() {
            let Some(score) = score(&patch).filter(|score| score.partial_cmp(score).is_some())
            else {
                continue;
            };
            match &highest {
                Some(highest) if score < *highest => continue,
                Some(highest) if score == *highest => {}
                _ => (highest, equals) = (Some(score), 0),
            }
            let place =
                if equals < sample.len() { equals } else { self.turn.random().below(equals + 1) };
            if let Some(place) = sample.get_mut(place) {
                *place = Way::to(&patch);
            }
            equals += 1;
        }
        (equals > 0).then(|| sample[self.random().below(equals.min(sample.len()))])
    }
}

impl<R: Rules> Debug for Sight<'_, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Sight")
            .field("here", self.here)
            .field("turn", &self.turn())
            .finish_non_exhaustive()
    }
}
