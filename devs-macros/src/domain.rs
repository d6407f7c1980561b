//! `#[domain(..)]` on fields and ports.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote, quote_spanned};
use syn::ext::IdentExt;
use syn::spanned::Spanned;
use syn::{Attribute, Data, DeriveInput, Error, Expr, Fields, Result};

use crate::errors::Errors;
use crate::expr::check_reads;
use crate::interface::Names;
use crate::runtime::{allow_user_code, here};
use crate::text::spell;

fn parse(attribute: &Attribute) -> Result<Expr> {
    match attribute.parse_args() {
        Err(_) | Ok(Expr::Lit(_) | Expr::Tuple(_)) => Err(Error::new_spanned(
            attribute,
            "a domain is a range, a list or a predicate, as in `#[domain(0..=10)]`, `#[domain([1, 2])]` or `#[domain(|x| x % 2 == 0)]`",
        )),
        domain => domain,
    }
}

/// A message is checked on its way, where no state is at hand.
pub fn parse_of_port(attribute: &Attribute) -> Result<Expr> {
    let domain = parse(attribute)?;
    match check_reads(domain.to_token_stream(), &[], &[]) {
        Ok(()) => Ok(domain),
        Err(error) => Err(Error::new(
            error.span(),
            "a port's domain cannot use `self`; use a constant, or check the message in a transition",
        )),
    }
}

fn extract(attributes: &mut Vec<Attribute>) -> impl Iterator<Item = Attribute> {
    attributes.extract_if(.., |attribute| attribute.path().is_ident("domain"))
}

/// Refuses a domain on a whole type or variant.
fn refuse(attributes: &mut Vec<Attribute>, errors: &mut Errors) {
    for attribute in extract(attributes) {
        errors.at(&attribute, "a domain goes on a field or a port; move it there");
    }
}

/// Returns an error if `__value`, a reference, is outside the domain.
pub fn check(domain: &Expr, name: &str, is_port: bool, names: &Names) -> TokenStream {
    let (span, text, expr) = (here(domain.span()), text(domain), names.user(domain));
    let inside = if matches!(domain, Expr::Range(_)) {
        quote_spanned!(span=> __rt::in_range(__value, #expr))
    } else if is_set(domain) {
        quote_spanned!(span=> (#expr).contains(__value))
    } else if matches!(domain, Expr::Path(_)) {
        // A direct call lets a function of `&str` check a `String`.
        quote_spanned!(span=> __rt::satisfies(__value, |__value| #expr(__value)))
    } else {
        quote_spanned!(span=> __rt::satisfies(__value, #expr))
    };
    quote! {
        if !#inside {
            return __rt::outside(#name, #is_port, #text, __rt::Shown(__value).debug());
        }
    }
}

/// The domain as it is written. `spell` alone would take `..=` and `|` for binary operators.
fn text(domain: &Expr) -> String {
    let of = |tokens: &dyn ToTokens| spell(tokens.to_token_stream()).trim().to_owned();
    match domain {
        Expr::Group(inner) => text(&inner.expr),
        Expr::Range(range) => [of(&range.start), of(&range.limits), of(&range.end)].concat(),
        Expr::Closure(closure) => format!("|{}| {}", of(&closure.inputs), of(&closure.body)),
        other => of(other),
    }
}

/// A range, an array, or a constant that is one. Anything else is a predicate.
fn is_set(domain: &Expr) -> bool {
    match domain {
        Expr::Group(inner) => is_set(&inner.expr),
        Expr::Paren(inner) => is_set(&inner.expr),
        Expr::Reference(inner) => is_set(&inner.expr),
        Expr::Path(path) => path
            .path
            .segments
            .last()
            .is_some_and(|last| last.ident.to_string().starts_with(char::is_uppercase)),
        other => matches!(other, Expr::Range(_) | Expr::Array(_)),
    }
}

/// The domains of a state's fields.
#[derive(Default)]
pub struct Domains(Vec<Domain>);

struct Domain {
    /// Binds `__value` to the field.
    pattern: TokenStream,
    name: String,
    expr: Expr,
}

impl Domains {
    /// Takes `#[domain(..)]` off the fields of a struct or an enum.
    pub fn of_item(item: &mut DeriveInput, errors: &mut Errors) -> Self {
        let mut domains = Self::default();
        refuse(&mut item.attrs, errors);
        match &mut item.data {
            Data::Struct(data) => domains.take(&quote!(Self), &mut data.fields, errors),
            Data::Enum(data) => {
                for variant in &mut data.variants {
                    refuse(&mut variant.attrs, errors);
                    let name = &variant.ident;
                    domains.take(&quote!(Self::#name), &mut variant.fields, errors);
                }
            }
            Data::Union(_) => {}
        }
        domains
    }

    /// The same for the fields of a struct.
    pub fn of_fields(fields: &mut Fields, errors: &mut Errors) -> Self {
        let mut domains = Self::default();
        domains.take(&quote!(Self), fields, errors);
        domains
    }

    fn take(&mut self, path: &TokenStream, fields: &mut Fields, errors: &mut Errors) {
        let members: Vec<syn::Member> = fields.members().collect();
        for (field, member) in fields.iter_mut().zip(members) {
            let name = match &member {
                syn::Member::Named(name) => name.unraw().to_string(),
                syn::Member::Unnamed(position) => position.index.to_string(),
            };
            if name == "_" {
                errors.at(&member, "a field needs a name; replace the `_`");
            }
            for attribute in extract(&mut field.attrs) {
                match parse(&attribute) {
                    Ok(expr) => self.0.push(Domain {
                        pattern: quote!(#path { #member: __value, .. }),
                        name: name.clone(),
                        expr,
                    }),
                    Err(error) => errors.push(error),
                }
            }
        }
    }

    /// A domain may use the other fields, through `self`.
    pub fn expand(&self, names: &Names) -> TokenStream {
        let (model, any) = (names.apply(names.model), !self.0.is_empty());
        let (parameters, _, bounds) = names.generics.split_for_impl();
        let checks = self.0.iter().map(|Domain { pattern, name, expr }| {
            let check = check(expr, name, false, names);
            quote!(if let #pattern = __model { #check })
        });
        let items = any.then(|| {
            let allow = allow_user_code();
            quote! {
                const ANY: ::core::primitive::bool = true;
                #allow
                #[allow(irrefutable_let_patterns)]
                fn check_domains(__model: &Self) -> __rt::Verdict {
                    #(#checks)*
                    ::core::result::Result::Ok(())
                }
            }
        });
        quote!(impl #parameters __rt::Domains for #model #bounds { #items })
    }
}
