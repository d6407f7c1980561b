//! Runs all the members of one type, with the kernel's own code for each.
//!
//! A round makes one virtual call for each stretch of members of one type. A message to a member
//! of the sender's own type needs none.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::any::Any;

use devs_macros::hot;

use super::NetworkModel;
use super::engine::{Post, Sending};
use super::handle::ANY;
use super::layout::Home;
use super::router::Route;
use super::store::{Pool, Store};
use crate::cache::prefetch;
use crate::error::Fault;
use crate::kernel::probe::{self, Finding};
use crate::kernel::round::{self, Exit, Halt, Transitions, Wiring};
use crate::kernel::shared::Reached;
use crate::kernel::{self, Cursor, Kind, Start, Top};
use crate::ports::{self, Port, Reader};
use crate::queue::{Clock, Queue, Walk};
use crate::state::Timing;
use crate::state::domain::Verdict;
use crate::structure::{Detail, Shape};
use crate::{Counts, Ports, Time};

/// A [`TypedRunner`] without its type. Each `store` is the pool of that type.
pub(super) trait Runner<T: Time>: Send {
    /// Makes the bags of the member at `position`, unless they are there and `keep` says so, and
    /// checks it. Gives its number of leaves, and how many messages each output may carry.
    fn admit(
        &mut self,
        store: &dyn Store<T>,
        position: u32,
        keep: bool,
        weights: &mut Vec<usize>,
    ) -> Result<usize, Box<Fault>>;
    /// Whether a member still has the shape that it was admitted with.
    fn fits(&self, store: &dyn Store<T>, position: u32) -> bool;
    /// Counts `weight` more messages towards the room of the bags that a route leads to.
    fn plan(&mut self, store: &dyn Store<T>, route: Route, weight: usize) -> Verdict;
    fn start(
        &mut self,
        store: &mut dyn Store<T>,
        position: u32,
        clocks: &mut [Clock<T>],
        start: &Start<'_, T>,
    ) -> Verdict;
    fn timing(&self, store: &dyn Store<T>, position: u32, clocks: &[Clock<T>]) -> Timing<T>;

    /// Runs output functions and delivers the messages, for as long as the walk stays in this pool.
    fn send(&mut self, pool: u32, sending: &mut Sending<'_, '_, T>, walk: &mut Walk);
    fn deliver(
        &mut self,
        store: &dyn Store<T>,
        route: Route,
        lane: usize,
        message: &dyn Any,
        queue: &mut Queue<T>,
        halt: &mut Halt,
    );
    /// Makes transitions, for as long as the walk stays in this pool.
    fn update(
        &mut self,
        store: &mut dyn Store<T>,
        homes: &[Home],
        transitions: &mut Transitions<'_, T, Queue<T>>,
    );
    /// Empties the bags of a leaf.
    fn discard(&mut self, store: &dyn Store<T>, home: Home, leaf: usize);
    fn prefetch(&self, store: &dyn Store<T>, homes: &[Home]);
}

pub(super) struct TypedRunner<M: NetworkModel> {
    nodes: Vec<M::Node>,
    /// The shape of each member, where its type does not fix it.
    shapes: Vec<Shape>,
    scratch: M::Scratch,
    spare: Spare<M>,
    /// A member that is sending has `spare`, so those that it delivers to have this.
    second: Spare<M>,
}

/// What the kernel needs beside a member's own bags.
struct Spare<M: NetworkModel> {
    /// Never filled: it only lists the ports.
    input: M::Input,
    output: M::Output,
    reached: Reached,
}

impl<M: NetworkModel> Default for Spare<M> {
    fn default() -> Self {
        Self { input: Default::default(), output: Default::default(), reached: Reached::default() }
    }
}

impl<M: NetworkModel> Default for TypedRunner<M> {
    fn default() -> Self {
        Self {
            nodes: Vec::new(),
            shapes: Vec::new(),
            scratch: Default::default(),
            spare: Spare::default(),
            second: Spare::default(),
        }
    }
}

