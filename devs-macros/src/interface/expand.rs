//! Generates the port structs of a model, and the tokens that couplings are checked with.

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::ext::IdentExt;
use syn::spanned::Spanned;
use syn::{Generics, Ident, WherePredicate, parse_quote};

use super::{Interface, Port, find};
use crate::runtime::{bounded, hot, id};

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

    /// A field that uses all the generic parameters, and affects neither `Send` nor drop order.
    pub fn marker(&self) -> TokenStream {
        let model = self.apply(self.model);
        quote!(::core::marker::PhantomData<fn() -> #model>)
    }
}

impl Port {
    pub fn form(&self) -> TokenStream {
        if self.indexed { quote!(__rt::Indexed) } else { quote!(__rt::Plain) }
    }

    fn container(&self) -> TokenStream {
        let ty = &self.ty;
        if self.indexed { quote!(__devs::Lanes<#ty>) } else { quote!(__devs::Bag<#ty>) }
    }
}

impl Interface {
    pub fn time(&self) -> TokenStream {
        self.time.as_ref().map_or_else(|| quote!(::core::primitive::f64), ToTokens::to_token_stream)
    }

    /// What a generic model needs of its message types.
    pub fn message_bounds(&self) -> impl Iterator<Item = WherePredicate> {
        self.inputs
            .iter()
            .chain(&self.outputs)
            .map(|Port { ty, .. }| parse_quote!(#ty: __devs::Message))
    }

    pub fn expand(&self, names: &Names) -> TokenStream {
        let (model, time) = (names.apply(names.model), self.time());
        let (parameters, _, bounds) = names.generics.split_for_impl();
        let (input, output) = (names.apply(&names.input), names.apply(&names.output));
        let bags = [(&names.input, &self.inputs), (&names.output, &self.outputs)]
            .map(|(name, ports)| self.expand_bags(names, name, ports));
        let tokens = self.expand_tokens(names);
        let docs = self.docs();
        quote! {
            #(#bags)*
            #tokens
            #[doc = #docs]
            impl #parameters __devs::Interface for #model #bounds {
                type Time = #time;
                type Input = #input;
                type Output = #output;
            }
        }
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
        let (parameters, _, bounds) = generics.split_for_impl();
        let messages = bounded(generics, self.message_bounds()).where_clause;
        let inherited = bounds.iter().flat_map(|bounds| &bounds.predicates);
        let fields: Vec<&Ident> = ports.iter().map(|port| &port.name).collect();
        let labels: Vec<String> = fields.iter().map(|name| name.unraw().to_string()).collect();
        let containers: Vec<TokenStream> = ports.iter().map(Port::container).collect();
        let docs = ports.iter().map(|port| &port.docs);
        let infos =
            ports.iter().zip(&labels).map(|(Port { name, indexed, ty, capacity, .. }, label)| {
                let (id, capacity) = (
                    id(name),
                    capacity.as_ref().map_or_else(|| quote!(1), ToTokens::to_token_stream),
                );
                quote!(__devs::PortInfo::new::<#ty>(#label, #id, #indexed, #capacity))
            });
        let visits = |borrow: TokenStream| {
            let this = quote!(self);
            let visitor = quote!(__visitor);
            let visit = |(index, port): (usize, &Port)| {
                let (name, id, container) = (&port.name, id(&port.name), port.container());
                quote_spanned!(port.ty.span()=> #visitor.port::<#id, #container>(#index, #borrow #this.#name);)
            };
            ports.iter().enumerate().map(visit).collect::<TokenStream>()
        };
        let (reads, writes) = (visits(quote!(&)), visits(quote!(&mut)));
        let label = name.to_string().trim_start_matches('_').to_owned();
        quote! {
            pub struct #name #generics #bounds {
                #(#(#docs)* pub #fields: #containers,)*
                __model: #marker,
            }

            impl #parameters ::core::default::Default for #ty #bounds {
                #[inline]
                fn default() -> Self {
                    Self { #(#fields: <#containers>::new(),)* __model: ::core::marker::PhantomData }
                }
            }

            // The `for<'__any>` defers each bound, so a message without `Debug` is no error.
            impl #parameters ::core::fmt::Debug for #ty
            where #(#inherited,)* #(for<'__any> #containers: ::core::fmt::Debug,)*
            {
                fn fmt(&self, __f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                    __f.debug_struct(#label) #(.field(#labels, &self.#fields))* .finish()
                }
            }

            impl #parameters __devs::Ports for #ty #messages {
                const PORTS: &'static [__devs::PortInfo] = &[#(#infos),*];
                #hot
                fn __read<__V: __rt::Reader>(&self, __visitor: &mut __V) { #reads }
                #hot
                fn __write<__V: __rt::Writer>(&mut self, __visitor: &mut __V) { #writes }
            }
        }
    }

    fn expand_tokens(&self, names: &Names) -> TokenStream {
        let (generics, marker, model) = (names.generics, names.marker(), names.apply(names.model));
        let (parameters, _, bounds) = generics.split_for_impl();
        let side = |prefix: &str, ports: &[Port], others: &[Port], wrong: TokenStream| {
            let name = format_ident!("{prefix}{}", names.model.unraw(), span = Span::call_site());
            let fields: Vec<&Ident> = ports.iter().map(|port| &port.name).collect();
            let (types, forms) = (ports.iter().map(|port| &port.ty), ports.iter().map(Port::form));
            let others: Vec<&Ident> = others
                .iter()
                .map(|port| &port.name)
                .filter(|name| find(ports, name).is_none())
                .collect();
            let definition = quote! {
                pub struct #name #generics #bounds {
                    #(pub #fields: __rt::Token<#types, #forms>,)*
                    #(#[doc(hidden)] pub #others: #wrong,)*
                    __model: #marker,
                }
            };
            let value = quote!(#name { #(#fields: __rt::Token::NEW,)* #(#others: #wrong,)* __model: ::core::marker::PhantomData });
            (definition, names.apply(&name), value)
        };
        let (inputs, inputs_type, inputs_value) =
            side("__InputsOf", &self.inputs, &self.outputs, quote!(__rt::NotAnInput));
        let (outputs, outputs_type, outputs_value) =
            side("__OutputsOf", &self.outputs, &self.inputs, quote!(__rt::NotAnOutput));
        let has_inputs = self.inputs.iter().map(|port| {
            let (id, form, ty) = (id(&port.name), port.form(), &port.ty);
            quote!(impl #parameters __rt::HasInput<#id, #form, #ty> for #model #bounds {})
        });
        let feeds = self.outputs.iter().map(|port| {
            let (id, form, ty) = (id(&port.name), port.form(), &port.ty);
            let mut generics = generics.clone();
            generics.params.push(parse_quote!(__Target: __rt::Takes<#ty>));
            let (parameters, _, _) = generics.split_for_impl();
            quote!(impl #parameters __rt::Feeds<#id, #form, __Target> for #model #bounds {})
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
