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

    /// Where an agent goes in this turn. `None` is to stay.
    fn choose(&self, agent: &Self::Agent, sight: &mut Sight<'_, Self>) -> Option<Way>;

    /// What happens on a patch after the moves. Push an agent for a birth, and remove one for a death.
    /// They are in a random order, so the first has no lasting advantage. By default, nothing happens.
    #[inline]
    fn settle(&self, ground: &mut Self::Ground, agents: &mut Vec<Self::Agent>, turn: &mut Turn) {
        let _ = (ground, agents, turn);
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

/// The time of a turn, and its random numbers on one patch.
#[derive(Debug)]
#[non_exhaustive]
pub struct Turn {
    /// The simulated time. The first turn is one unit after the start.
    pub now: f64,
    /// The same on any number of threads, and after a snapshot.
    pub random: Stream,
}

/// What an agent sees as it chooses: the patches as they were before this turn.
#[non_exhaustive]
pub struct Sight<'a, R: Rules> {
    /// Its own patch, where it is one of the agents.
    pub here: &'a Patch<R>,
    /// As in [`Turn`].
    pub now: f64,
    /// As in [`Turn`].
    pub random: Stream,
    pub(super) around: &'a Influencers<'a, Patch<R>>,
}

impl<'a, R: Rules> Sight<'a, R> {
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
        let (mut best, mut equals) = (None, 0);
        for (way, patch) in self.around() {
            let Some(score) = score(patch).filter(|score| score.partial_cmp(score).is_some()) else { continue };
            equals = match &best {
                Some((highest, _)) if score == *highest => equals + 1,
                Some((highest, _)) if score < *highest => continue,
                _ => 1,
            };
            // Each of the equals so far keeps the same chance.
            if equals == 1 || self.random.below(equals) == 0 {
                best = Some((score, way));
            }
        }
        best.map(|(_, way)| way)
    }
}

impl<R: Rules> Debug for Sight<'_, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Sight").field("here", self.here).field("now", &self.now).finish_non_exhaustive()
    }
}
