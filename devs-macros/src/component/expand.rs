//! Generates a component's structs of roles, and the code that fills them.

use proc_macro2::{Span, TokenStream};
use quote::{format_ident, quote};
use syn::ext::IdentExt;
use syn::{Error, Generics, Ident, parse_quote};

use super::{Component, Role, params};
use crate::check::Check;
use crate::domain::Domains;
use crate::interface::{Names, Port};
use crate::runtime::{block, bounded, hash, hot, id};

pub fn component(component: &Component, names: &Names, domains: &Domains) -> TokenStream {
    let mut borrowed = names.generics.clone();
    borrowed.params.insert(0, parse_quote!('__a));
    let generics = bounded(names.generics, component.interface.message_bounds(names.generics));
    let expander = Expander { component, names, generics, borrowed };
    let parts = [
        component.interface.expand(names),
        domains.expand(names),
        crate::whole::expand_leaf(names, None),
        expander.roles(),
        expander.needs(),
        expander.bound(),
        expander.role_names(),
        expander.ports_in(),
    ];
    let roles = component.roles.iter().map(|role| &role.port.name);
    let named = component.interface.port_names().chain(roles);
    block(component.interface.runtime.as_ref(), named, quote!(#(#parts)*))
}

/// For arguments that cannot be read: `error`, and types that give no further error.
pub fn stand_in(component: &Component, names: &Names, error: Error) -> TokenStream {
    let (interface, model) = (component.interface.stand_in(names, error), names.apply(names.model));
    let (parameters, _, bounds) = names.generics.split_for_impl();
    let unknown = quote!(<Self as __devs::Interface>::Input);
    let roles = quote! {
        impl #parameters __devs::multi::Roles for #model #bounds {
            type Proposal = #unknown;
            type Reads<'__a> = #unknown where Self: '__a;
            type Writes<'__a> = #unknown where Self: '__a;
            type Params<'__a> = #unknown where Self: '__a;
            const __WAKES: ::core::primitive::bool = false;
            const __ADOPT: ::core::option::Option<fn(&mut Self, &Self::Proposal)> = ::core::option::Option::None;
        }
    };
    let roles = block(component.interface.runtime.as_ref(), [], roles);
    quote!(#interface #roles)
}

struct Expander<'a> {
    component: &'a Component,
    names: &'a Names<'a>,
    /// The component's generics, with the bounds that its ports need.
    generics: Generics,
    /// The component's generics, after the lifetime of a pass.
    borrowed: Generics,
}

/// The field of the reads that finds the one influencer of a role without `[]`.
fn finder(port: &Port) -> Ident {
    format_ident!("__find_{}", port.name.unraw(), span = Span::call_site())
}

/// The trait of the fields that bind a role.
fn needs(port: &Port) -> Ident {
    format_ident!("__Binds_{}", port.name.unraw(), span = Span::call_site())
}

impl Expander<'_> {
    fn name(&self, prefix: &str) -> Ident {
        format_ident!("{prefix}{}", self.names.model.unraw(), span = Span::call_site())
    }

    fn ports(&self, wanted: fn(&Role) -> bool) -> impl Iterator<Item = &Port> {
        self.component.roles.iter().filter(move |role| wanted(role)).map(|role| &role.port)
    }

    fn check(&self, role: &Port) -> Check {
        Check::new("role_type", &role.name, &role.ty, self.names.generics)
    }

    /// The generics of `Roles` and `Bound`, which may also need the state to be `Clone`.
    fn role_generics(&self) -> Generics {
        let model = self.names.apply(self.names.model);
        let whole =
            self.component.proposal.is_none().then(|| parse_quote!(#model: ::core::clone::Clone));
        bounded(&self.generics, whole)
    }

    fn roles(&self) -> TokenStream {
        let (model, time) = (self.names.apply(self.names.model), self.component.interface.time());
        let (reads, writes, borrowed) =
            (self.name("__ReadsOf"), self.name("__WritesOf"), &self.borrowed);
        let (_, arguments, own_bounds) = borrowed.split_for_impl();
        let read_fields = self.ports(|role| role.reads).map(|port| {
            let (Port { name, ty, docs, .. }, finder) = (port, finder(port));
            let many = quote!(__devs::multi::Influencers<'__a, #ty, #time>);
            if port.indexed { quote!(#(#docs)* pub #name: #many,) } else { quote!(#(#docs)* pub #name: __devs::multi::Influencer<'__a, #ty, #time>, #finder: #many,) }
        });
        let checks = self.ports(|_| true).map(|port| self.check(port).definition());
        let write_fields = self.ports(|role| role.writes).map(|port| {
            let (Port { name, docs, .. }, target) = (port, self.check(port).guard(&port.ty));
            let kind = if port.indexed { quote!(Influencees) } else { quote!(Influencee) };
            let proposal = quote!(<#target as __devs::multi::Roles>::Proposal);
            quote!(#(#docs)* pub #name: __devs::multi::#kind<'__a, #proposal>,)
        });
        let param_fields: Vec<_> = self.component.params.iter().map(params::field).collect();
        let params = self.name("__ParamsOf");
        let whole = Check::new("whole_state", self.names.model, &model, self.names.generics);
        let state = whole.guard(&model);
        let (check, proposal, adopt) = match &self.component.proposal {
            Some(ty) => (None, ty.clone(), quote!(::core::option::Option::None)),
            None => (
                whole.definition(),
                state.clone(),
                quote!(::core::option::Option::Some(__rt::adopt::<#state>)),
            ),
        };
        let (wakes, generics) = (self.component.wakes.is_some(), self.role_generics());
        let (parameters, _, bounds) = generics.split_for_impl();
        quote! {
            #check
            #(#checks)*

            pub struct #reads #borrowed #own_bounds {
                #(#read_fields)*
                #(#param_fields)*
                __model: ::core::marker::PhantomData<&'__a #model>,
            }

            pub struct #params #borrowed #own_bounds {
                #(#param_fields)*
                __model: ::core::marker::PhantomData<&'__a #model>,
            }

            pub struct #writes #borrowed #bounds {
                #(#write_fields)*
                __model: ::core::marker::PhantomData<&'__a #model>,
            }

            impl #parameters __devs::multi::Roles for #model #bounds {
                type Proposal = #proposal;
                type Reads<'__a> = #reads #arguments where Self: '__a;
                type Writes<'__a> = #writes #arguments where Self: '__a;
                type Params<'__a> = #params #arguments where Self: '__a;
                const __WAKES: ::core::primitive::bool = #wakes;
                const __ADOPT: ::core::option::Option<fn(&mut Self, &Self::Proposal)> = #adopt;
                fn __show<'__a>(__proposal: &'__a Self::Proposal) -> ::core::option::Option<&'__a dyn ::core::fmt::Debug> { __rt::Shown(__proposal).debug() }
            }
        }
    }

    /// Each role has a trait of its own, so that the message for an unbound role can name it.
    fn needs(&self) -> TokenStream {
        let traits = self.ports(|_| true).map(|port| {
            let (needs, name) = (needs(port), &port.name);
            // The compiler does not evaluate a named constant in a supertrait, so this is its value.
            let id = hash(&name.unraw().to_string());
            let message = format!("the role `{name}` of `{}` is not bound", self.names.model);
            let label = format!("this field must bind `{name}` to components of type `{{__C}}`");
            let note = format!("add a line to `influences`, of the form `field.{name} = ..;`");
            let binds = quote!(__rt::Binds<#id, Target: __rt::Member<Component = __C>>);
            quote! {
                #[diagnostic::on_unimplemented(message = #message, label = #label, note = #note)]
                pub trait #needs<__C>: #binds {}
                #[diagnostic::do_not_recommend]
                impl<__C, __F: #binds> #needs<__C> for __F {}
            }
        });
        let params = self.component.params.iter();
        let params = params.map(|param| params::definition(param, self.names.model));
        quote!(#(#traits)* #(#params)*)
    }

    fn bound(&self) -> TokenStream {
        let model = self.names.apply(self.names.model);
        let mut generics = self.role_generics();
        generics.params.push(parse_quote!(__F: __rt::Member));
        for port in self.ports(|_| true) {
            let (needs, ty) = (needs(port), self.check(port).guard(&port.ty));
            generics.make_where_clause().predicates.push(parse_quote!(__F: #needs<#ty>));
        }
        generics
            .make_where_clause()
            .predicates
            .extend(self.component.params.iter().map(params::bound));
        let (parameters, _, bounds) = generics.split_for_impl();
        let visits = self.component.roles.iter().map(|Role { port, reads, writes }| {
            let (id, name) = (id(&port.name), port.name.unraw().to_string());
            quote!(__visitor.role::<#id>(__rt::RoleInfo { name: #name, reads: #reads, writes: #writes });)
        });

        let (reads, writes) = (self.bound_reads(), self.bound_writes());
        quote! {
            impl #parameters __rt::Bound<__F> for #model #bounds {
                fn roles<__V: __rt::RoleVisitor<__F>>(__visitor: &mut __V) { #(#visits)* }
                #reads
                #writes
            }
        }
    }

    /// The functions of `Bound` that make and visit the roles that are read.
    fn bound_reads(&self) -> TokenStream {
        let (reads, time, hot) = (self.name("__ReadsOf"), self.component.interface.time(), hot());
        let (mut lists, mut fields, mut visits) = (Vec::new(), Vec::new(), Vec::new());
        for port in self.ports(|role| role.reads) {
            let (name, id, finder) = (&port.name, id(&port.name), finder(port));
            lists.push(quote!(let #finder = __context.influencers::<__F, #id>(__holder);));
            if port.indexed {
                fields.push(quote!(#name: #finder,));
                visits.push(quote!(__visitor.role(&mut __reads.#name);));
            } else {
                fields.push(quote!(#name: #finder.__only(), #finder,));
                visits.push(quote! {
                    __visitor.role(&mut __reads.#finder);
                    __reads.#name = __reads.#finder.__only();
                });
            }
        }
        let params = self.name("__ParamsOf");
        let values: Vec<_> = self.component.params.iter().map(params::value).collect();
        let all = (!values.is_empty()).then(|| quote!(let __all = &__context.params();));
        quote! {
            #hot
            fn params<'__a>(__all: &__rt::ParamsOf<'__a, __F::Parent>) -> Self::Params<'__a> where __F::Parent: '__a, Self: '__a {
                #params { #(#values)* __model: ::core::marker::PhantomData }
            }
            #hot
            fn reads<'__a>(__context: &__rt::ReadContext<'__a, __F::Parent, #time>, __holder: ::core::primitive::usize) -> Self::Reads<'__a> where __F: '__a, Self: '__a {
                #(#lists)*
                #all
                #reads { #(#fields)* #(#values)* __model: ::core::marker::PhantomData }
            }
            #hot
            fn visit_reads<'__a, __V: __rt::ReadVisitor>(__reads: &mut Self::Reads<'__a>, __visitor: &mut __V) where Self: '__a { #(#visits)* }
        }
    }

    /// The same for the roles that are written.
    fn bound_writes(&self) -> TokenStream {
        let (writes, time, hot) = (self.name("__WritesOf"), self.component.interface.time(), hot());
        let (mut fields, mut visits) = (Vec::new(), Vec::new());
        for Port { name, indexed, .. } in self.ports(|role| role.writes) {
            let id = id(name);
            let list = quote!(__context.influencees::<__F, #id, _>());
            let (field, role) = match indexed {
                true => (list, quote!(__writes.#name)),
                false => (quote!(__devs::multi::Influencee(#list)), quote!(__writes.#name.0)),
            };
            let target = quote!(<<__F as __rt::Binds<#id>>::Target as __rt::Member>);
            fields.push(quote!(#name: #field,));
            visits.push(quote!(__visitor.role(&mut #role, #target::buffers(__buffers));));
        }
        quote! {
            #hot
            fn writes<'__a>(__context: &__rt::ReadContext<'__a, __F::Parent, #time>) -> Self::Writes<'__a> where __F: '__a, Self: '__a {
                #writes { #(#fields)* __model: ::core::marker::PhantomData }
            }
            #hot
            fn visit_writes<'__a, __V: __rt::WriteVisitor>(__writes: &mut Self::Writes<'__a>, __buffers: &mut <__F::Parent as __rt::Multi>::Buffers, __visitor: &mut __V) where Self: '__a { #(#visits)* }
        }
    }

    fn role_names(&self) -> TokenStream {
        let (generics, marker, model) =
            (self.names.generics, self.names.marker(), self.names.apply(self.names.model));
        let (parameters, arguments, bounds) = generics.split_for_impl();
        let (name, ports) = (self.name("__RolesOf"), self.ports(|_| true).collect::<Vec<_>>());
        let marker_value = self.names.marker_value();
        let written = self.ports(|role| role.writes).map(|port| id(&port.name));
        let fields: Vec<&Ident> = ports.iter().map(|port| &port.name).collect();
        let (types, forms) =
            (ports.iter().map(|port| &port.ty), ports.iter().map(|port| port.form()));
        quote! {
            pub struct #name #generics #bounds {
                #(pub #fields: __rt::Token<#types, #forms>,)*
                #marker
            }

            impl #parameters __rt::RoleNames for #model #bounds {
                type Names = #name #arguments;
                const WRITES: &'static [::core::primitive::u64] = &[#(#written),*];
                const NAMES: Self::Names = #name { #(#fields: __rt::Token::NEW,)* #marker_value };
            }
        }
    }

    /// Each port has a trait of its own, so that the message for a missing port can name it.
    fn ports_in(&self) -> TokenStream {
        let (interface, model) = (&self.component.interface, self.names.apply(self.names.model));
        let inputs =
            interface.inputs.iter().map(|port| ("input", port, quote!(HasInput), quote!(__T)));
        let outputs = interface
            .outputs
            .iter()
            .map(|port| ("output", port, quote!(Feeds), quote!(__rt::Typed<__T>)));
        let (traits, needs): (Vec<_>, Vec<_>) = inputs.chain(outputs).map(|(direction, port, has, carried)| {
            let (Port { name, ty, .. }, id, form) = (port, id(&port.name), port.form());
            let needs = format_ident!("__Has_{direction}_{}", name.unraw(), span = Span::call_site());
            let declared = format!("{name}{}: {{__T}}", if port.indexed { "[]" } else { "" });
            let message = format!("`{{Self}}` has no {direction} `{declared}`");
            let label = format!("`{}` uses that port of its multicomponent", self.names.model);
            let note = format!("declare it with the same name and type: `{direction}s {{{{ {declared} }}}}`");
            let definition = quote! {
                #[diagnostic::on_unimplemented(message = #message, label = #label, note = #note)]
                pub trait #needs<__T> {}
                #[diagnostic::do_not_recommend]
                impl<__T: __devs::Message, __M: __rt::#has<#id, #form, #carried>> #needs<__T> for __M {}
            };
            (definition, quote!(#needs<#ty>))
        }).unzip();
        let mut generics = self.names.generics.clone();
        generics.params.push(parse_quote!(__M: #(#needs)+*));
        let (parameters, _, bounds) = generics.split_for_impl();
        quote!(#(#traits)* impl #parameters __rt::PortsIn<__M> for #model #bounds {})
    }
}
