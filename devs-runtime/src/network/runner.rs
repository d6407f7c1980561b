//! Runs all the members of one type, with the kernel's own code for each.
//!
//! A round makes one virtual call for each stretch of members of one type. A message to a member
//! of the sender's own type needs none.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::any::Any;

use super::NetworkModel;
use super::engine::{Drive, Engine, Sending};
use super::handle::ANY;
use super::layout::{Home, Layout};
use super::loops::Loops;
use super::router::Route;
use super::spare::Spare;
use super::store::{Pool, Store};
use crate::domain::Verdict;
use crate::error::Fault;
use crate::kernel::probe::{self, Finding};
use crate::kernel::round::{self, Halt, Transitions};
use crate::kernel::{self, Kind, Start};
use crate::queue::{Clock, Queue, Walk};
use crate::shape::Timing;
use crate::shape::{Detail, Shape};
use crate::{Ports, Time, ports};

/// The runner of each pool. That of the pool which is sending is taken out.
pub(super) type Runners<T> = Vec<Option<Box<dyn Runner<T>>>>;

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
        pool: u32,
        store: &mut dyn Store<T>,
        layout: &Layout,
        transitions: &mut Transitions<'_, T, Queue<T>>,
    );
    /// Whether it can `drive` with these options.
    fn can_drive(&self, halt: &Halt) -> bool;
    /// As [`TypedRunner::sparse_rounds`].
    fn drive(&mut self, engine: &mut Engine<T>, drive: &mut Drive<'_, T>) -> Option<Walk>;
    /// Empties the bags of a leaf.
    fn discard(&mut self, store: &dyn Store<T>, home: Home, leaf: usize);
    fn prefetch(&self, store: &dyn Store<T>, homes: &[Home]);
}

pub(super) struct TypedRunner<M: NetworkModel> {
    pub(super) nodes: Vec<M::Node>,
    /// The shape of each member, where its type does not fix it.
    shapes: Vec<Shape>,
    pub(super) scratch: M::Scratch,
    pub(super) spare: Spare<M>,
    /// A member that is sending has `spare`, so those that it delivers to have this.
    pub(super) second: Spare<M>,
    /// The bits of the next events that a run of members had before their transitions.
    pub(super) pending: [u64; 64],
}

impl<M: NetworkModel> Default for TypedRunner<M> {
    fn default() -> Self {
        Self {
            nodes: Vec::new(),
            shapes: Vec::new(),
            scratch: Default::default(),
            spare: Spare::default(),
            second: Spare::default(),
            pending: [0; 64],
        }
    }
}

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

    fn can_drive(&self, halt: &Halt) -> bool {
        super::atomics::suffice::<M>(halt)
    }

    fn drive(
        &mut self,
        engine: &mut Engine<M::Time>,
        drive: &mut Drive<'_, M::Time>,
    ) -> Option<Walk> {
        M::drive_alone(self, engine, drive)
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
        pool: u32,
        store: &mut dyn Store<M::Time>,
        layout: &Layout,
        transitions: &mut Transitions<'_, M::Time, Queue<M::Time>>,
    ) {
        M::update_all(self, pool, store, layout, transitions);
    }

    fn discard(&mut self, store: &dyn Store<M::Time>, home: Home, leaf: usize) {
        let position = home.position as usize;
        let wiring =
            self.spare.wiring(&Pool::<M>::of(store).models[position], &mut self.nodes[position]);
        round::discard(wiring, &mut self.scratch, leaf - home.base as usize);
    }

    fn prefetch(&self, store: &dyn Store<M::Time>, homes: &[Home]) {
        Self::prefetch_members(&Pool::<M>::of(store).models, &self.nodes, homes);
    }
}
