//! The traits that `#[component]` and `multicomponent!` implement, and the functions that they call.

use devs_macros::hot;

pub use super::binder::{Binder, Tables};
use super::component::Component;
use super::propose::Influencees;
use super::roles::Roles;
pub use super::state::FieldBuffers;
#[cfg(feature = "rayon")]
pub use super::state::ThreadedSteps;
use super::view::Influencers;
use super::wiring::Wiring;
use crate::description::Part;
pub use crate::description::RoleInfo;
use crate::schedule::Clock;
use crate::{Interface, Model, Time};

/// What `multicomponent!` generates for the model as a whole.
pub trait Multi: Model + for<'a> Lends<'a> {
    /// A [`FieldBuffers`] for each field.
    type Buffers: Default;

    fn params(&self) -> ParamsOf<'_, Self>;

    /// Visits each field of components, in order of declaration.
    fn members<V: MemberVisitor<Self>>(visitor: &mut V);
}

/// Not a generic associated type, on which a bound for every lifetime would need `Self: 'static`.
pub trait Lends<'a, Outlives = &'a Self> {
    /// A reference to each `#[param]` field.
    type Params;
}

pub type ParamsOf<'a, M> = <M as Lends<'a>>::Params;

/// What `multicomponent!` generates for each field of components.
pub trait Member: Sized {
    type Parent: Multi;
    type Component: Component<Time = <Self::Parent as Interface>::Time>;
    type Part: Part<Element = Self::Component>;
    const NAME: &'static str;
    const INDEX: usize;
    /// Whether any role writes to this field.
    const WRITTEN: bool;

    fn part(parent: &Self::Parent) -> &Self::Part;
    fn split(parent: &mut Self::Parent) -> (&mut Self::Part, ParamsOf<'_, Self::Parent>);
    fn buffers(
        buffers: &mut <Self::Parent as Multi>::Buffers,
    ) -> &mut FieldBuffers<Self::Component>;

    /// How the field runs on threads, if it can.
    #[cfg(feature = "rayon")]
    fn threads() -> Option<ThreadedSteps<Self::Parent, <Self::Parent as Multi>::Buffers>>;
}

/// What `multicomponent!` generates for each `#[param]` field. `NAME` is the hash of its name.
pub trait HasParam<const NAME: u64, T>: Multi {
    fn get<'a>(params: &ParamsOf<'a, Self>) -> &'a T
    where
        Self: 'a;
}

pub trait MemberVisitor<M: Multi> {
    fn member<F: Member<Parent = M, Component: Bound<F>>>(&mut self);
}

/// What `multicomponent!` generates for each line of `influences`. `ROLE` is the hash of its name.
pub trait Binds<const ROLE: u64>: Member {
    type Target: Member<Parent = Self::Parent>;
    /// Its place among the lines.
    const NUMBER: usize;
    /// The line, for errors.
    const TEXT: &'static str;

    fn bind(model: &Self::Parent, binder: Binder<'_>) -> Tables;
}

/// What `#[component]` generates: its roles, wherever the field `F` binds them all.
pub trait Bound<F: Member>: Roles {
    fn roles<V: RoleVisitor<F>>(visitor: &mut V);

    /// Those of its multicomponent's parameters that it declares.
    fn params<'a>(all: &ParamsOf<'a, F::Parent>) -> Self::Params<'a>
    where
        F::Parent: 'a,
        Self: 'a;

    /// The roles that the component at index `holder` reads.
    fn reads<'a>(
        context: &ReadContext<'a, F::Parent, Self::Time>,
        holder: usize,
    ) -> Self::Reads<'a>
    where
        F: 'a,
        Self: 'a;
    fn visit_reads<'a, V: ReadVisitor>(reads: &mut Self::Reads<'a>, visitor: &mut V)
    where
        Self: 'a;

    /// The roles that it writes, not yet at any holder.
    fn writes<'a>(context: &ReadContext<'a, F::Parent, Self::Time>) -> Self::Writes<'a>
    where
        F: 'a,
        Self: 'a;
    fn visit_writes<'a, V: WriteVisitor>(
        writes: &mut Self::Writes<'a>,
        buffers: &mut <F::Parent as Multi>::Buffers,
        visitor: &mut V,
    ) where
        Self: 'a;
}

pub trait RoleVisitor<F: Member> {
    fn role<const ROLE: u64>(&mut self, info: RoleInfo)
    where
        F: Binds<ROLE>;
}

pub trait ReadVisitor {
    fn role<C, T: Time>(&mut self, role: &mut Influencers<'_, C, T>);
}

pub trait WriteVisitor {
    /// `targets` are the buffers of the field that the role is bound to.
    fn role<C: Roles>(
        &mut self,
        role: &mut Influencees<'_, C::Proposal>,
        targets: &mut FieldBuffers<C>,
    );
}

/// What the components of a pass may read.
pub struct ReadContext<'a, M, T> {
    pub(super) model: &'a M,
    pub(super) clocks: &'a [Clock<T>],
    pub(super) wiring: &'a Wiring,
    pub(super) now: T,
}

impl<'a, M: Multi, T: Time> ReadContext<'a, M, T> {
    #[hot]
    pub fn influencers<F: Binds<ROLE, Parent = M, Target: 'a>, const ROLE: u64>(
        &self,
        holder: usize,
    ) -> Influencers<'a, <F::Target as Member>::Component, T> {
        let (states, field) = (F::Target::part(self.model).elements(), F::Target::INDEX);
        let row = self.wiring.bindings[F::NUMBER].table.row(holder);
        Influencers::new(field, states, &self.clocks[self.wiring.range(field)], self.now, row)
    }

    #[hot]
    pub fn params(&self) -> ParamsOf<'a, M> {
        self.model.params()
    }

    #[hot]
    pub fn influencees<F: Binds<ROLE>, const ROLE: u64, P: Clone>(&self) -> Influencees<'a, P> {
        Influencees::new(self.wiring, F::NUMBER)
    }
}

/// A component's roles by name: a struct with a token for each.
pub trait RoleNames {
    type Names;
    const NAMES: Self::Names;
    /// The roles that it writes.
    const WRITES: &[u64];
}

/// Whether the component writes the role with this hash.
pub const fn writes<C: RoleNames>(role: u64) -> bool {
    let mut roles = C::WRITES;
    while let [first, rest @ ..] = roles {
        if *first == role {
            return true;
        }
        roles = rest;
    }
    false
}

/// The default reaction to a whole state.
#[inline(always)]
pub fn adopt<C: Clone>(state: &mut C, proposal: &C) {
    state.clone_from(proposal);
}