impl<M: NetworkModel> Spare<M> {
    #[hot]
    fn wiring<'a>(&'a mut self, model: &'a M, node: &'a mut M::Node) -> Wiring<'a, M> {
        Wiring { model, node, output: &mut self.output, reached: &mut self.reached }
    }

    /// Delivers a message to one member.
    #[hot]
    fn deliver<T: ?Sized + Letter>(
        &mut self,
        model: &M,
        node: &mut M::Node,
        route: Route,
        lane: usize,
        message: &T,
        queue: &mut Queue<M::Time>,
        halt: &mut Halt,
    ) {
        struct Pick<'a, M: NetworkModel, T: ?Sized>(
            Wiring<'a, M>,
            Route,
            usize,
            &'a T,
            &'a mut Queue<M::Time>,
            &'a mut Halt,
        );
        impl<M: NetworkModel, T: ?Sized + Letter> Reader for Pick<'_, M, T> {
            #[hot]
            fn port<const ID: u64, P: Port>(&mut self, index: usize, _: &P) {
                let Self(wiring, route, lane, message, queue, halt) = self;
                if (M::Input::PORTS.len() == 1 || index == route.port as usize)
                    && let Some(message) = message.open::<P::Message>()
                {
                    let lane = if route.lane == ANY { *lane } else { route.lane as usize };
                    round::deliver::<M, _, ID, _>(
                        wiring.reborrow(),
                        Top::member(route.base as usize),
                        *queue,
                        halt,
                        lane,
                        message,
                    );
                }
            }
        }
        let wiring = Wiring { model, node, output: &mut self.output, reached: &mut self.reached };
        self.input.__read(&mut Pick(wiring, route, lane, message, queue, halt));
    }
}

/// A message whose type may or may not be known at compile time.
trait Letter {
    fn open<T: 'static>(&self) -> Option<&T>;
}

impl Letter for dyn Any {
    #[hot]
    fn open<T: 'static>(&self) -> Option<&T> {
        self.downcast_ref()
    }
}

struct Known<'a, A>(&'a A);

impl<A: 'static> Letter for Known<'_, A> {
    #[hot]
    fn open<T: 'static>(&self) -> Option<&T> {
        ports::cast(self.0)
    }
}

/// Takes the messages that leave one member. Its own bags are not among those here.
struct Leaving<'a, 'p, M: NetworkModel> {
    home: Home,
    models: &'a [M],
    before: &'a mut [M::Node],
    after: &'a mut [M::Node],
    spare: &'a mut Spare<M>,
    post: &'a mut Post<'p, M::Time>,
}

impl<M: NetworkModel> Leaving<'_, '_, M> {
    #[hot]
    fn take<T: 'static>(
        &mut self,
        route: Route,
        lane: usize,
        message: &T,
        queue: &mut Queue<M::Time>,
        halt: &mut Halt,
    ) {
        let Self { home, models, before, after, spare, post } = self;
        if const { matches!(M::Kind::LEAVES, Some(1)) } && route.pool == home.pool {
            let position = route.position as usize;
            spare.deliver(
                &models[position],
                pick(before, after, position),
                route,
                lane,
                &Known(message),
                queue,
                halt,
            );
        } else if route.pool != super::router::NOWHERE {
            Self::take_far(
                home.pool, models, before, after, spare, post, route, lane, message, queue, halt,
            );
        }
    }

    #[inline(never)]
    #[allow(
        clippy::too_many_arguments,
        reason = "a struct would have to be in memory on the usual path"
    )]
    fn take_far(
        pool: u32,
        models: &[M],
        before: &mut [M::Node],
        after: &mut [M::Node],
        spare: &mut Spare<M>,
        post: &mut Post<'_, M::Time>,
        route: Route,
        lane: usize,
        message: &dyn Any,
        queue: &mut Queue<M::Time>,
        halt: &mut Halt,
    ) {
        let own =
            &mut |route: Route, message: &dyn Any, queue: &mut Queue<M::Time>, halt: &mut Halt| {
                let position = route.position as usize;
                spare.deliver(
                    &models[position],
                    pick(before, after, position),
                    route,
                    lane,
                    message,
                    queue,
                    halt,
                );
            };
        post.take(route, lane, message, queue, halt, (pool, own));
    }
}

