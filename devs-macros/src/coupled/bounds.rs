//! What the types of children must satisfy: checks where they are known, bounds where they are generic.

use std::collections::HashSet;

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{
    Error, Expr, GenericArgument, Generics, Pat, PathArguments, Result, ReturnType, Type,
    WherePredicate, parse_quote, parse_quote_spanned,
};

use super::ast::{Coupling, Endpoint, Model, Translation};
use crate::check::Check;
use crate::interface::find;
use crate::item::Child;
use crate::runtime::{bound, contains, id, mentions};

/// The parameter that a field's type is, or is a collection of. Its ports are not known here.
pub fn opaque<'a>(model: &Model, ty: &'a Type) -> Option<&'a Type> {
    let element = spelled_element(ty).unwrap_or(ty);
    is_parameter(&model.item.generics, element).then_some(element)
}

/// `T`, if the type is written as a collection of `T`. Bounds name it so, because the compiler does
/// not always see through `<Vec<T> as Part>::Element` in a `where` clause.
fn spelled_element(ty: &Type) -> Option<&Type> {
    match ty {
        Type::Group(group) => spelled_element(&group.elem),
        Type::Array(array) => Some(&array.elem),
        _ => argument_of("Vec", ty).or_else(|| argument_of("Grid", ty)),
    }
}

/// `T`, if the type is written as `name<T>`.
fn argument_of<'a>(name: &str, ty: &'a Type) -> Option<&'a Type> {
    let last = match ty {
        Type::Group(group) => return argument_of(name, &group.elem),
        Type::Path(path) => path.path.segments.last().filter(|last| last.ident == name)?,
        _ => return None,
    };
    let PathArguments::AngleBracketed(list) = &last.arguments else { return None };
    let GenericArgument::Type(argument) = list.args.first()? else { return None };
    Some(argument)
}

/// Whether the type is a parameter, or an associated type that depends on one.
fn is_parameter(generics: &Generics, ty: &Type) -> bool {
    match ty {
        Type::Group(group) => is_parameter(generics, &group.elem),
        Type::Path(path) if path.qself.is_some() => mentions(ty.to_token_stream(), generics),
        Type::Path(path) => generics.type_params().any(|param| {
            path.path.segments.first().is_some_and(|first| first.ident == param.ident)
        }),
        _ => false,
    }
}

pub fn is_opaque(model: &Model, end: &Endpoint) -> bool {
    model.child(&end.owner).is_some_and(|child| opaque(model, &model.children[child].ty).is_some())
}

