//! The page that shows a diagram with its results.

use crate::{Results, Workflow};

/// One HTML page that needs no network.
pub fn report(workflow: &Workflow, results: &Results) -> String {
    format!("{} {}", workflow.cases(), results.finished)
}
