//! The states of all the models of one type in a network.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::any::Any;

use super::runner::{Runner, TypedRunner};
use super::scope::TypeInfo;
use crate::error::Fault;
use crate::kernel::Kind;
use crate::kernel::reflect::Reflect;
use crate::kernel::tokens::Named;
use crate::shape::{Detail, Shape};
use crate::structure::Collector;
use crate::{Model, Time};

/// A model that a [`Network`](super::Network) can hold: one that is `Clone + Send + 'static`, with
/// messages that are `Send`. A network hides its children's types, so it asks that of all of them.
pub trait NetworkModel:
    Model<Input: Send, Output: Send, Node: Send, Scratch: Send> + Named + Clone + Send + 'static
{
}

impl<M> NetworkModel for M where
    M: Model<Input: Send, Output: Send, Node: Send, Scratch: Send> + Named + Clone + Send + 'static
{
}

/// A [`Pool`] without its type.
pub(super) trait Store<T: Time>: Any + Send {
    fn info(&self) -> TypeInfo;
    fn duplicate(&self) -> Box<dyn Store<T>>;
    fn runner(&self) -> Box<dyn Runner<T>>;
    /// Moves the models of a pool of the same type here, and gives the new position of each.
    fn absorb(&mut self, other: Box<dyn Store<T>>) -> Vec<u32>;
    /// An empty pool of the same type.
    fn empty(&self) -> Box<dyn Store<T>>;
    /// Lets a position be used again. Its model is dropped then.
    fn release(&mut self, position: u32);
    fn shape(&self, position: u32, detail: Detail) -> Shape;
    fn describe(
        &self,
        position: u32,
        collector: &mut Collector,
        path: String,
        parent: usize,
        shared: bool,
    ) -> Result<usize, Box<Fault>>;
    fn reflect(&self, position: u32) -> &dyn Reflect;
    fn reflect_mut(&mut self, position: u32) -> &mut dyn Reflect;
}

#[derive(Clone)]
pub(super) struct Pool<M> {
    pub(super) models: Vec<M>,
    free: Vec<u32>,
}

impl<M: NetworkModel> Pool<M> {
    pub(super) fn new() -> Self {
        Self { models: Vec::new(), free: Vec::new() }
    }

    #[inline]
    pub(super) fn of(store: &dyn Store<M::Time>) -> &Self {
        (store as &dyn Any).downcast_ref().expect("a pool has one type")
    }

    #[inline]
    pub(super) fn of_mut(store: &mut dyn Store<M::Time>) -> &mut Self {
        (store as &mut dyn Any).downcast_mut().expect("a pool has one type")
    }

    pub(super) fn insert(&mut self, model: M) -> u32 {
        let Some(position) = self.free.pop() else {
            self.models.push(model);
            return self.models.len() as u32 - 1;
        };
        self.models[position as usize] = model;
        position
    }
}

impl<M: NetworkModel> Store<M::Time> for Pool<M> {
    fn info(&self) -> TypeInfo {
        TypeInfo::of::<M>()
    }

    fn duplicate(&self) -> Box<dyn Store<M::Time>> {
        Box::new(self.clone())
    }

    fn runner(&self) -> Box<dyn Runner<M::Time>> {
        Box::new(TypedRunner::<M>::default())
    }

    fn absorb(&mut self, mut other: Box<dyn Store<M::Time>>) -> Vec<u32> {
        let other = Self::of_mut(&mut *other);
        let positions: Vec<u32> = other.models.drain(..).map(|model| self.insert(model)).collect();
        self.free.extend(other.free.iter().map(|&position| positions[position as usize]));
        positions
    }

    fn empty(&self) -> Box<dyn Store<M::Time>> {
        Box::new(Self::new())
    }

    fn release(&mut self, position: u32) {
        self.free.push(position);
    }

    fn shape(&self, position: u32, detail: Detail) -> Shape {
        M::Kind::shape(&self.models[position as usize], detail)
    }

    fn describe(
        &self,
        position: u32,
        collector: &mut Collector,
        path: String,
        parent: usize,
        shared: bool,
    ) -> Result<usize, Box<Fault>> {
        collector.model(&self.models[position as usize], path, Some(parent), shared)
    }

    fn reflect(&self, position: u32) -> &dyn Reflect {
        &self.models[position as usize]
    }

    fn reflect_mut(&mut self, position: u32) -> &mut dyn Reflect {
        &mut self.models[position as usize]
    }
}

impl<T: Time> Clone for Box<dyn Store<T>> {
    fn clone(&self) -> Self {
        self.duplicate()
    }
}
