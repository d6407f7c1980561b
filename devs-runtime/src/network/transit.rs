//! The second half of a network's round: the transitions of its imminent and its influenced members.

use devs_macros::hot;

use super::engine::Members;
use super::graph::Graph;
use super::runner::Runners;
use crate::Time;
use crate::engine::driver::Running;
use crate::schedule::Walk;

impl Members {
    /// Makes the transitions of the leaves that `walk` comes to.
    #[hot]
    pub(super) fn transit<T: Time>(
        &mut self,
        graph: &mut Graph,
        runners: &mut Runners<T>,
        running: &mut Running<'_, T>,
        mut walk: Walk,
    ) {
        if walk.is_long {
            return self.transit_many(graph, runners, running, walk.rebuilt());
        }
        while walk.at < self.layout.members.len() {
            self.transit_member(graph, runners, running, &mut walk);
        }
    }

    /// Makes those of the member that `walk` is at, and moves past it.
    #[hot]
    fn transit_member<T: Time>(
        &mut self,
        graph: &mut Graph,
        runners: &mut Runners<T>,
        running: &mut Running<'_, T>,
        walk: &mut Walk,
    ) {
        let member = &self.layout.members[walk.at];
        let runner = &mut runners[member.pool as usize];
        if let Some(step) = runner.step {
            step(graph, &mut self.inboxes, member, walk.is_imminent(), running);
            running.schedule.active.advance(walk);
        } else {
            let store = &mut graph.pools[member.pool as usize];
            walk.catch_up(&runner.transit(store, member, running, walk.rebuilt()));
        }
    }

    #[inline(never)]
    fn transit_many<T: Time>(
        &mut self,
        graph: &mut Graph,
        runners: &mut Runners<T>,
        running: &mut Running<'_, T>,
        walk: Walk,
    ) {
        #[cfg(feature = "rayon")]
        if running.options.pool.is_some() {
            return self.transit_on_threads(graph, runners, running, walk);
        }
        self.sweep(graph, runners, running, walk);
    }

    /// Makes one call for each run of atomic members that are neighbours in their pool.
    fn sweep<T: Time>(
        &mut self,
        graph: &mut Graph,
        runners: &mut Runners<T>,
        running: &mut Running<'_, T>,
        mut walk: Walk,
    ) {
        while let Some(member) = self.layout.members.get(walk.at) {
            let (runner, mut ahead) = (&mut runners[member.pool as usize], walk);
            if runner.step.is_some()
                && self.layout.follows(walk.at + 1)
                && running.options.sweeps
                && let run = self.layout.take_neighbours(&running.schedule.active, &mut ahead)
                && run.len() > 1
            {
                let (store, round) =
                    (&mut graph.pools[member.pool as usize], &mut running.transitions(ahead));
                runner.sweep(store, &mut self.inboxes, member, run.len(), round);
                round.release();
                walk = ahead;
            } else {
                self.transit_member(graph, runners, running, &mut walk);
            }
        }
    }

    #[cfg(feature = "rayon")]
    fn transit_on_threads<T: Time>(
        &mut self,
        graph: &mut Graph,
        runners: &mut Runners<T>,
        running: &mut Running<'_, T>,
        walk: Walk,
    ) {
        let (Some(threads), active) = (running.options.pool, &running.schedule.active) else {
            return;
        };
        // A member that is alone in its round may share its own collections.
        let (total, first) = (active.count(walk, usize::MAX), self.layout.members[walk.at]);
        let end =
            self.layout.pools[first.pool as usize].placements[first.position as usize].range().end;
        let (is_alone, mut cost) = (2 * active.count(walk, end) > total, self.cost);
        threads.timed(&mut cost, total, |shares| {
            if !shares || is_alone {
                return self.sweep(graph, runners, running, walk);
            }
            let mut round = running.transitions(walk);
            let (clocks, walk) =
                (core::mem::take(&mut round.clocks), (round.active, &mut round.walk));
            let each = total.div_ceil(threads.pieces());
            for runs in super::threaded::runs((&self.layout, threads), walk, clocks, each) {
                let (runner, store) = (&mut runners[runs.pool], &mut graph.pools[runs.pool]);
                runner.transit_runs(store, &mut self.inboxes, runs, &mut round.reborrow());
            }
        });
        self.cost = cost;
    }
}
