//! The traits that `#[component]` and `multicomponent!` implement.

use alloc::vec::Vec;

pub use super::binder::{Binder, Tables};
use super::mailbox::Mailbox;
#[cfg(feature = "rayon")]
pub use super::passes::threaded::SpreadSteps;
use super::wiring::Wiring;
use super::{Component, Roles};
use crate::kernel::Part;
use crate::queue::{ActiveSet, Clock};
pub use crate::shape::RoleInfo;
use crate::{Bag, Interface, Model};

/// What `multicomponent!` generates for the model as a whole.
pub trait Multi: Model {
    /// A [`Desk`] for each field.
    type Desks: Default;
    /// The number of roles that it binds.
    const BINDINGS: usize;

    fn members<V: MemberVisitor<Self>>(visitor: &mut V);
}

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
    fn part_mut(parent: &mut Self::Parent) -> &mut Self::Part;
    fn desk(desks: &mut <Self::Parent as Multi>::Desks) -> &mut Desk<Self::Component>;

    /// How the field runs on threads, if it can.
    #[cfg(feature = "rayon")]
    fn threads() -> Option<SpreadSteps<Self::Parent>>;
}

pub trait MemberVisitor<M: Multi> {
    fn member<F: Member<Parent = M, Component: Bound<F>>>(&mut self);
}

/// What `multicomponent!` generates for each line of `influences`. `ROLE` is the hash of its name.
pub trait Binds<const ROLE: u64>: Member {
    type Target: Member<Parent = Self::Parent>;
    const NUMBER: usize;
    const TEXT: &'static str;

    fn bind(model: &Self::Parent, binder: Binder<'_>) -> Tables;
}

/// What `#[component]` generates: its roles, wherever the field `F` binds them all.
pub trait Bound<F: Member>: Roles {
    fn roles<V: RoleVisitor<F>>(visitor: &mut V);

    fn reads<'a>(world: &World<'a, F::Parent, Self::Time>, holder: usize) -> Self::Reads<'a>
    where
        F: 'a,
        Self: 'a;
    /// Returns the end of the holders that `step_reads` can go on to. `is_run` says that it will go
    /// on to several, so that preparing for them pays.
    fn seek_reads<'a>(reads: &mut Self::Reads<'a>, holder: usize, is_run: bool) -> usize
    where
        Self: 'a;
    fn step_reads<'a>(reads: &mut Self::Reads<'a>, holder: usize)
    where
        Self: 'a;

    fn writes<'a>(
        world: &World<'a, F::Parent, Self::Time>,
        post: &mut Post<'_, F::Parent>,
    ) -> Self::Writes<'a>
    where
        F: 'a,
        Self: 'a;
    fn seek_writes<'a>(writes: &mut Self::Writes<'a>, holder: usize) -> usize
    where
        Self: 'a;
    fn step_writes<'a>(writes: &mut Self::Writes<'a>, holder: usize)
    where
        Self: 'a;
    fn deliver<'a>(writes: &mut Self::Writes<'a>, post: &mut Post<'_, F::Parent>, proposer: usize)
    where
        Self: 'a;
    fn announce<'a>(writes: &mut Self::Writes<'a>, post: &mut Post<'_, F::Parent>)
    where
        Self: 'a;
    fn retire<'a>(writes: Self::Writes<'a>, post: &mut Post<'_, F::Parent>)
    where
        Self: 'a;
}

#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a component, nor an array, `Vec` or `Grid` of components",
    label = "every field holds components, unless it is marked `#[param]`",
    note = "declare a component with `#[component]`; put `#[param]` on a field that holds plain data"
)]
pub trait HoldsComponents {}

#[diagnostic::do_not_recommend]
impl<P: Part<Element: Roles>> HoldsComponents for P {}

/// Reports a field that does not hold components.
pub const fn member<P: HoldsComponents>() -> bool {
    true
}

/// Reports a role whose type is not a component.
pub const fn role_type<C: Roles>() -> bool {
    true
}

/// Reports a component without `impl Component`.
pub const fn member_behaviour<C: Component>() -> bool {
    true
}

/// Holds for a component's time and its multicomponent's, if they are one type.
#[diagnostic::on_unimplemented(
    message = "the time of these components differs from their multicomponent's: `{Self}`",
    label = "time types cannot be mixed",
    note = "give both the same type: `time = ..` in `#[component(..)]`, `time = ..;` after the struct in `multicomponent!`"
)]
pub trait OneTime {}

#[diagnostic::do_not_recommend]
impl<T> OneTime for (T, T) {}

/// Reports a field whose components keep another time.
pub const fn member_time<Times: OneTime>() -> bool {
    true
}

