//! Generates the mirror trees of a coupled model, and a link for each child.

use std::ops::Range;

use proc_macro2::TokenStream;
use quote::{format_ident, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{Generics, Ident};

use super::ast::Model;
use super::bounds;
use super::route::Router;
use crate::interface::Names;
use crate::item::{Child, Tenure};
use crate::runtime::{block, bounded, here, hot, id};

/// A visit tests this many fields in turn. More are split in halves.
const IN_TURN: usize = 4;

pub fn link(child: usize) -> Ident {
    format_ident!("__Link{child}")
}

fn shared_id(child: &Child) -> u64 {
    if child.tenure == Tenure::Shared { id(&child.name) } else { 0 }
}

pub fn model(model: &Model) -> TokenStream {
    let names = Names::new(&model.item.ident, &model.item.generics);
    let generics = bounded(names.generics, bounds::of_model(model));
    let expander = Expander { model, names: &names, generics };
    let (ports, trees, whole) =
        (model.interface.expand(&names), expander.trees(), expander.whole());
    let links = (0..model.fields().len()).map(|child| expander.link(child));
    let checks = model.children.iter().map(|child| bounds::check(model, child).definition());
    let fields: Vec<_> =
        model.fields().iter().map(|child| (&child.name, bounds::part(model, child))).collect();
    let (domains, parts) =
        (model.domains.expand(&names), crate::whole::expand(&names, &expander.generics, &fields));
    block(
        model.interface.runtime.as_ref(),
        quote!(#(#checks)* #domains #parts #ports #trees #whole #(#links)*),
    )
}

struct Expander<'a> {
    model: &'a Model,
    names: &'a Names<'a>,
    /// The model's generics, with the bounds that its children and couplings need.
    generics: Generics,
}

impl Expander<'_> {
    fn link_type(&self, child: usize) -> TokenStream {
        self.names.apply(&link(child))
    }

    fn trees(&self) -> TokenStream {
        let (generics, marker, children) =
            (&self.generics, self.names.marker(), self.model.fields());
        let (parameters, arguments, bounds) = generics.split_for_impl();
        let fields: Vec<&Ident> = children.iter().map(|child| &child.name).collect();
        let nodes = children.iter().map(|child| {
            let (ty, element) = (bounds::part(self.model, child), bounds::element(self.model, child));
            quote_spanned!(child.ty.span()=> <#ty as __rt::Part>::Nodes<<#element as __devs::Model>::Node>)
        });
        let scratches = children.iter().map(|child| {
            let element = bounds::element(self.model, child);
            quote_spanned!(child.ty.span()=> <#element as __devs::Model>::Scratch)
        });
        let starts = children.len() + 1;
        quote! {
            pub struct __Node #generics #bounds {
                #(#fields: #nodes,)*
                __starts: [::core::primitive::usize; #starts],
                __model: #marker,
            }

            pub struct __Scratch #generics #bounds {
                #(#fields: #scratches,)*
                __model: #marker,
            }

            impl #parameters ::core::default::Default for __Scratch #arguments #bounds {
                fn default() -> Self {
                    Self { #(#fields: ::core::default::Default::default(),)* __model: ::core::marker::PhantomData }
                }
            }
        }
    }

    fn whole(&self) -> TokenStream {
        let (model, hot, count) =
            (self.names.apply(self.names.model), hot(), self.model.fields().len());
        let (parameters, arguments, bounds) = self.generics.split_for_impl();
        let turbofish = arguments.as_turbofish();
        let fields = self.model.fields().iter().map(|child| &child.name);
        let links = (0..count).map(|child| self.link_type(child));
        let bulks = links.clone();
        let (leaves, visits) = (self.start(count), self.visits(0..count));
        let router = Router { model: self.model, names: self.names };
        let checks =
            self.model.couplings.iter().filter_map(|coupling| router.check_source(coupling));
        let routes = self
            .model
            .couplings
            .iter()
            .filter(|coupling| coupling.source.is_own())
            .map(|coupling| router.coupling(coupling));
        let (sharing, singles) = (self.sharing(), self.singles());
        let used = self
            .model
            .couplings
            .iter()
            .filter(|coupling| self.model.tenure(&coupling.source) == Some(Tenure::Used));
        let shared_routes = used.map(|coupling| router.coupling(coupling));
        quote! {
            impl #parameters __devs::Model for #model #bounds {
                type Node = __Node #arguments;
                type Scratch = __Scratch #arguments;
                type Kind = __rt::CoupledKind;
            }

            impl #parameters __rt::Coupled for #model #bounds {
                const LEAVES: ::core::option::Option<::core::primitive::usize> = #leaves;
                const BULK: ::core::primitive::usize = 0 #(+ __rt::bulk::<#bulks>())*;
                const SHARING: &'static __rt::Sharing = #sharing;

                fn node(__model: &Self) -> __Node #arguments {
                    #singles
                    let mut __starts = [0; #count + 1];
                    __Node #turbofish {
                        #(#fields: <#links as __rt::Spans>::make(__model, &mut __starts),)*
                        __starts,
                        __model: ::core::marker::PhantomData,
                    }
                }

                #hot
                fn starts<'__a>(__node: &'__a __Node #arguments) -> &'__a [::core::primitive::usize] { &__node.__starts }

                #hot
                fn children<__V: __rt::ChildVisitor<Self>>(__visitor: &mut __V) { #visits }

                #hot
                fn route_shared<__Shared: __rt::Name, __P: __rt::Place<Model = Self>, __S: __rt::Sink, const __PORT: ::core::primitive::u64, __T: 'static>(
                    __place: __P,
                    __wire: &mut __rt::Wire<'_, __P::Root, __S>,
                    __lane: ::core::primitive::usize,
                    __message: ::core::option::Option<&__T>,
                ) {
                    let (__model, __index) = (__rt::Place::model(&__place, __wire.root()), 0);
                    #(#shared_routes)*
                }

                #hot
                fn route<__P: __rt::Place<Model = Self>, __S: __rt::Sink, const __PORT: ::core::primitive::u64, __T: 'static>(
                    __place: __P,
                    __wire: &mut __rt::Wire<'_, __P::Root, __S>,
                    __lane: ::core::primitive::usize,
                    __message: ::core::option::Option<&__T>,
                ) {
                    let (__model, __index) = (__rt::Place::model(&__place, __wire.root()), 0);
                    #(#checks)*
                    #(#routes)*
                }
            }
        }
    }

    fn sharing(&self) -> TokenStream {
        let uses = self.model.uses().iter().map(|used| {
            let (label, id, ty) = (used.name.to_string(), id(&used.name), &used.ty);
            quote!(__rt::Use::new::<#ty>(#label, #id))
        });
        let owns = self.model.fields().iter().map(shared_id);
        let links = (0..self.model.fields().len()).map(|child| self.link_type(child));
        quote!(&__rt::Sharing { uses: &[#(#uses),*], owns: &[#(#owns),*], children: &[#(__rt::sharing::<#links>()),*] })
    }

    /// Checks that what is shared is one model, and not a collection.
    fn singles(&self) -> TokenStream {
        let shared = self.model.children.iter().filter(|child| child.tenure != Tenure::Owned);
        let check = |child: &Child| {
            let part = bounds::part(self.model, child);
            quote_spanned!(here(child.ty.span())=> __rt::one_instance::<<#part as __rt::Part>::Slot>();)
        };
        shared.map(check).collect()
    }

    /// The first leaf of a child, as a constant. Each field is listed, and not reached through the
    /// one before it, so that a wide model does not hit the compiler's recursion limit.
    fn start(&self, child: usize) -> TokenStream {
        let before = (0..child).map(|child| self.link_type(child));
        quote!(__rt::total(&[#(<#before as __rt::Spans>::LEAVES),*]))
    }

    fn visits(&self, children: Range<usize>) -> TokenStream {
        if children.len() <= IN_TURN {
            let links = children.map(|child| self.link_type(child));
            return quote!(#(__visitor.child::<#links>();)*);
        }
        let middle = children.start + children.len() / 2;
        let halves = [children.start..middle, middle..children.end].map(|half| {
            let (last, visits) = (self.link_type(half.end - 1), self.visits(half));
            quote!(if __visitor.enters::<#last>() { #visits })
        });
        quote!(#(#halves)*)
    }

    fn link(&self, index: usize) -> TokenStream {
        let (child, generics, hot) = (&self.model.children[index], &self.generics, hot());
        let (parameters, arguments, bounds) = generics.split_for_impl();
        let (link, model, marker) =
            (link(index), self.names.apply(self.names.model), self.names.marker());
        let (name, ty, element, start) = (
            &child.name,
            bounds::part(self.model, child),
            bounds::element(self.model, child),
            self.start(index),
        );
        let (label, shared) = (name.to_string(), shared_id(child));
        let router = Router { model: self.model, names: self.names };
        let couplings = self
            .model
            .couplings
            .iter()
            .filter(|coupling| self.model.child(&coupling.source.owner) == Some(index));
        let routes = couplings.map(|coupling| router.coupling(coupling));
        let threads = cfg!(feature = "rayon").then(|| quote! {
            #[inline] fn threads() -> ::core::option::Option<__rt::Spread<Self::Child>> { __rt::Threads::<Self>::NEW.children() }
        });
        quote! {
            struct #link #generics (#marker) #bounds;

            impl #parameters __rt::Link for #link #arguments #bounds {
                type Parent = #model;
                type Child = #element;
                type Part = #ty;
                const NAME: &'static ::core::primitive::str = #label;
                const INDEX: ::core::primitive::usize = #index;
                const SHARED: ::core::primitive::u64 = #shared;
                const START: ::core::option::Option<::core::primitive::usize> = #start;

                #hot fn part<'__a>(__model: &'__a #model) -> &'__a #ty { &__model.#name }
                #hot fn part_mut<'__a>(__model: &'__a mut #model) -> &'__a mut #ty { &mut __model.#name }
                fn nodes_ref<'__a>(__node: &'__a __Node #arguments) -> &'__a __rt::NodesOf<Self> { &__node.#name }
                #hot fn nodes<'__a>(__node: &'__a mut __Node #arguments) -> &'__a mut __rt::NodesOf<Self> { &mut __node.#name }
                #hot fn scratch<'__a>(__scratch: &'__a mut __Scratch #arguments) -> &'__a mut __rt::ScratchOf<Self> { &mut __scratch.#name }
                #threads

                #hot
                fn route<__P: __rt::Place<Model = #model>, __S: __rt::Sink, const __PORT: ::core::primitive::u64, __T: 'static>(
                    __place: __P,
                    __wire: &mut __rt::Wire<'_, __P::Root, __S>,
                    __index: ::core::primitive::usize,
                    __lane: ::core::primitive::usize,
                    __message: ::core::option::Option<&__T>,
                ) {
                    let __model = __rt::Place::model(&__place, __wire.root());
                    #(#routes)*
                }
            }
        }
    }
}
