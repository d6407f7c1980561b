//! The macros of `devs-runtime`. Depend on that crate, which re-exports them.

#![forbid(unsafe_code)]

mod atomic;
mod boundary;
mod check;
mod component;
mod coupled;
mod domain;
mod errors;
mod expr;
mod interface;
mod item;
mod multi;
mod name;
mod nesting;
mod runtime;
#[cfg(test)]
mod tests;
mod text;
mod whole;

use proc_macro::TokenStream;

/// Gives a struct or an enum typed ports, which makes it an atomic model once it implements `Atomic`.
///
/// ```text
/// #[atomic(inputs(job: Job, lane[]: u8), outputs(#[capacity(4)] done: Job), time = Ticks)]
/// ```
///
/// | argument | meaning |
/// |---|---|
/// | `inputs(..)`, `outputs(..)` | ports: `name: Type`, or `name[]: Type` for an indexed port |
/// | `#[capacity(n)]` on a port | build reserves room for `n` messages a round |
/// | `#[open]` on a port | its messages may reach nobody without a warning |
/// | `#[domain(..)]` on a port or a field | its values lie in a range or a list, or pass a predicate |
/// | `time = Type` | `f64` (the default), `Ticks`, or a type parameter |
/// | `ports = Type` | in place of those above: the ports and the time of an `#[interface]` or of another model |
/// | `crate = path` | where `devs_runtime` is, if another crate re-exports it |
#[proc_macro_attribute]
pub fn atomic(arguments: TokenStream, item: TokenStream) -> TokenStream {
    atomic::expand(arguments.into(), item.into()).into()
}

/// Declares a coupled model: a struct of children, its own ports, and its couplings.
///
/// ```text
/// coupled! {
///     struct Line { stages: Vec<Processor>, #[param] links: Vec<Vec<usize>> }
///     time = f64;
///     inputs { job: u64 }
///     outputs { done: u64 }
///     couplings {
///         self.job -> stages[0].job;
///         stages[i].done -> stages[j].job for j in &self.links[i] if *j != i;
///         stages[..].done -> self.done map |id| id + 1;
///     }
/// }
/// ```
///
/// A field marked `#[shared]` is one instance that any descendant can couple to, once it declares
/// `uses { name: Type }`.
///
/// Everything after the struct is optional, and `crate = path;` works as in `#[atomic]`.
#[proc_macro]
pub fn coupled(input: TokenStream) -> TokenStream {
    coupled::expand(input.into()).into()
}

/// Gives a struct or an enum roles, which makes it a component once it implements `Component`.
///
/// ```text
/// #[component(proposal = Heat, reads(around[]: Cell, crew: Brigade), writes(around[]: Cell))]
/// ```
///
/// | argument | meaning |
/// |---|---|
/// | `reads(..)` | its influencers: `name: Type` for one component, `name[]: Type` for any number |
/// | `writes(..)` | its influencees, in the same form. A name in both lists is one role |
/// | `params(..)` | the `#[param]` fields of its multicomponent that it reads, as `name: Type` |
/// | `proposal = Type` | what is proposed to it. The default is its whole state |
/// | `wakes` | its time advance is evaluated again whenever an influencer reacts |
/// | `inputs(..)`, `outputs(..)` | those of its multicomponent's ports that it uses |
/// | `time = Type`, `crate = path` | as in `#[atomic]` |
#[proc_macro_attribute]
pub fn component(arguments: TokenStream, item: TokenStream) -> TokenStream {
    component::expand(arguments.into(), item.into()).into()
}

/// Declares a multiPDEVS model: a struct of components, its ports, and a binding for every role.
///
/// ```text
/// multicomponent! {
///     struct Forest { cells: Grid<Cell>, smoke: Grid<Smoke>, brigade: Brigade, towers: Vec<Tower>,
///                     #[param] sees: Vec<Vec<usize>> }
///     inputs { rain: f64 }
///     influences {
///         cells.around = von_neumann(1);               // a neighbourhood in the same grid
///         smoke.below = moore(1).torus() in cells;     // in another grid of that shape
///         cells.crew = brigade;                        // one component
///         brigade.terrain = cells[..];                 // a whole collection
///         brigade.base = cells[[0, 0]];                // one element
///         towers[i].view = cells[j] for j in &self.sees[i];   // an adjacency list
///     }
/// }
/// ```
///
/// `#[param]`, `outputs`, `time` and `crate` work as in `coupled!`.
#[proc_macro]
pub fn multicomponent(input: TokenStream) -> TokenStream {
    multi::expand(input.into()).into()
}

/// Declares the ports and the time type of a `Network`, on a marker type.
///
/// ```text
/// #[interface(inputs(job: u64), outputs(done: u64))]
/// struct Farm;        // for `Network<Farm>`
/// ```
///
/// The arguments are those of `#[atomic]`.
#[proc_macro_attribute]
pub fn interface(arguments: TokenStream, item: TokenStream) -> TokenStream {
    boundary::expand(arguments.into(), item.into()).into()
}

/// Forces inlining in optimised builds only: in a debug build it would make stack frames huge.
#[doc(hidden)]
#[proc_macro_attribute]
pub fn hot(_: TokenStream, item: TokenStream) -> TokenStream {
    let mut tokens = TokenStream::from(runtime::hot());
    tokens.extend(item);
    tokens
}
