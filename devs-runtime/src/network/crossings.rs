//! Writes down an observed round of a network.

use alloc::string::String;
use alloc::vec::Vec;
use core::any::Any;

use super::engine::Engine;
use super::flatten::{Flattener, Junction, Stage};
use super::graph::Graph;
use super::layout::Layout;
use crate::Time;
use crate::kernel::note::{self, Log, Site, What};
use crate::kernel::round::Halt;

/// Notes the ports of merged networks that a message crosses. Its routes pass them by, so this
/// follows the couplings again.
#[cold]
pub(super) fn crossings<T: Time>(
    graph: &Graph<T>,
    layout: &Layout,
    couplings: usize,
    source: Junction,
    message: &dyn Any,
    log: &mut Log,
) {
    let mut crossed: Vec<(Junction, Vec<Stage>)> = Vec::new();
    let mut flattener = Flattener::default();
    flattener.declared = couplings;
    // What is wrong with a path has been reported by the router.
    let _ = flattener.walk(
        graph,
        layout,
        source,
        |junction, stages| crossed.push((junction, stages.into())),
        |_, _| {},
    );
    for (Junction { entry, is_input, port, lane }, stages) in crossed {
        let info = graph.scope_of(entry).info;
        let port = &(if is_input { info.inputs } else { info.outputs })[port as usize];
        translated(graph, &stages, message, &mut |message| {
            log.push(What::message(port, is_input, lane as usize, message).at(graph.path(entry)))
        });
    }
}

fn translated<T: Time>(
    graph: &Graph<T>,
    stages: &[Stage],
    message: &dyn Any,
    end: &mut dyn FnMut(&dyn Any),
) {
    let Some((stage, rest)) = stages.split_first() else { return end(message) };
    match stage.translation(graph) {
        Some(translation) => {
            (translation.apply)(message, &mut |message| translated(graph, rest, message, end))
        }
        None => translated(graph, rest, message, end),
    }
}

impl<T: Time> Engine<T> {
    /// Spells the sites of a network's notes, and hands them to the level above.
    #[inline]
    pub(super) fn hand_over(&self, graph: &Graph<T>, halt: &mut Halt, log: Option<&mut Log>) {
        let (Some(notes), Some(log)) = (&mut halt.log, log) else { return };
        note::resolve(notes, &|site| match site {
            Site::Here => String::new(),
            Site::Leaf(leaf) => self.layout.path_of_leaf(graph, *leaf),
            Site::Trail(trail) => self.layout.path_of_trail(graph, trail),
        });
        log.append(notes);
    }
}