#[hot]
fn pick<'a, N>(before: &'a mut [N], after: &'a mut [N], position: usize) -> &'a mut N {
    match position.checked_sub(before.len() + 1) {
        Some(later) => &mut after[later],
        None => &mut before[position],
    }
}

impl<M: NetworkModel> Exit<Queue<M::Time>> for Leaving<'_, '_, M> {
    const TAKES: bool = true;

    #[hot]
    fn leave<const PORT: u64, T: 'static>(
        &mut self,
        queue: &mut Queue<M::Time>,
        halt: &mut Halt,
        lane: usize,
        message: &T,
    ) {
        let port = const { ports::position(M::Output::PORTS, PORT) };
        let Some(info) = M::Output::PORTS.get(port) else { return };
        let outlet = self.post.outlet(
            self.home.outlet as usize + port,
            self.home.base,
            port,
            info.is_indexed().then_some(lane),
            halt,
        );
        let (mut route, mut next) = (outlet.first, outlet.start);
        loop {
            self.take(route, lane, message, queue, halt);
            if next == outlet.end {
                return;
            }
            (route, next) = (self.post.router.routes[next as usize], next + 1);
        }
    }
}

/// The compiler puts a provided method in the codegen unit of `Self`, where it can inline the
/// model's own functions.
trait Loops: NetworkModel {
    #[inline(never)]
    fn send_all(
        runner: &mut TypedRunner<Self>,
        pool: u32,
        sending: &mut Sending<'_, '_, Self::Time>,
        walk: &mut Walk,
    ) {
        let Sending { post, queue, halt, now } = sending;
        let (models, homes) = (
            &Pool::<Self>::of(&*post.graph.pools[pool as usize]).models[..],
            &post.layout.homes[..],
        );
        let TypedRunner { nodes, scratch, spare, second, .. } = runner;
        let (nodes, now, mut here) = (&mut nodes[..], *now, *walk);
        while let Some(&home) = homes.get(here.at).filter(|home| home.pool == pool) {
            let (before, rest) = nodes.split_at_mut(home.position as usize);
            let Some((node, after)) = rest.split_first_mut() else { break };
            let exit =
                Leaving { home, models, before, after, spare: &mut *second, post: &mut **post };
            let wiring = spare.wiring(&models[home.position as usize], node);
            here = round::send::<Self, _, _, _, true>(
                wiring,
                scratch,
                Top::member(home.base as usize),
                &mut **queue,
                now,
                here,
                halt,
                exit,
            );
        }
        *walk = here;
    }

    #[inline(never)]
    fn update_all(
        nodes: &mut [Self::Node],
        models: &mut [Self],
        homes: &[Home],
        outer: &mut Transitions<'_, Self::Time, Queue<Self::Time>>,
    ) {
        let mut counts: Counts = *outer.counts;
        let mut transitions = Transitions {
            now: outer.now,
            agenda: &mut *outer.agenda,
            walk: outer.walk,
            counts: &mut counts,
            halt: &mut *outer.halt,
        };
        let pool = homes[transitions.next_leaf()].pool;
        while let Some(home) = homes.get(transitions.next_leaf()).filter(|home| home.pool == pool) {
            let position = home.position as usize;
            Self::Kind::update(
                &mut models[position],
                &mut nodes[position],
                home.base as usize,
                &mut transitions,
            );
        }
        outer.walk = transitions.walk;
        *outer.counts = counts;
    }
}

impl<M: NetworkModel> Loops for M {}

impl<M: NetworkModel> TypedRunner<M> {
    fn locate(model: &M, finding: Finding) -> Box<Fault> {
        finding.locate(&M::Kind::shape(model, Detail::Leaves))
    }
}

