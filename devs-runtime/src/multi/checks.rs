//! The bounds by which generated code finds mistakes, each with its message.

use super::component::Component;
use super::roles::Roles;
use crate::description::Part;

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
impl<Form> Admits<Form> for crate::description::tokens::Indexed {}
#[diagnostic::do_not_recommend]
impl Admits<crate::description::tokens::Plain> for crate::description::tokens::Plain {}

impl<C, Form> crate::description::tokens::Token<C, Form> {
    /// Checks a role against what it is bound to.
    pub const fn bound_to<Target: Plays<C>, Given>(self) -> bool
    where
        Form: Admits<Given>,
    {
        true
    }
}
