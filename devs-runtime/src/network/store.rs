//! The states of all the models of one type in a network.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::any::Any;

use super::inboxes::Tagged;
use super::runner;
use super::scope::TypeInfo;
use crate::Model;
use crate::description::Described;
use crate::description::reflect::Reflect;
use crate::description::tokens::Named;
use crate::engine::describe;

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
pub(super) type AnyStore = Tagged<dyn Store>;

/// What a pool of any type can do.
pub(super) trait Store: Send {
    fn info(&self) -> TypeInfo;
    fn duplicate(&self) -> Box<AnyStore>;
    /// An empty pool of the same type.
    fn empty(&self) -> Box<AnyStore>;
    /// A `Runner<T>`, where `T` is the time type of the models.
    fn runner(&self) -> Box<dyn Any>;
    /// Takes the model out of an `Option` of its type, and gives its position.
    fn insert(&mut self, model: &mut dyn Any) -> u32;
    /// Moves the models to a pool of the same type, and gives the new position of each.
    fn move_to(&mut self, other: &mut AnyStore) -> Vec<u32>;
    /// Lets a position be used again. Its model is dropped then.
    fn release(&mut self, position: u32);
    fn describe(&self, position: u32) -> Described<'_>;
    fn reflect(&self, position: u32) -> &dyn Reflect;
    fn reflect_mut(&mut self, position: u32) -> &mut dyn Reflect;
}

/// The models of a pool whose type is `M`.
#[inline]
pub(super) fn models<M: 'static>(store: &AnyStore) -> &[M] {
    &store.downcast_ref::<Pool<M>>().expect("a pool has one type").models
}

#[inline]
pub(super) fn models_mut<M: 'static>(store: &mut AnyStore) -> &mut [M] {
    &mut store.downcast_mut::<Pool<M>>().expect("a pool has one type").models
}

#[derive(Clone)]
pub(super) struct Pool<M> {
    models: Vec<M>,
    free: Vec<u32>,
}

impl<M: NetworkModel> Pool<M> {
    pub(super) fn empty() -> Box<AnyStore> {
        Box::new(Tagged::new(Self { models: Vec::new(), free: Vec::new() }))
    }
}

impl<M: NetworkModel> Store for Pool<M> {
    fn info(&self) -> TypeInfo {
        TypeInfo::of::<M>()
    }

    fn duplicate(&self) -> Box<AnyStore> {
        Box::new(Tagged::new(self.clone()))
    }

    fn empty(&self) -> Box<AnyStore> {
        Self::empty()
    }

    fn runner(&self) -> Box<dyn Any> {
        Box::new(runner::new::<M>())
    }

    fn insert(&mut self, model: &mut dyn Any) -> u32 {
        let Some(Some(model)) = model.downcast_mut().map(Option::<M>::take) else {
            unreachable!("a pool has one type")
        };
        let Some(position) = self.free.pop() else {
            self.models.push(model);
            return self.models.len() as u32 - 1;
        };
        self.models[position as usize] = model;
        position
    }

    fn move_to(&mut self, other: &mut AnyStore) -> Vec<u32> {
        self.models.reverse();
        move_all(
            &mut |other| self.models.pop().map(|model| other.insert(&mut Some(model))),
            &self.free,
            other,
        )
    }

    fn release(&mut self, position: u32) {
        self.free.push(position);
    }

    fn describe(&self, position: u32) -> Described<'_> {
        describe(&self.models[position as usize])
    }

    fn reflect(&self, position: u32) -> &dyn Reflect {
        &self.models[position as usize]
    }

    fn reflect_mut(&mut self, position: u32) -> &mut dyn Reflect {
        &mut self.models[position as usize]
    }
}

fn move_all(
    next: &mut dyn FnMut(&mut AnyStore) -> Option<u32>,
    free: &[u32],
    to: &mut AnyStore,
) -> Vec<u32> {
    let positions = Vec::from_iter(core::iter::from_fn(|| next(to)));
    free.iter().for_each(|&position| to.release(positions[position as usize]));
    positions
}

impl Clone for Box<AnyStore> {
    fn clone(&self) -> Self {
        self.duplicate()
    }
}