#[diagnostic::on_unimplemented(
    message = "the whole state of `{Self}` is proposed to it, so it must be `Clone`",
    label = "this type is not `Clone`",
    note = "add `#[derive(Clone)]`, or declare `proposal = ..` and define `reaction`"
)]
pub trait WholeState {}

#[diagnostic::do_not_recommend]
impl<C: Clone> WholeState for C {}

/// Reports a component that cannot be its own proposal.
pub const fn whole_state<C: WholeState>() -> bool {
    true
}

#[diagnostic::on_unimplemented(
    message = "a neighbourhood needs a `Grid`, but this field is `{Self}`",
    label = "not a grid",
    note = "make it a `Grid`, or list the targets, as in `cells[i].around = cells[j] for j in ..;`"
)]
pub trait IsGrid {
    type Grid;

    fn grid(&self) -> &Self::Grid;
}

#[diagnostic::do_not_recommend]
impl<C, const D: usize> IsGrid for crate::Grid<C, D> {
    type Grid = Self;

    fn grid(&self) -> &Self {
        self
    }
}

/// Reports a neighbourhood on a field that is not a grid.
pub fn grid<G: IsGrid<Grid = Same>, Same>(field: &G) -> &Same {
    field.grid()
}

/// The default reaction to a whole state.
#[inline(always)]
pub fn adopt<C: Clone>(state: &mut C, proposal: &C) {
    state.clone_from(proposal);
}

pub trait RoleVisitor<F: Member> {
    fn role<const ROLE: u64>(&mut self, info: RoleInfo)
    where
        F: Binds<ROLE>;
}

/// Holds where a multicomponent has every port that the component declares.
pub trait PortsIn<M> {}

#[inline(always)]
pub fn ports_in<C: PortsIn<M>, M>() {}

#[diagnostic::on_unimplemented(
    message = "this role is declared for `{Declared}`, but is bound to components of type `{Self}`",
    label = "mismatched component types",
    note = "bind it to a field that holds `{Declared}`, or change the role's type"
)]
pub trait Plays<Declared> {}

#[diagnostic::do_not_recommend]
impl<C> Plays<C> for C {}

#[diagnostic::on_unimplemented(
    message = "this role holds exactly one component, but the binding may give it any number",
    label = "declared without `[]`",
    note = "declare it as `name[]: Type`, or bind it to one component: `= field;` or `= field[index];`"
)]
pub trait Admits<Form> {}

#[diagnostic::do_not_recommend]
impl<Form> Admits<Form> for crate::kernel::tokens::Indexed {}
#[diagnostic::do_not_recommend]
impl Admits<crate::kernel::tokens::Plain> for crate::kernel::tokens::Plain {}

/// A component's roles by name: a struct with a token for each.
pub trait RoleNames {
    type Names;
    const NAMES: Self::Names;
    /// The roles that it writes.
    const WRITES: &[u64];
}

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

impl<C, Form> crate::kernel::tokens::Token<C, Form> {
    /// Checks a role against what it is bound to.
    pub const fn bound_to<Target: Plays<C>, Given>(self) -> bool
    where
        Form: Admits<Given>,
    {
        true
    }
}

/// What the components of a pass may read.
pub struct World<'a, M, T> {
    pub(super) model: &'a M,
    pub(super) clocks: &'a [Clock<T>],
    pub(super) wiring: &'a Wiring,
    pub(super) now: T,
}

/// Where proposals go.
pub struct Post<'a, M: Multi> {
    pub(super) desks: &'a mut M::Desks,
    pub(super) active: &'a mut ActiveSet,
    pub(super) wiring: &'a Wiring,
    /// Whether enough of the field's components make a transition for outboxes to pay.
    pub(super) is_dense: bool,
    /// The first component that proposed outside a role, and the number of that binding.
    pub(super) stray: Option<(usize, usize)>,
}

/// The buffers of one field.
pub struct Desk<C: Roles> {
    pub(super) mailbox: Mailbox<C::Proposal>,
    /// For each binding that writes to this field, room for one holder's proposals.
    pub(super) drafts: Vec<Bag<(usize, C::Proposal)>>,
    /// Room for one component's proposals to itself after the first.
    pub(super) further: Vec<C::Proposal>,
    pub(super) input: C::Input,
    pub(super) output: C::Output,
}

impl<C: Roles> Default for Desk<C> {
    fn default() -> Self {
        Self {
            mailbox: Mailbox::default(),
            drafts: Vec::new(),
            further: Vec::new(),
            input: Default::default(),
            output: Default::default(),
        }
    }
}
