//! Generates the code that takes a message across one coupling.
//!
//! It runs where `__router`, `__index`, `__lane` and `__message` are in scope.

use std::collections::HashSet;

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::{Expr, Ident};

use super::ast::{Coupling, Endpoint, Lanes, Model, Subscript};
use super::{bounds, expand, gather};
use crate::check::pick;
use crate::interface::{Names, find};
use crate::item::Tenure;
use crate::runtime::{hash, here, id};
use crate::text::spell;

pub struct Router<'a> {
    pub model: &'a Model,
    pub names: &'a Names<'a>,
}

impl Router<'_> {
    /// `gathered` is its number among the gatherable couplings of its field, if it is one.
    pub fn coupling(&self, coupling: &Coupling, gathered: Option<usize>) -> TokenStream {
        let Coupling { source, .. } = coupling;
        let (port, text, tenure) = (id(&source.port), coupling.text(), self.model.tenure(source));
        let shared = matches!(tenure, Some(Tenure::Shared | Tenure::Used)).then(|| {
            let function = coupling.translation.as_ref().map(|translation| &translation.function);
            hash(&spell(quote!(#function)))
        });
        let name = (tenure == Some(Tenure::Used)).then(|| id(&source.owner)).into_iter();
        let is_taken = quote!(__rt::Selects::<__PORT, #port>::IT && __router.wants(#port) #(&& __name == #name)*);
        let mut code = self.target(coupling, &text);
        for clause in coupling.clauses.iter().rev() {
            code = self.names.clause(clause, &code);
        }
        let (is_shared, number) = (option(shared), option(gathered));
        code = quote! {
            let __from = (&__rt::Origin { text: #text, port: #port, shared: #is_shared, gathered: #number }, __lane);
            #code
        };
        if let Some(number) = gathered {
            let keep = self.keep(coupling, &text, number);
            code = quote!(if const { __R::GATHERS } { if __router.keeps(#number) { #keep } } else { #code });
        }
        code = self.source_lane(coupling, &text, code);
        code = self.source_index(source, &text, code);
        let (model, read) = (coupling.reads_model().then(model), self.read(coupling));
        quote!(if #is_taken { #model #read #code })
    }

    /// Keeps a message once for all its receivers.
    fn keep(&self, coupling: &Coupling, text: &str, number: usize) -> TokenStream {
        let (port, message) = (id(&coupling.target.port), self.accept(coupling));
        let lane = coupling
            .target
            .lane
            .as_ref()
            .and_then(Subscript::expr)
            .filter(|_| !gather::lane_varies(coupling));
        let own = if lane.is_some() { quote!(__lane) } else { quote!(0) };
        let code = quote!(__router.keep::<#port, _>(#number, __index, #own, #message););
        self.translated(coupling, self.on_lane(lane, text, code))
    }

    /// Checks a fixed index of a source, which nothing else would if the collection is empty.
    pub fn check_source(&self, coupling: &Coupling) -> Option<TokenStream> {
        let index = coupling.source.fixed_index()?;
        let within = self.within(&coupling.source, &coupling.text(), index);
        let model = model();
        Some(quote!(if const { __R::TRACES } { #model #within; }))
    }

    fn field(&self, end: &Endpoint) -> TokenStream {
        self.names.apply(&expand::field(self.model.child(&end.owner).unwrap_or_default()))
    }

    /// Checks that each child is indexed if and only if it is a collection.
    pub fn check_picks(&self) -> TokenStream {
        let ends = self.model.couplings.iter().flat_map(|each| [&each.source, &each.target]);
        let mut seen = HashSet::new();
        let check = |end: &Endpoint| {
            let (index, is_indexed) = (self.model.child(&end.owner)?, end.index.is_some());
            let field = self.model.fields().get(index).filter(|_| seen.insert((index, is_indexed)));
            Some(pick(&bounds::part(self.model, field?), is_indexed, end.owner.span()))
        };
        ends.filter_map(check).collect()
    }

    /// A value that knows the port's message type, unless its child is a generic parameter.
    fn typed(&self, end: &Endpoint, is_source: bool) -> Option<TokenStream> {
        let port = &end.port;
        let Some(child) = self.model.child(&end.owner) else {
            let interface = &self.model.interface;
            let ty =
                &find(if is_source { &interface.inputs } else { &interface.outputs }, port)?.ty;
            return Some(quote!(__rt::Typed::<#ty>::NEW));
        };
        let (element, form) =
            (bounds::element(self.model, &self.model.children[child]), bounds::form(end));
        let side = Ident::new(if is_source { "OUTPUTS" } else { "INPUTS" }, here(port.span()));
        let typed = quote_spanned!(here(port.span())=> __rt::port::<#form, _, _>(<#element as __rt::Named>::#side.#port));
        (!bounds::is_opaque(self.model, end)).then_some(typed)
    }

    fn read(&self, coupling: &Coupling) -> Option<TokenStream> {
        let typed = self.typed(&coupling.source, true).or_else(|| {
            let ty = bounds::annotations(coupling.translation.as_ref()?).0?;
            Some(quote!(__rt::Typed::<#ty>::NEW))
        })?;
        Some(quote!(let __message = #typed.read(__message);))
    }

    fn within(&self, end: &Endpoint, text: &str, index: &Expr) -> TokenStream {
        let (field, index) = (self.field(end), self.names.element_index(&end.owner, index));
        quote!(__rt::within::<#field, _>(__router, #text, #index))
    }

    fn source_index(&self, source: &Endpoint, text: &str, code: TokenStream) -> TokenStream {
        match source.index.as_ref().map(|index| (index.variable(), index.expr())) {
            Some((Some(name), _)) => quote!(let #name = __index; #code),
            Some((None, Some(index))) => {
                let within = self.within(source, text, index);
                quote!(if #within == ::core::option::Option::Some(__index) { #code })
            }
            _ => code,
        }
    }

    fn source_lane(&self, coupling: &Coupling, text: &str, code: TokenStream) -> TokenStream {
        let Some(lane) = coupling.source.lane.as_ref().and_then(Subscript::expr) else {
            return code;
        };
        let Some(name) = coupling.lane_variable() else {
            let wanted = self.names.index(lane);
            return quote! {
                if let ::core::option::Option::Some(__wanted) = __rt::lane(__router, #text, #wanted) {
                    __rt::each_lane(__router, __lane, || __wanted..__wanted.saturating_add(1), #[cfg_attr(not(debug_assertions), inline(always))] |__router, __lane| if __lane == __wanted { #code });
                }
            };
        };
        let bound = match coupling.lanes(name) {
            Lanes::Below(bound) => self.names.user(bound),
            Lanes::OfTarget => {
                let field = self.field(&coupling.target);
                quote!(__rt::len::<#field>(__model))
            }
            Lanes::Any | Lanes::Unknown => return quote!(let #name = __lane; #code),
        };
        quote!(__rt::each_lane(__router, __lane, || 0..(#bound), #[cfg_attr(not(debug_assertions), inline(always))] |__router, __lane| { let #name = __lane; #code });)
    }

    /// The message, with a check of its type against the target's.
    fn accept(&self, coupling: &Coupling) -> TokenStream {
        let span = here(coupling.target.port.span());
        let argument = quote_spanned!(span=> __message);
        let is_typed =
            coupling.translation.is_some() || !bounds::is_opaque(self.model, &coupling.source);
        match self.typed(&coupling.target, false).filter(|_| is_typed) {
            Some(typed) => quote_spanned!(span=> #typed.accept(#argument)),
            None => argument,
        }
    }

    fn target(&self, coupling: &Coupling, text: &str) -> TokenStream {
        let target = &coupling.target;
        let (port, field, message) = (id(&target.port), self.field(target), self.accept(coupling));
        let given = |is_given, name| if is_given { name } else { quote!(0) };
        let lane = target.lane.as_ref().and_then(Subscript::expr);
        let (to, own) =
            (given(target.index.is_some(), quote!(__to)), given(lane.is_some(), quote!(__lane)));
        let mut code = if target.is_own() {
            quote!(__router.to_output::<#port, _>(__from, #own, #message);)
        } else if self.model.tenure(target) == Some(Tenure::Used) {
            let name = id(&target.owner);
            quote!(__router.to_occurrence::<#port, _>(__from, #name, #own, #message);)
        } else {
            quote!(__router.to_child::<#field, #port, _>(__from, #to, #own, #message);)
        };
        code = match target.index.as_ref().map(Subscript::expr) {
            None => code,
            Some(None) => quote!(for __to in 0..__rt::len::<#field>(__model) { #code }),
            Some(Some(index)) => {
                let within = self.within(target, text, index);
                quote!(if let ::core::option::Option::Some(__to) = #within { #code })
            }
        };
        self.translated(coupling, self.on_lane(lane, text, code))
    }

    fn on_lane(&self, lane: Option<&Expr>, text: &str, code: TokenStream) -> TokenStream {
        let Some(lane) = lane.map(|lane| self.names.index(lane)) else { return code };
        quote!(if let ::core::option::Option::Some(__lane) = __rt::lane(__router, #text, #lane) { #code })
    }

    fn translated(&self, coupling: &Coupling, code: TokenStream) -> TokenStream {
        let Some(translation) = &coupling.translation else { return code };
        let (keyword, function) = (&translation.keyword, self.names.user(&translation.function));
        let otherwise = (keyword == "filter_map").then(|| quote!(else { __router.filtered() }));
        quote! {
            if let ::core::option::Option::Some(__translated) = __rt::#keyword(__message, #function) {
                let __message = __translated.as_ref();
                #code
            } #otherwise
        }
    }
}

fn option(value: Option<impl quote::ToTokens>) -> TokenStream {
    value.map_or(
        quote!(::core::option::Option::None),
        |value| quote!(::core::option::Option::Some(#value)),
    )
}

/// Finding the model costs compile time at each place in a hierarchy, so only couplings that read it do.
fn model() -> TokenStream {
    quote!(let __model = &*__router.model();)
}
