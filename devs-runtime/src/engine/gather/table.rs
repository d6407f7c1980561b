//! Who is coupled to whom in a collection, as offsets that adjacent elements share.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::ops::Range;

use crate::description::{
    ANY_LANE, Coupling, Described, FanInCounter, ModelKind, Party, Shape, Tree,
};
use crate::engine::start::Preparation;
use crate::model::ports;
use crate::schedule::{ActiveSet, Walk};

/// Fewer imminent leaves gain nothing.
const LEAST: usize = 32;
/// Nor do shorter stretches of them, on average.
const LEAST_STRETCH: usize = 8;

/// What the declaration of a collection says of the couplings among its elements.
pub struct Gatherable {
    /// The couplings whose translation is the same for all the receivers of a message. If one coupling
    /// into an input is listed, so are all the others from the collection into that input.
    pub couplings: &'static [GatherableCoupling],
    /// Whether no other coupling starts in the collection.
    pub is_closed: bool,
}

pub struct GatherableCoupling {
    /// The input at which it ends.
    pub port: u64,
    /// Whether the lane there depends on the receiver, and so stands in the table.
    pub lane_varies: bool,
}

impl Gatherable {
    pub const NONE: Self = Self { couplings: &[], is_closed: false };
}

/// One coupling between an element and the one at `offset` from it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Edge {
    /// The receiver's input.
    pub(crate) port: u32,
    pub(super) offset: isize,
    pub(super) coupling: u32,
    /// `ANY_LANE` for the one that the message was kept with.
    pub(super) lane: usize,
}

/// When an element gathers, and into which bags.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Feed {
    /// Nothing else feeds it. It gathers just before its transition: if atomic, into bags that all such share.
    Closed,
    /// Others feed other inputs. It gathers at the same point, into its own bags.
    Open,
    /// Others may feed the same bags. It gathers as soon as the collection has sent, which puts the
    /// messages in their place between those of earlier and of later leaves.
    Early,
}

/// A sorted row of edges for each element. A run of equal rows is kept once.
#[derive(Default)]
pub(crate) struct Rows {
    runs: Vec<EqualRows>,
    edges: Vec<Edge>,
}

/// Adjacent elements that have one row.
#[derive(Clone, Copy)]
struct EqualRows {
    /// Where they end among the elements, and where their row ends in `edges`.
    end: usize,
    edges_end: usize,
    /// A bit for each coupling that the row has an edge of.
    couplings: u64,
    feed: Feed,
}

impl Rows {
    fn clear(&mut self) {
        self.runs.clear();
        self.edges.clear();
    }

    /// Gives `row` to the next element.
    fn push(&mut self, row: &[Edge], feed: Feed) {
        let end = self.runs.last().map_or(0, |run| run.end) + 1;
        match self.runs.len().checked_sub(1) {
            Some(last) if self.run(last).1 == row && self.runs[last].feed == feed => {
                self.runs[last].end = end
            }
            _ => {
                self.edges.extend(row);
                let couplings =
                    row.iter().fold(0, |couplings, edge| couplings | 1 << edge.coupling);
                self.runs.push(EqualRows { end, edges_end: self.edges.len(), couplings, feed });
            }
        }
    }

    #[inline]
    fn run(&self, at: usize) -> (Range<usize>, &[Edge], Feed) {
        let before = at.checked_sub(1).map(|at| self.runs[at]);
        let (start, edges_start) = before.map_or((0, 0), |run| (run.end, run.edges_end));
        let run = self.runs[at];
        (start..run.end, &self.edges[edges_start..run.edges_end], run.feed)
    }

    /// The parts of the runs that lie within `elements`.
    #[inline]
    pub(crate) fn runs(
        &self,
        elements: Range<usize>,
    ) -> impl Iterator<Item = (Range<usize>, &[Edge], Feed)> {
        let first = self.runs.partition_point(|run| run.end <= elements.start);
        (first..self.runs.len()).map_while(move |run| {
            let (run, edges, feed) = self.run(run);
            let run = run.start.max(elements.start)..run.end.min(elements.end);
            (!run.is_empty()).then_some((run, edges, feed))
        })
    }

    pub(crate) fn cursor(&self) -> RowCursor<'_> {
        RowCursor(&self.runs)
    }
}

/// Looks up the rows of elements that come in rising order.
pub(crate) struct RowCursor<'a>(&'a [EqualRows]);

