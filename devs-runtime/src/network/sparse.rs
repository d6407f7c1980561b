//! The rounds of a network whose members are all atomic and of one type, while they are sparse.
//!
//! The loop holds the pool's slices from round to round, and makes no virtual call. It can do so
//! as long as every message has a shortcut.

use devs_macros::hot;

use super::NetworkModel;
use super::engine::{Drive, Engine, prefetch_upcoming};
use super::peers::put;
use super::router::{NOWHERE, Shortcut};
use super::runner::TypedRunner;
use super::store::Pool;
use crate::Ports;
use crate::kernel::round::{RUN, Transitions};
use crate::kernel::{Cursor, Kind};
use crate::ports::{self, Port, Writer};
use crate::queue::{Agenda, Clocks, Queue, Walk};

impl<M: NetworkModel> TypedRunner<M> {
    /// Runs rounds until the run ends, or one needs the whole engine. That round is left open, and
    /// the result walks the imminent leaves that have not yet sent.
    #[hot]
    pub(super) fn sparse_rounds(
        &mut self,
        engine: &mut Engine<M::Time>,
        drive: &mut Drive<'_, M::Time>,
    ) -> Option<Walk> {
        let Engine { layout, shortcuts, queue, order, .. } = engine;
        let (homes, shortcuts, ports) = (&layout.homes[..], &shortcuts[..], M::Output::PORTS.len());
        let models = &mut Pool::<M>::of_mut(&mut *drive.graph.pools[0]).models[..];
        let (nodes, out) =
            (&mut self.nodes[..models.len()], M::Kind::own_output(&mut self.scratch)?);
        let (mut pace, mut counts, halt) = (*drive.pace, *drive.counts, &mut *drive.halt);
        let rest = 'rounds: loop {
            if halt.raised || !pace.advance(queue.earliest()) {
                break None;
            }
            if queue.has_upcoming() {
                prefetch_upcoming(queue, homes, shortcuts, order, &|near| {
                    Self::prefetch_members(models, nodes, near)
                });
            }
            let (now, mut walk) = (pace.now, queue.open(pace.now));
            while let Some(home) = homes.get(walk.at) {
                let shortcuts = &shortcuts[home.outlet as usize..][..ports];
                if walk.is_dense() || shortcuts.iter().any(|to| to.pool != 0 && to.pool != NOWHERE)
                {
                    break 'rounds Some(walk);
                }
                let last = queue.clocks().get(walk.at).map_or(now, |clock| clock.last);
                ports::clear(out);
                M::Kind::output(&models[home.position as usize], now, last, out);
                out.__write(&mut Direct::<M> { shortcuts, nodes, queue });
                queue.advance(&mut walk);
            }
            let (walk, counts) = (queue.active(), &mut counts);
            let mut round =
                Transitions::<_, _, RUN> { now, agenda: &mut *queue, walk, counts, halt };
            while let Some(home) = homes.get(round.next_leaf()) {
                let (position, leaf) = (home.position as usize, round.next_leaf());
                M::Kind::update(&mut models[position], &mut nodes[position], leaf, &mut round);
            }
            queue.close();
        };
        (*drive.pace, *drive.counts) = (pace, counts);
        rest
    }
}

/// Takes the messages of one member along its shortcuts.
struct Direct<'a, M: NetworkModel> {
    shortcuts: &'a [Shortcut],
    nodes: &'a mut [M::Node],
    queue: &'a mut Queue<M::Time>,
}

impl<M: NetworkModel> Writer for Direct<'_, M> {
    #[hot]
    fn port<const ID: u64, P: Port>(&mut self, index: usize, port: &mut P) {
        let to = self.shortcuts[index];
        port.bag_mut().drain(
            #[cfg_attr(not(debug_assertions), inline(always))]
            |item| {
                if to.pool != NOWHERE
                    && put::<M, _>(
                        &mut self.nodes[to.position as usize],
                        to.port,
                        0,
                        P::unpack(item).1,
                    )
                {
                    self.queue.influence(to.base as usize);
                }
            },
        );
    }
}
