//! Blocks for continuous and hybrid systems, which exchange [polynomial events](crate::polynomial).
//!
//! In every block, `N` is the number of coefficients of an event and time is `f64`. An input is
//! zero until its first event. Of several events on one input in one round, the last counts.

mod algebra;
mod comparator;
mod delay;
mod fit;
mod formula;
mod function;
mod implicit;
mod implicit_step;
mod integrator;
mod pile_up;
mod sampler;
mod source;
mod timer;
mod trajectory;

use crate::check;
pub use algebra::{Gain, Product, Sum};
pub use comparator::Comparator;
pub use delay::Delay;
pub use formula::{Closure, Formula};
pub use function::Function;
pub use implicit::{ImplicitIntegrator, Liqss1, Liqss2, Liqss3};
pub use integrator::{Integrator, Qss1, Qss2, Qss3};
pub use sampler::Sampler;
pub use source::{Recorder, Source};
pub use trajectory::{Segment, Trajectory};
