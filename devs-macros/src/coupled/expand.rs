//! Generates the mirror trees of a coupled model, and a link for each child.

use std::ops::Range;

use proc_macro2::TokenStream;
use quote::{format_ident, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{Generics, Ident};

use super::ast::Model;
use super::bounds;
use super::route::Router;
use super::weave::Weave;
use crate::interface::Names;
use crate::item::{Child, Tenure};
use crate::runtime::{block, bounded, here, hot, id, with_rayon};

/// A visit tests this many fields in turn. More are split in halves.
const IN_TURN: usize = 4;

pub fn link(child: usize) -> Ident {
    format_ident!("__Link{child}")
}

fn lattice(child: usize) -> Ident {
    format_ident!("__lattice{child}")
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
    let checks = bounds::checks(model);
    let fields: Vec<_> =
        model.fields().iter().map(|child| (&child.name, bounds::part(model, child))).collect();
    let (domains, parts) =
        (model.domains.expand(&names), crate::whole::expand(&names, &expander.generics, &fields));
    block(
        model.interface.runtime.as_ref(),
        quote!(#checks #domains #parts #ports #trees #whole #(#links)*),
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
        let lattices = self.lattices().map(|(child, name)| {
            let element = bounds::element(self.model, child);
            quote!(#name: __rt::Lattice<<#element as __devs::Interface>::Output>,)
        });
        let starts = children.len() + 1;
        quote! {
            pub struct __Node #generics #bounds {
                #(#fields: #nodes,)*
                #(#lattices)*
                __starts: [::core::primitive::usize; #starts],
                __model: #marker,
            }

            pub struct __Scratch #generics #bounds {
                #(#fields: #scratches,)*
                __model: #marker,
            }

            impl #parameters ::core::default::Default for __Scratch #arguments #bounds {
                #[inline(never)]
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
        let (visits, lattices) = (self.visits(0..count), self.lattices().map(|(_, name)| name));
        let router = Router { model: self.model, names: self.names };
        let checks =
            self.model.couplings.iter().filter_map(|coupling| router.check_source(coupling));
        let routes = self
            .model
            .couplings
            .iter()
            .filter(|coupling| coupling.source.is_own())
            .map(|coupling| router.coupling(coupling));
        let (outline, singles, picks) = (self.outline(), self.singles(), router.check_picks());
        let used = self
            .model
            .couplings
            .iter()
            .filter(|coupling| self.model.tenure(&coupling.source) == Some(Tenure::Used));
        let shared_routes: Vec<_> = used.map(|coupling| router.coupling(coupling)).collect();
        let route_shared = (!shared_routes.is_empty()).then(|| quote! {
            #hot
            fn route_shared<__Shared: __rt::Name, __P: __rt::Place<Model = Self>, __S: __rt::Sink, const __PORT: ::core::primitive::u64, __T: 'static>(
                __place: __P,
                __wire: &mut __rt::Wire<'_, __P::Root, __S>,
                __lane: ::core::primitive::usize,
                __message: ::core::option::Option<&__T>,
            ) {
                let __index = 0;
                #(#shared_routes)*
            }
        });
        quote! {
            impl #parameters __devs::Model for #model #bounds {
                type Node = __Node #arguments;
                type Scratch = __Scratch #arguments;
                type Kind = __rt::CoupledKind;
            }

            impl #parameters __rt::Coupled for #model #bounds {
                const OUTLINE: &'static __rt::Outline = #outline;

                fn node(__model: &Self) -> __Node #arguments {
                    #singles
                    #picks
                    let mut __starts = [0; #count + 1];
                    __Node #turbofish {
                        #(#fields: <#links as __rt::Spans>::make(__model, &mut __starts),)*
                        #(#lattices: ::core::default::Default::default(),)*
                        __starts,
                        __model: ::core::marker::PhantomData,
                    }
                }

                #hot
                fn starts<'__a>(__node: &'__a __Node #arguments) -> &'__a [::core::primitive::usize] { &__node.__starts }

                #hot
                fn children<__V: __rt::ChildVisitor<Self>>(__visitor: &mut __V) { #visits }

                #route_shared

                #hot
                fn route<__P: __rt::Place<Model = Self>, __S: __rt::Sink, const __PORT: ::core::primitive::u64, __T: 'static>(
                    __place: __P,
                    __wire: &mut __rt::Wire<'_, __P::Root, __S>,
                    __lane: ::core::primitive::usize,
                    __message: ::core::option::Option<&__T>,
                ) {
                    let __index = 0;
                    #(#checks)*
                    #(#routes)*
                }
            }
        }
    }

    fn outline(&self) -> TokenStream {
        let uses = self.model.uses().iter().map(|used| {
            let (label, id, ty) = (used.name.to_string(), id(&used.name), &used.ty);
            quote!(__rt::Use::new::<#ty>(#label, #id))
        });
        let fields = self.model.fields().iter().enumerate().map(|(index, child)| {
            let (link, label) = (self.link_type(index), child.name.to_string());
            let shared = shared_id(child);
            quote!(__rt::field::<#link>(#label, #shared))
        });
        quote!(&__rt::Outline::new(&[#(#uses),*], &[#(#fields),*]))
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

    /// The items of a link that has a weave.
    fn lattice(&self, index: usize, weave: &Weave) -> TokenStream {
        let (name, lattice, weave) =
            (&self.model.children[index].name, lattice(index), weave.value());
        let (_, arguments, _) = self.generics.split_for_impl();
        let threads = with_rayon(|| {
            quote! {
                fn lattice_threads<__T: __devs::Time>() -> ::core::option::Option<__rt::SpreadSweep<Self, __T>> { __rt::Threads::<Self>::NEW.lattice() }
            }
        });
        quote! {
            const WEAVE: ::core::option::Option<__rt::Weave> = ::core::option::Option::Some(#weave);
            #[inline]
            fn lattice<'__a>(__node: &'__a mut __Node #arguments) -> ::core::option::Option<(&'__a mut __rt::NodesOf<Self>, &'__a mut __rt::LatticeOf<Self>)> {
                ::core::option::Option::Some((&mut __node.#name, &mut __node.#lattice))
            }
            #threads
        }
    }

    /// The fields that have a weave, each with the name of its lattice in the node.
    fn lattices(&self) -> impl Iterator<Item = (&Child, Ident)> {
        let fields = self.model.fields().iter().enumerate();
        let woven = fields.filter(|(_, child)| Weave::of(self.model, child).is_some());
        woven.map(|(index, child)| (child, lattice(index)))
    }

    fn link(&self, index: usize) -> TokenStream {
        let (child, generics, hot) = (&self.model.children[index], &self.generics, hot());
        let (parameters, arguments, bounds) = generics.split_for_impl();
        let (link, model, marker) =
            (link(index), self.names.apply(self.names.model), self.names.marker());
        let (name, ty, element) =
            (&child.name, bounds::part(self.model, child), bounds::element(self.model, child));
        let tenure = if shared_id(child) == 0 { quote!(Exclusive) } else { quote!(Common) };
        let router = Router { model: self.model, names: self.names };
        let couplings = self
            .model
            .couplings
            .iter()
            .filter(|coupling| self.model.child(&coupling.source.owner) == Some(index));
        let weave = Weave::of(self.model, child);
        let routes: Vec<_> = couplings
            .map(|coupling| match (router.coupling(coupling), &weave) {
                (route, Some(weave)) if weave.has(coupling) => {
                    quote!(if const { !__rt::is_gathered::<Self, __S>() } { #route })
                }
                (route, _) => route,
            })
            .collect();
        let lattice = weave.map(|weave| self.lattice(index, &weave));
        let threads = with_rayon(|| {
            quote! {
                #[inline] fn threads() -> ::core::option::Option<__rt::Spread<Self::Child>> { __rt::Threads::<Self>::NEW.children() }
            }
        });
        quote! {
            struct #link #generics (#marker) #bounds;

            impl #parameters __rt::Link for #link #arguments #bounds {
                type Parent = #model;
                type Child = #element;
                type Part = #ty;
                type Tenure = __rt::#tenure;
                const INDEX: ::core::primitive::usize = #index;

                #[inline] fn part<'__a>(__model: &'__a #model) -> &'__a #ty { &__model.#name }
                #[inline] fn part_mut<'__a>(__model: &'__a mut #model) -> &'__a mut #ty { &mut __model.#name }
                fn nodes_ref<'__a>(__node: &'__a __Node #arguments) -> &'__a __rt::NodesOf<Self> { &__node.#name }
                #[inline] fn nodes<'__a>(__node: &'__a mut __Node #arguments) -> &'__a mut __rt::NodesOf<Self> { &mut __node.#name }
                #[inline] fn scratch<'__a>(__scratch: &'__a mut __Scratch #arguments) -> &'__a mut __rt::ScratchOf<Self> { &mut __scratch.#name }
                #threads
                #lattice

                #hot
                fn route<__P: __rt::Place<Model = #model>, __S: __rt::Sink, const __PORT: ::core::primitive::u64, __T: 'static>(
                    __place: __P,
                    __wire: &mut __rt::Wire<'_, __P::Root, __S>,
                    __index: ::core::primitive::usize,
                    __lane: ::core::primitive::usize,
                    __message: ::core::option::Option<&__T>,
                ) {
                    #(#routes)*
                }
            }
        }
    }
}
