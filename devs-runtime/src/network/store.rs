//! The states of all the models of one type in a network.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::any::{Any, TypeId};

use super::inboxes::{AnyVec, ElementType};
use super::runner;
use super::scope::TypeInfo;
use crate::Model;
use crate::description::reflect::Reflect;
use crate::description::tokens::Named;
use crate::description::{Described, Description, Outline};
use crate::engine::Kind;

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

/// What a pool needs to know of the type of its models. It is all that is compiled for each type.
pub(super) struct ModelType {
    element: ElementType,
    outline: &'static Outline,
    runner: fn() -> Box<dyn Any>,
    view: fn(&AnyVec, usize) -> (&dyn Reflect, Description<'_>),
    view_mut: fn(&mut AnyVec, usize) -> &mut dyn Reflect,
}

impl ModelType {
    pub(super) const fn of<M: NetworkModel>() -> Self {
        fn view<M: NetworkModel>(
            models: &AnyVec,
            position: usize,
        ) -> (&dyn Reflect, Description<'_>) {
            let model = models.get::<M>(position);
            (model, M::Kind::describe(model))
        }
        fn view_mut<M: NetworkModel>(models: &mut AnyVec, position: usize) -> &mut dyn Reflect {
            models.get_mut::<M>(position)
        }
        Self {
            element: ElementType::cloned::<M>(),
            outline: M::Kind::OUTLINE,
            runner: runner::maker::<M>(),
            view: view::<M>,
            view_mut: view_mut::<M>,
        }
    }

    pub(super) fn id(&self) -> TypeId {
        self.element.id()
    }
}

/// A pool of any type.
#[derive(Clone)]
pub(super) struct AnyStore {
    models: AnyVec,
    free: Vec<u32>,
    pub(super) model_type: &'static ModelType,
}

/// The models of a pool whose type is `M`.
#[inline]
pub(super) fn models<M: 'static>(store: &AnyStore) -> &[M] {
    store.models.as_slice().expect("a pool has one type")
}

#[inline]
pub(super) fn models_mut<M: 'static>(store: &mut AnyStore) -> &mut [M] {
    store.models.as_mut_slice().expect("a pool has one type")
}

impl AnyStore {
    pub(super) fn new(model_type: &'static ModelType) -> Self {
        Self { models: AnyVec::new(&model_type.element), free: Vec::new(), model_type }
    }

    pub(super) fn info(&self) -> TypeInfo {
        TypeInfo { id: self.models.holds(), outline: self.model_type.outline }
    }

    /// A `Runner<T>`, where `T` is the time type of the models.
    pub(super) fn runner(&self) -> Box<dyn Any> {
        (self.model_type.runner)()
    }

    /// The position at which the next model is to be [`put`](Self::put).
    pub(super) fn take_position(&mut self) -> u32 {
        self.free.pop().unwrap_or(self.models.len() as u32)
    }

    #[inline]
    pub(super) fn put<M: 'static>(&mut self, position: u32, model: M) {
        self.models.put(position as usize, model);
    }

    /// One model, for code that seldom runs.
    #[inline]
    pub(super) fn get_mut<M: 'static>(&mut self, position: usize) -> &mut M {
        self.models.get_mut(position)
    }

    /// Moves the models to a pool of the same type, and gives the new position of each.
    pub(super) fn move_to(self, other: &mut Self) -> Vec<u32> {
        let mut positions = Vec::with_capacity(self.models.len());
        self.models.move_to(&mut other.models, |len| {
            let position = other.free.pop().unwrap_or(len as u32);
            positions.push(position);
            position as usize
        });
        other.free.extend(self.free.iter().map(|&position| positions[position as usize]));
        positions
    }

    /// Lets a position be used again. Its model is dropped then.
    pub(super) fn release(&mut self, position: u32) {
        self.free.push(position);
    }

    pub(super) fn describe(&self, position: u32) -> Described<'_> {
        let value = (self.model_type.view)(&self.models, position as usize).1;
        Described { outline: self.model_type.outline, value }
    }

    pub(super) fn reflect(&self, position: u32) -> &dyn Reflect {
        (self.model_type.view)(&self.models, position as usize).0
    }

    pub(super) fn reflect_mut(&mut self, position: u32) -> &mut dyn Reflect {
        (self.model_type.view_mut)(&mut self.models, position as usize)
    }

    /// Starts to load a model.
    #[inline]
    pub(super) fn prefetch(&self, position: u32) {
        self.models.prefetch(position as usize);
    }
}
