//! Pictures of a [`Structure`]. `drawing` decides what is shown, and each format only spells it.

mod dot;
mod drawing;
mod fold;
mod mermaid;
mod text;

use alloc::string::{String, ToString};

use super::Structure;
use drawing::Drawing;

/// The options of a picture of a [`Structure`], made by [`Structure::diagram`].
#[derive(Clone, Copy, Debug)]
#[must_use = "a diagram is drawn by `to_dot` or `to_mermaid`"]
pub struct Diagram<'a> {
    structure: &'a Structure,
    flattened: bool,
    fold_above: usize,
}

impl Structure {
    /// A picture of the models as they nest, with the couplings as they are declared.
    ///
    /// ```
    /// # use devs_runtime::prelude::*;
    /// # #[atomic(inputs(job: u64))] struct Stage;
    /// # impl Atomic for Stage {}
    /// let dot = Structure::of(&Stage)?.diagram().flattened().to_dot();
    /// assert!(dot.starts_with("digraph"));
    /// # Ok::<(), SimError>(())
    /// ```
    pub fn diagram(&self) -> Diagram<'_> {
        Diagram { structure: self, flattened: false, fold_above: 12 }
    }
}

impl Diagram<'_> {
    /// Shows the leaves and the flattened couplings, without the models in between.
    pub fn flattened(self) -> Self {
        Self { flattened: true, ..self }
    }

    /// Sets how many elements of a collection are drawn apart. More are drawn as one box. The
    /// default is 12, and `usize::MAX` folds nothing.
    ///
    /// The children of one type in a network count as a collection. The elements of a collection
    /// that is within another count once for each outer element that is drawn.
    pub fn fold_above(self, elements: usize) -> Self {
        Self { fold_above: elements, ..self }
    }

    /// The picture in the DOT language of Graphviz.
    pub fn to_dot(&self) -> String {
        dot::Dot(&Drawing::new(self)).to_string()
    }

    /// The picture as a Mermaid flowchart.
    pub fn to_mermaid(&self) -> String {
        mermaid::Mermaid(&Drawing::new(self)).to_string()
    }
}
