//! Conservative synchronisation, in windows. Threads and ranks run the same loop:
//!
//! 1. Every process posts the messages that it has sent, and its [`Status`]. All wait for all.
//! 2. Let G be the earliest of all next rounds and of all arrivals just posted. Nothing can happen
//!    before G, however far ahead that is. If G is past the end, the run is over.
//! 3. A process q cannot be active before the earliest of: its next round, the arrivals just
//!    posted, and G plus the least delay into q.
//! 4. The horizon of p is the earliest arrival that this allows on any link into p. It runs the
//!    rounds before its horizon. Every link takes at least a round, so the process at G runs.
//! 5. A stop or a failure brings the end forward to its round. The others catch up, so that the
//!    one that is reported is the first in simulated time.
//!
//! No step depends on the timing, or on where a process runs.

use std::prelude::rust_2024::*;
use std::vec;

use super::layout::Layout;
use super::line::Line;
use super::node::Node;
use super::stamp::Key;
use crate::Time;

/// What a process tells all the others in each exchange. What does not apply is [`Key::NEVER`].
#[derive(Clone, Copy, Default)]
pub(super) struct Status {
    /// Its next round, leaving out the messages of this exchange.
    pub(super) next: Key,
    /// The earliest arrival of what it posts.
    pub(super) sent: Key,
    /// A sender that is past this has to wait, so that messages do not pile up.
    pub(super) crowded: Key,
    pub(super) stopped: Key,
    pub(super) failed: Key,
    /// The last round that it has run.
    pub(super) last: Key,
}

/// A way to move messages and statuses.
pub(super) trait Exchange<T> {
    /// Takes the new messages of a link, and leaves the line empty.
    fn post(&mut self, link: usize, line: &mut Box<dyn Line>);

    /// Sends the statuses of `nodes`, waits for all the others, and gives `nodes` their messages.
    fn complete(&mut self, nodes: &mut [Node<T>], statuses: &mut [Status]);
}

/// How a run ended. It is the same on every thread and rank.
pub(super) struct Ending {
    /// The end that was asked for, or the round of a stop or a failure.
    pub(super) end: Key,
    pub(super) stopped: bool,
    pub(super) failed: Option<usize>,
    /// The least and the greatest of the processes' last rounds.
    pub(super) hindmost: Key,
    pub(super) foremost: Key,
    pub(super) exchanges: u64,
}

/// Runs `nodes` up to and including the round `end`, in step with all the others.
pub(super) fn run<T: Time>(
    layout: &Layout<T>,
    nodes: &mut [Node<T>],
    exchange: &mut dyn Exchange<T>,
    mut end: Key,
) -> Ending {
    let mut statuses = vec![Status::default(); layout.members.len()];
    let mut exchanges = 0;
    loop {
        for node in nodes.iter_mut() {
            let sent = node.mail.post(|link, line| exchange.post(link, line));
            statuses[node.index] = node.status(sent);
        }
        exchange.complete(nodes, &mut statuses);
        exchanges += 1;
        let least = |of: fn(&Status) -> Key| statuses.iter().map(of).fold(Key::NEVER, Key::min);
        let sent = least(|status| status.sent);
        let earliest = least(|status| status.next).min(sent);
        end = end.min(least(|status| status.stopped.min(status.failed)));
        if earliest > end || earliest == Key::NEVER {
            let is_end = |key: Key| key == end && key != Key::NEVER;
            return Ending {
                end,
                stopped: statuses.iter().any(|status| is_end(status.stopped)),
                failed: statuses.iter().position(|status| is_end(status.failed)),
                hindmost: least(|status| status.last),
                foremost: statuses.iter().map(|status| status.last).fold(Key::FIRST, Key::max),
                exchanges,
            };
        }
        let crowded = least(|status| status.crowded);
        for node in nodes.iter_mut() {
            if crowded == Key::NEVER || !has_to_wait(layout, &statuses, node) {
                let horizon = horizon(layout, &statuses, node.index, earliest, sent);
                node.run(horizon.min(end.next_round()));
            }
        }
    }
}

fn horizon<T: Time>(
    layout: &Layout<T>,
    statuses: &[Status],
    process: usize,
    earliest: Key,
    sent: Key,
) -> Key {
    // A message whose ticks overflow is an error of its sender, and never arrives.
    let after = |key: Key, delay: T| key.after(delay).unwrap_or(Key::NEVER);
    let arrivals = layout.members[process].senders.iter().map(|(&sender, &delay)| {
        let nearest = layout.members[sender].nearest;
        let woken =
            if nearest == T::INFINITY { Key::NEVER } else { sent.min(after(earliest, nearest)) };
        after(statuses[sender].next.min(woken), delay)
    });
    arrivals.fold(Key::NEVER, Key::min)
}

/// Whether a process is past a large backlog of one of its receivers. The earliest process never is.
fn has_to_wait<T: Time>(layout: &Layout<T>, statuses: &[Status], node: &Node<T>) -> bool {
    let (next, links) = (node.next(), &layout.members[node.index].outbound);
    links.iter().any(|&link| statuses[layout.keeper(link)].crowded < next)
}
