//! multiPDEVS (Foures et al. 2018): components that read each other's states and propose changes.
//!
//! A [`multicomponent!`](crate::multicomponent) is one leaf with its own schedule. A round is:
//!
//! 1. **Outputs** of the imminent components.
//! 2. **Proposals**, which the imminent components, and those that have input, make from their own
//!    state and their influencers'.
//! 3. **Reactions** of the components that were proposed to. No other step changes a state.
//! 4. **Time advances** of the components that reacted or were imminent, and of those that `wakes`.
//!
//! Each step ends before the next begins, so the order of the components changes no result.
//!
//! ```
//! use devs_runtime::prelude::*;
//!
//! /// Takes the mean of its neighbours once a second.
//! #[component(reads(around[]: Cell))]
//! #[derive(Clone)]
//! struct Cell(f64);
//!
//! impl Component for Cell {
//!     fn time_advance(&self, _: &View<Self>) -> f64 {
//!         1.0
//!     }
//!     fn internal(&self, view: &View<Self>, propose: &mut Propose<Self>) {
//!         let sum: f64 = view.around.iter().map(|cell| cell.0).sum();
//!         propose.to_self(Cell(sum / view.around.len() as f64));
//!     }
//! }
//!
//! multicomponent! {
//!     struct Rod { cells: Grid<Cell, 1> }
//!     influences { cells.around = von_neumann(1); }
//! }
//!
//! let mut sim = Simulation::new(Rod { cells: Grid::from_fn([3], |[x]| Cell(x as f64)) })?;
//! sim.run_until(1.0)?;
//! assert!(sim.model().cells.iter().all(|cell| cell.0 == 1.0));
//! # Ok::<(), SimError>(())
//! ```

// Words. A *field* of a multicomponent holds components of one type. A component has an *index* in
// its field, and a *number* among all the components. A *binding* gives one role of a field's
// components, its *holders*, their *targets* in one field. A *group* is the active ones among 64 components.
//
// Each file uses only those in the groups before it, and those before it in its own group:
//
// | files                                   | job                                              |
// |-----------------------------------------|--------------------------------------------------|
// | id, roles, seeds                        | Small types                                      |
// | table, binder, wiring                   | Who influences whom, as plain data               |
// | outboxes, mailbox, incoming             | Proposals between a transition and a reaction    |
// | view, propose, proposals, component     | What a modeller uses                             |
// | state                                   | The buffers of a running multicomponent          |
// | checks, glue                            | What generated code uses                         |
// | build, passes, engine                   | Building, the steps of a round, and the leaf     |

mod binder;
mod build;
#[allow(missing_docs, reason = "only generated code uses it")]
pub(crate) mod checks;
mod component;
pub(crate) mod engine;
#[allow(missing_docs, reason = "only generated code uses it")]
pub(crate) mod glue;
mod id;
mod incoming;
mod mailbox;
mod outboxes;
mod passes;
mod proposals;
mod propose;
mod roles;
mod seeds;
mod state;
mod table;
mod view;
mod wiring;

pub use component::Component;
pub use id::ComponentId;
pub use proposals::{Proposal, Proposals};
pub use propose::{Influencee, Influencees, Propose, Target};
pub use roles::Roles;
pub use view::{Influencer, Influencers, Params, View};
