//! Agents that move, are born and die on a grid.
//!
//! Each cell is a [`Patch`], a multiPDEVS component that holds its ground and its agents. At each whole time
//! there is a *turn*:
//!
//! 1. Every agent [chooses](Rules::choose) a neighbouring patch, or stays. All see the same world.
//! 2. They move. If patches have a [capacity](Rules::capacity), those for whom there is no room stay.
//! 3. Each patch where an agent has arrived or chosen to stay [settles](Rules::settle): they eat, breed, fight or die.
//!
//! The patch moves the agents, so no rule can lose or copy one by accident. Empty patches cost nothing.
//!
//! ```
//! use devs_models::agents::{Patch, Rules, Sight, Way, World};
//! use devs_runtime::prelude::*;
//!
//! /// Each walker takes a random step.
//! #[derive(Clone)]
//! struct Walk;
//!
//! impl Rules for Walk {
//!     type Agent = char;
//!     type Ground = ();
//!
//!     fn choose(&self, _: &char, sight: &mut Sight<Self>) -> Option<Way> {
//!         sight.any(|_| true)
//!     }
//! }
//!
//! let mut patches = Grid::new([9, 9], Patch::new(()));
//! patches[[4, 4]].agents.extend(['a', 'b', 'c']);
//! let mut sim = Simulation::new(World::new(Walk, patches, moore(1)))?;
//! sim.run_until(100.0)?;
//! assert_eq!(sim.model().agents().count(), 3);
//! # Ok::<(), SimError>(())
//! ```

mod patch;
mod rules;

use devs_runtime::prelude::*;

pub use patch::Patch;
pub use rules::{Rules, Sight, Turn, Way};

multicomponent! {
    /// A grid of patches under one set of rules.
    ///
    /// For ports, another number of dimensions or a graph, put [`Patch`]es in a multicomponent of your
    /// own, with a `#[param]` called `rules`, and bind their role `around`.
    #[derive(Clone, Debug)]
    #[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
    #[cfg_attr(
        feature = "serde",
        serde(bound(
            serialize = "R: serde::Serialize, Patch<R>: serde::Serialize",
            deserialize = "R: serde::Deserialize<'de>, Patch<R>: serde::Deserialize<'de>"
        ))
    )]
    #[non_exhaustive]
    pub struct World<R: Rules> {
        /// The cells.
        pub patches: Grid<Patch<R>>,
        /// The behaviour, with any parameters of the model.
        #[param]
        pub rules: R,
        #[param]
        neighbourhood: Neighbourhood,
    }
    influences { patches.around = self.neighbourhood; }
}

impl<R: Rules> World<R> {
    /// An agent sees the patches of `neighbourhood`, and can move to any of them.
    pub fn new(rules: R, patches: Grid<Patch<R>>, neighbourhood: Neighbourhood) -> Self {
        Self { patches, rules, neighbourhood }
    }

    /// Every agent, patch by patch.
    pub fn agents(&self) -> impl Iterator<Item = &R::Agent> {
        self.patches.iter().flat_map(|patch| &patch.agents)
    }
}
