//! Follows every path without a message: to size the bags, and to list the direct couplings.

use alloc::boxed::Box;
use core::any::Any;

use super::coupling::{ANY_LANE, Hop};
use super::part::KindOf;
use super::round::{Parts, Wiring};
use super::{Behaviour, Cursor, Kind, LeafNode, Place, Sender, Sink, Top, Trail, Wire, check};
use crate::error::Fault;
use crate::ports::{self, Port, Reader};
use crate::shape::RoleInfo;
use crate::{Cause, Interface, Model, PortInfo, Ports, limits};

/// A port of a leaf, or of the root if `leaf` is `None`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Terminal {
    pub(crate) leaf: Option<usize>,
    pub(crate) port: u64,
    pub(crate) lane: usize,
}

/// Is told of each coupling that a probe finds.
pub trait Recorder {
    /// The position of the network `leaf` among the models, and the `Collector` that lists what is in it.
    fn network(&mut self, leaf: usize) -> (usize, &mut dyn Any);
    /// A coupling as the model at `trail` declares it.
    fn declared(&mut self, trail: Trail, hop: Hop);
    /// A whole path between two leaves.
    fn flattened(&mut self, from: Terminal, to: Terminal);
    /// Within the multicomponent `leaf`, a role's holder and one of its targets, by field and index.
    fn influence(
        &mut self,
        leaf: usize,
        holder: (usize, usize),
        target: (usize, usize),
        role: RoleInfo,
    );
}

/// The first thing found wrong.
pub(crate) enum Finding {
    Within(Trail, Box<Fault>),
    Leaf(Option<usize>, Box<Fault>),
}

/// Follows every path from a sender to its end.
struct Follow<'a, 'r> {
    finding: Option<Finding>,
    recorder: Option<&'a mut (dyn Recorder + 'r)>,
    from: Terminal,
    /// How many messages the sender has room for.
    weight: usize,
    /// How many more couplings the current probe may take.
    budget: usize,
}

impl Follow<'_, '_> {
    /// Reserves a leaf's outputs, and tells for how many messages each.
    #[inline(never)]
    fn prepare<M: Model, B: Behaviour<M>>(
        &mut self,
        model: &M,
        engine: &mut B::Engine,
        out: &mut M::Output,
        leaf: usize,
    ) -> Option<usize> {
        let described =
            self.recorder.as_mut().map_or(Ok(()), |recorder| B::describe(model, leaf, *recorder));
        match described.and_then(|()| B::prepare(model, engine)) {
            Ok(senders) => {
                ports::reserve(out, senders);
                Some(senders)
            }
            Err(fault) => {
                self.finding.get_or_insert(Finding::Leaf(Some(leaf), fault));
                None
            }
        }
    }

    #[inline(never)]
    fn begin(&mut self, leaf: Option<usize>, port: &PortInfo, senders: usize) -> usize {
        let lane = if port.is_indexed() { ANY_LANE } else { 0 };
        self.from = Terminal { leaf, port: port.id, lane };
        self.weight = port.capacity().max(senders);
        self.budget = limits::HOPS;
        lane
    }

    #[cold]
    fn give_up(&mut self, leaf: Option<usize>, what: &'static str, limit: usize) {
        self.finding
            .get_or_insert(Finding::Leaf(leaf, Fault::new(Cause::TooLarge { what, limit })));
    }

    #[inline(never)]
    fn arrive(&mut self, to: Terminal, fan_in: usize) {
        if fan_in > limits::FAN_IN {
            self.give_up(to.leaf, "messages to reserve room for on one port", limits::FAN_IN);
        }
        if to.leaf.is_some() && to.leaf == self.from.leaf {
            let problem = Cause::SELF_COUPLING;
            self.finding.get_or_insert(Finding::Leaf(
                to.leaf,
                Fault::new(Cause::InvalidSharing(problem.into())),
            ));
        }
        if let Some(recorder) = &mut self.recorder {
            recorder.flattened(self.from, to);
        }
    }

    #[inline(never)]
    fn spend(&mut self) -> bool {
        match self.budget.checked_sub(1) {
            Some(budget) => self.budget = budget,
            None => self.give_up(self.from.leaf, "couplings for one message to take", limits::HOPS),
        }
        self.finding.is_none()
    }
}

impl Sink for Follow<'_, '_> {
    const PROBES: bool = true;

    #[inline(never)]
    fn reach(&mut self, ports: &mut impl Ports, leaf: Option<usize>, port: u64, lane: usize) {
        let fan_in = ports::plan(ports, port, self.weight);
        self.arrive(Terminal { leaf, port, lane }, fan_in);
    }