impl RowCursor<'_> {
    /// Where the run of an element ends, and a bit for each coupling in its row. The element lies
    /// past the run that was last given.
    #[inline]
    pub(crate) fn couplings_at(&mut self, element: usize) -> (usize, u64) {
        if self.0[0].end <= element {
            self.0 = &self.0[self.0.partition_point(|run| run.end <= element)..];
        }
        let run = self.0[0];
        self.0 = &self.0[1..];
        (run.end, run.couplings)
    }
}

/// The gatherable couplings of a collection, seen from both ends.
#[derive(Default)]
pub(crate) struct Table {
    pub(crate) len: usize,
    pub(crate) receivers: Rows,
    pub(crate) senders: Rows,
    /// The most edges into one element, and the most messages that one element is expected to send on each.
    pub(super) widest: usize,
    pub(super) burst: usize,
    /// The elements that may have messages in the current round.
    pub(crate) reached: ActiveSet,
    /// Room to work in. It is kept, so that a reset allocates nothing.
    feeds: Vec<Feed>,
    row: Vec<Edge>,
    events: Vec<(usize, bool, Edge)>,
}

impl Table {
    /// The table of a field of `parent`, made in `old`. `None` if gathering would not pay, or would
    /// change the order of a bag.
    pub(super) fn fit(
        old: Option<Box<Self>>,
        parent: Described<'_>,
        shape: &Shape,
        field: usize,
        gatherable: &Gatherable,
        preparation: &mut Preparation,
    ) -> Option<Box<Self>> {
        let (elements, len) = (&shape.fields[field], shape.fields[field].extent.len());
        if len < LEAST {
            return None;
        }
        let mut table = old.unwrap_or_default();
        if table.len != len {
            table.reached = ActiveSet::new(len);
        }
        table.len = len;
        table.burst = elements.distinct().iter().map(burst).max().unwrap_or(1).max(1);
        let Some(fed) = table.trace(parent, field, gatherable) else { return Some(table.unused()) };
        // Within a shared instance, a message may leave the collection and come back in the same round.
        let may_return =
            !gatherable.is_closed && preparation.visible.iter().any(|one| one.is_around);
        let is_coupled = elements.element(0).0.kind == ModelKind::Coupled;
        let keeps_order = |index| {
            let element = Tree::new(parent.child(field, index), elements.element(index).0);
            has_own_bags(element, gatherable, fed, preparation)
        };
        if may_return || (is_coupled && !(0..len).all(keeps_order)) {
            return Some(table.unused());
        }
        table.transpose();
        Some(table)
    }

    fn unused(mut self: Box<Self>) -> Box<Self> {
        self.senders.clear();
        self
    }

    /// Finds each element's receivers and how it is fed, unless the couplings are irregular. Gives a bit
    /// for each input that is fed from within the collection.
    fn trace(
        &mut self,
        parent: Described<'_>,
        field: usize,
        gatherable: &Gatherable,
    ) -> Option<u64> {
        let Self { len, receivers, feeds, row, .. } = self;
        let child = parent.outline.fields[field].child;
        let is_atomic = child.kind == ModelKind::Atomic;
        feeds.clear();
        feeds.resize(*len, Feed::Closed);
        let mut note_other = |Coupling { to, .. }| {
            if to.party == Party::Child(field) {
                let shares = gatherable.couplings.iter().any(|coupling| coupling.port == to.port);
                // Within a coupled element, two inputs may lead to one bag.
                let feed = if shares || !is_atomic { Feed::Early } else { Feed::Open };
                feeds[to.index] = feeds[to.index].max(feed);
            }
        };
        let (mut fed, mut edges) = (0, 0);
        receivers.clear();
        for element in 0..*len {
            row.clear();
            let mut note = |coupling @ Coupling { origin, to, .. }| {
                let port = ports::position(child.inputs, to.port);
                fed |= u64::from(to.party == Party::Child(field)) << port.min(63);
                let Some(number) = origin.gathered else { return note_other(coupling) };
                let offset = to.index.wrapping_sub(element).cast_signed();
                let lane =
                    if gatherable.couplings[number].lane_varies { to.lane } else { ANY_LANE };
                row.push(Edge { port: port as u32, offset, coupling: number as u32, lane });
            };
            parent.couplings_of(Party::Child(field), element, &mut note).ok()?;
            row.sort_unstable();
            receivers.push(row, Feed::Closed);
            edges += row.len();
            // Two paths to one bag would interleave their messages.
            let has_two_paths = !row.is_sorted_by(|a, b| (a.port, a.offset) < (b.port, b.offset));
            if has_two_paths || receivers.runs.len() > element / 3 + 64 {
                return None;
            }
        }
        parent.couplings(Some(field), &mut note_other).ok()?;
        (2 * edges > 3 * *len && 3 * receivers.runs.len() <= *len).then_some(fed)
    }

