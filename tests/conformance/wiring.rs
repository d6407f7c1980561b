//! Fills a network with one level of a vector.

use devs_runtime::network::{Source, Target};

/// What a child, or the network itself, can be coupled from and to.
pub type Ends = ([Source<u32>; 2], [Target<u32>; 2]);

/// Adds a child, and gives its [`Ends`].
macro_rules! add {
    ($network:ident, $name:expr, $model:expr) => {{
        let child = $network.add($name, $model).unwrap();
        let sources = [child.output(|p| p.o0), child.output(|p| p.o1)];
        (sources, [child.input(|p| p.i0), child.input(|p| p.i1)])
    }};
}

/// Makes a level's couplings, given the [`Ends`] of its children.
macro_rules! couple {
    ($network:ident, $level:expr, $children:expr) => {{
        let sources = [$network.input(|p| p.i0), $network.input(|p| p.i1)];
        let own = (sources, [$network.output(|p| p.o0), $network.output(|p| p.o1)]);
        let ends = |child: Option<usize>| child.map_or(own, |child| $children[child]);
        for [from, to] in &$level.links {
            $network.couple(ends(from.child).0[from.port], ends(to.child).1[to.port]).unwrap();
        }
    }};
}

pub(crate) use {add, couple};
