//! Workflows after Zacharewicz (2018, section 6.2): tasks treat items with the help of resources, and
//! controllers route the items between tasks.

mod controllers;
mod pool;
mod task;

pub use controllers::{ExclusiveJoin, ExclusiveSplit, ParallelJoin, ParallelSplit};
pub use pool::Pool;
pub use task::Task;