/// The model type of a child's elements.
pub fn element(model: &Model, child: &Child) -> TokenStream {
    let part = part(model, child);
    opaque(model, &child.ty).map_or_else(
        || quote_spanned!(child.ty.span()=> <#part as __rt::Part>::Element),
        ToTokens::to_token_stream,
    )
}

/// Reports a type that is not a model, at the first field that has it.
fn check(model: &Model, child: &Child) -> Check {
    let first = model.children.iter().find(|other| other.ty == child.ty).unwrap_or(child);
    Check::new("child", &first.name, &child.ty, &model.item.generics)
}

pub fn checks(model: &Model) -> TokenStream {
    let mut seen = HashSet::new();
    let firsts = model.children.iter().filter(|child| seen.insert(&child.ty));
    firsts.filter_map(|child| check(model, child).alias_definition()).collect()
}

/// A field's type, spelled so that no further error follows a failed [`check`].
pub fn part(model: &Model, child: &Child) -> TokenStream {
    check(model, child).alias()
}

/// `T: 'static` for each parameter that a child may use in its message types.
fn static_bounds(model: &Model) -> Vec<WherePredicate> {
    let in_child = |name: &&Ident| {
        let mut types = model.children.iter().map(|child| &child.ty);
        types.any(|ty| opaque(model, ty).is_none() && contains(ty.to_token_stream(), name))
    };
    let names = model.item.generics.type_params().map(|param| &param.ident);
    names.filter(in_child).map(|name| parse_quote!(#name: 'static)).collect()
}

pub fn form(end: &Endpoint) -> TokenStream {
    if end.lane.is_some() { quote!(__rt::Indexed) } else { quote!(__rt::Plain) }
}

/// The types that a translation's closure spells out for its argument and for what it sends.
pub fn annotations(
    Translation { keyword, function }: &Translation,
) -> (Option<&Type>, Option<TokenStream>) {
    let Expr::Closure(closure) = function else { return (None, None) };
    let argument = match closure.inputs.first() {
        Some(Pat::Type(typed)) => Some(&*typed.ty),
        _ => None,
    };
    let result = match &closure.output {
        ReturnType::Type(_, ty) if keyword == "map" => Some(ty.to_token_stream()),
        ReturnType::Type(_, ty) => argument_of("Option", ty).map(ToTokens::to_token_stream),
        ReturnType::Default => None,
    };
    (argument, result)
}

pub fn of_coupling(model: &Model, coupling: &Coupling) -> Result<Vec<WherePredicate>> {
    let Coupling { source, target, translation, .. } = coupling;
    let child = |end: &Endpoint| {
        let ty = &model.children[model.child(&end.owner)?].ty;
        Some(match (&end.index, spelled_element(ty)) {
            (None, _) => ty.to_token_stream(),
            (Some(_), Some(element)) => element.to_token_stream(),
            (Some(_), None) => quote!(<#ty as __rt::Part>::Element),
        })
    };
    let own = |ports, end: &Endpoint| find(ports, &end.port).map(|port| port.ty.to_token_stream());
    let receiver = match child(target) {
        Some(child) => {
            let (port, form) = (id(&target.port), form(target));
            quote!(__rt::InputOf<#child, #port, #form>)
        }
        None => {
            let ty = own(&model.interface.outputs, target);
            quote!(__rt::Typed<#ty>)
        }
    };
    let takes = |ty: Option<TokenStream>| parse_quote_spanned!(target.port.span()=> #receiver: __rt::Takes<#ty>);
    let feeds = |receiver: &TokenStream| {
        let (sender, port, form) = (child(source), id(&source.port), form(source));
        parse_quote_spanned!(source.port.span()=> #sender: __rt::Feeds<#port, #form, #receiver>)
    };
    let (from_opaque, to_opaque) = (is_opaque(model, source), is_opaque(model, target));
    let Some(translation) = translation else {
        return Ok(match (from_opaque || to_opaque, source.is_own()) {
            (false, _) => Vec::new(),
            (true, true) => vec![takes(own(&model.interface.inputs, source))],
            (true, false) => vec![feeds(&receiver)],
        });
    };
    let (argument, result) = annotations(translation);
    if (from_opaque && argument.is_none()) || (to_opaque && result.is_none()) {
        let result = if translation.keyword == "map" { "f64" } else { "Option<f64>" };
        let message = format!(
            "a generic child's ports have no known type; spell the types out, as in `|job: u64| -> {result} {{ .. }}`"
        );
        return Err(Error::new_spanned(&translation.function, message));
    }
    let from = from_opaque.then(|| feeds(&quote!(__rt::Typed<#argument>)));
    Ok(from.into_iter().chain(to_opaque.then(|| takes(result))).collect())
}

/// Everything that a generic coupled model needs in order to be a model.
pub fn of_model(model: &Model) -> Vec<WherePredicate> {
    let (generics, time) = (&model.item.generics, model.interface.time());
    let mut bounds = static_bounds(model);
    bounds.extend(model.interface.message_bounds(generics));
    for child in
        model.children.iter().filter(|child| mentions(child.ty.to_token_stream(), generics))
    {
        let element = spelled_element(&child.ty).unwrap_or(&child.ty);
        if opaque(model, &child.ty).is_some() {
            bounds.extend(bound(element, quote!(__rt::Named)));
        }
        bounds.extend(bound(element, quote!(__devs::Model<Time: __rt::SameTime<#time>>)));
    }
    bounds.extend(
        model
            .couplings
            .iter()
            .flat_map(|coupling| of_coupling(model, coupling).unwrap_or_default()),
    );
    bounds
}