impl<M: NetworkModel> Runner<M::Time> for TypedRunner<M> {
    fn admit(
        &mut self,
        store: &dyn Store<M::Time>,
        position: u32,
        keep: bool,
        weights: &mut Vec<usize>,
    ) -> Result<usize, Box<Fault>> {
        let (models, position) = (&Pool::<M>::of(store).models, position as usize);
        let (model, known) = (&models[position], self.nodes.len());
        self.nodes.extend(models.iter().take(position + 1).skip(known).map(M::Kind::node));
        if !keep {
            if position < known {
                self.nodes[position] = M::Kind::node(model);
            }
            let shape = M::Kind::shape(model, Detail::Leaves);
            shape.check_sharing()?;
            if !shape.fields.is_empty() {
                *super::layout::grow(&mut self.shapes, position, shape.clone()) = shape.clone();
            }
        }
        let wiring = self.spare.wiring(model, &mut self.nodes[position]);
        probe::within(wiring, &mut self.scratch).map_err(|finding| Self::locate(model, finding))?;
        weights.extend(
            M::Output::PORTS.iter().map(|port| ports::plan(&mut self.spare.output, port.id, 0)),
        );
        ports::clear(&mut self.spare.output);
        Ok(M::Kind::leaves(&self.nodes[position]))
    }

    fn fits(&self, store: &dyn Store<M::Time>, position: u32) -> bool {
        let model = &Pool::<M>::of(store).models[position as usize];
        self.shapes.get(position as usize).is_none_or(|shape| M::Kind::fits(model, shape))
    }

    fn plan(&mut self, store: &dyn Store<M::Time>, route: Route, weight: usize) -> Verdict {
        let (model, node) = (
            &Pool::<M>::of(store).models[route.position as usize],
            &mut self.nodes[route.position as usize],
        );
        let lane = (route.lane != ANY).then_some(route.lane as usize);
        probe::input(self.spare.wiring(model, node), route.port as usize, lane, weight, None)
            .map_err(|finding| Self::locate(model, finding))
    }

    fn start(
        &mut self,
        store: &mut dyn Store<M::Time>,
        position: u32,
        clocks: &mut [Clock<M::Time>],
        start: &Start<'_, M::Time>,
    ) -> Verdict {
        let (model, node) = (
            &mut Pool::<M>::of_mut(store).models[position as usize],
            &mut self.nodes[position as usize],
        );
        let own =
            (position as usize >= self.shapes.len()).then(|| M::Kind::shape(model, Detail::Leaves));
        let shape = own.as_ref().unwrap_or_else(|| &self.shapes[position as usize]);
        probe::reserve(model, node);
        kernel::start(
            model,
            node,
            shape,
            clocks,
            &Start { timing: &*start.timing.conformed(shape, start.now)?, ..*start },
        )
    }

    fn timing(
        &self,
        store: &dyn Store<M::Time>,
        position: u32,
        clocks: &[Clock<M::Time>],
    ) -> Timing<M::Time> {
        let model = &Pool::<M>::of(store).models[position as usize];
        kernel::timing(
            model,
            &self.nodes[position as usize],
            &M::Kind::shape(model, Detail::Leaves),
            clocks,
        )
    }

    fn send(&mut self, pool: u32, sending: &mut Sending<'_, '_, M::Time>, walk: &mut Walk) {
        M::send_all(self, pool, sending, walk);
    }

    fn deliver(
        &mut self,
        store: &dyn Store<M::Time>,
        route: Route,
        lane: usize,
        message: &dyn Any,
        queue: &mut Queue<M::Time>,
        halt: &mut Halt,
    ) {
        let position = route.position as usize;
        self.second.deliver(
            &Pool::<M>::of(store).models[position],
            &mut self.nodes[position],
            route,
            lane,
            message,
            queue,
            halt,
        );
    }

    fn update(
        &mut self,
        store: &mut dyn Store<M::Time>,
        homes: &[Home],
        transitions: &mut Transitions<'_, M::Time, Queue<M::Time>>,
    ) {
        M::update_all(&mut self.nodes, &mut Pool::<M>::of_mut(store).models, homes, transitions);
    }

    fn discard(&mut self, store: &dyn Store<M::Time>, home: Home, leaf: usize) {
        let position = home.position as usize;
        let wiring =
            self.spare.wiring(&Pool::<M>::of(store).models[position], &mut self.nodes[position]);
        round::discard(wiring, &mut self.scratch, leaf - home.base as usize);
    }

    fn prefetch(&self, store: &dyn Store<M::Time>, homes: &[Home]) {
        let models = &Pool::<M>::of(store).models;
        for home in homes.iter().take_while(|home| home.pool == homes[0].pool) {
            prefetch(&models[home.position as usize]);
            prefetch(&self.nodes[home.position as usize]);
        }
    }
}
