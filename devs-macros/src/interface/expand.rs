//! Generates the port structs of a model, and the tokens that couplings are checked with.

use std::collections::HashSet;

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, format_ident, quote};
use syn::ext::IdentExt;
use syn::{Generics, Ident, Type, WherePredicate, parse_quote};

use super::{Interface, Port, find};
use crate::check::Check;
use crate::runtime::{
    allow_user_code, block, bound, bounded, hot, id, mentions, number, with_serde,
};

/// The model's name and generics, and the names of its port structs.
pub struct Names<'a> {
    pub model: &'a Ident,
    pub generics: &'a Generics,
    pub input: Ident,
    pub output: Ident,
}

impl<'a> Names<'a> {
    pub fn new(model: &'a Ident, generics: &'a Generics) -> Self {
        // The underscores keep these from hiding a message type of the user's, such as `SensorInput`.
        let name = |suffix| format_ident!("__{}{suffix}", model.unraw(), span = Span::call_site());
        Self { model, generics, input: name("Input"), output: name("Output") }
    }

    /// A type with the model's generic arguments.
    pub fn apply(&self, name: &Ident) -> TokenStream {
        let (_, arguments, _) = self.generics.split_for_impl();
        quote!(#name #arguments)
    }

    /// A field that uses the generic parameters, if there are any, and affects neither `Send` nor
    /// drop order.
    pub fn marker(&self) -> Option<TokenStream> {
        let model = self.apply(self.model);
        self.is_generic().then(|| quote!(__model: ::core::marker::PhantomData<fn() -> #model>))
    }

    /// That field, in a struct expression.
    pub fn marker_value(&self) -> Option<TokenStream> {
        self.is_generic().then(|| quote!(__model: ::core::marker::PhantomData))
    }

    /// A struct that only names a field of the model.
    pub fn unit_struct(&self, name: &Ident, generics: &Generics) -> TokenStream {
        let bounds = &generics.where_clause;
        match self.marker() {
            Some(marker) => quote!(struct #name #generics #bounds { #marker }),
            None => quote!(struct #name;),
        }
    }

    fn is_generic(&self) -> bool {
        !self.generics.params.is_empty()
    }
}

impl Port {
    pub fn form(&self) -> TokenStream {
        if self.indexed { quote!(__rt::Indexed) } else { quote!(__rt::Plain) }
    }

    fn container(&self) -> TokenStream {
        self.container_of(&self.ty)
    }

    fn container_of(&self, ty: impl ToTokens) -> TokenStream {
        if self.indexed { quote!(__devs::Lanes<#ty>) } else { quote!(__devs::Bag<#ty>) }
    }
}

/// Offers the ports to any visitor that can handle them all, such as the one that saves them.
fn expand_visit(generics: &Generics, ty: &TokenStream, ports: &[Port]) -> TokenStream {
    let fields: Vec<&Ident> = ports.iter().map(|port| &port.name).collect();
    let labels: Vec<String> = fields.iter().map(|name| name.unraw().to_string()).collect();
    let containers: Vec<TokenStream> = ports.iter().map(Port::container).collect();
    let mut generics = generics.clone();
    generics.params.push(parse_quote!(__V));
    let generics =
        bounded(&generics, containers.iter().map(|port| parse_quote!(__V: __rt::VisitPort<#port>)));
    let (parameters, _, bounds) = generics.split_for_impl();
    quote! {
        impl #parameters __rt::Visit<__V> for #ty #bounds {
            fn encode<__E: __rt::Encoder>(&self, __to: &mut __E) {
                #(__V::encode(#labels, &self.#fields, __to);)*
            }
            fn decode<__E: __rt::Decoder>(&mut self, __from: &mut __E) {
                #(__V::decode(#labels, &mut self.#fields, __from);)*
            }
        }
    }
}

impl Interface {
    pub fn time(&self) -> TokenStream {
        self.time.as_ref().map_or_else(|| quote!(::core::primitive::f64), ToTokens::to_token_stream)
    }

    /// What a generic model needs of its message types.
    pub fn message_bounds(&self, generics: &Generics) -> impl Iterator<Item = WherePredicate> {
        self.message_types()
            .filter(|ty| mentions(ty.to_token_stream(), generics))
            .filter_map(|ty| bound(ty, quote!(__devs::Message)))
    }

    fn message_types(&self) -> impl Iterator<Item = &Type> {
        self.inputs.iter().chain(&self.outputs).map(|port| &port.ty)
    }

    /// Reports a type that cannot be a message, at the first port that carries it.
    fn message_check(&self, ty: &Type, generics: &Generics) -> Check {
        let first = self.message_types().position(|other| other == ty).unwrap_or_default();
        Check::new("message", &format_ident!("port{first}"), ty, generics)
    }

    fn message_checks(&self, generics: &Generics) -> TokenStream {
        let mut seen = HashSet::new();
        let types = self.message_types().filter(|ty| seen.insert(*ty));
        types.filter_map(|ty| self.message_check(ty, generics).alias_definition()).collect()
    }

    fn checked_message(&self, port: &Port, generics: &Generics) -> TokenStream {
        self.message_check(&port.ty, generics).alias()
    }

    pub fn expand(&self, names: &Names) -> TokenStream {
        let (model, time) = (names.apply(names.model), self.time());
        let (parameters, _, bounds) = names.generics.split_for_impl();
        let (input, output) = (names.apply(&names.input), names.apply(&names.output));
        let bags = [(&names.input, &self.inputs), (&names.output, &self.outputs)]
            .map(|(name, ports)| self.expand_bags(names, name, ports));
        let tokens = self.expand_tokens(names);
        let docs = Some(self.docs()).filter(|docs| !docs.is_empty()).into_iter();
        let checks = self.message_checks(names.generics);
        quote! {
            #checks
            #(#bags)*
            #tokens
            #(#[doc = #docs])*
            impl #parameters __devs::Interface for #model #bounds {
                type Time = #time;
                type Input = #input;
                type Output = #output;
            }
        }
    }

    /// Reports a declaration that could not be read, and makes a model whose types depend on the
    /// error. The compiler accepts any use of such a type, so no other message follows.
    pub fn stand_in(&self, names: &Names, error: syn::Error) -> TokenStream {
        let (model, error) = (names.apply(names.model), error.into_compile_error());
        let (parameters, _, bounds) = names.generics.split_for_impl();
        let items = quote! {
            const __READ: ::core::primitive::bool = #error;
            type __Unknown = <() as __rt::Checked<__READ>>::Same;
            impl #parameters __devs::Interface for #model #bounds {
                type Time = __Unknown;
                type Input = __Unknown;
                type Output = __Unknown;
            }
            impl #parameters __devs::Model for #model #bounds {
                type Node = __Unknown;
                type Scratch = __Unknown;
                type Kind = __Unknown;
            }
            impl #parameters __rt::Whole for #model #bounds {}
            impl #parameters __rt::Domains for #model #bounds {}
            impl #parameters __rt::Named for #model #bounds {
                type Inputs = __Unknown;
                type Outputs = __Unknown;
                const INPUTS: __Unknown = ();
                const OUTPUTS: __Unknown = ();
            }
        };
        block(self.runtime.as_ref(), [], items)
    }

    /// The port structs cannot be named, so rustdoc shows the ports on the `Interface` impl.
    fn docs(&self) -> String {
        let line = |direction: &str, port: &Port| {
            let lanes = if port.indexed { "[]" } else { "" };
            let text = port.docs.iter().filter_map(|doc| {
                match &doc.meta.require_name_value().ok()?.value {
                    syn::Expr::Lit(syn::ExprLit { lit: syn::Lit::Str(text), .. }) => {
                        Some(text.value())
                    }
                    _ => None,
                }
            });
            format!(
                "- {direction} `{}{lanes}: {}`{}\n",
                port.name,
                port.ty.to_token_stream(),
                text.collect::<String>()
            )
        };
        let inputs = self.inputs.iter().map(|port| line("Input", port));
        inputs.chain(self.outputs.iter().map(|port| line("Output", port))).collect()
    }

    fn expand_bags(&self, names: &Names, name: &Ident, ports: &[Port]) -> TokenStream {
        let (generics, marker, ty, hot) =
            (names.generics, names.marker(), names.apply(name), hot());
        let marker_value = names.marker_value();
        let (parameters, _, bounds) = generics.split_for_impl();
        let messages = bounded(generics, self.message_bounds(generics)).where_clause;
        let inherited = bounds.iter().flat_map(|bounds| &bounds.predicates);
        let fields: Vec<&Ident> = ports.iter().map(|port| &port.name).collect();
        let labels: Vec<String> = fields.iter().map(|name| name.unraw().to_string()).collect();
        let containers: Vec<TokenStream> = ports.iter().map(Port::container).collect();
        let docs = ports.iter().map(|port| &port.docs);
        let infos = ports.iter().zip(&labels).map(|(port, label)| {
            let Port { name, indexed, capacity, .. } = port;
            let (id, ty) = (id(name), self.checked_message(port, generics));
            let capacity = capacity.as_ref().map_or_else(|| quote!(1), ToTokens::to_token_stream);
            let open = port.open.as_ref().map(|_| quote!(.__open()));
            quote!(__devs::PortInfo::new::<#ty>(#label, #id, #indexed, #capacity, __rt::Shown::<#ty>::SHOW) #open)
        });
        let visits = |borrow: TokenStream| {
            let visit = |(index, port): (usize, &Port)| {
                let (name, id, container) = (
                    &port.name,
                    id(&port.name),
                    port.container_of(self.checked_message(port, generics)),
                );
                let index = number(index);
                quote!(__V::port::<#id, #container>(__visitor, #index, #borrow self.#name);)
            };
            ports.iter().enumerate().map(visit).collect::<TokenStream>()
        };
        let (reads, writes) = (visits(quote!(&)), visits(quote!(&mut)));
        let checks = ports.iter().zip(&labels).filter(|(port, _)| !port.domains.is_empty()).map(|(port, label)| {
            let (id, ty) = (id(&port.name), &port.ty);
            let checks = port.domains.iter().map(|domain| crate::domain::check(domain, label, true, names));
            quote!(if let (#id, ::core::option::Option::Some(__value)) = (__PORT, __rt::cast::<__T, #ty>(__message)) { #(#checks)* })
        });
        let domains = ports.iter().any(|port| !port.domains.is_empty()).then(|| {
            let allow = allow_user_code();
            quote! {
                const __DOMAINS: ::core::primitive::bool = true;
                #allow
                fn __check<const __PORT: ::core::primitive::u64, __T: 'static>(__message: &__T) -> __rt::Verdict {
                    #(#checks)*
                    ::core::result::Result::Ok(())
                }
            }
        });
        let allow = ports.iter().any(|port| port.capacity.is_some()).then(allow_user_code);
        let visit = with_serde(|| expand_visit(generics, &ty, ports));
        let label = name.to_string().trim_start_matches('_').to_owned();
        quote! {
            pub struct #name #generics #bounds {
                #(#(#docs)* pub #fields: #containers,)*
                #marker
            }

            impl #parameters ::core::default::Default for #ty #bounds {
                #[inline]
                fn default() -> Self {
                    Self { #(#fields: <#containers>::new(),)* #marker_value }
                }
            }

            // The `for<'__any>` defers each bound, so a message without `Debug` is no error.
            impl #parameters ::core::fmt::Debug for #ty
            where #(#inherited,)* #(for<'__any> #containers: ::core::fmt::Debug,)*
            {
                fn fmt(&self, __f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                    __rt::show_ports(__f, #label, &[#((#labels, &self.#fields)),*])
                }
            }

            impl #parameters __devs::Ports for #ty #messages {
                #allow
                const PORTS: &'static [__devs::PortInfo] = &[#(#infos),*];
                #domains
                #hot
                fn __read<'__a, __V: __rt::Reader<'__a>>(&'__a self, __visitor: &mut __V) { #reads }
                #hot
                fn __write<'__a, __V: __rt::Writer<'__a>>(&'__a mut self, __visitor: &mut __V) { #writes }
            }

            #visit
        }
    }

    fn expand_tokens(&self, names: &Names) -> TokenStream {
        let (generics, marker, model) = (names.generics, names.marker(), names.apply(names.model));
        let (parameters, _, bounds) = generics.split_for_impl();
        let side = |prefix: &str, ports: &[Port], others: &[Port], wrong: TokenStream| {
            let name = format_ident!("{prefix}{}", names.model.unraw(), span = Span::call_site());
            let fields: Vec<&Ident> = ports.iter().map(|port| &port.name).collect();
            let (types, forms) = (
                ports.iter().map(|port| self.checked_message(port, generics)),
                ports.iter().map(Port::form),
            );
            let others: Vec<&Ident> = others
                .iter()
                .map(|port| &port.name)
                .filter(|name| find(ports, name).is_none())
                .collect();
            let definition = quote! {
                pub struct #name #generics #bounds {
                    #(pub #fields: __rt::Token<#types, #forms>,)*
                    #(#[doc(hidden)] pub #others: #wrong,)*
                    #marker
                }
            };
            let marker_value = names.marker_value();
            let ids = ports.iter().map(|port| id(&port.name));
            let value = quote!(#name { #(#fields: __rt::Token::new(#ids),)* #(#others: #wrong,)* #marker_value });
            (definition, names.apply(&name), value)
        };
        let (inputs, inputs_type, inputs_value) =
            side("__InputsOf", &self.inputs, &self.outputs, quote!(__rt::NotAnInput));
        let (outputs, outputs_type, outputs_value) =
            side("__OutputsOf", &self.outputs, &self.inputs, quote!(__rt::NotAnOutput));
        let has_inputs = self.inputs.iter().map(|port| {
            let (id, form, ty) = (id(&port.name), port.form(), &port.ty);
            quote!(#[diagnostic::do_not_recommend] impl #parameters __rt::HasInput<#id, #form, #ty> for #model #bounds {})
        });
        let feeds = self.outputs.iter().map(|port| {
            let (id, form, ty) = (id(&port.name), port.form(), &port.ty);
            let mut generics = generics.clone();
            generics.params.push(parse_quote!(__Target: __rt::Takes<#ty>));
            let (parameters, _, _) = generics.split_for_impl();
            quote!(#[diagnostic::do_not_recommend] impl #parameters __rt::Feeds<#id, #form, __Target> for #model #bounds {})
        });
        quote! {
            #inputs
            #outputs
            impl #parameters __rt::Named for #model #bounds {
                type Inputs = #inputs_type;
                type Outputs = #outputs_type;
                const INPUTS: Self::Inputs = #inputs_value;
                const OUTPUTS: Self::Outputs = #outputs_value;
            }
            #(#has_inputs)*
            #(#feeds)*
        }
    }
}