    /// Finds each element's senders from its receivers.
    fn transpose(&mut self) {
        let Self { len, receivers, senders, feeds, row, events, widest, .. } = self;
        events.clear();
        for (run, edges, _) in receivers.runs(0..*len) {
            for &edge in edges {
                let back = Edge { offset: -edge.offset, ..edge };
                events.push((run.start.wrapping_add_signed(edge.offset), true, back));
                events.push((run.end.wrapping_add_signed(edge.offset), false, back));
            }
        }
        events.sort_unstable();
        senders.clear();
        row.clear();
        let mut events = &events[..];
        for (element, &feed) in feeds.iter().enumerate() {
            while let [(at, begins, edge), later @ ..] = events
                && *at == element
            {
                let place = row.partition_point(|other| other < edge);
                if *begins {
                    row.insert(place, *edge)
                } else {
                    _ = row.remove(place)
                }
                events = later;
            }
            senders.push(row, feed);
            *widest = row.len().max(*widest);
        }
    }

    /// Whether the imminent leaves below `end` are many, and near each other.
    pub(crate) fn suits(&self, active: &ActiveSet, mut walk: Walk, end: usize) -> bool {
        if self.senders.runs.is_empty() {
            return false;
        }
        let imminent = active.count(walk, end);
        let stretches = core::iter::from_fn(|| active.stretch(&mut walk, end));
        imminent >= LEAST && stretches.take(imminent).count() * LEAST_STRETCH <= imminent
    }

    /// Notes the receivers of some senders.
    pub(crate) fn reach_from(&mut self, senders: Range<usize>) {
        if senders.len() == self.len {
            return self.reached.influence_all(senders);
        }
        for (run, edges, _) in self.receivers.runs(senders) {
            for near in edges.chunk_by(|a, b| a.port == b.port && b.offset - a.offset <= 2) {
                let (first, last) = (near[0].offset, near[near.len() - 1].offset);
                self.reached.influence_all(
                    run.start.wrapping_add_signed(first)..run.end.wrapping_add_signed(last),
                );
            }
        }
    }
}

/// How many messages a model has room to send on one port.
fn burst(shape: &Shape) -> usize {
    let mut burst = shape.outputs.iter().map(|port| port.capacity()).max().unwrap_or(0);
    if shape.kind == ModelKind::Coupled {
        let mut inner = 0;
        let _ = FanInCounter::each_output(shape, 0, 0, &mut |_, _, capacity| {
            inner += capacity;
            Ok(())
        });
        burst = burst.max(inner);
    }
    burst
}

/// Whether the bags that each gathered input of a coupled element leads to have no other sender in
/// the collection: neither a leaf of the element, nor another of the inputs that are `fed` from there,
/// nor a second path from the same input.
fn has_own_bags(
    element: Tree<'_>,
    gatherable: &Gatherable,
    fed: u64,
    preparation: &mut Preparation,
) -> bool {
    const NOBODY: usize = usize::MAX;
    let (Preparation { fan_in_counter, senders, .. }, shape) = (preparation, element.shape);
    senders.clear();
    senders.resize(FanInCounter::bags(shape), NOBODY);
    let is_gathered =
        |port: usize| gatherable.couplings.iter().any(|one| one.port == shape.inputs[port].id);
    let mut is_shared = false;
    let mut follow = |from, port: Option<usize>| {
        fan_in_counter.follow(element, from, &mut |bag, _| {
            // An indexed input comes to a bag once for each lane.
            let again = port.filter(|&port| shape.inputs[port].is_indexed());
            is_shared |= senders[bag] != NOBODY && Some(senders[bag]) != again;
            senders[bag] = port.unwrap_or(senders[bag]);
        })
    };
    let inputs = (0..shape.inputs.len()).filter(|&port| fed >> port.min(63) & 1 == 1);
    let (gathered, others) = (
        inputs.clone().filter(|&port| is_gathered(port)),
        inputs.filter(|&port| !is_gathered(port)),
    );
    let mut inputs = gathered.map(|port| (port, Some(port))).chain(others.map(|port| (port, None)));
    let followed = inputs
        .try_for_each(|(port, mark)| follow(FanInCounter::input(shape, port), mark))
        .and_then(|()| {
            FanInCounter::each_output(shape, 0, 0, &mut |from, _, _| follow(from, None))
        });
    followed.is_ok() && !is_shared
}
