//! The output functions and the transitions of a collection in a coupled model, on threads.
//!
//! The first few elements are timed, and tell whether the rest are worth sharing out.

use alloc::vec::Vec;
use core::any::Any;
use core::ops::Range;
use std::time::Instant;

use crate::kernel::part::{self, KindOf, NodeOf};
use crate::kernel::round::{Halt, RUN, Share, Transitions};
use crate::kernel::{Cursor, Kind, Link, NodesOf, Part};
use crate::queue::{ActiveSet, Clock, Clocks, Queue, Walk};
use crate::threads::{Crew, LEAST_LEAVES, Threads, split_off, strips};
use crate::time::same;
use crate::{Counts, Interface, Model, Time, ports};

type TimeOf<L> = <<L as Link>::Child as Interface>::Time;

type Outputs<M> = fn(&Crew, &[M], <M as Interface>::Time, &mut [Due<M>]);

/// The two steps that need a collection of `M` to be `Send` and `Sync`.
pub struct Spread<M: Model> {
    outputs: Outputs<M>,
    transitions: fn(&Crew, &mut [Strip<'_, M>]),
}

impl<L: Link<Part: Part<Slot = usize>>> Threads<L>
where
    L::Child: Send + Sync,
    NodeOf<L::Child>: Send,
    <L::Child as Interface>::Output: Send,
{
    pub fn children(&self) -> Option<Spread<L::Child>> {
        Some(Spread {
            outputs: |crew, models, now, due| {
                let mut chunks: Vec<_> =
                    due.chunks_mut(due.len().div_ceil(crew.pieces())).collect();
                crew.share(&mut chunks, |chunk| {
                    for Due { index, last, output } in chunk.iter_mut() {
                        KindOf::<L::Child>::output(&models[*index], now, *last, output);
                    }
                });
            },
            transitions: |crew, strips| crew.share(strips, <L::Child as Home>::run),
        })
    }
}

/// How many of `leaves` are timed.
fn sample(leaves: usize) -> usize {
    (leaves / 32).clamp(1, 256)
}

/// An imminent atomic model, and what it sends.
pub(crate) struct Due<M: Model> {
    pub(crate) index: usize,
    last: M::Time,
    pub(crate) output: M::Output,
}

/// Runs the output functions of all the imminent elements, or of none. It only pays for functions
/// that take much longer than it takes to keep their messages until they are routed.
pub(crate) fn outputs<L: Link, T: Time>(
    crew: &Crew,
    models: &[L::Child],
    queue: &Queue<T>,
    walk: Walk,
    leaves: Range<usize>,
    now: T,
) -> Vec<Due<L::Child>> {
    /// The most output functions that may together take only the crew's threshold.
    const CHEAP: usize = 500;
    let (Some(spread), active) = (L::threads(), queue.active_set()) else { return Vec::new() };
    let total = active.count(walk, leaves.end);
    if total < LEAST_LEAVES {
        return Vec::new();
    }
    let all = |mut walk| {
        let due = core::iter::from_fn(move || active.run(&mut walk, leaves.end)).flatten();
        due.map(|leaf| (leaf - leaves.start, same(queue.clock(leaf).last)))
    };
    let (mut unused, began) = (Default::default(), Instant::now());
    for (index, last) in all(walk).take(sample(total)) {
        KindOf::<L::Child>::output(&models[index], same(now), last, &mut unused);
        ports::clear(core::hint::black_box(&mut unused));
    }
    if !crew.pays(began.elapsed().as_secs_f64() * total.min(CHEAP) as f64 / sample(total) as f64) {
        return Vec::new();
    }
    let mut due: Vec<_> =
        all(walk).map(|(index, last)| Due { index, last, output: Default::default() }).collect();
    (spread.outputs)(crew, models, same(now), &mut due);
    due
}

/// Makes the transitions of a collection. It may leave those after the first few to its caller.
pub(crate) fn transitions<L: Link, T: Time>(
    crew: &Crew,
    models: &mut [L::Child],
    nodes: &mut NodesOf<L>,
    leaves: Range<usize>,
    round: &mut Transitions<'_, T, Queue<T>>,
) {
    let Some(spread) = L::threads() else { return };
    let total = round.agenda.active_set().count(round.walk, leaves.end);
    if total < LEAST_LEAVES {
        return;
    }
    let start = |nodes: &NodesOf<L>, index| leaves.start + part::start::<L::Part>(nodes, index);
    let owner = |nodes: &NodesOf<L>, leaf| part::owner::<L::Part>(nodes, leaf - leaves.start);
    let (began, mut next) = (Instant::now(), 0);
    for _ in 0..sample(total) {
        if round.reaches(leaves.end) {
            let index = owner(nodes, round.walk.at);
            let base = start(nodes, index);
            KindOf::<L::Child>::update(
                &mut models[index],
                &mut L::Part::nodes_mut(nodes)[index],
                base,
                round,
            );
            next = index + 1;
        }
    }
    let spent = began.elapsed().as_secs_f64();
    if !crew.pays(spent * total as f64 / sample(total) as f64) {
        return;
    }
    let Transitions { now, agenda, walk, counts, halt } = round;
    let Some(queue) = <dyn Any>::downcast_mut::<Queue<TimeOf<L>>>(*agenda) else { return };
    let (mut entry, rest) = (*walk, start(nodes, next)..leaves.end);
    let (clocks, active) = queue.split_clocks();
    let align = |cut| start(nodes, owner(nodes, cut - 1) + 1);
    let cuts = strips(active, walk, rest.clone(), total.div_ceil(crew.pieces()), align);
    let ends: Vec<usize> = cuts.iter().map(|(_, strip)| owner(nodes, strip.end - 1) + 1).collect();
    let (mut models, mut nodes, mut clocks) =
        (&mut models[next..], &mut L::Part::nodes_mut(nodes)[next..], &mut clocks[rest]);
    let strip = |((walk, leaves), end): ((Walk, Range<usize>), usize)| {
        let len = end - core::mem::replace(&mut next, end);
        Strip {
            models: split_off(&mut models, len),
            nodes: split_off(&mut nodes, len),
            clocks: OwnClocks {
                first: leaves.start,
                clocks: split_off(&mut clocks, leaves.len()),
                active,
            },
            walk,
            now: same(*now),
            checks: halt.checks,
            share: Share::default(),
        }
    };
    let mut strips: Vec<_> = cuts.into_iter().zip(ends).map(strip).collect();
    (spread.transitions)(crew, &mut strips);
    strips.into_iter().for_each(|strip| halt.merge(strip.share, counts));
    queue.record_up_to(&mut entry, leaves.end);
}

/// Adjacent elements, with their bags and their clocks.
pub(crate) struct Strip<'a, M: Model> {
    models: &'a mut [M],
    nodes: &'a mut [M::Node],
    clocks: OwnClocks<'a, M::Time>,
    walk: Walk,
    now: M::Time,
    checks: bool,
    share: Share,
}

/// The compiler puts a provided method in the codegen unit of `Self`, where it can inline the
/// model's own functions.
trait Home: Model {
    #[inline(never)]
    fn run(strip: &mut Strip<'_, Self>) {
        let Strip { models, nodes, clocks, walk, now, checks, share } = strip;
        let (mut counts, mut halt) = (Counts::default(), Halt::new(*checks));
        let (mut base, end, mut index) = (clocks.first, clocks.first + clocks.clocks.len(), 0);
        let mut round = Transitions::<_, _, RUN> {
            now: *now,
            agenda: clocks,
            walk: *walk,
            counts: &mut counts,
            halt: &mut halt,
        };
        while round.reaches(end) {
            if let Some(each) = const { Self::Kind::LEAVES } {
                let idle = (round.walk.at - base) / each.max(1);
                (index, base) = (index + idle, base + idle * each);
            }
            let after = base + Self::Kind::leaves(&nodes[index]);
            if round.reaches(after) {
                Self::Kind::update(&mut models[index], &mut nodes[index], base, &mut round);
            }
            (index, base) = (index + 1, after);
        }
        *share = halt.into_share(counts);
    }
}

impl<M: Model> Home for M {}

/// The clocks of a strip. The queue's index learns of them afterwards.
struct OwnClocks<'a, T> {
    first: usize,
    clocks: &'a mut [Clock<T>],
    active: &'a ActiveSet,
}

impl<T: Time> Clocks<T> for OwnClocks<'_, T> {
    const SCANS: bool = false;

    #[inline]
    fn advance(&self, walk: &mut Walk) {
        self.active.advance(walk);
    }

    #[inline]
    fn clock(&self, leaf: usize) -> Clock<T> {
        self.clocks[leaf - self.first]
    }

    fn span(&mut self, leaves: Range<usize>) -> &mut [Clock<T>] {
        &mut self.clocks[leaves.start - self.first..leaves.end - self.first]
    }

    #[inline]
    fn set(&mut self, leaf: usize, clock: Clock<T>, _: bool) {
        self.clocks[leaf - self.first] = clock;
    }
}
