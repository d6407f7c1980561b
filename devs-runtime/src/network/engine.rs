//! The rounds of a running network.

use alloc::string::String;
use alloc::vec::Vec;
use core::cell::Cell;

use devs_macros::hot;

use super::change::Apply;
use super::graph::Graph;
use super::layout::{Home, Layout};
use super::post::{Arrivals, Leave, Post};
use super::router::{Router, Shortcut};
use super::runner::Runners;
use crate::cache::prefetch;
use crate::kernel::Setting;
use crate::kernel::round::{Halt, Pace, Transitions};
use crate::queue::{Agenda, Clocks, Queue, Walk};
use crate::{Counts, Time};

pub(super) struct Engine<T: Time> {
    pub(super) layout: Layout,
    pub(super) router: Router,
    /// One for each outlet. They are apart from the router, which a round may change.
    pub(super) shortcuts: Vec<Shortcut>,
    pub(super) runners: Runners<T>,
    pub(super) queue: Queue<T>,
    /// The changes asked for in this round, each with the entry of its network.
    pub(super) changes: Vec<(u32, Apply<T>)>,
    /// The time of a round whose messages have been delivered.
    pub(super) sent: Option<T>,
    /// That of the graph which was flattened. `None` once it has changed, and with it the leaves'
    /// numbers, which then no longer follow the order of declaration.
    pub(super) fingerprint: Option<u64>,
    /// The members' entries, in order of declaration, when the graph was flattened.
    pub(super) members: Vec<u32>,
    /// How many messages each outlet may carry in a round.
    pub(super) weights: Vec<usize>,
    /// The same for the member that was last checked.
    pub(super) measured: Vec<usize>,
    /// At least the number of couplings.
    pub(super) couplings: usize,
    /// Room to put the imminent leaves in order.
    pub(super) order: Vec<usize>,
    /// The network's own path, and the options of the run, for the models that are added.
    pub(super) path: String,
    pub(super) setting: Setting,
}

pub(super) struct Sending<'a, 'p, T: Time> {
    pub(super) post: &'a mut Post<'p, T>,
    pub(super) shortcuts: &'a [Shortcut],
    pub(super) queue: &'a mut Queue<T>,
    pub(super) halt: &'a mut Halt,
    pub(super) now: T,
}

impl<T: Time> Engine<T> {
    /// Opens the round at `now`, and delivers the messages of the imminent leaves.
    #[hot]
    pub(super) fn send(
        &mut self,
        graph: &Graph<T>,
        now: T,
        leave: &mut Leave<'_>,
        halt: &mut Halt,
    ) {
        let walk = self.queue.open(now);
        self.send_from(graph, now, walk, None, leave, halt);
    }

    /// Delivers the arrivals of an open round, and then the messages of the leaves that `walk` comes to.
    #[hot]
    fn send_from(
        &mut self,
        graph: &Graph<T>,
        now: T,
        mut walk: Walk,
        arrivals: Option<&Arrivals<'_>>,
        leave: &mut Leave<'_>,
        halt: &mut Halt,
    ) {
        let Self { layout, router, shortcuts, runners, queue, changes, order, couplings, .. } =
            self;
        let mut post = Post {
            graph,
            layout,
            router,
            runners,
            changes,
            leave: &mut |port, lane, message| leave(port, lane, message),
            couplings: *couplings,
        };
        self.sent = Some(now);
        // With arrivals, the imminent leaves are sending for the second time.
        let muted = arrivals.and_then(|arrivals| {
            post.admit(arrivals, queue, halt);
            halt.log.take()
        });
        let mut sending = Sending { post: &mut post, shortcuts, queue, halt, now };
        if self.fingerprint.is_some() {
            sending.send(&mut walk)
        } else {
            sending.send_in_order(walk, order)
        }
        if muted.is_some() {
            halt.log = muted;
        }
    }

    /// As `send`, for a round with arrivals. What has left the network does not leave it again.
    #[inline(never)]
    pub(super) fn resend(
        &mut self,
        graph: &Graph<T>,
        now: T,
        fires: bool,
        arrivals: &Arrivals<'_>,
        halt: &mut Halt,
    ) {
        if self.sent.is_some() {
            self.recall(graph);
        }
        let walk = if fires { self.queue.open(now) } else { self.queue.open_idle(now) };
        self.send_from(graph, now, walk, Some(arrivals), &mut |_, _, _| {}, halt);
    }

    /// Undoes `send`.
    #[cold]
    pub(super) fn recall(&mut self, graph: &Graph<T>) {
        let mut walk = self.queue.active();
        while let Some(&home) = self.layout.homes.get(walk.at) {
            if let Some(runner) = &mut self.runners[home.pool as usize] {
                runner.discard(&*graph.pools[home.pool as usize], home, walk.at);
            }
            self.queue.advance(&mut walk);
        }
        self.queue.cancel();
        self.changes.clear();
        self.sent = None;
    }

