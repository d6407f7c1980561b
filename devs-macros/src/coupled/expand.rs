//! Generates the mirror trees of a coupled model, and a type for each field.

use std::ops::Range;

use proc_macro2::TokenStream;
use quote::{format_ident, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{Generics, Ident};

use super::ast::{Coupling, Model};
use super::bounds;
use super::gather::Gatherable;
use super::route::Router;
use crate::interface::Names;
use crate::item::{Child, Tenure};
use crate::runtime::{allow_user_code, block, bounded, here, hot, id, number, with_rayon};

/// A visit tests this many fields in turn. More are split in halves.
const IN_TURN: usize = 4;

/// The type that stands for a field, and implements `ChildField`.
pub fn field(child: usize) -> Ident {
    format_ident!("__Field{child}")
}

fn gather(child: usize) -> Ident {
    format_ident!("__gather{child}")
}

pub fn model(model: &Model) -> TokenStream {
    let names = Names::new(&model.item.ident, &model.item.generics);
    let generics = bounded(names.generics, bounds::of_model(model));
    let expander = Expander { model, names: &names, generics };
    let (ports, trees, whole) =
        (model.interface.expand(&names), expander.trees(), expander.whole());
    let field_types = (0..model.fields().len()).map(|child| expander.field(child));
    let checks = bounds::checks(model);
    let fields: Vec<_> =
        model.fields().iter().map(|child| (&child.name, bounds::part(model, child))).collect();
    let (domains, parts) = (
        model.domains.expand(&names),
        crate::whole::expand(&names, Some(&model.item), &expander.generics, &fields),
    );
    block(
        model.interface.runtime.as_ref(),
        named(model),
        quote!(#checks #domains #parts #ports #trees #whole #(#field_types)*),
    )
}

/// The ports and the shared instances that the model names.
fn named(model: &Model) -> impl Iterator<Item = &Ident> {
    let coupled = model.couplings.iter().flat_map(|one| [&one.source.port, &one.target.port]);
    let shared = model.children.iter().filter(|child| child.tenure != Tenure::Owned);
    model.interface.port_names().chain(coupled).chain(shared.map(|child| &child.name))
}

/// The attributes of a function that holds these couplings.
fn route_attributes<'a>(mut couplings: impl Iterator<Item = &'a Coupling>) -> TokenStream {
    let (hot, allow) = (hot(), couplings.any(Coupling::has_user_code).then(allow_user_code));
    quote!(#hot #allow)
}

struct Expander<'a> {
    model: &'a Model,
    names: &'a Names<'a>,
    /// The model's generics, with the bounds that its children and couplings need.
    generics: Generics,
}

impl Expander<'_> {
    fn field_type(&self, child: usize) -> TokenStream {
        self.names.apply(&field(child))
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
        let gathers = self.gathers().map(|(child, name)| {
            let element = bounds::element(self.model, child);
            quote!(#name: __rt::Gather<<#element as __devs::Interface>::Input>,)
        });
        let (starts, marker_value) = (number(children.len() + 1), self.names.marker_value());
        quote! {
            pub struct __Node #generics #bounds {
                #(#fields: #nodes,)*
                #(#gathers)*
                __starts: [::core::primitive::usize; #starts],
                #marker
            }

            pub struct __Scratch #generics #bounds {
                #(#fields: #scratches,)*
                #marker
            }

            impl #parameters ::core::default::Default for __Scratch #arguments #bounds {
                #[inline(never)]
                fn default() -> Self {
                    Self { #(#fields: ::core::default::Default::default(),)* #marker_value }
                }
            }
        }
    }

    fn whole(&self) -> TokenStream {
        let (model, hot, children) =
            (self.names.apply(self.names.model), hot(), self.model.fields());
        let (parameters, arguments, bounds) = self.generics.split_for_impl();
        let (turbofish, count) = (arguments.as_turbofish(), children.len());
        let (starts, marker_value) = (number(count + 1), self.names.marker_value());
        let nodes = children.iter().enumerate().map(|(index, child)| {
            let (name, part, index) = (&child.name, bounds::part(self.model, child), number(index));
            quote!(#name: __rt::nodes::<#part>(&__model.#name, #index, &mut __starts))
        });
        let fields = children.iter().enumerate().map(|(index, child)| {
            let (field, label) = (self.field_type(index), child.name.to_string());
            let is_shared = child.tenure == Tenure::Shared;
            quote!(__rt::field::<#field>(#label, #is_shared))
        });
        let elements = children.iter().enumerate().map(|(index, child)| {
            let (name, part, index) = (&child.name, bounds::part(self.model, child), number(index));
            quote!(#index => __rt::describe_element::<#part>(&self.#name, __index))
        });
        let types: Vec<_> =
            children.iter().map(|child| bounds::element(self.model, child)).collect();
        let (visits, gathers) = (self.visits(0..count), self.gathers().map(|(_, name)| name));
        let (router, couplings) =
            (Router { model: self.model, names: self.names }, &self.model.couplings);
        let checks = couplings.iter().filter_map(|coupling| router.check_source(coupling));
        let own = couplings.iter().filter(|coupling| coupling.source.is_own());
        let translates = own.clone().any(|coupling| coupling.translation.is_some());
        let held = |one: &&Coupling| one.source.is_own() || one.source.fixed_index().is_some();
        let attributes = route_attributes(couplings.iter().filter(held));
        let routes = own.map(|coupling| router.coupling(coupling, None));
        let (singles, picks, uses) = (self.singles(), router.check_picks(), self.uses());
        quote! {
            impl #parameters __devs::Model for #model #bounds {
                type Node = __Node #arguments;
                type Scratch = __Scratch #arguments;
                type Kind = __rt::CoupledKind;
                const __DESCENDANTS: () = { #(__rt::outline_after::<#types>(<#types as __devs::Model>::__DESCENDANTS);)* };
            }

            impl #parameters __rt::Coupled for #model #bounds {
                const TRANSLATES_INPUT: ::core::primitive::bool = #translates;
                const FIELDS: &'static [__rt::FieldOutline] = &[#(#fields),*];

                fn node(__model: &Self) -> __Node #arguments {
                    #singles
                    #picks
                    let mut __starts = [0; #starts];
                    __Node #turbofish {
                        #(#nodes,)*
                        #(#gathers: ::core::default::Default::default(),)*
                        __starts,
                        #marker_value
                    }
                }

                #hot
                fn starts<'__a>(__node: &'__a __Node #arguments) -> &'__a [::core::primitive::usize] { &__node.__starts }

                fn element(&self, __field: ::core::primitive::usize, __index: ::core::primitive::usize) -> (__rt::Extent, __rt::Description<'_>) {
                    match __field { #(#elements,)* _ => ::core::unreachable!() }
                }

                #hot
                fn fields<__V: __rt::FieldVisitor<Self>>(__visitor: &mut __V) { #visits }

                #attributes
                fn route<__R: __rt::Router<Self>, const __PORT: ::core::primitive::u64, __T: __devs::Message>(
                    __router: &mut __R,
                    __lane: ::core::primitive::usize,
                    __message: ::core::option::Option<&__T>,
                ) {
                    #(#checks)*
                    #(#routes)*
                }

                #uses
            }
        }
    }

    /// The items of a model that has occurrences.
    fn uses(&self) -> Option<TokenStream> {
        let uses = self.model.uses().iter().map(|used| {
            let (label, ty) = (used.name.to_string(), &used.ty);
            quote!(__rt::Use::new::<#ty>(#label))
        });
        let (router, hot) = (Router { model: self.model, names: self.names }, hot());
        let used = self
            .model
            .couplings
            .iter()
            .filter(|one| self.model.tenure(&one.source) == Some(Tenure::Used));
        let attributes = route_attributes(used.clone());
        let routes = used.map(|coupling| router.coupling(coupling, None));
        let instances = self.model.uses().iter().map(|used| {
            let (name, child) = (id(&used.name), bounds::element(self.model, used));
            quote!(__rt::from_occurrence::<Self, #child, _>(__router, #name, __message);)
        });
        (!self.model.uses().is_empty()).then(|| quote! {
            const USES: &'static [__rt::Use] = &[#(#uses),*];

            #hot
            fn relay<__R: __rt::Router<Self>>(__router: &mut __R, __message: __rt::SharedMessage<'_>) {
                #(#instances)*
            }

            #attributes
            fn route_shared<__R: __rt::Router<Self>, const __PORT: ::core::primitive::u64, __T: __devs::Message>(
                __router: &mut __R,
                __name: ::core::primitive::u64,
                __lane: ::core::primitive::usize,
                __message: ::core::option::Option<&__T>,
            ) {
                #(#routes)*
            }
        })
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
            let fields = children.map(|child| self.field_type(child));
            return quote!(#(__rt::visit::<#fields, _>(__visitor);)*);
        }
        let middle = children.start + children.len() / 2;
        let halves = [children.start..middle, middle..children.end].map(|half| {
            let (last, visits) = (self.field_type(half.end - 1), self.visits(half));
            quote!(if __visitor.enters::<#last>() { #visits })
        });
        quote!(#(#halves)*)
    }

    /// The fields that have gatherable couplings, each with the name of their tables in the node.
    fn gathers(&self) -> impl Iterator<Item = (&Child, Ident)> {
        let fields = self.model.fields().iter().enumerate();
        let gathers =
            fields.filter(|(_, child)| !Gatherable::of(self.model, child).couplings.is_empty());
        gathers.map(|(index, child)| (child, gather(index)))
    }

    /// The couplings that start in a field.
    fn route(&self, index: usize, gatherable: &Gatherable) -> Option<TokenStream> {
        let (child, router) =
            (&self.model.children[index], Router { model: self.model, names: self.names });
        let from = self
            .model
            .couplings
            .iter()
            .filter(|one| self.model.child(&one.source.owner) == Some(index));
        let attributes = route_attributes(from.clone());
        let mut routes: TokenStream =
            from.map(|one| router.coupling(one, gatherable.number(one))).collect();
        if child.tenure == Tenure::Shared {
            let name = id(&child.name);
            routes = quote! {
                let __outer = __router.begin_shared();
                #routes
                __router.end_shared(__outer, (#name, __PORT), __lane, __message);
            };
        }
        let model = self.names.apply(self.names.model);
        (!routes.is_empty()).then(|| quote! {
            #attributes
            fn route<__R: __rt::Router<#model>, const __PORT: ::core::primitive::u64, __T: __devs::Message>(
                __router: &mut __R,
                __index: ::core::primitive::usize,
                __lane: ::core::primitive::usize,
                __message: ::core::option::Option<&__T>,
            ) {
                #routes
            }
        })
    }

    fn field(&self, index: usize) -> TokenStream {
        let (child, generics) = (&self.model.children[index], &self.generics);
        let (parameters, arguments, bounds) = generics.split_for_impl();
        let (field, model) = (field(index), self.names.apply(self.names.model));
        let (definition, position) = (self.names.unit_struct(&field, generics), number(index));
        let (name, ty, element) =
            (&child.name, bounds::part(self.model, child), bounds::element(self.model, child));
        let gatherable = Gatherable::of(self.model, child);
        let (route, tables, value) =
            (self.route(index, &gatherable), gather(index), gatherable.value());
        let gather = (!gatherable.couplings.is_empty()).then(|| quote! {
            const GATHERABLE: __rt::Gatherable = #value;
            #[inline]
            fn gather<'__a>(__node: &'__a mut __Node #arguments) -> (&'__a mut __rt::NodesOf<Self>, &'__a mut __rt::GatherOf<Self>) {
                (&mut __node.#name, &mut __node.#tables)
            }
        });
        let mut ends = self.model.couplings.iter().flat_map(|one| [&one.source, &one.target]);
        let is_single =
            ends.any(|end| self.model.child(&end.owner) == Some(index) && end.index.is_none());
        let threads = with_rayon(|| {
            quote! {
                #[inline]
                fn threads<__T: __devs::Time>() -> __rt::Shareable<#model, #element, __T> {
                    let __field = __rt::Threads::<(#model, #element)>::NEW;
                    (__field.elements(), __field.gathers())
                }
            }
        });
        let threads = threads.filter(|_| !is_single);
        quote! {
            #definition

            impl #parameters __rt::ChildField for #field #arguments #bounds {
                type Parent = #model;
                type Child = #element;
                type Part = #ty;
                const INDEX: ::core::primitive::usize = #position;

                #[inline] fn part<'__a>(__model: &'__a #model) -> &'__a #ty { &__model.#name }
                #[inline] fn part_mut<'__a>(__model: &'__a mut #model) -> &'__a mut #ty { &mut __model.#name }
                #[inline] fn nodes_ref<'__a>(__node: &'__a __Node #arguments) -> &'__a __rt::NodesOf<Self> { &__node.#name }
                #[inline] fn nodes<'__a>(__node: &'__a mut __Node #arguments) -> &'__a mut __rt::NodesOf<Self> { &mut __node.#name }
                #[inline] fn scratch<'__a>(__scratch: &'__a mut __Scratch #arguments) -> &'__a mut __rt::ScratchOf<Self> { &mut __scratch.#name }
                #threads
                #gather
                #route
            }
        }
    }
}