    #[inline]
    fn hop(&mut self, _: Hop) -> bool {
        self.spend()
    }

    #[inline]
    fn assume_lane(&mut self, lane: usize) {
        self.from.lane = lane;
    }

    fn fail(&mut self, trail: Trail, fault: Box<Fault>) {
        self.finding.get_or_insert(Finding::Within(trail, fault));
    }
}

impl<R: Model> Cursor for Wire<'_, R, Follow<'_, '_>> {
    const SCANS: bool = true;
}

impl<R: Model> Sender<R> for Wire<'_, R, Follow<'_, '_>> {
    fn nodes(&mut self) -> &mut R::Node {
        self.node
    }

    fn leaf<P, B>(&mut self, place: P, out: &mut <P::Model as Interface>::Output, leaf: usize)
    where
        P: Place<
                Root = R,
                Model: Model<Node = LeafNode<<P::Model as Interface>::Input, B::Engine>>,
            >,
        B: Behaviour<P::Model>,
    {
        let (model, engine) = (place.model(self.model), &mut place.node(self.node).0.engine);
        if let Some(senders) = self.sink.prepare::<_, B>(model, engine, out, leaf) {
            out.__read(&mut FromLeaf { place, wire: self, leaf, senders });
        }
    }
}

struct FromLeaf<'a, P, W> {
    place: P,
    wire: &'a mut W,
    leaf: usize,
    senders: usize,
}

impl<P: Place> Reader for FromLeaf<'_, P, Wire<'_, P::Root, Follow<'_, '_>>> {
    fn port<const ID: u64, Q: Port>(&mut self, index: usize, _: &Q) {
        let port = &<P::Model as Interface>::Output::PORTS[index];
        let lane = self.wire.sink.begin(Some(self.leaf), port, self.senders);
        self.place.emit::<_, ID, Q::Message>(self.wire, lane, None);
    }
}

/// Probes one input of the root: a port, a lane if it is known, and a weight.
struct FromRoot<'a, W>(&'a mut W, usize, Option<usize>, usize);

impl<R: Model> Reader for FromRoot<'_, Wire<'_, R, Follow<'_, '_>>> {
    fn port<const ID: u64, Q: Port>(&mut self, index: usize, _: &Q) {
        if index == self.1 {
            let lane = self.0.sink.begin(None, &R::Input::PORTS[index], 1);
            self.0.sink.weight = self.3;
            KindOf::<R>::deliver::<_, _, ID, Q::Message>(
                Top::PLACE,
                self.0,
                self.2.unwrap_or(lane),
                None,
            );
        }
    }
}

fn follow<'a, 'r>(recorder: Option<&'a mut (dyn Recorder + 'r)>) -> Follow<'a, 'r> {
    Follow { finding: None, recorder, from: Terminal::default(), weight: 1, budget: 0 }
}

fn from_leaves<M: Model>(
    wiring: Wiring<'_, M>,
    scratch: &mut M::Scratch,
    recorder: Option<&mut (dyn Recorder + '_)>,
) -> Result<(), Finding> {
    let mut wire = wiring.with(follow(recorder));
    M::Kind::send(Top::PLACE, scratch, 0, &mut wire);
    wire.sink.finding.map_or(Ok(()), Err)
}

/// Follows every path from one input of the root, which may carry `weight` messages.
pub(crate) fn input<M: Model>(
    wiring: Wiring<'_, M>,
    port: usize,
    lane: Option<usize>,
    weight: usize,
    recorder: Option<&mut (dyn Recorder + '_)>,
) -> Result<(), Finding> {
    let mut wire = wiring.with(follow(recorder));
    M::Input::default().__read(&mut FromRoot(&mut wire, port, lane, weight));
    wire.sink.finding.map_or(Ok(()), Err)
}

/// Checks every coupling, and follows every path that starts at a leaf.
pub(crate) fn within<M: Model>(
    wiring: Wiring<'_, M>,
    scratch: &mut M::Scratch,
) -> Result<(), Finding> {
    check::root(wiring.model, wiring.node, None)?;
    from_leaves(wiring, scratch, None)
}

/// Checks every coupling and follows every path, which leaves each bag's fan-in counted.
pub(crate) fn probe<M: Model>(
    model: &M,
    parts: &mut Parts<M>,
    mut recorder: Option<&mut dyn Recorder>,
) -> Result<(), Finding> {
    let (mut wiring, scratch) = parts.split(model);
    check::root(model, wiring.node, recorder.as_deref_mut())?;
    for (port, info) in M::Input::PORTS.iter().enumerate() {
        input(wiring.reborrow(), port, None, info.capacity(), recorder.as_deref_mut())?;
    }
    from_leaves(wiring, scratch, recorder)
}