    /// Makes the transitions, and closes the round.
    #[hot]
    pub(super) fn update(
        &mut self,
        graph: &mut Graph<T>,
        now: T,
        counts: &mut Counts,
        halt: &mut Halt,
    ) {
        let mut transitions =
            Transitions { now, walk: self.queue.active(), agenda: &mut self.queue, counts, halt };
        while let Some(home) = self.layout.homes.get(transitions.walk.at) {
            let Some(runner) = &mut self.runners[home.pool as usize] else { break };
            runner.update(
                home.pool,
                &mut *graph.pools[home.pool as usize],
                &self.layout,
                &mut transitions,
            );
        }
        self.queue.close();
        self.sent = None;
    }

    #[hot]
    pub(super) fn prefetch(&mut self, graph: &Graph<T>) {
        let Self { layout, shortcuts, runners, queue, order, .. } = self;
        if queue.has_upcoming() {
            prefetch_upcoming(queue, &layout.homes, shortcuts, order, &|near| {
                let pool = near[0].pool as usize;
                runners[pool].iter().for_each(|runner| runner.prefetch(&*graph.pools[pool], near));
            });
        }
    }

    /// Runs rounds until one needs more than the engine.
    pub(super) fn drive(&mut self, drive: &mut Drive<'_, T>) {
        let has_one_type = matches!(&self.runners[..], [Some(only)] if self.fingerprint.is_some() && only.can_drive(drive.halt));
        while let Some(walk) =
            if has_one_type { self.drive_alone(drive) } else { self.open_next(drive) }
        {
            let Drive { graph, pace, counts, halt, leave, left } = drive;
            self.send_from(graph, pace.now, walk, None, leave, halt);
            self.update(graph, pace.now, counts, halt);
            if left.get() || halt.raised || !self.changes.is_empty() {
                break;
            }
        }
    }

    fn drive_alone(&mut self, drive: &mut Drive<'_, T>) -> Option<Walk> {
        let mut runner = self.runners[0].take()?;
        let rest = runner.drive(self, drive);
        self.runners[0] = Some(runner);
        rest
    }

    /// Opens the next round, if the bounds of the run allow it.
    #[hot]
    fn open_next(&mut self, drive: &mut Drive<'_, T>) -> Option<Walk> {
        if !drive.pace.advance(self.queue.earliest()) {
            return None;
        }
        self.prefetch(drive.graph);
        Some(self.queue.open(drive.pace.now))
    }
}

/// Asks the cache for what the next rounds will need. The leaves' homes come first, all together,
/// since the rest is found through them. `members` is given a few adjacent homes at a time.
#[inline(never)]
pub(super) fn prefetch_upcoming<T: Time>(
    queue: &mut Queue<T>,
    homes: &[Home],
    shortcuts: &[Shortcut],
    order: &mut Vec<usize>,
    members: &dyn Fn(&[Home]),
) {
    order.clear();
    queue.upcoming(|leaves| {
        prefetch(&homes[leaves.start.min(homes.len() - 1)]);
        if order.len() < order.capacity() {
            order.push(leaves.start);
        }
    });
    for near in order.iter().filter_map(|&leaf| homes.get(leaf..homes.len().min(leaf + 3))) {
        let Some(home) = near.first() else { continue };
        shortcuts.get(home.outlet as usize).into_iter().for_each(prefetch);
        members(near);
    }
}

/// What a network needs to run rounds by itself.
pub(super) struct Drive<'a, T: Time> {
    pub(super) graph: &'a mut Graph<T>,
    pub(super) pace: &'a mut Pace<T>,
    pub(super) counts: &'a mut Counts,
    pub(super) halt: &'a mut Halt,
    pub(super) leave: &'a mut Leave<'a>,
    /// Whether a message has left the network.
    pub(super) left: &'a Cell<bool>,
}

impl<T: Time> Sending<'_, '_, T> {
    /// For when the leaves' numbers no longer follow the order of declaration.
    #[inline(never)]
    fn send_in_order(&mut self, mut walk: Walk, order: &mut Vec<usize>) {
        let Post { graph, layout, .. } = *self.post;
        order.clear();
        while let Some(leaf) = walk.leaf() {
            order.push(leaf);
            self.queue.advance(&mut walk);
        }
        order.sort_unstable_by(|&a, &b| {
            layout.compare(graph, layout.entry_at(a), layout.entry_at(b)).then(a.cmp(&b))
        });
        order.iter().for_each(|&leaf| self.send(&mut Walk::only(leaf)));
    }

    #[hot]
    fn send(&mut self, walk: &mut Walk) {
        while let Some(pool) = self.post.layout.homes.get(walk.at).map(|home| home.pool) {
            let Some(mut runner) = self.post.runners[pool as usize].take() else { break };
            runner.send(pool, self, walk);
            self.post.runners[pool as usize] = Some(runner);
        }
    }
}
